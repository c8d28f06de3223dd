"""Opening wearable files in the window: questions where they are needed, and a second wrist."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from app.clinic.records import Visit
from app.ui.page import Page
from app.ui.tasks.wearable.mapping_dialog import MappingDialog, MappingQuestion
from app.ui.widgets import dialogs
from app.ui.widgets.language import tr
from app.workflows.visit import visits
from assessment.progress import OnProgress, part_of
from assessment.recording.wearable.mapping import Mapping, NeedsMapping
from assessment.recording.wearable.reader import (
    WearableFile,
    first_rows,
    open_wearable,
    subjects_in,
)
from assessment.recording.wearable.recordings import is_kinecog_recording, read_wearables
from assessment.recording.wearable.sensors import Placement
from assessment.recording.wearable.sittings import join_sittings
from assessment.tasks import Task
from messages import msg

# What the dialog offers first, where a file does not show it.
_USUAL_PLACEMENTS = {
    "freezing": Placement.ANKLE,
    "wrist-use": Placement.WRIST,
    "walk-10m": Placement.LOWER_BACK,
}


def import_file(page: Page, visit: Visit, task: Task, path: Path, done: Callable[[], None]) -> None:
    clinic, jobs, title = page.shell.clinic, page.shell.jobs, tr("Importing {name}", path.name)
    if is_kinecog_recording(path):
        jobs.run(
            title, partial(visits.import_recording, clinic, visit, task, path), lambda _: done()
        )
        return

    of_wrists = _USUAL_PLACEMENTS.get(task.name) is Placement.WRIST

    def store(*files: WearableFile) -> None:
        def work(on_progress: OnProgress) -> None:
            recording = read_wearables(files, part_of(on_progress, 0.0, 0.8))
            if of_wrists:
                recording = join_sittings(recording)
            on_progress(0.8)  # the last chance to cancel, with nothing stored yet
            clinic.add_recording(visit, task.name, recording)

        jobs.run(title, work, lambda _: done())

    def opened(first: WearableFile) -> None:
        sides = {sensor.side for sensor in first.sensors if sensor.placement is Placement.WRIST}
        if not of_wrists or len(sides) != 1:
            store(first)
            return
        other = "right" if sides == {"left"} else "left"

        def chosen(index: int) -> None:
            if index == 1:
                store(first)
            elif (second := dialogs.ask_recording_file(page)) is not None:
                # Not the side: a file that shows none is asked about, and a wrong one is refused.
                mapping = Mapping(subject=first.mapping.subject, placement=Placement.WRIST)
                open_asking(page, task, second, partial(store, first), mapping)

        options = [tr("Choose the {side} wrist's file", msg(other)), tr("Go on with one wrist")]
        dialogs.ask_choice(
            page, tr("{name} holds one wrist", path.name), options, tr("Continue"), chosen
        )

    open_asking(page, task, path, opened)


def open_asking(
    page: Page,
    task: Task,
    path: Path,
    opened: Callable[[WearableFile], None],
    mapping: Mapping | None = None,
) -> None:
    """Asks again for as long as something is lacking."""

    def answered(result: WearableFile | MappingQuestion) -> None:
        if isinstance(result, WearableFile):
            opened(result)
        else:
            again = partial(open_asking, page, task, path, opened)
            MappingDialog(page, result, _USUAL_PLACEMENTS.get(task.name), again).open()

    page.shell.jobs.run(
        tr("Reading {name}", path.name), lambda _: _open(path, mapping or Mapping()), answered
    )


def _open(path: Path, mapping: Mapping) -> WearableFile | MappingQuestion:
    try:
        file = open_wearable(path, mapping)
        if any(s.placement is Placement.WRIST and s.side is None for s in file.sensors):
            raise NeedsMapping("the file does not show which wrist it is from", "side")
    except NeedsMapping as lacking:
        return MappingQuestion(path, mapping, lacking, first_rows(path), subjects_in(path, mapping))
    return file
