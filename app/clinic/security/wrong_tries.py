"""Slowing down whoever guesses. It is counted outside the store, which is still locked then."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pydantic import BaseModel

from app.clinic.storage.sharing import in_turn
from app.errors import ClinicError
from assessment.recording.files import replacing

_FREE_TRIES = 3
_FIRST_WAIT_S, _LONGEST_WAIT_S = 5, 900


class _Tries(BaseModel):
    version: int = 1
    in_a_row: dict[str, tuple[int, float]] = {}  # by slot: how many, and when the last was
    unreported: int = 0


class WrongTries:
    def __init__(self, folder: Path) -> None:
        self._path = folder / "wrong-tries.json"

    @contextmanager
    def counting(self, slot_name: str) -> Iterator[None]:
        """Around one try. It counts as wrong beforehand, so killing the process gains nothing."""
        with in_turn(self._path.parent):
            tries = self._read()
            count, last_s = tries.in_a_row.pop(slot_name, (0, 0.0))
            if count >= _FREE_TRIES:
                wait_s = min(_FIRST_WAIT_S * 2 ** min(count - _FREE_TRIES, 10), _LONGEST_WAIT_S)
                if 0 < (left_s := last_s + wait_s - time.time()) <= wait_s:
                    raise ClinicError(
                        "Too many wrong tries. Try again in {count} seconds.", math.ceil(left_s)
                    )
            counted = {**tries.in_a_row, slot_name: (count + 1, time.time())}
            self._write(_Tries(in_a_row=counted, unreported=tries.unreported + 1))
            yield
            self._write(tries)

    def take_unreported(self) -> int:
        """How many there have been since this was last asked."""
        with in_turn(self._path.parent):
            tries = self._read()
            if tries.unreported:
                self._write(_Tries(in_a_row=tries.in_a_row))
        return tries.unreported

    def _read(self) -> _Tries:
        try:
            return _Tries.model_validate_json(self._path.read_bytes())
        except (OSError, ValueError):
            return _Tries()

    def _write(self, tries: _Tries) -> None:
        with suppress(OSError), replacing(self._path) as stream:
            stream.write(tries.model_dump_json().encode())
