"""The state of a session in words: the patient's, in their language, and the clinician's."""

import math

from app.ui.tasks.dual.question_view import Scene
from app.ui.widgets.language import tr
from assessment.language.prompts import Prompts
from assessment.protocols.dual.session import DualTaskSession, SessionState
from assessment.recording.logs.dual_task_log import PRACTICE, TRIALS, trial_title


def patient_scene(session: DualTaskSession | None, prompts: Prompts) -> Scene:
    if session is None:
        return Scene(message=prompts["instruction.dual-task"])
    if session.state is SessionState.FINISHED:
        return Scene(message=prompts["dual.finished"])
    remaining_s = math.ceil(session.remaining_s)
    if (stage := session.stage) is None:
        stopped = session.state is SessionState.WAITING and session.trial in session.interruptions
        message = prompts["dual.stop" if stopped else "dual.rest"]
        return Scene(message=message, figure=str(remaining_s or ""))
    practice = session.trial == PRACTICE
    heading = prompts.text(
        "dual.practice" if practice else "dual.trial", number=session.trial, count=len(TRIALS)
    )
    if stage.prompt is not None:
        countdown = str(remaining_s) if 0 < remaining_s <= stage.countdown_s else ""
        return Scene(heading, prompts[stage.prompt], countdown)
    return Scene(
        heading,
        prompts["dual.step"],
        question=session.question,
        chosen=session.chosen,
        tells_truth=practice,
        alert=prompts["dual.keep-stepping"] if session.stopped_stepping else "",
    )


def progress_line(session: DualTaskSession) -> str:
    title, remaining_s = trial_title(session.trial), math.ceil(session.remaining_s)
    if (stage := session.stage) is not None:
        doing = tr("instruction") if stage.prompt else tr(stage.activity)
        return tr("{title}: {doing}, {remaining} s left", title, doing, remaining_s)
    if session.state is SessionState.RESTING:
        return tr("Rest: {title} starts in {remaining} s", title.lower(), remaining_s)
    if session.state is SessionState.FINISHED:
        return tr("Finished")
    if reason := session.interruptions.get(session.trial):
        return tr("{title} was interrupted. {reason}", title, reason)
    return tr("Rest: {title} waits for you", title.lower())
