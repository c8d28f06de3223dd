"""The clinician's choices before a game."""

import secrets

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.ui.widgets.basics import check_box, choice, column, label, row
from app.ui.widgets.language import tr
from assessment.measures.trail import DEVICE_WORDS
from assessment.recording.logs.trail_log import Setup
from messages import msg

_DEVICES = {"air": msg("Finger in the air"), "mouse": msg("Mouse"), "touch": msg("Touch screen")}


class Options(QWidget):
    changed = Signal()

    def __init__(self, last: Setup | None) -> None:
        """They start as in the `last` visit, and a change from it is pointed out."""
        super().__init__()
        self._last = last
        self.device = choice(_DEVICES, last.device if last else "air", tr("Input device"))
        hands = {"right": tr("Right hand"), "left": tr("Left hand")}
        self.hand = choice(hands, last.hand if last else "right", tr("Hand"))
        self.part_b = check_box("Part B too: numbers and letters", last.part_b if last else True)
        self._warning = label(role="notice", tone="doubtful")
        self.setLayout(column(row(self.device, self.hand), self.part_b, self._warning))
        self._warning.hide()
        for each in (self.device, self.hand):
            each.currentIndexChanged.connect(self._compare)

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
                tr(
                    "Last time it was played {device_words} with the {hand} hand. The two results "
                    "will not be comparable.",
                    DEVICE_WORDS[last.device],
                    msg(last.hand),
                )
            )
            self._warning.setVisible((now.device, now.hand) != (last.device, last.hand))
        self.changed.emit()
