"""The two wrists and the 10 m walk from plain files, with no store."""

# untranslated: only the shell uses it

from collections.abc import Sequence
from pathlib import Path

from app.results.score_result import ScoreResult
from app.results.visit import Subject, TaskResult, VisitResults
from app.scoring.own_scores import VisitInputs, score_with
from app.scoring.scores import scored
from app.scoring.target import Target
from assessment.analysis import Analysis, analyze
from assessment.errors import NotMeasurable
from assessment.progress import OnProgress, unwatched
from assessment.recording.files import read_recording
from assessment.recording.wearable.mapping import Mapping
from assessment.recording.wearable.recordings import is_kinecog_recording, read_wearables
from assessment.recording.wearable.sittings import join_sittings
from assessment.recording.wearable.task_files import open_walk, open_wrists
from assessment.signals.wearable.long_wrist_files import read_wrists_of_any_length
from models.errors import ModelError
from models.files.model_file import ModelFile, read_model_file

_NO_MODEL = "None ships: train one on your own patients, and give it with --model."


def analyse_worn(
    target: Target, paths: Sequence[Path], mapping: Mapping, on_progress: OnProgress = unwatched
) -> Analysis:
    (task,) = target.tasks
    if len(paths) == 1 and is_kinecog_recording(paths[0]):
        recording = read_recording(paths[0], on_progress=on_progress)
    elif task == "wrist-use":
        recording = read_wrists_of_any_length(open_wrists(paths, mapping), on_progress)
        recording = join_sittings(recording)
    else:
        recording = read_wearables(open_walk(paths, mapping), on_progress)
    return analyze(recording, task)


def worn_results(
    target: Target,
    paths: Sequence[Path],
    mapping: Mapping,
    model: Path | None,
    subject: Subject,
    on_progress: OnProgress = unwatched,
) -> VisitResults:
    file = None if model is None else _model_for(target, model)
    analysis = analyse_worn(target, paths, mapping, on_progress)
    result = TaskResult(analysis.task, analysis)
    place = ScoreResult(target.title, None, _NO_MODEL)
    if file is not None:
        try:
            place = scored(
                score_with(file, VisitInputs.of([result]), subject.age_years), [analysis]
            )
        except (ModelError, NotMeasurable) as reason:
            place = ScoreResult(target.title, None, str(reason))
    names = " and ".join(path.name for path in paths)
    return VisitResults(
        subject=subject, day=None, tasks=(result,), scores=(place,), file_name=names
    )


def _model_for(target: Target, path: Path) -> ModelFile:
    file = read_model_file(path)
    if file.card.target != target.name:
        raise ModelError(f"{path.name} is a model of “{file.card.label}”, not of “{target.title}”")
    return file
