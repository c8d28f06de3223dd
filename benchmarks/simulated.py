"""How closely each motor measure gives back the parameter of a simulated person.

python -m benchmarks.simulated

It checks the arithmetic under noise, dropped frames and exchanged legs, not a Kinect's accuracy.
"""

from tests.support.simulated_truths import CHECKS, largest_error


def main() -> None:
    for check in CHECKS:
        errors = (
            f"{e:.1%}" if check.relative else f"{e:.3g}"
            for e in (largest_error(check), check.limit)
        )
        print("{}: largest error {}, limit {}".format(check.measure, *errors), list(check.tasks))


if __name__ == "__main__":
    main()
