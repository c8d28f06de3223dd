"""The practice and the three trials: how far each is, and a way to do it alone."""

from collections.abc import Collection
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from app.ui.widgets.basics import button, label, pill, restyle
from app.ui.widgets.language import tr
from assessment.recording.logs.dual_task_log import PRACTICE, TRIALS, trial_title


class TrialList(QWidget):
    chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        numbers = (PRACTICE, *TRIALS)
        self._states = {number: pill("", "neutral") for number in numbers}
        self.buttons = {n: button("Do now", partial(self.chosen.emit, n)) for n in numbers}
        table = QGridLayout(self)
        table.setContentsMargins(0, 0, 0, 0)
        table.setVerticalSpacing(4)
        table.setColumnStretch(0, 1)
        for number, action in self.buttons.items():
            action.setStyleSheet("min-height: 30px")
            action.setAccessibleName(tr("Do {trial}", trial_title(number).lower()))
            cells = label(trial_title(number), "strong"), self._states[number], action
            for place, cell in enumerate(cells):
                table.addWidget(cell, number, place)

    def show_trials(
        self, completed: Collection[int], interrupted: Collection[int], running: int | None
    ) -> None:
        for number, state in self._states.items():
            word, tone = tr("Not done"), "neutral"
            if number == running:
                word = tr("Under way")
            elif number in completed:
                word, tone = tr("Done"), "good"
            elif number in interrupted:
                word, tone = tr("Interrupted"), "doubtful"
            if word != state.text():
                state.setText(word)
                restyle(state, tone=tone)
                self.buttons[number].setText(tr("Do now") if tone == "neutral" else tr("Redo"))
