"""Choosing the answer buttons, and trying them."""

from collections import Counter
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QGridLayout

from app.ui.page import Page, Shell
from app.ui.tasks.dual.keys import ROLES, AnswerKeys, KeyRole, key_name, save_keys, saved_keys
from app.ui.widgets.basics import STRETCH, button, card, column, label, restyle, row
from app.ui.widgets.language import tr
from messages import labelled, msg, sentence

_LIT_MS = 350
_UNUSABLE_KEYS = (Qt.Key.Key_Escape.value, Qt.Key.Key_unknown.value, 0)
_ADVICE = msg(
    "Any device that sends keys will do: two USB push buttons, a presenter remote or a keypad. The "
    "patient can also touch an answer, or say it for you to key in."
)


class ButtonsPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._keys = saved_keys(shell.clinic)
        self._changing: KeyRole | None = None
        self._counted: Counter[str] = Counter()
        self._ignored: Counter[str] = Counter()
        self._input = AnswerKeys(self)
        self._input.pressed.connect(self._light)
        self._input.ignored.connect(self._count_ignored)
        self._input.captured.connect(self._assign)

        self._names = {role: label(role="strong") for role in ROLES}
        table = QGridLayout()
        table.setColumnMinimumWidth(0, 300)
        table.setColumnMinimumWidth(1, 300)
        table.setColumnStretch(3, 1)
        for line, role in enumerate(ROLES):
            change = button("Change", partial(self._capture, role))
            change.setAccessibleName(tr("Change: {title}", role.title))
            for place, cell in enumerate((label(role.title), self._names[role], change)):
                table.addWidget(cell, line, place)
        self._lamps = {side: label(role="figure", tone="neutral") for side in ("left", "right")}
        for lamp in self._lamps.values():
            lamp.setAlignment(Qt.AlignmentFlag.AlignCenter)
            lamp.setMinimumHeight(110)
        self._tally = label(role="muted")
        defaults = button("Restore the defaults", self._restore)
        keys = card(label(_ADVICE, "muted"), table)
        test = card(label(tr("Try them"), "heading"), row(*self._lamps.values()), self._tally)
        heading = row(label(tr("Answer buttons"), "title", wrap=False), STRETCH, defaults)
        self.setLayout(column(heading, keys, test, STRETCH, spacing=14, margin=24))
        self._show()

    def showEvent(self, event: QShowEvent) -> None:
        self._input.listen(self._keys)

    def hideEvent(self, event: QHideEvent) -> None:
        self._input.stop()

    def _capture(self, role: KeyRole | None) -> None:
        self._changing, self._input.capturing = role, role is not None
        self._show()

    def _assign(self, key: int) -> None:
        if (role := self._changing) is not None and key not in _UNUSABLE_KEYS:
            # Whatever had this key takes the old one, so that no key has two meanings.
            old = self._keys[role]
            self._use({r: old if k == key else k for r, k in self._keys.items()} | {role: key})
        self._capture(None)

    def _restore(self) -> None:
        self._use({role: role.default_key.value for role in ROLES})
        self._capture(None)

    def _use(self, keys: dict[KeyRole, int]) -> None:
        save_keys(self.shell.clinic, keys)
        self._keys = keys
        self._input.listen(keys)

    def _light(self, role: KeyRole) -> None:
        self._counted[role.side] += 1
        lamp = self._lamps[role.side]
        restyle(lamp, tone="good")
        QTimer.singleShot(_LIT_MS, lamp, lambda: restyle(lamp, tone="neutral"))
        self._show()

    def _count_ignored(self, role: KeyRole) -> None:
        self._ignored[role.side] += 1
        self._show()

    def _show(self) -> None:
        for role, name in self._names.items():
            waiting = role is self._changing
            name.setText(
                tr("Press it now (Esc keeps the old)") if waiting else key_name(self._keys[role])
            )
        for side, lamp in self._lamps.items():
            lamp.setText(labelled(sentence(msg(side)), str(self._counted[side])))
        self._tally.setText(
            tr(
                "Each press should count once, however long it is held. Bounces and repeats "
                "ignored: {left} left, {right} right.",
                self._ignored["left"],
                self._ignored["right"],
            )
        )
