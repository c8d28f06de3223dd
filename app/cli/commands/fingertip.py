"""`kinecog fingertip`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from app.cli.root import AsJson, Audience, print_json

if TYPE_CHECKING:
    from app.workflows.files.fingertips import TrackedFile

COMMANDS = typer.Typer()


@COMMANDS.command(rich_help_panel=Audience.RECORDINGS)
def fingertip(
    folder: Annotated[Path, typer.Argument(help="16-bit PNG depth images, in millimetres.")],
    intrinsics: Annotated[str, typer.Option(metavar="FX,FY,CX,CY", help="In pixels.")],
    overlays: Annotated[
        Path | None,
        typer.Option(help="Also write each image, with its tip ringed, to this folder."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Track a pointing fingertip through a folder of depth images."""
    from app.workflows.files.fingertips import track_folder
    from assessment.recording.importers.depth_png import parse_intrinsics

    tracked = track_folder(folder, parse_intrinsics(intrinsics), overlays)
    for each in tracked:
        if not each.readable:
            print(f"kinecog: left out {each.name}: {each.reason}", file=sys.stderr)
    if as_json:
        print_json({"frames": [_as_json(each) for each in tracked]})
    else:
        from app.cli.printing import print_pairs

        found = sum(each.tip is not None for each in tracked)
        title = f"A fingertip in {found} of {len(tracked)} images"
        print_pairs([(each.name, _as_text(each)) for each in tracked], title)


def _as_json(tracked: "TrackedFile") -> dict[str, object]:
    if (tip := tracked.tip) is None:
        return {"file": tracked.name, "tip": None, "reason": tracked.reason}
    depth_mm = 1000 * float(tip.position_m[2])
    return {
        "file": tracked.name,
        "tip": [round(tip.column, 2), round(tip.row, 2), round(depth_mm, 1)],
    }


def _as_text(tracked: "TrackedFile") -> str:
    if (tip := tracked.tip) is None:
        return f"no tip: {tracked.reason}"
    return f"column {tip.column:.1f}, row {tip.row:.1f}, {1000 * tip.position_m[2]:.0f} mm"
