"""A visit as a folder of files, one for each task."""

import shutil
from pathlib import Path
from typing import Literal

from app.clinic.records import Visit
from app.clinic.roles import Act
from app.clinic.store import Clinic
from app.errors import ClinicError
from app.results.visit import VisitResults
from app.workflows.exchange.skeletons import SkeletonFormat, file_title, write_skeleton
from app.workflows.output import writing
from app.workflows.visit.export import report_file_name
from assessment.progress import OnProgress, unwatched
from messages import msg

Format = SkeletonFormat | Literal["mcap"]


def export_task_files(
    clinic: Clinic,
    visit: Visit,
    results: VisitResults,
    folder: Path,
    kind: Format,
    on_progress: OnProgress = unwatched,
) -> list[Path]:
    """The clean skeletons; or, as MCAP, the recordings as they were made, but not encrypted."""
    tasks = [
        (result.attempt, result.analysis)
        for result in results.tasks
        if result.attempt and result.analysis and (kind == "mcap" or result.analysis.motion)
    ]
    what = "recording" if kind == "mcap" else "skeleton"
    if not tasks:
        raise ClinicError("No task of this visit has a {what} to export.", msg(what))
    clinic.authorise(Act.EXPORT, msg("{what}s as {kind}", what, kind.upper()), visit)
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise ClinicError(
            "{folder}: the folder cannot be made ({cause})", folder, error.strerror
        ) from error
    stem, paths = f"{Path(report_file_name(results)).stem}-{visit.started_at:%H%M}", list[Path]()
    for attempt, analysis in tasks:
        on_progress(len(paths) / len(tasks))
        paths.append(path := folder / f"{stem}-{file_title(analysis)}.{kind}")
        if kind == "mcap":
            with (
                writing(path, msg("the recording")) as copy,
                clinic.recordings.open(attempt.id) as own,
            ):
                shutil.copyfileobj(own, copy)
        else:
            write_skeleton(analysis, path, kind)
    return paths
