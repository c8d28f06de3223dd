"""keys.json: the clinic's key, wrapped once by each password and once by the recovery key."""

import base64
import hmac
import json
import secrets
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated

from argon2.low_level import Type, hash_secret_raw
from cryptography.hazmat.primitives.keywrap import InvalidUnwrap, aes_key_unwrap, aes_key_wrap
from pydantic import BaseModel, ConfigDict, Field

from app.clinic.security.wrong_tries import WrongTries
from app.clinic.storage.keys import KEY_BYTES, ClinicKey
from app.clinic.storage.sharing import in_turn
from app.errors import ClinicError
from assessment.recording.files import replacing
from messages import msg

FORMAT_VERSION = 1
PASSES, MEMORY_KIB, LANES = 3, 65_536, 4  # RFC 9106, section 4, second recommended option
_RECOVERY = "recovery"  # the slot's name
_RECOVERY_BYTES = 20
_LOOKALIKES = str.maketrans("018", "OIB")  # Base32 has none of these digits


class WrongSecret(ClinicError):
    """The name, password or recovery key is wrong."""


@dataclass(frozen=True)
class Credentials:
    name: str
    password: str = field(repr=False)


class _Stored(BaseModel):
    model_config = ConfigDict(ser_json_bytes="hex", val_json_bytes="hex")


class _Slot(_Stored):
    # Bounded, because the file may come out of a backup that anyone could have written.
    passes: Annotated[int, Field(ge=1, le=20)]
    memory_kib: Annotated[int, Field(ge=128, le=2**21)]
    lanes: Annotated[int, Field(ge=1, le=16)]
    salt: Annotated[bytes, Field(min_length=16, max_length=64)]
    wrapped_key: bytes = b""

    @classmethod
    def empty(cls) -> "_Slot":
        return cls(passes=PASSES, memory_kib=MEMORY_KIB, lanes=LANES, salt=secrets.token_bytes(16))

    def wrapping_key(self, secret: str) -> bytes:
        typed = unicodedata.normalize("NFKC", secret).encode(errors="replace")
        cost = (self.passes, self.memory_kib, self.lanes)
        return hash_secret_raw(typed, self.salt, *cost, KEY_BYTES, Type.ID)


class _File(_Stored):
    version: int
    name_salt: bytes
    slots: dict[str, _Slot]


class Keyring:
    def __init__(self, folder: Path) -> None:
        self.path = folder / "keys.json"
        self.wrong_tries = WrongTries(folder)

    def exists(self) -> bool:
        return self.path.exists()

    def create(self, first: Credentials) -> ClinicKey:
        key = ClinicKey()
        file = _File(version=FORMAT_VERSION, name_salt=secrets.token_bytes(16), slots={})
        file.slots[_slot_name(file, first.name)] = _wrap(key, first.password)
        with in_turn(self.path.parent):
            if self.exists():
                raise ClinicError("This clinic is already set up.")
            self._write(file)
        return key

    def slot_name(self, operator_name: str) -> str:
        return _slot_name(self._read(), operator_name)

    def unlock(self, credentials: Credentials) -> ClinicKey:
        slot_name = self.slot_name(credentials.name)
        return self._unwrap(
            slot_name, credentials.password, msg("The name or the password is wrong.")
        )

    def recover(self, recovery_key: str) -> ClinicKey:
        return self._unwrap(
            _RECOVERY, _as_issued(recovery_key), msg("This is not the recovery key.")
        )

    def set_password(self, key: ClinicKey, credentials: Credentials) -> None:
        with self._editing() as file:
            file.slots[_slot_name(file, credentials.name)] = _wrap(key, credentials.password)

    def remove(self, operator_name: str) -> None:
        with self._editing() as file:
            file.slots.pop(_slot_name(file, operator_name), None)

    def new_recovery_key(self, key: ClinicKey) -> str:
        """The one before stops working."""
        letters = base64.b32encode(secrets.token_bytes(_RECOVERY_BYTES)).decode()
        with self._editing() as file:
            file.slots[_RECOVERY] = _wrap(key, letters)
        return "-".join(letters[start : start + 4] for start in range(0, len(letters), 4))

    def _unwrap(self, slot_name: str, secret: str, refusal: str) -> ClinicKey:
        slot = self._read().slots.get(slot_name)
        with self.wrong_tries.counting(slot_name if slot else "unknown"):
            slot = slot or _Slot.empty()  # an unknown name takes as long as a known one
            try:
                return ClinicKey(aes_key_unwrap(slot.wrapping_key(secret), slot.wrapped_key))
            except InvalidUnwrap:
                raise WrongSecret(refusal) from None

    @contextmanager
    def _editing(self) -> Iterator[_File]:
        with in_turn(self.path.parent):
            yield (file := self._read())
            self._write(file)

    def _read(self) -> _File:
        try:
            text = self.path.read_bytes()
            if json.loads(text)["version"] <= FORMAT_VERSION:
                return _File.model_validate_json(text)
        except OSError as error:
            raise ClinicError(
                "{path} cannot be read ({cause}).", self.path, error.strerror
            ) from error
        except (ValueError, LookupError, TypeError, RecursionError) as error:
            raise ClinicError("{path} is damaged. Restore a backup.", self.path) from error
        raise ClinicError("the clinic's keys are from a newer Kinecog; update Kinecog to open it")

    def _write(self, file: _File) -> None:
        try:
            with replacing(self.path) as stream:
                stream.write(file.model_dump_json(indent=2).encode())
        except OSError as error:
            raise ClinicError(
                "{path} cannot be written ({cause}).", self.path, error.strerror
            ) from error


def _wrap(key: ClinicKey, secret: str) -> _Slot:
    slot = _Slot.empty()
    slot.wrapped_key = aes_key_wrap(slot.wrapping_key(secret), key.secret)
    return slot


def _slot_name(file: _File, operator_name: str) -> str:
    """The same however the name is spaced or capitalised, and the file shows no name."""
    folded = " ".join(unicodedata.normalize("NFKC", operator_name).casefold().split())
    return hmac.digest(file.name_salt, folded.encode(errors="replace"), "sha256").hex()


def _as_issued(typed: str) -> str:
    letters = unicodedata.normalize("NFKC", typed).upper().translate(_LOOKALIKES)
    return "".join(filter(str.isalnum, letters))
