"""Depth images saved as 16-bit PNG files in millimetres, singly or as a folder."""

import io
import re
import warnings
from pathlib import Path

import numpy as np

from assessment.errors import InputError, reading
from assessment.recording.recording import DepthImage, Intrinsics
from assessment.sensors import profile_of
from messages import msg

PNG_MAGIC = b"\x89PNG\r\n\x1a\n"
MAX_SIDE_PX = 4096
_MAX_GAP_FRAMES = 100_000
_MAX_BYTES = 8 * MAX_SIDE_PX**2
_BIT_DEPTH_AT, _COLOUR_TYPE_AT = 24, 25  # in the header chunk, which comes first


def read_depth_png(path: Path) -> DepthImage:
    """Raises InputError, naming the file and the cause."""
    with reading(path), path.open("rb") as stream:
        return _decode(stream.read(_MAX_BYTES))


def depth_files(folder: Path) -> list[Path]:
    """The folder's PNG files, with numbers in order (2 before 10). Hidden files are left out."""
    try:
        files = [
            path
            for path in folder.iterdir()
            if path.suffix.lower() == ".png" and not path.name.startswith(".") and path.is_file()
        ]
    except FileNotFoundError:
        raise InputError("{folder}: the folder does not exist", folder) from None
    except NotADirectoryError:
        raise InputError("{folder}: this is a file, not a folder", folder) from None
    except OSError as error:
        raise InputError(
            "{folder}: the folder cannot be read ({cause})", folder, error.strerror
        ) from error
    if not files:
        raise InputError("{folder}: the folder holds no PNG depth images", folder)
    return sorted(files, key=natural_order)


def frame_numbers(files: list[Path]) -> list[int]:
    """From the names, where they count frames, so that a gap stays a gap. Else 0, 1, 2, ..."""
    found = [re.findall(r"[0-9]+", path.stem) for path in files]
    numbers = [int(each[-1][-15:]) for each in found if each]
    steps = np.diff(numbers)
    # A clock in the names does not mostly go up by one.
    counts = len(numbers) == len(files) > 1 and steps.min() > 0 and np.median(steps) == 1
    return numbers if counts and steps.max() < _MAX_GAP_FRAMES else list(range(len(files)))


def nominal_optics(shape: tuple[int, ...] | None) -> Intrinsics | None:
    """For an image that names none: the reference sensor's, if it has that sensor's size."""
    sensor = profile_of()
    return sensor.depth_intrinsics_px if shape == sensor.depth_shape else None


def parse_intrinsics(text: str) -> Intrinsics:
    """From "fx,fy,cx,cy", as typed on a command line."""
    parts = text.strip(" ()[]")
    cells = parts.replace(",", ".").split(";") if ";" in parts else re.split(r"[,\s]+", parts)
    try:
        fx, fy, cx, cy = map(float, cells)
    except ValueError:
        raise InputError(
            "the intrinsics must be four numbers in pixels, fx,fy,cx,cy, not {text!r}", text
        ) from None
    if not np.isfinite([fx, fy, cx, cy]).all() or min(fx, fy) <= 0:
        raise InputError(
            "the intrinsics must be finite, with fx and fy above zero, not {text!r}", text
        )
    return fx, fy, cx, cy


def check_intrinsics(intrinsics_px: Intrinsics, shape: tuple[int, ...]) -> None:
    """Refuses optics that cannot belong to an image of this shape, such as four in wrong order."""
    fx, fy, cx, cy = intrinsics_px
    rows, columns = shape
    if not (0 < cx < columns and 0 < cy < rows and min(fx, fy) > columns / 20):
        given = ",".join(f"{value:g}" for value in intrinsics_px)
        raise InputError(
            "the intrinsics {given} do not fit an image of {columns} × {rows} pixels; give "
            "fx,fy,cx,cy in pixels",
            given,
            columns,
            rows,
        )


def _decode(data: bytes) -> DepthImage:
    from PIL import Image, UnidentifiedImageError  # every importer is loaded for any file

    if not data.startswith(PNG_MAGIC):
        raise InputError(msg("this is not a PNG image") if data else msg("the file is empty"))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", Image.DecompressionBombWarning)
            image = Image.open(io.BytesIO(data))
        if max(image.size) > MAX_SIDE_PX:
            raise InputError(
                "the image is larger than the limit of {most} pixels a side", MAX_SIDE_PX
            )
        if (bits := data[_BIT_DEPTH_AT]) != 16:
            raise InputError(
                "this is an ordinary {bits}-bit picture, not a 16-bit depth image in millimetres",
                bits,
            )
        image.load()  # also for the layouts below, whose other decoder prints its complaints
    except InputError:
        raise
    except (
        UnidentifiedImageError, Image.DecompressionBombError, OSError, SyntaxError, ValueError,
    ) as error:  # fmt: skip
        raise InputError("the PNG image is damaged or cut off") from error
    if data[_COLOUR_TYPE_AT] == 0:
        return np.asarray(image).astype(np.uint16)
    return _grey_of_channels(data)


def _grey_of_channels(data: bytes) -> DepthImage:
    """Image editors save depth as three equal channels, which Pillow would cut to 8 bits."""
    import cv2

    channels = np.asarray(cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_UNCHANGED))
    if channels.ndim != 3 or np.any(channels[..., :3] != channels[..., :1]):
        raise InputError("this is a colour picture, not a 16-bit depth image in millimetres")
    return channels[..., 0].astype(np.uint16)


def natural_order(path: Path) -> tuple[list[str | int], str]:
    pieces = re.split(r"([0-9]+)", path.stem.casefold())
    return [int(piece) if index % 2 else piece for index, piece in enumerate(pieces)], path.name
