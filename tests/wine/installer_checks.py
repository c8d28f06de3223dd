"""Builds the installer; then installs, runs, upgrades and uninstalls it under Wine."""

import json
import re
import shutil
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from pytest import approx

from installer.windows import SITE, build, install_wheels
from tests.support.real_data import DATA
from tests.wine.run import DRIVE_C, MOCK, WORK, add_c_runtime, windows_python, wine

SYSTEM = DRIVE_C / "windows" / "system32"
KEY = r"HKCU\Software\Microsoft\Windows\CurrentVersion\Uninstall\Kinecog"
QT_FOR_WINE = ["PySide6-Essentials==6.8.3", "PySide6-Addons==6.8.3"]
# Parts of Windows 10 that Wine 8 lacks.
ONLY_IN_WINDOWS = re.compile(r"(api|ext)-ms-|icu|dxcore|uiautomationcore")
ROOM_OPTICS = ("--intrinsics", "529.5,529.5,365,265")
STROKE_COLUMNS = ("--label", "diagnosis", "--positive", "stroke", "--subject", "person")
USED_OF_QT = (
    "Core",
    "Gui",
    "Widgets",
    "Svg",
    "OpenGL",
    "OpenGLWidgets",
    "Multimedia",
    "PrintSupport",
    "TextToSpeech",
)
USED_QT_PLUGINS = ("platforms/qwindows", "multimedia/*", "texttospeech/*sapi", "imageformats/qjpeg")

WINDOW = """
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QApplication
from app.clinic.security.accounts import set_up
from app.clinic.security.keyring import Credentials
from app.ui.shell.main_window import MainWindow
from app.ui.sensor.sensor_page import SensorPage
from app.ui.widgets.theme import apply_theme
from app.workflows.admin.clinics import clinic_folder
application = QApplication(["kinecog", "-platform", "offscreen"])
apply_theme(application)
window = MainWindow(set_up(clinic_folder(), Credentials("Test", "four plain test words")))
window.open_page(page := SensorPage(window.page.shell))
timer = QTimer(interval=200)
timer.timeout.connect(lambda: page.facts["Height"].text().endswith(" m") and application.exit())
timer.start()
application.exec()
print(page.facts["Height"].text())
"""


def step(text, holds):
    print(f"{'ok    ' if holds else 'FAILED'} {text}", flush=True)
    if not holds:
        sys.exit(1)


def unmet_libraries(runtime):
    """What the binaries that we use import, and neither the installer nor Windows holds."""
    qt = runtime / SITE / "PySide6"
    shipped = {path.name.lower(): path for path in runtime.rglob("*.dll")}
    waiting = [qt / f"Qt{name}.pyd" for name in USED_OF_QT]
    waiting += [path for name in USED_QT_PLUGINS for path in qt.glob(f"plugins/{name}.dll")]
    waiting += [path for path in runtime.rglob("*.pyd") if qt not in path.parents]
    waiting += [shipped["llvmlite.dll"]]
    seen, unmet = set(), set()
    while waiting:
        binary = waiting.pop()
        dump = subprocess.check_output(["x86_64-w64-mingw32-objdump", "-p", binary], text=True)
        for name in {name.lower() for name in re.findall(r"DLL Name: (\S+)", dump)} - seen:
            seen.add(name)
            # Wine has its own C++ library, which a bare Windows has not.
            if re.match(r"(msvcp|vcruntime|vcomp|concrt)140\w*\.dll", name) and "-" not in name:
                unmet |= set() if (runtime / name).exists() else {name}
            elif name in shipped:
                waiting.append(shipped[name])
            elif not ((SYSTEM / name).exists() or ONLY_IN_WINDOWS.match(name)):
                unmet.add(name)
    return unmet - {"tbb12.dll"}  # one of numba's optional thread pools


def kinecog(program, *arguments):
    return wine("cmd", "/c", "kinecog.cmd", *arguments, check=False, cwd=program, timeout=600)


def json_of(done):
    return json.JSONDecoder().raw_decode(done.stdout[done.stdout.index("{") :])[0]


def numbers_in(value):
    return [float(each) for each in re.findall(r"-?\d[\d.e-]*", json.dumps(value))]


