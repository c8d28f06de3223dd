"""Putting a restored clinic in the place of another, so that a crash leaves one of the two."""

import sys
from contextlib import ExitStack, suppress
from datetime import datetime
from itertools import count
from pathlib import Path

from app.clinic.storage.sharing import alone
from assessment.recording.files import sync_folder


def place_to_set_aside(folder: Path) -> Path:
    stem = f"{folder.name}-before-restore-{datetime.now():%Y-%m-%d}"
    return next(path for n in count(1) if not (path := folder.with_name(f"{stem}-{n}")).exists())


def replace_folder(folder: Path, restored: Path, aside: Path) -> None:
    """Deletes nothing. Refuses while any instance has `folder` open. Raises OSError too."""
    with ExitStack() as held:
        if folder.exists():
            held.enter_context(alone(folder))
            if sys.platform == "win32":  # which itself refuses to rename what anyone has open
                held.close()
        ready = restored.rename(_ready(folder))
        try:
            if folder.exists():
                folder.rename(aside)
            ready.rename(folder)
        except OSError:
            if folder.exists() and ready.exists():
                ready.rename(restored)
                raise
            if not folder.exists():  # else another instance has just finished it for us
                raise
        sync_folder(folder.parent)


def finish_interrupted(folder: Path) -> None:
    """For a restore that died between moving the old clinic out and the new one in."""
    with suppress(OSError):
        if not folder.exists():
            _ready(folder).rename(folder)


def leftovers(folder: Path) -> tuple[Path, Path]:
    """Where a restore unpacks, and where it waits once verified."""
    return folder.with_name(f"{folder.name}.restoring"), _ready(folder)


def _ready(folder: Path) -> Path:
    return folder.with_name(f"{folder.name}.restored")
