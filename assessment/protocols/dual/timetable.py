"""What happens in a trial, and for how long."""

from dataclasses import dataclass

from assessment.recording.logs.dual_task_log import PRACTICE, Activity

REST_S = 20.0

_TRIAL_S = (30.0, 20.0, 30.0)
_PRACTICE_S = (15.0, 8.0, 15.0)
# Time to hear the prompt, and then the countdown.
_WELCOME_S, _EXPLAINING_S, _REMINDING_S = 11.0, 14.0, 7.0


@dataclass(frozen=True)
class Stage:
    """A phase; or, with a prompt, the briefing before it, which is not measured."""

    activity: Activity
    duration_s: float
    prompt: str | None = None
    countdown_s: int = 0


def stages_of(trial: int) -> list[Stage]:
    practice = trial == PRACTICE
    stages = [Stage(Activity.CALCULATING, _WELCOME_S, "instruction.dual-task")] if practice else []
    for activity, duration_s in zip(Activity, _PRACTICE_S if practice else _TRIAL_S, strict=True):
        prompt = f"dual.explain-{activity}" if practice else f"dual.{activity}"
        briefing = Stage(activity, _EXPLAINING_S if practice else _REMINDING_S, prompt, 3)
        stages += [briefing, Stage(activity, duration_s)]
    return stages
