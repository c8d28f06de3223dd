import cv2
import numpy as np
import pytest

from assessment.errors import InputError
from assessment.recording.importers.depth_png import (
    check_intrinsics,
    depth_files,
    parse_intrinsics,
    read_depth_png,
)

DEPTH_MM = np.random.default_rng(0).integers(0, 2**16, (12, 16), dtype=np.uint16)


def png(image):
    return cv2.imencode(".png", image)[1].tobytes()


@pytest.mark.parametrize("channels", [1, 3, 4])
def test_every_millimetre_is_read_however_many_equal_channels_hold_it(tmp_path, channels):
    path = tmp_path / "深度 1.png"
    path.write_bytes(png(np.dstack([DEPTH_MM] * channels)))
    np.testing.assert_array_equal(read_depth_png(path), DEPTH_MM, strict=True)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"", "empty"),
        (b"1,2,3", "not a PNG"),
        (png(DEPTH_MM)[:200], "damaged or cut off"),
        (png(DEPTH_MM)[:20], "damaged or cut off"),
        (png(DEPTH_MM.astype(np.uint8)), "8-bit picture"),
        (png(np.dstack([DEPTH_MM, DEPTH_MM, DEPTH_MM // 2])), "colour picture"),
        (png(np.zeros((1, 5000), np.uint16)), "larger than the limit"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_depth_image_is_refused_by_name(tmp_path, capfd, data, cause):
    (tmp_path / "a.png").write_bytes(data)
    with pytest.raises(InputError, match=f"a.png: .*{cause}"):
        read_depth_png(tmp_path / "a.png")
    assert capfd.readouterr().err == ""


def test_a_folder_is_listed_by_number_without_the_litter_of_file_managers(tmp_path):
    for name in ("f10.png", "f2.PNG", "f1.png", "._f1.png", "Thumbs.db"):
        (tmp_path / name).touch()
    assert [path.name for path in depth_files(tmp_path)] == ["f1.png", "f2.PNG", "f10.png"]


def test_a_folder_without_images_is_refused(tmp_path):
    with pytest.raises(InputError, match="holds no PNG"):
        depth_files(tmp_path)


@pytest.mark.parametrize(
    "text", ["363.9,364,255,206", "(363.9, 364, 255, 206)", "363,9;364;255;206"]
)
def test_intrinsics_as_people_type_them(text):
    assert parse_intrinsics(text) == (363.9, 364, 255, 206)


@pytest.mark.parametrize("text", ["", "1,2,3", "a,b,c,d", "0,365,255,206", "nan,365,255,206"])
def test_bad_intrinsics_are_refused(text):
    with pytest.raises(InputError, match="intrinsics"):
        parse_intrinsics(text)


def test_intrinsics_of_another_camera_are_refused():
    check_intrinsics((365, 365, 255, 206), (424, 512))
    with pytest.raises(InputError, match="512 × 424"):
        check_intrinsics((1060, 1060, 960, 540), (424, 512))
