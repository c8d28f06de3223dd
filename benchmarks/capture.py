"""Recording: the depth codec, the live path at three times real time, memory and seeking.

python -m benchmarks.capture [codec] [live] [long]
"""

import io
import os
import sys
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import cv2
import numpy as np
from PIL import Image

from app.clinic.records import Attempt, Patient
from app.clinic.security import accounts
from app.clinic.security.keyring import Credentials
from app.clinic.storage.recordings import RecordingFiles
from app.workflows.running.recorder import AttemptRecorder
from assessment import read_recording
from assessment.capture.kinect_v2.device import TICKS_PER_S, DeviceFrame, UsbDevices
from assessment.capture.kinect_v2.sensor import Kinect
from assessment.protocols.follow import Follower
from assessment.protocols.tally import Tally
from assessment.recording.importers.depth_png import depth_files, read_depth_png
from assessment.recording.mcap.depth_codec import decode_depth, encode_depth
from assessment.recording.recording import (
    BODY,
    Calibration,
    DepthImage,
    DepthStream,
    Origin,
    frame_of,
)
from assessment.signals.depth.camera import Camera
from assessment.skeleton import FRAME_RATE_HZ
from assessment.tasks import get_task
from tests.support.real_data import DATA, SKELETONS

SPEED, LIVE_S, LONG_S = 3, 60, 30 * 60


def real_images() -> list[DepthImage]:
    return [read_depth_png(path) for path in depth_files(DATA / "depth" / "hand")]


class RealFrames:
    """A sensor of real depth frames and skeletons. Like a Kinect, it keeps only the newest."""

    available = True

    def __init__(self) -> None:
        self._images_mm = real_images()[:-2]  # the last two show nobody
        self._indices = [np.where(mm - 1 < 1200, 0, 255).astype(np.uint8) for mm in self._images_mm]
        self._walk_m = read_recording(SKELETONS / "tug" / "trial01.csv").positions_m
        self._opened_s, self._number = time.monotonic(), -1

    def reading(self, number: int) -> DeviceFrame:
        bodies = np.zeros(2, BODY)
        bodies["tracking"], bodies["tracking_id"] = 2, (1, 2)
        bodies["positions_m"] = self._walk_m[number % len(self._walk_m)]
        bodies["positions_m"][1] += (0.8, 0, 0.3)
        at, ticks = number % len(self._images_mm), round(number * TICKS_PER_S / FRAME_RATE_HZ)
        camera = Camera((363.9, 363.9, 255.4, 206.3))
        return DeviceFrame(ticks, self._images_mm[at], self._indices[at], bodies, None, camera)

    def read(self) -> DeviceFrame | None:
        due = int((time.monotonic() - self._opened_s) * FRAME_RATE_HZ * SPEED)
        self._number, last = due, self._number
        return self.reading(due) if due > last else None

    def usb_devices(self) -> UsbDevices:
        return UsbDevices(2, 1)

    def read_colour(self, *, wanted: bool) -> None:
        return None

    def close(self) -> None:
        pass


def best_ms(work: Callable[[Any], object], items: Sequence[Any], repeats: int = 3) -> float:
    def once() -> float:
        started_s = time.process_time()
        for item in items:
            work(item)
        return 1000 * (time.process_time() - started_s) / len(items)

    return min(once() for _ in range(repeats))


def pillow_png(image_mm: DepthImage) -> bytes:
    Image.fromarray(image_mm).save(png := io.BytesIO(), "PNG")
    return png.getvalue()


def codec() -> None:
    cv2.setNumThreads(1)
    images_mm = real_images()
    assert all(np.array_equal(decode_depth(encode_depth(each)), each) for each in images_mm)
    coders: dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
        "Kinecog": (encode_depth, decode_depth),
        "PNG, OpenCV": (lambda mm: cv2.imencode(".png", mm)[1], lambda png: cv2.imdecode(png, -1)),
        "PNG, Pillow": (pillow_png, lambda png: Image.open(io.BytesIO(png)).load()),
    }
    for name, (encode, decode) in coders.items():
        coded = [encode(each) for each in images_mm]
        write_ms = best_ms(encode, images_mm, 1 if encode is pillow_png else 3)
        size_kb, read_ms = np.mean([len(each) for each in coded]) / 1000, best_ms(decode, coded)
        print(f"{name:12} {size_kb:.0f} kB a frame; write {write_ms:.2f} ms, read {read_ms:.2f} ms")


