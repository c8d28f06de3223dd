"""A model on disk: a zip of one JSON card and plain arrays. See docs/formats.md."""

import io
import json
import os
import zipfile
import zlib
from pathlib import Path

import numpy as np

from models.card import Card
from models.errors import ModelError
from models.hidden_layer import Floats, HiddenLayer
from models.risk_model import Network, RiskModel

FORMAT_VERSION = 1
SUFFIX = ".kcmodel"

_FORMAT = "kinecog-model"
_METHOD = "b-welm-hidden-layer"
_MANIFEST = "model.json"
_ARRAYS = ("centre", "scale", "hidden_weights", "hidden_offsets", "output")
_MAX_UNPACKED_BYTES = 500_000_000


def save_model(card: Card, network: Network, path: Path) -> None:
    manifest = {
        "format": _FORMAT,
        "format_version": FORMAT_VERSION,
        "method": _METHOD,
        "contains_training_rows": False,
        "card": card.model_dump(),
    }
    hidden = network.hidden
    arrays = (network.centre, network.scale, hidden.weights, hidden.offsets, network.output)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w") as archive:
        # A bare ZipInfo has a fixed date, so the same model gives the same bytes.
        archive.writestr(zipfile.ZipInfo(_MANIFEST), json.dumps(manifest, indent=1))
        for name, array in zip(_ARRAYS, arrays, strict=True):
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as member:
                np.save(member, array, allow_pickle=False)
    path.write_bytes(packed.getvalue())


def load_model(path: str | os.PathLike[str]) -> RiskModel:
    """Raises ModelError, naming the file and the cause."""
    path = Path(path)
    try:
        with zipfile.ZipFile(path) as archive:
            return _read(archive)
    except ModelError as error:
        raise ModelError(f"{path.name}: {error}") from error
    except OSError as error:
        raise ModelError(f"{path}: the file cannot be read ({error.strerror})") from error
    except (
        zipfile.BadZipFile, zlib.error, EOFError, LookupError, RuntimeError, TypeError, ValueError,
        MemoryError,
    ) as error:  # fmt: skip
        raise ModelError(f"{path.name}: the file is damaged, or is not a Kinecog model") from error


def _read(archive: zipfile.ZipFile) -> RiskModel:
    if sum(member.file_size for member in archive.infolist()) > _MAX_UNPACKED_BYTES:
        raise ModelError("the file unpacks to more than any model needs")
    manifest = json.loads(archive.read(_MANIFEST))
    if manifest["format"] != _FORMAT:
        raise ValueError(manifest["format"])
    if manifest["format_version"] > FORMAT_VERSION or manifest["method"] != _METHOD:
        raise ModelError("the model is from a newer Kinecog; update Kinecog to use it")
    card = Card.model_validate(manifest["card"])
    centre, scale, weights, offsets, output = (_array(archive, name) for name in _ARRAYS)
    inputs, nodes = weights.shape
    shapes = (centre.shape, scale.shape, offsets.shape, output.shape[1:], len(card.inputs))
    if shapes != ((inputs,), (inputs,), (nodes,), (nodes + 1,), inputs):
        raise ValueError(shapes)
    if set(card.cohort.ranges) != {i.name for i in card.inputs}:
        raise ValueError(card.cohort.ranges)
    return RiskModel(card, Network(centre, scale, HiddenLayer(weights, offsets), output))


def _array(archive: zipfile.ZipFile, name: str) -> Floats:
    array: Floats = np.load(io.BytesIO(archive.read(f"{name}.npy")), allow_pickle=False)
    if not np.isfinite(array).all():
        raise ValueError(name)
    return array
