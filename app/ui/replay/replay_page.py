"""Replay of one task: skeleton, events and curves, all at the same moment."""

from app.results.text.wording import SIMULATED
from app.ui.families import family_of
from app.ui.page import Shell
from app.ui.replay.player_page import PlayerPage
from app.ui.widgets.basics import STRETCH, column, label, panel, pill, row
from app.ui.widgets.language import tr
from app.ui.widgets.plots import TimePlots
from assessment.analysis import Analysis
from assessment.signals.skeleton.motion import frames_in
from messages import msg


class ReplayPage(PlayerPage):
    back_label = msg("Visit")

    def __init__(self, shell: Shell, analysis: Analysis, editable: tuple[str, ...] = ()) -> None:
        super().__init__(shell)
        self._duration_s = analysis.duration_s
        self.slider.setRange(0, frames_in(self._duration_s))
        self._replay_views = family_of(analysis.task).replay_views(analysis)
        self.views = [view for view, _ in self._replay_views]
        self.plots = TimePlots(analysis, editable)
        self.plots.scrubbed.connect(lambda time_s: self.seek(frames_in(time_s)))

        heading = row(
            label(tr("Replay: {title}", analysis.task.title), "title", wrap=False), STRETCH
        )
        if analysis.simulated:
            heading.addWidget(pill(SIMULATED, "simulated"))
        self.stage = stage = row(spacing=14)
        if self.views:
            stage.addLayout(column(*self.views, spacing=14), 1 if editable else 2)
        stage.addWidget(panel(column(self.plots, margin=8), "card"), 2 if editable else 3)
        self.body = column(heading, stage, self.controls)
        self.body.setStretch(1, 1)
        self.body.setContentsMargins(24, 14, 24, 8)
        self.setLayout(self.body)
        self.show_time(0.0)

    def show_time(self, time_s: float) -> None:
        for _, show_time in self._replay_views:
            show_time(time_s)
        self.plots.show_time(time_s)
        self.clock.setText(f"{time_s:.2f} / {self._duration_s:.2f} s")
