"""What the guided task needs from anything that delivers frames."""

from typing import Protocol

from assessment.recording.recording import Calibration, Frame, Origin


class Source(Protocol):
    @property
    def origin(self) -> Origin: ...

    @property
    def calibration(self) -> Calibration: ...

    @property
    def exhausted(self) -> bool:
        """No frame will ever come again. Never true of a real sensor."""

    def poll(self) -> list[Frame]:
        """The frames that have arrived since the last call. Never waits."""

    def cue(self) -> None:
        """The patient has been told to go. A real one needs no telling by us."""

    def close(self) -> None: ...
