"""Recording one attempt into a visit."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from typing import IO

from app.clinic.data import unfinished
from app.clinic.data.consents import has_consent
from app.clinic.records import Attempt, Visit
from app.clinic.roles import Act
from app.clinic.store import Clinic, new_attempt
from app.errors import ClinicError
from assessment.recording.mcap.streaming import RESERVE_BYTES, Disk, StreamingSink
from assessment.recording.recording import Calibration, Frame, Origin
from assessment.tasks import Task
from messages import msg

DEPTH_BYTES_PER_S, COLOUR_BYTES_PER_S, SKELETON_BYTES_PER_S = 5_000_000, 3_000_000, 50_000


class AttemptRecorder(StreamingSink):
    """A sink that becomes an attempt in the store. Once fed, end it with `finish` or `discard`."""

    def __init__(
        self, clinic: Clinic, visit: Visit, task: Task, origin: Origin, calibration: Calibration
    ) -> None:
        clinic.require(Act.CHANGE)
        self._clinic, self._files = clinic, clinic.recordings
        disk = Disk(self._create, self._files.sync, self._files.free_bytes)
        super().__init__(disk, task.name, origin, calibration)
        self._attempt = new_attempt(visit, task.name)
        self._may_film = has_consent(clinic, visit.patient_id, "video")
        self._claim = ExitStack()
        self._kept: bool | None = None  # once it has ended

    def add_frame(self, frame: Frame) -> None:
        super().add_frame(frame if self._may_film else replace(frame, colour_jpeg=None))

    def finish(self) -> Attempt | None:
        """Files the attempt, once; None if nothing was recorded. May wait for the disk.

        If the disk failed on the way, the attempt holds what came before, and `problem` says why.
        Raises ClinicError if it failed before anything was written.
        """
        self._end(keep=True)
        if self.error is not None and not self._kept:
            raise ClinicError(
                "The recording could not be saved. {problem}", self.problem
            ) from self.error
        return self._attempt if self._kept else None

    def discard(self) -> None:
        """Leaves no trace. Does nothing once the attempt is filed."""
        self._end(keep=False)

    def _end(self, *, keep: bool) -> None:
        if self._kept is not None:
            return
        self.close()
        self._kept = keep and self.committed
        # On a full disk the database may refuse even this; the next start then tidies up.
        with self._claim, suppress(ClinicError, OSError):
            if self.started:
                if not self._kept:
                    self._files.remove(self._attempt.id)
                unfinished.end_attempt(self._clinic, self._attempt.id, keep=self._kept)

    @contextmanager
    def _create(self) -> Iterator[IO[bytes]]:
        self._claim.enter_context(self._files.claim(self._attempt.id))
        unfinished.begin_attempt(self._clinic, self._attempt)
        with self._files.create(self._attempt.id) as stream:
            yield stream


def space_warning(clinic: Clinic, task: Task, *, depth: bool, colour: bool = False) -> str | None:
    """For before a task starts: what to say if it may not fit on the disk."""
    bytes_per_s = SKELETON_BYTES_PER_S + depth * DEPTH_BYTES_PER_S + colour * COLOUR_BYTES_PER_S
    needed = RESERVE_BYTES + bytes_per_s * task.time_limit_s
    try:
        free = clinic.recordings.free_bytes()
    except OSError as error:
        return msg(
            "The disk that holds the recordings cannot be reached ({cause}).", error.strerror
        )
    if free >= needed:
        return None
    return msg(
        "The disk is nearly full: {free:.0f} MB are free, and this task may need {needed:.0f} MB. "
        "Free some space before you start.",
        free / 1000000.0,
        needed / 1000000.0,
    )
