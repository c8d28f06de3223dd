"""A made-up sensor, added as a real one would be: by a folder in assessment/capture."""

import shutil
import sys
from dataclasses import replace
from pathlib import Path

import pytest

from assessment import capture

_CHANGES = {
    'model = "Kinect v2"': 'model = "Test webcam"',
    "range_m = [0.5, 4.5]": "range_m = [0.5, 4.0]",
    "\nknee_swing_m = 0.03": "\nknee_swing_m = 0.5",
    '"gait_speed", ': "",
}


@pytest.fixture
def second_sensor(tmp_path_factory, monkeypatch):
    kinect, folder = Path(capture.__file__).parent / "kinect_v2", tmp_path_factory.mktemp("capture")
    (webcam := folder / "webcam").mkdir()
    text = (kinect / "profile.toml").read_text(encoding="utf-8")
    for old, new in _CHANGES.items():
        assert old in text
        text = text.replace(old, new)
    (webcam / "profile.toml").write_text(text, encoding="utf-8")
    (webcam / "__init__.py").touch()
    shutil.copy(kinect / "profile.py", webcam)
    monkeypatch.setattr(capture, "__path__", [*capture.__path__, str(folder)])
    yield
    for name in ("webcam", "webcam.profile"):
        sys.modules.pop(f"assessment.capture.{name}", None)


def made_by(sensor, recording):
    return replace(recording, origin=replace(recording.origin, sensor=sensor))
