"""The ordinary tests, on the Python and the libraries that the installer ships."""

import shutil

from installer.windows import ROOT, SITE, assemble, install_wheels
from tests.support.real_data import DATA
from tests.wine.installer_checks import QT_FOR_WINE, SYSTEM
from tests.wine.run import MOCK, WORK, add_c_runtime, windows_python, wine

TEST_TOOLS = ["pytest", "pytest-qt", "colorama", "hypothesis", "pypdf", "openpyxl"]
PEERS = ["dtaidistance", "ezc3d", "trc-data-reader"]
# The installer ships neither torch nor a broker, and the installer's own tests need pip.
LEFT_OUT = (
    *("--ignore", "tests/models/deep", "--ignore", "tests/installer"),
    *("--ignore", "tests/app/scoring/targets/test_dual.py"),
    *("--ignore", "tests/app/workflows/monitor/test_monitor.py"),
    *("-k", "not SeriesNetwork and not a_network_scores_without_torch"),
)


def check_suite(arguments):
    python = WORK / "suite"
    if not (python / "ready").exists():
        assemble(windows_python(), python)
        for package in ("app", "assessment", "messages", "models", "resources"):
            shutil.rmtree(python / SITE / package)  # the checkout's own are tested
        with (python / "python311._pth").open("a") as paths:
            paths.write(f"Z:{ROOT}\n")
        install_wheels(python, "3.11", TEST_TOOLS + PEERS)
        install_wheels(python, "3.11", QT_FOR_WINE, constrained=False)
        add_c_runtime(python)
        (python / "ready").touch()
    (SYSTEM / MOCK.name).unlink(missing_ok=True)  # that the installer's check put there
    pytest = ["-m", "pytest", "-q", "-p", "no:cacheprovider", *LEFT_OUT, *arguments]
    environment = {"KINECOG_DATA": f"Z:{DATA}", "WINEQT_QPA_PLATFORM": "offscreen"}
    done = wine(python / "python.exe", *pytest, check=False, cwd=ROOT, env=environment)
    print(done.stdout)
    return done.returncode
