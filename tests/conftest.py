import os

import pytest
from hypothesis import settings

from tests.support.real_data import DATA

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
settings.register_profile("quick", max_examples=25, deadline=None, derandomize=True, database=None)
settings.load_profile("quick")


@pytest.fixture(scope="session")
def data():
    """The folder of real recordings."""
    if not (DATA / "skeleton").is_dir():
        reason = "the real recordings are not in ../shared/data (or in $KINECOG_DATA)"
        (pytest.fail if os.environ.get("CI") else pytest.skip)(reason)
    return DATA


@pytest.fixture(autouse=True)
def home(tmp_path, monkeypatch):
    """No test may touch the user's own clinic."""
    monkeypatch.setenv("KINECOG_HOME", str(tmp_path / "home"))
    return tmp_path / "home"
