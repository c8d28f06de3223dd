"""Which recordings the files and folders of a command line stand for."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path

from assessment.errors import InputError
from assessment.recording.importers.depth_png import natural_order, read_depth_png

_SUFFIXES = (".mcap", ".skeleton", ".csv", ".tsv", ".txt", ".dat", ".xlsx", ".xls", ".ods")
_HIDDEN = (".", "~$", "__MACOSX")  # "~$" is Excel's mark of an open workbook
_PNGS_TRIED = 5


def find_recordings(given: Sequence[Path]) -> list[Path]:
    """Each once. A file stands for itself, and so does a folder of depth images."""
    found: dict[str, Path] = {}
    for path in given:
        inside = list(_within(path)) if os.path.isdir(path) else []  # noqa: PTH112 (never raises)
        for each in inside or [path]:  # the reader says what is wrong with an empty folder
            found.setdefault(os.path.realpath(each), each)
    return list(found.values())


def _within(folder: Path) -> Iterator[Path]:
    try:
        paths = [path for path in folder.iterdir() if not path.name.startswith(_HIDDEN)]
        folders = {path for path in paths if path.is_dir()}
    except OSError:
        yield folder  # the reader names the cause
        return
    paths.sort(key=natural_order)
    files = {path for path in paths if path.suffix.lower() in _SUFFIXES} - folders
    pngs = [path for path in paths if path.suffix.lower() == ".png"]
    if len(pngs) >= len(files) and any(map(_is_depth, pngs[:: 1 + len(pngs) // _PNGS_TRIED])):
        yield folder
        return
    for path in paths:
        if path in files:
            yield path
        elif path in folders and not path.is_symlink():  # a link may lead in a circle
            yield from _within(path)


def _is_depth(path: Path) -> bool:
    try:
        read_depth_png(path)
    except InputError:
        return False
    return True
