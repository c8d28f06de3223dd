import errno
import io
import shutil
import threading
from collections import namedtuple
from dataclasses import replace

import numpy as np
import pytest

from app.clinic.data import consents
from app.clinic.storage.recordings import RecordingFiles
from app.errors import ClinicError
from app.workflows.running.recorder import AttemptRecorder, space_warning
from app.workflows.running.recovery import recover
from assessment.recording.recording import BODY, Calibration, Marker, Origin, frame_of
from assessment.tasks import get_task
from tests.support.crashes import killed_while_recording

TUG = get_task("tug")
CALIBRATION = Calibration((0.0, 1.0, 0.0, 0.9), (365.0, 365.0, 255.0, 206.0), found_from="floor")
Usage = namedtuple("Usage", "free")


def frame(index, **details):
    random = np.random.default_rng(index)
    bodies = np.zeros(2, BODY)
    bodies["tracking"], bodies["tracking_id"] = 2, [2**63 + 1, 7]
    bodies["positions_m"] = random.random((2, 25, 3))
    depth_mm = random.integers(0, 2**16, (160, 200), dtype=np.uint16)
    body_index = (depth_mm % 2).astype(np.uint8)
    return frame_of(index / 30, bodies, depth_mm=depth_mm, body_index=body_index, **details)


@pytest.fixture
def start(clinic, visit):
    return lambda: AttemptRecorder(clinic, visit, TUG, Origin("kinect"), CALIBRATION)


def stored(clinic, attempt):
    return clinic.recordings.read(attempt.id)


def files_of(clinic):
    return [path.suffix for path in (clinic.folder / "recordings").iterdir()]


def test_all_that_is_fed_comes_back_exactly(clinic, visit, start):
    recorder, frames = start(), [frame(index) for index in range(40)]
    frames[20] = replace(frames[20], dropped_before=2, fault="The sensor was moved.")
    recorder.add_marker(Marker(0.0, "go", {"side": "left"}))
    for each in frames:
        recorder.add_frame(each)
        recorder.add_sample("pointer", each.time_s, {"x": each.time_s, "y": np.nan})
    attempt = recorder.finish()

    assert clinic.attempts(visit) == {"tug": [attempt]} and recorder.finish() == attempt
    assert recover(clinic) == [] and files_of(clinic) == [".sealed"]
    recording = stored(clinic, attempt)
    for index, (read, fed) in enumerate(zip(recording.frames(), frames, strict=True)):
        np.testing.assert_array_equal(read.positions_m, fed.positions_m)
        np.testing.assert_array_equal(read.others_m, fed.others_m)
        np.testing.assert_array_equal(recording.depth.image_mm(index), fed.depth_mm)
        np.testing.assert_array_equal(recording.body_index.item(index), fed.body_index)
        np.testing.assert_array_equal(recording.bodies.item(index), fed.bodies)
    np.testing.assert_array_equal(recording.series["pointer"].channel("x"), recording.times_s)
    assert recording.markers == (Marker(0.0, "go", {"side": "left"}),)
    assert recording.calibration == CALIBRATION
    assert recording.origin.notes == ("2 of 42 frames were dropped.",)
    assert recording.origin.faults == ("The sensor was moved.",)


def test_an_unfed_or_discarded_recorder_leaves_no_trace(clinic, visit, start):
    assert start().finish() is None
    recorder = start()
    recorder.add_frame(frame(0))
    recorder.discard()
    assert (clinic.attempts(visit), files_of(clinic), recover(clinic)) == ({}, [], [])


def test_colour_is_kept_only_while_consent_stands(clinic, visit, start):
    def filmed():
        recorder = start()
        recorder.add_frame(frame(0, colour_jpeg=b"picture"))
        colour = stored(clinic, recorder.finish()).colour
        return colour and colour.item(0)

    assert filmed() is None
    consents.give_consent(clinic, visit.patient_id, "video", "The patient")
    assert filmed() == b"picture"
    consents.withdraw_consent(clinic, visit.patient_id, "video")
    assert filmed() is None


def disk_of(size, monkeypatch):
    class Filling(io.FileIO):
        def write(self, data):
            if self.tell() >= size:
                raise OSError(errno.ENOSPC, "No space left on device")
            return super().write(data[: size - self.tell()])

    monkeypatch.setattr(
        RecordingFiles,
        "_new_file",
        lambda files, id_: io.BufferedWriter(Filling(files.path(id_), "x")),
    )


def test_a_disk_that_fills_keeps_what_came_before(clinic, start, monkeypatch):
    disk_of(2_500_000, monkeypatch)
    recorder = start()
    for index in range(90):
        recorder.add_frame(frame(index))
    recording = stored(clinic, recorder.finish())
    assert "disk is full" in recorder.problem and "breaks off" in recording.origin.faults[0]
    last = len(recording.depth.times_s) - 1
    assert 20 < last < len(recording.times_s) < 90
    np.testing.assert_array_equal(recording.depth.image_mm(last), frame(last).depth_mm)


def test_a_disk_with_no_room_at_all_is_an_error_and_files_nothing(
    clinic, visit, start, monkeypatch
):
    disk_of(0, monkeypatch)
    recorder = start()
    recorder.add_frame(frame(0))
    with pytest.raises(ClinicError, match="disk is full"):
        recorder.finish()
    assert (clinic.attempts(visit), files_of(clinic)) == ({}, [])


def test_a_full_disk_is_announced_beforehand(clinic, monkeypatch):
    monkeypatch.setattr(shutil, "disk_usage", lambda _: Usage(250_000_000))
    assert space_warning(clinic, TUG, depth=False) is None
    assert "250 MB are free" in space_warning(clinic, TUG, depth=True)


def test_a_stalled_disk_holds_nothing_up_and_costs_only_images(clinic, start, monkeypatch):
    released = threading.Event()
    monkeypatch.setattr(RecordingFiles, "sync", lambda *_: released.wait(60))
    recorder, first = start(), frame(0)
    for index in range(400):
        recorder.add_frame(replace(first, time_s=index / 30))
    assert "too slow" in recorder.problem
    released.set()
    recording = stored(clinic, recorder.finish())
    assert len(recording.times_s) == 400 and 300 <= len(recording.depth.times_s) < 400


def test_what_another_window_is_recording_is_left_alone(clinic, start, monkeypatch):
    synced = threading.Event()
    monkeypatch.setattr(RecordingFiles, "sync", lambda *_: synced.set())
    recorder = start()
    recorder.add_frame(frame(0))
    assert synced.wait(60)
    assert recover(clinic) == []
    recorder.add_frame(frame(1))
    assert len(stored(clinic, recorder.finish()).times_s) == 2


def test_a_killed_process_leaves_a_recording_and_a_visit_to_resume(tmp_path):
    outcome = killed_while_recording(tmp_path, after_s=0.2, once_written=True)
    assert outcome.offered and outcome.exact and outcome.recovered_s > 0
