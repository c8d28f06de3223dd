import shutil

import numpy as np
import pytest
from PIL import Image

from tests.support.shell import kinecog, strict_json

OPTICS = ("--intrinsics", "363.9,363.9,255.4,206.3")


def test_each_file_gets_a_tip_or_a_reason(data, tmp_path):
    folder, overlays = tmp_path / "手 frames", tmp_path / "overlays"
    folder.mkdir()
    for name in ("hand/0060.png", "hand/0360.png", "not-depth.png"):
        shutil.copy(data / "depth" / name, folder)
    done = kinecog("fingertip", folder, *OPTICS, "--json", "--overlays", overlays)
    pointing, nobody, stray = strict_json(done.stdout)["frames"]
    assert pointing == {"file": "0060.png", "tip": pytest.approx([239, 92, 606], abs=4)}
    assert nobody == {"file": "0360.png", "tip": None, "reason": "no pointing finger is in view"}
    assert stray["tip"] is None and "8-bit" in stray["reason"]
    assert done.returncode == 0 and "left out not-depth.png" in done.stderr
    red, green, _ = np.asarray(Image.open(overlays / "0060-tip.png"))[92, 233]
    assert red > 200 > green


def test_a_folder_with_no_depth_image_is_refused(data, tmp_path):
    shutil.copy(data / "depth/not-depth.png", tmp_path)
    done = kinecog("fingertip", tmp_path, *OPTICS, "--json")
    assert (done.returncode, done.stdout) == (1, "")
    assert "not-depth.png: this is an ordinary 8-bit picture" in done.stderr
