"""How detected freezes agree with marked ones: window by window, and episode by episode."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from assessment.arrays import Floats, Mask
from assessment.signals.freezing.detector import Decisions
from assessment.signals.freezing.features import LOOK_AHEAD_S
from assessment.signals.freezing.labels import Marks
from assessment.signals.freezing.spectra import STEP_S
from messages import msg


@dataclass(frozen=True, eq=False)
class Agreement:
    """Of the time that was judged. An episode counts as found if a detected one overlaps it."""

    walk: NDArray[np.intp]  # for each window: the index of its walk
    probability: Floats
    flagged: Mask
    moving: Mask
    truth: Mask
    marked_episodes: int
    delays_s: tuple[float, ...]  # of each found one: from its marked start to the live decision
    false_alarms: int

    @classmethod
    def of(cls, decided: Sequence[Decisions], marked: Sequence[Marks]) -> "Agreement":
        judged = [d.take(m.judged(d.windows)) for d, m in zip(decided, marked, strict=True)]
        delays_s, false_alarms = [], 0
        for decisions, marks in zip(judged, marked, strict=True):
            found_s = decisions.episodes_s()
            false_alarms += sum(not any(_overlap(f, m) for m in marks.freezes_s) for f in found_s)
            for freeze_s in marks.freezes_s:
                if first_s := next((f for f in found_s if _overlap(f, freeze_s)), None):
                    # A cue that already sounds when the freeze starts has no delay.
                    delays_s.append(max(0, first_s[0] + STEP_S / 2 + LOOK_AHEAD_S - freeze_s[0]))
        whole = Decisions.joined(judged)
        return cls(
            np.repeat(np.arange(len(judged)), [len(d.windows) for d in judged]),
            whole.probability,
            whole.frozen,
            whole.moving,
            np.concatenate([m.frozen(d.windows) for d, m in zip(judged, marked, strict=True)]),
            sum(len(marks.freezes_s) for marks in marked),
            tuple(delays_s),
            false_alarms,
        )

    @property
    def hours(self) -> float:
        return len(self.truth) * STEP_S / 3600

    @property
    def false_alarms_per_hour(self) -> float:
        return self.false_alarms / self.hours

    @property
    def episodes_in_words(self) -> str:
        return msg(
            "{count} of {marked_episodes} marked episodes were found, with "
            "{false_alarms_per_hour:.0f} false alarms an hour",
            len(self.delays_s),
            self.marked_episodes,
            self.false_alarms_per_hour,
        )


def _overlap(one_s: tuple[float, float], other_s: tuple[float, float]) -> bool:
    return one_s[0] < other_s[1] and other_s[0] < one_s[1]