def check_analyses(program):
    """The shipped libraries give on Windows what this machine's give."""
    model, pdf = WORK / "stroke.kcmodel", WORK / "report.pdf"
    for key, *arguments in (
        ("measures", "analyze", DATA / "skeleton/tug/trial01.csv", "--task", "tug", "--pdf", pdf),
        ("episodes", "freezing", DATA / "wearable/daphnet/S02R01.txt"),
        ("up", "calibrate", DATA / "depth/room/room.png", *ROOM_OPTICS),
        ("auc", "train", DATA / "cohorts/stroke.csv", *STROKE_COLUMNS, "--quick", "--out", model),
    ):
        here = subprocess.check_output([sys.executable, "-m", "app", *arguments, "--json"])
        done = kinecog(
            program, *(f"Z:{a}" if isinstance(a, Path) else a for a in arguments), "--json"
        )
        if done.returncode:
            print(done.stdout)
        there = [] if done.returncode else numbers_in(json_of(done)[key])
        same = there and there == approx(numbers_in(json.loads(here)[key]), abs=1e-3)
        step(f"{arguments[0]} gives the same “{key}” as on this machine", same)


def check_installer():
    setup = build(str(windows_python()), WORK / "build", WORK)
    print(f"built {setup.name}: {setup.stat().st_size / 1e6:.0f} MB")
    unmet = unmet_libraries(WORK / "build" / "runtime")
    step(f"every library that it loads is shipped or is part of Windows {unmet or ''}", not unmet)

    user = next(path for path in (DRIVE_C / "users").iterdir() if path.name != "Public")
    program, data = user / "AppData/Local/Programs/Kinecog", user / "AppData/Local/Kinecog"
    runtime = program / "kinecog-runtime"
    (SYSTEM / MOCK.name).unlink(missing_ok=True)
    shutil.rmtree(data, ignore_errors=True)  # of an earlier run, inside this Wine prefix
    wine(setup, "/S")
    step("installs for the user, with a Start menu entry", any(user.rglob("Kinecog.lnk")))
    step("notices that the runtime is missing", "is missing" in wine("reg", "query", KEY).stdout)
    step("as shipped, --version runs", kinecog(program, "--version").stdout.startswith("kinecog "))
    add_c_runtime(runtime)
    check_analyses(program)

    install_wheels(runtime, "3.11", QT_FOR_WINE, constrained=False)
    print("       from here, the installed copy has the Qt that Wine can load")
    done = kinecog(program, "doctor", "--json")
    step("doctor names the missing runtime", json_of(done)["checks"][1]["status"] == "problem")
    shutil.copy(MOCK, SYSTEM)
    step(
        "doctor finds the mock sensor", json_of(kinecog(program, "doctor", "--json"))["can_record"]
    )
    shown = wine(runtime / "python.exe", "-c", WINDOW, timeout=600).stdout
    step("the window calibrates from the mock sensor", "1.10 m" in shown)

    before = {path: path.read_bytes() for path in data.rglob("*") if path.is_file()}
    step("it keeps its clinic apart from the program", data / "clinic" / "clinic.db" in before)
    (runtime / "left-by-the-old-version.py").touch()
    # Qt's own platform needs a part of Windows that Wine 8 lacks. Wine strips this prefix.
    offscreen = {"WINEQT_QPA_PLATFORM": "offscreen", "WINEDEBUG": "-all,trace+loaddll"}
    with ThreadPoolExecutor() as pool:
        entry = next(user.rglob("Kinecog.lnk"))
        window = pool.submit(wine, "start", "/unix", entry, check=False, env=offscreen)
        time.sleep(60)
        refused = wine(setup, "/S", check=False).returncode and any(runtime.glob("left-by*"))
        was_running = not wine("taskkill", "/f", "/im", "pythonw.exe", check=False).returncode
        has_window = "qoffscreen.dll" in window.result().stdout
    step("the Start menu entry starts it, and it stays up", was_running and has_window)
    step("an upgrade leaves a running Kinecog alone", refused)
    wine(setup, "/S")
    step("an upgrade replaces the program", not any(runtime.glob("left-by*")))
    step("and notices the runtime", "is installed" in wine("reg", "query", KEY).stdout)
    wine(
        "uninstall.exe",
        "/S",
        r"_?=C:" + "\\" + str(program.relative_to(DRIVE_C)).replace("/", "\\"),
        cwd=program,
    )
    gone = not (runtime.exists() or any(user.rglob("Kinecog*.lnk")))
    step("uninstalling removes it", gone and wine("reg", "query", KEY, check=False).returncode)
    step("the clinic is untouched", all(path.read_bytes() == old for path, old in before.items()))
