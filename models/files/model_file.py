"""A model on disk: a zip of one JSON card, plain arrays and ONNX graphs. See docs/formats.md."""

import io
import json
import os
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from messages import msg
from models.errors import ModelError
from models.files.card import Card

FORMAT_VERSION = 2
SUFFIX = ".kcmodel"
NEWER = msg("the model is from a newer Kinecog; update Kinecog to use it")

_FORMAT = "kinecog-model"
_MANIFEST = "model.json"
_MAX_UNPACKED_BYTES = 500_000_000
_DAMAGE = (
    zipfile.BadZipFile, zlib.error, EOFError, LookupError, RuntimeError, TypeError, ValueError,
    MemoryError, OverflowError, AttributeError,
)  # fmt: skip


@dataclass(frozen=True, eq=False)
class Weights:
    """All that a method has learned, in forms that can hold no code."""

    method: str  # an id in models.loading.METHODS
    arrays: Mapping[str, NDArray[Any]] = field(default_factory=dict)  # finite numbers
    graphs: Mapping[str, bytes] = field(default_factory=dict)  # ONNX
    contains_training_rows: bool = False

    def adding(self, **arrays: NDArray[Any]) -> "Weights":
        return replace(self, arrays={**self.arrays, **arrays})


@dataclass(frozen=True, eq=False)
class ModelFile:
    card: Card
    weights: Weights

    def to_bytes(self) -> bytes:
        manifest = {
            "format": _FORMAT,
            "format_version": FORMAT_VERSION,
            "method": self.weights.method,
            "contains_training_rows": self.weights.contains_training_rows,
            "card": self.card.model_dump(),
        }
        members = {_MANIFEST: json.dumps(manifest, indent=1, allow_nan=False).encode()}
        for name, array in self.weights.arrays.items():
            packed = io.BytesIO()
            np.save(packed, _checked(name, np.asarray(array)), allow_pickle=False)
            members[f"{name}.npy"] = packed.getvalue()
        members |= {f"{name}.onnx": graph for name, graph in self.weights.graphs.items()}
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            for name, content in members.items():
                # A bare ZipInfo has a fixed date, so the same model gives the same bytes.
                archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
        return packed.getvalue()

    @classmethod
    def from_bytes(cls, data: bytes, name: str) -> "ModelFile":
        with refusing_damage(name), zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _read(archive)


def read_model_file(path: str | os.PathLike[str]) -> ModelFile:
    """Raises ModelError, naming the file and the cause."""
    path = Path(path)
    try:
        with path.open("rb") as stream:
            data = stream.read(_MAX_UNPACKED_BYTES)
    except OSError as error:
        raise ModelError(
            "{path}: the file cannot be read ({cause})", path, error.strerror
        ) from error
    return ModelFile.from_bytes(data, path.name)


@contextmanager
def refusing_damage(name: str) -> Iterator[None]:
    """Turns whatever a damaged file causes, such as a missing array, into one clear refusal."""
    try:
        yield
    except ModelError as error:
        raise ModelError("{name}: {cause}", name, error) from error
    except _DAMAGE as error:
        raise ModelError("{name}: the file is damaged, or is not a Kinecog model", name) from error


def _read(archive: zipfile.ZipFile) -> ModelFile:
    members = _unpacked(archive)
    manifest = json.loads(members[_MANIFEST])
    if manifest["format"] != _FORMAT:
        raise ValueError(manifest["format"])
    if manifest["format_version"] > FORMAT_VERSION:
        raise ModelError(NEWER)
    arrays, graphs = {}, {}
    for member, content in members.items():
        name, _, kind = member.rpartition(".")
        if kind == "npy":
            arrays[name] = _checked(name, _array(content))
        elif kind == "onnx":
            graphs[name] = content
    weights = Weights(
        str(manifest["method"]), arrays, graphs, bool(manifest["contains_training_rows"])
    )
    return ModelFile(Card.model_validate(manifest["card"]), weights)


def _unpacked(archive: zipfile.ZipFile) -> dict[str, bytes]:
    """In memory, so a member's name never becomes a path."""
    if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
        raise ModelError("the file unpacks to more than any model needs")
    members = {}
    for member in archive.infolist():
        # zipfile heeds a member's stated size only for these methods, and only if read by size.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise ValueError(member.compress_type)
        with archive.open(member) as stream:
            members[member.filename] = stream.read(member.file_size + 1)
    return members


def _array(content: bytes) -> NDArray[Any]:
    try:
        return np.lib.format.read_array(io.BytesIO(content), allow_pickle=False)
    except Exception as error:  # its header is Python source, whose parser raises many kinds
        raise ValueError("a damaged array") from error


def _checked(name: str, array: NDArray[Any]) -> NDArray[Any]:
    if array.dtype.kind not in "biuf" or not np.isfinite(array).all():
        raise ValueError(f"the array {name} must hold finite numbers")
    return array
