"""`kinecog doctor` and `kinecog calibrate`."""

import sys
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from app.cli.root import AsJson, Audience, print_json
from assessment.errors import InputError

COMMANDS = typer.Typer()


@COMMANDS.command(rich_help_panel=Audience.CLINIC)
def doctor(as_json: AsJson = False) -> None:
    """Check the sensor, the disk and the sound. Exits with 1 if there is a problem."""
    from app.cli.printing import print_pairs
    from app.data_folder import data_folder
    from app.workflows.running import doctor
    from assessment.capture.live import Check

    print("Checking; a sensor takes some seconds to start ...", file=sys.stderr)
    checks = [*doctor.check_sensors(), doctor.check_disk(data_folder())]
    try:
        from app.ui.sensor.sound_check import check_sound

        checks.append(check_sound())
    except ImportError as error:
        remedy = "Install the library that is named. Until then, instructions are only shown."
        checks.append(Check("sound", "warning", f"Sound does not load ({error}).", remedy))
    if as_json:
        can_record = doctor.can_record(checks)
        print_json({"can_record": can_record, "checks": [asdict(check) for check in checks]})
    else:
        print_pairs(
            [
                (f"{c.name.replace('_', ' '):10}  {c.status}", f"{c.text} {c.remedy or ''}".strip())
                for c in checks
            ]
        )
    raise typer.Exit(int(any(check.status == "problem" for check in checks)))


@COMMANDS.command(rich_help_panel=Audience.RECORDINGS)
def calibrate(
    file: Annotated[Path, typer.Argument(help="A 16-bit PNG of depths in millimetres.")],
    intrinsics: Annotated[
        str | None,
        typer.Option(help="fx,fy,cx,cy in pixels; by default the reference sensor's nominal ones."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Find the vertical and the sensor's height from one depth image."""
    from assessment.recording.importers import depth_png
    from assessment.sensors import profile_of
    from assessment.signals.depth.camera import Camera
    from assessment.signals.depth.floor_calibration import NoFloorError, calibrate_floor

    depth_mm = depth_png.read_depth_png(file)
    if intrinsics is not None:
        optics = depth_png.parse_intrinsics(intrinsics)
    elif nominal := depth_png.nominal_optics(depth_mm.shape):
        print(f"A {profile_of().model}'s nominal optics are assumed.", file=sys.stderr)
        optics = nominal
    else:
        raise InputError(
            f"{file.name} is not from a {profile_of().model}; give --intrinsics fx,fy,cx,cy"
        )
    depth_png.check_intrinsics(optics, depth_mm.shape)
    try:
        pose = calibrate_floor(depth_mm, Camera(optics))
    except NoFloorError as error:
        raise InputError(f"{file.name}: {error}") from error

    reason = "the floor is not in view" if pose.height_m is None else None
    if as_json:
        angles = {"tilt_deg": pose.tilt_deg, "roll_deg": pose.roll_deg}
        found = {"up": pose.up.tolist(), "height_m": pose.height_m, "height_reason": reason}
        print_json({**found, **angles, "found_from": pose.surface})
    else:
        from app.cli.printing import print_pairs

        print_pairs(
            [
                ("Found from", f"the {pose.surface}"),
                ("Height", f"not measured: {reason}" if reason else f"{pose.height_m:.3f} m"),
                ("Tilt", f"{abs(pose.tilt_deg):.1f}° {'down' if pose.tilt_deg >= 0 else 'up'}"),
                ("Roll", f"{pose.roll_deg:.1f}°"),
                ("Up", "{:.4f}, {:.4f}, {:.4f} (x right, y down, z forward)".format(*pose.up)),
            ]
        )
