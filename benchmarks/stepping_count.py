"""Steps in place against an independent count. Run: python -m benchmarks.stepping_count"""

from tests.support.real_stepping import compare

if __name__ == "__main__":
    for name in ("stepping.txt", "stance.txt"):
        print("{}: {} steps detected, {} ankle lifts, {} matched".format(name, *compare(name)))
