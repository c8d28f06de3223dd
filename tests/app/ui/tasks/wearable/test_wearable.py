import numpy as np
import pytest

from app.clinic.records import Patient
from app.ui.tasks.wearable.close_up import CloseUp
from app.ui.tasks.wearable.mapping_dialog import MappingDialog
from app.ui.tasks.wearable.monitor_page import MonitorPage
from app.ui.visit.visit_page import VisitPage
from app.ui.widgets import dialogs
from app.ui.widgets.dialogs import Form
from app.ui.widgets.plot_style import ValueAxis
from assessment.recording.wearable.recordings import signals_of
from assessment.simulation.person import SimulatedPerson
from assessment.simulation.wearable.freezing_walk import act
from assessment.tasks import get_task

WALK = act([("walk", 12), ("freeze", 8), ("walk", 10)], SimulatedPerson())
ANKLE = signals_of(WALK)[0]
FREEZING = get_task("freezing")


@pytest.fixture
def user(start):
    user = start()
    shell = user.page.shell
    visit = shell.clinic.start_visit(shell.clinic.save_patient(Patient("Test One", "")).id)
    shell.open_page(VisitPage(shell, visit))
    user.settle()
    return user


def answer(user, kind=Form):
    (form,) = (each for each in user.window.findChildren(kind) if each.isVisible())
    return form


def test_a_bare_file_is_asked_about_measured_and_replayed(user, tmp_path):
    np.savetxt(tmp_path / "bare.txt", ANKLE.values)
    user.page.tasks.select(FREEZING)
    user.drop(tmp_path / "bare.txt")
    dialog = answer(user, MappingDialog)
    for box, axis in zip(dialog.meanings, "xyz", strict=True):
        box.setCurrentText(f"Acceleration {axis}")
    user.fill()
    assert "does not show where the sensor was worn" in user.reads()
    dialog = answer(user, MappingDialog)
    assert dialog.placement.currentText() == "Ankle"
    dialog.rate.setText("fast")
    user.fill()
    assert "Write the rate as a number" in user.reads()
    dialog.rate.setText("64 Hz")
    user.fill()
    assert "1,920 samples at 64 Hz" in user.reads()
    assert user.page.results.of(FREEZING).analysis.measures["freezing_episodes"].value == 1

    user.press("Replay")
    user.page.slider.setValue(15 * 30)
    times_s, shown = user.page.findChild(CloseUp).rows[0].curves[1].getOriginalDataset()
    assert (times_s[0], times_s[-1]) == pytest.approx((10, 20), abs=0.02)
    np.testing.assert_allclose(shown, ANKLE.between(10, 20).values[:, 1])


@pytest.mark.parametrize(("height_px", "ticks"), [(30, [0, 4]), (200, [0, 2, 4, 6])])
def test_a_low_plot_has_fewer_labels(qapp, height_px, ticks):
    assert ValueAxis("left").tickValues(0, 7, height_px)[0][1] == ticks


def test_a_ten_metre_walk_is_measured_and_replayed(user, data):
    task = get_task("walk-10m")
    user.page.tasks.select(task)
    user.drop(data / "wearable/lower-back/1-1_lb.txt")
    assert "107 steps/min" in user.reads() and "Good recording" in user.reads()
    user.press("Replay")
    assert len(user.page.findChild(CloseUp).rows) == 2  # the accelerometer and the gyroscope


def test_a_second_wrist_is_asked_for(user, data, monkeypatch):
    folder, task = data / "wearable/wrists", get_task("wrist-use")
    monkeypatch.setattr(dialogs, "ask_recording_file", lambda parent: folder / "patient_right.csv")
    user.page.tasks.select(task)
    user.drop(folder / "patient_left.csv")
    answer(user).subject.setCurrentText("4")
    user.fill()
    user.fill("Choose the right wrist's file")
    signals = signals_of(user.page.results.of(task).analysis.recording)
    assert {s.sensor.side: len(s.times_s) for s in signals} == {"left": 899, "right": 905}


def test_the_monitor_cues_and_saves_what_it_heard(user, tmp_path, monkeypatch):
    path = tmp_path / "ankle.csv"
    rows = np.column_stack([ANKLE.times_s, ANKLE.values])
    np.savetxt(path, rows[:1250], delimiter=",", header="time,ax,ay,az", comments="")
    monkeypatch.setattr(dialogs, "ask_recording_file", lambda parent: path)
    visit_page, shell, beats = user.page, user.page.shell, []
    shell.voice.muted = True
    shell.voice.chimed.connect(beats.append)
    shell.open_page(MonitorPage(shell, visit_page.visit, FREEZING))
    user.page.address.setText("nonsense")
    user.press("Connect")
    assert "the broker and the topic" in user.reads()
    user.page.speed = 30
    user.press("Replay a file…")
    user.press("Done")
    assert "tick" in beats
    analysis = visit_page.results.of(FREEZING).analysis
    np.testing.assert_array_equal(signals_of(analysis.recording)[0].values, ANKLE.values[:1250])
    assert analysis.measures["freezing_episodes"].value == 1