@contextmanager
def recording_clinic() -> Iterator[tuple[AttemptRecorder, RecordingFiles]]:
    operator = Credentials("Benchmark", "words for the benchmark")
    with (
        tempfile.TemporaryDirectory() as folder,
        closing(accounts.set_up(Path(folder), operator)) as clinic,
    ):
        visit = clinic.start_visit(clinic.save_patient(Patient("Benchmark")).id)
        recorder = AttemptRecorder(clinic, visit, get_task("tug"), Origin(), Calibration())
        yield recorder, clinic.recordings


def stored_depth(files: RecordingFiles, attempt: Attempt | None) -> DepthStream:
    depth = files.read(attempt.id).depth if attempt else None
    assert depth is not None
    return depth


def live() -> None:
    """Capture process, floor watch, following and counting, recorder, and two views drawn."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtWidgets import QApplication

    from app.ui.replay.depth_view import DepthView
    from app.ui.replay.skeleton_view import SkeletonView

    application = QApplication(["benchmark"])
    depth_view, side_view, kinect = DepthView(), SkeletonView("Side"), Kinect(RealFrames)
    for view in (depth_view, side_view):
        view.resize(560, 460)
        view.show()
    frames = drawn = 0
    with recording_clinic() as (recorder, files), closing(kinect.open()) as source:
        while kinect.status.rate_hz is None:
            time.sleep(0.1)
        source.poll()
        source.cue()
        follower, tally = Follower(3.0), Tally(get_task("tug"), source.calibration)
        follower.hold()
        started_s, started_cpu_s = time.monotonic(), time.process_time()
        while time.monotonic() - started_s < LIVE_S / SPEED:
            tick_s = time.monotonic()
            for frame in (arrived := list(map(follower.follow, source.poll()))):
                recorder.add_frame(frame)
                tally.add(frame)
            if arrived:
                depth_view.show_frame(arrived[-1], source.calibration)
                side_view.show_joints(arrived[-1].positions_m + np.array([0, 1, -3]))
                application.processEvents()
                frames, drawn = frames + len(arrived), drawn + 1
            time.sleep(max(0.0, tick_s + 0.02 - time.monotonic()))  # as the task page's timer
        dropped, stopped_s = source.dropped, time.monotonic()
        attempt = recorder.finish()
        behind_s, cpu_s = time.monotonic() - stopped_s, time.process_time() - started_cpu_s
        depth = stored_depth(files, attempt)
    kinect.stop()
    print(
        f"at {SPEED}× real time: {frames} frames arrived, {dropped} dropped, {len(depth.times_s)} "
        f"stored with depth, {drawn} drawn; the recorder ended {behind_s:.2f} s later; "
        f"{1000 * cpu_s / frames:.1f} ms of CPU a frame in the window's process"
    )


def resident_mb() -> float:
    return int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 1e6


def long() -> None:
    """As fast as the recorder takes it. Needs Linux, and 7 GB of disk."""
    sensor, memory_mb = RealFrames(), {}
    with recording_clinic() as (recorder, files):
        for number in range(int(LONG_S * FRAME_RATE_HZ)):
            seen = sensor.reading(number)
            images = {"depth_mm": seen.depth_mm.copy(), "body_index": seen.body_index.copy()}
            recorder.add_frame(frame_of(number / FRAME_RATE_HZ, seen.bodies, **images))
            while recorder.waiting > 10:
                time.sleep(0.01)
            memory_mb[int(number / FRAME_RATE_HZ / 60) + 1] = resident_mb()
        attempt = recorder.finish()
        assert attempt is not None
        print("memory:", ", ".join(f"{memory_mb[at]:.0f} MB at {at} min" for at in (1, 10, 20, 30)))
        started_s = time.process_time()
        depth = stored_depth(files, attempt)
        opening_s = time.process_time() - started_s
        size_gb = files.path(attempt.id).stat().st_size / 1e9
        print(f"{size_gb:.1f} GB, {len(depth.times_s)} images; opens in {opening_s:.1f} s")
        for minute in (0, 15, 29):
            indices = np.random.default_rng(0).integers(1800, size=100) + 1800 * minute
            print(
                f"a seek in minute {minute + 1}: {best_ms(depth.image_mm, indices.tolist()):.1f} ms"
            )


if __name__ == "__main__":
    for part in (codec, live, long):
        if part.__name__ in sys.argv[1:] or not sys.argv[1:]:
            part()
