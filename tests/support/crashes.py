"""A process that is killed while it records, and what the next start recovers."""

import multiprocessing
import sys
import time
from ctypes import c_int
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from app.clinic.data import unfinished
from app.clinic.records import Patient
from app.clinic.security import accounts
from app.clinic.security.keyring import Credentials
from app.workflows.running.recorder import AttemptRecorder
from app.workflows.running.recovery import recover
from assessment.recording.recording import BODY, Calibration, Frame, Origin, frame_of
from assessment.simulation.depth.room import SHAPE
from assessment.skeleton import FRAME_RATE_HZ
from assessment.tasks import get_task

_OPERATOR = Credentials("Benchmark", "words for the benchmark")
_ATTEMPT_FRAMES = 60  # one attempt follows another, so that kills also meet a start or a finish
_LONGEST_S = 60  # so that a process that nobody kills does not fill the disk


@dataclass(frozen=True)
class Outcome:
    fed_s: float
    recovered_s: float  # with both skeleton and depth
    exact: bool
    offered: bool


def killed_while_recording(
    folder: Path, after_s: float, *, once_written: bool = False, forks: bool = False
) -> Outcome:
    # Forking saves each process a second of imports; a test's process has threads, and may not.
    forks = forks and sys.platform == "linux"
    context = multiprocessing.get_context("fork") if forks else multiprocessing.get_context("spawn")
    fed = context.RawValue(c_int, 0)
    process = context.Process(target=_record, args=(folder, fed), daemon=True)
    process.start()
    while process.is_alive() and not (_written(folder) if once_written else fed.value):
        time.sleep(0.01)
    time.sleep(after_s)
    process.kill()
    process.join()

    clinic = accounts.sign_in(folder, _OPERATOR)
    offers = recover(clinic)
    (visit,) = clinic.visits(clinic.find_patients()[0].id)
    recovered, exact = 0, True
    for attempt in reversed(clinic.attempts(visit).get("tug", [])):
        recording = clinic.recordings.read(attempt.id)
        for index in range(len(recording.depth.times_s) if recording.depth else 0):
            fed_frame = _frame(recovered)
            assert recording.depth and fed_frame.depth_mm is not None
            exact &= np.array_equal(recording.positions_m[index], fed_frame.positions_m)
            exact &= np.array_equal(recording.depth.image_mm(index), fed_frame.depth_mm)
            recovered += 1
    clinic.close()
    offered = [offer.visit for offer in offers] == [visit]
    return Outcome(fed.value / FRAME_RATE_HZ, recovered / FRAME_RATE_HZ, exact, offered)


def _written(folder: Path) -> bool:
    return any(path.stat().st_size > 2_500_000 for path in folder.glob("recordings/*.sealed"))


def _frame(index: int) -> Frame:
    random, bodies = np.random.default_rng(index), np.zeros(1, BODY)
    bodies["tracking"], bodies["positions_m"] = 2, random.random((25, 3))
    depth_mm = random.integers(2000, 2016, SHAPE, dtype=np.uint16)
    return frame_of(index / FRAME_RATE_HZ, bodies, depth_mm=depth_mm)


def _record(folder: Path, fed: c_int) -> None:
    clinic = accounts.set_up(folder, _OPERATOR)
    visit = clinic.start_visit(clinic.save_patient(Patient("Simulated person")).id)
    unfinished.mark_open(clinic, visit.id)  # as the visit's page does
    task, started_s = get_task("tug"), time.monotonic()
    for first in range(0, int(_LONGEST_S * FRAME_RATE_HZ), _ATTEMPT_FRAMES):
        recorder = AttemptRecorder(clinic, visit, task, Origin("simulator", True), Calibration())
        for index in range(first, first + _ATTEMPT_FRAMES):
            time.sleep(max(0.0, started_s + index / FRAME_RATE_HZ - time.monotonic()))
            recorder.add_frame(_frame(index))
            fed.value = index + 1
        recorder.finish()
