"""What a report is printed on: the paper, the language, and the clinic's name and logo."""

import io
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from assessment.errors import InputError
from messages import UNTRANSLATED, Translation, msg

Paper = Literal["A4", "Letter"]
PAPERS: tuple[Paper, ...] = ("A4", "Letter")  # untranslated: a stored name

_LOGO_PX = (960, 240)  # 600 dpi in its place on the page
_MAX_LOGO_PIXELS = 50_000_000
_LOGO_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")


@dataclass(frozen=True)
class Logo:
    png: bytes
    width_px: int
    height_px: int


@dataclass(frozen=True)
class Stationery:
    paper: Paper = "A4"
    translation: Translation = UNTRANSLATED
    clinic_name: str = ""
    logo: Logo | None = None


def read_logo(path: Path) -> Logo:
    """Upright, shrunk to what the page needs, and without the file's metadata."""
    from PIL import Image, ImageOps

    try:
        with Image.open(path, formats=_LOGO_FORMATS) as opened:
            if opened.width * opened.height > _MAX_LOGO_PIXELS:
                raise Image.DecompressionBombError
            upright = ImageOps.exif_transpose(opened)
            if upright.mode.startswith("I;16"):  # converting would clip it to white
                upright = upright.convert("I").point(lambda grey: grey / 257)
            picture = upright.convert("RGBA")
    except Image.DecompressionBombError as error:
        raise InputError("{path}: the picture is too large for a logo", path) from error
    except (OSError, ValueError, SyntaxError) as error:
        cause = getattr(error, "strerror", None) or msg("it is not a whole PNG or JPEG picture")
        raise InputError("{path}: the logo cannot be read ({cause})", path, cause) from error
    picture.thumbnail(_LOGO_PX)
    picture.info.clear()
    picture.save(png := io.BytesIO(), "PNG")
    return Logo(png.getvalue(), *picture.size)
