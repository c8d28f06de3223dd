"""Replay of the dual task: the question of that moment, with its answer, above the skeleton."""

from app.results.dual_task import detail_of
from app.ui.families import ReplayView
from app.ui.replay.skeleton_view import skeleton_replay
from app.ui.tasks.dual.question_view import QuestionView, Scene
from app.ui.widgets import language
from app.ui.widgets.language import tr
from assessment.analysis import Analysis
from assessment.recording.logs.dual_task_log import Run
from messages import msg, sentence, with_remark


def replay_views(analysis: Analysis) -> list[ReplayView]:
    if (detail := detail_of(analysis)) is None:
        return []
    view = QuestionView()
    questions = view, lambda time_s: view.show_scene(scene_at(detail.runs, time_s))
    return [questions, *skeleton_replay(analysis)[-1:]]  # a knee's lift shows best from the side


def scene_at(runs: list[Run], time_s: float) -> Scene:
    run = next((run for run in runs if run.start_s <= time_s <= run.end_s), None)
    if run is None:
        return Scene(message=tr("Rest: not recorded"))
    title = language.shown(with_remark(run.title, run.interruption and msg("interrupted")))
    phase = next((each for each in run.phases if each.start_s <= time_s <= each.end_s), None)
    if phase is None:
        return Scene(title, tr("Instruction"))
    stopped = any(start_s <= time_s <= end_s for start_s, end_s in phase.stops)
    alert = tr("Stepping stopped") if stopped else ""
    if not (shown := [asked for asked in phase.asked if asked.start_s <= time_s]):
        return Scene(title, language.shown(sentence(msg(phase.activity.value))), alert=alert)
    asked, took_s = shown[-1], shown[-1].end_s - shown[-1].start_s
    outcome = tr("correct") if asked.correct else tr("wrong") if asked.answer else tr("no answer")
    return Scene(
        tr(
            "{title}, {activity}: {outcome} after {took:.1f} s",
            title,
            msg(phase.activity.value),
            outcome,
            took_s,
        ),
        question=asked.question,
        chosen=asked.answer.side if asked.answer else None,
        tells_truth=True,
        alert=alert,
    )
