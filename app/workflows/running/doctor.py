"""Whether this computer is ready to record, point by point."""

# untranslated: only the shell uses it

import shutil
import tempfile
from pathlib import Path

from app.workflows.running.recorder import DEPTH_BYTES_PER_S
from app.workflows.running.sensor import live_sensors
from assessment.capture.live import Check
from assessment.recording.mcap.streaming import RESERVE_BYTES
from assessment.sensors import REFERENCE

_VISIT_S = 15 * 60


def check_sensors() -> list[Check]:
    """One sensor that works is enough, so the others' problems are then only warnings."""
    found = {}
    for sensor in live_sensors():
        found[sensor.profile.name] = sensor.check()
        sensor.stop()
    working = [name for name, checks in found.items() if can_record(checks)]
    named = []
    for name, checks in found.items():
        prefix, spare = "" if name == REFERENCE else f"{name}.", working and name not in working
        for check in checks:
            status = "warning" if spare and check.status == "problem" else check.status
            named.append(Check(prefix + check.name, status, check.text, check.remedy))
    return named


def can_record(checks: list[Check]) -> bool:
    works = any(each.name.split(".")[-1] == "sensor" and each.status == "ok" for each in checks)
    return works and not any((each.name, each.status) == ("disk", "problem") for each in checks)


def check_disk(data_folder: Path) -> Check:
    try:
        folder = next(
            each for each in (data_folder, *data_folder.absolute().parents) if each.exists()
        )
        free_bytes = shutil.disk_usage(folder).free
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        remedy = "Check the disk, or set KINECOG_HOME to another folder."
        return Check(
            "disk", "problem", f"{data_folder} cannot be written ({error.strerror}).", remedy
        )
    room_s = max(0, free_bytes - RESERVE_BYTES) / DEPTH_BYTES_PER_S
    text = (
        f"{free_bytes / 1e9:.1f} GB are free for {data_folder}: {room_s / 60:.0f} minutes of depth."
    )
    if room_s >= _VISIT_S:
        return Check("disk", "ok", text)
    remedy = "Free some space: a visit may need 4.5 GB."
    return Check("disk", "warning" if room_s > 120 else "problem", text, remedy)
