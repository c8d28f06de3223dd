"""Short sittings that lie hours or days apart, brought together so that a replay can show them."""

from dataclasses import replace

import numpy as np

from assessment.recording.recording import Recording
from messages import msg

_LONG_PAUSE_S = 600.0
_LEFT_OF_A_PAUSE_S = 2.0


def join_sittings(recording: Recording) -> Recording:
    """Shortens each pause of all sensors that lasts longer than everything that was recorded.

    A day's recording with a break in it keeps its clock.
    """
    times_s = np.unique(np.concatenate([each.times_s for each in recording.series.values()]))
    steps_s = np.diff(times_s)
    long = steps_s > max(_LONG_PAUSE_S, steps_s[steps_s <= _LONG_PAUSE_S].sum())
    if not long.any():
        return recording
    # Whole seconds, so that the same samples fall into each second as before.
    cuts_s = np.append(0.0, np.cumsum(np.floor(steps_s[long] - _LEFT_OF_A_PAUSE_S)))
    series = {
        name: replace(s, times_s=s.times_s - cuts_s[np.searchsorted(times_s[:-1][long], s.times_s)])
        for name, s in recording.series.items()
    }
    note = msg(
        "The recording has {count} sittings, with {cuts:.1f} h between them. They are shown one "
        "after the other.",
        long.sum() + 1,
        cuts_s[-1] / 3600,
    )
    origin = replace(recording.origin, notes=(*recording.origin.notes, note))
    return replace(recording, series=series, origin=origin)
