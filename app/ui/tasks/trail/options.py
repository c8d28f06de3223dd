"""The clinician's choices before a game."""

import secrets

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QComboBox, QWidget

from app.ui.widgets.basics import column, label, row
from assessment.measures.trail import DEVICE_WORDS
from assessment.recording.logs.trail_log import Setup

_DEVICES = {"air": "Finger in the air", "mouse": "Mouse", "touch": "Touch screen"}


class Options(QWidget):
    changed = Signal()

    def __init__(self, last: Setup | None) -> None:
        """They start as in the `last` visit, and a change from it is pointed out."""
        super().__init__()
        self._last = last
        self.device = _choice("Input device", _DEVICES, last.device if last else "air")
        hands = {"right": "Right hand", "left": "Left hand"}
        self.hand = _choice("Hand", hands, last.hand if last else "right")
        self.part_b = QCheckBox("Part B too: numbers and letters")
        self.part_b.setChecked(last.part_b if last else True)
        self._warning = label(role="notice", tone="doubtful")
        self.setLayout(column(row(self.device, self.hand), self.part_b, self._warning))
        self._warning.hide()
        for choice in (self.device, self.hand):
            choice.currentIndexChanged.connect(self._compare)

    def setup(self) -> Setup:
        """Each call deals new boards."""
        return Setup(
            device=self.device.currentData(),
            hand=self.hand.currentData(),
            seed=secrets.randbits(31),
            part_b=self.part_b.isChecked(),
        )

    def _compare(self) -> None:
        if (last := self._last) is not None:
            now = self.setup()
            self._warning.setText(
                f"Last time it was played {DEVICE_WORDS[last.device]} with the {last.hand} hand. "
                "The two results will not be comparable."
            )
            self._warning.setVisible((now.device, now.hand) != (last.device, last.hand))
        self.changed.emit()


def _choice(name: str, options: dict[str, str], chosen: str) -> QComboBox:
    box = QComboBox()
    box.setAccessibleName(name)
    for value, text in options.items():
        box.addItem(text, value)
    box.setCurrentIndex(box.findData(chosen))
    return box
