"""Long work, off the window's thread, with progress and cancel."""

import gc
import threading
from collections.abc import Callable
from typing import Any, ClassVar

from PySide6.QtCore import QObject, QThread, QTimer, Signal

from app.error_log import explain
from app.errors import Cancelled
from app.ui.widgets.language import shown
from assessment.progress import OnProgress

Work = Callable[[OnProgress], Any]

_COLLECT_EVERY_MS = 2000


class _Job(QThread):
    progressed = Signal(float)
    _running: ClassVar[int] = 0

    def __init__(self, work: Work, on_done: Callable[[Any], None]) -> None:
        super().__init__()
        self.on_done = on_done
        self.cancelled = threading.Event()
        self.result: Any = None
        self.error: Exception | None = None
        self._work = work
        self._collector = QTimer(self, interval=_COLLECT_EVERY_MS)
        self._collector.timeout.connect(lambda: gc.collect(1))

    def begin(self) -> None:
        # A collection set off by the work could destroy the window's discarded Qt objects on the
        # wrong thread. So while any work runs, only the window's thread collects.
        _Job._running += 1
        gc.disable()
        self._collector.start()
        self.start()

    def run(self) -> None:
        try:
            self.result = self._work(self._report)
        except Exception as error:  # handed to the window's thread, with its traceback
            self.error = error

    def join(self) -> None:
        self.wait()
        self._collector.stop()
        _Job._running -= 1
        if not _Job._running:
            gc.enable()

    def _report(self, share: float) -> None:
        if self.cancelled.is_set():
            raise Cancelled
        self.progressed.emit(share)


class Jobs(QObject):
    """Runs one piece of work at a time."""

    started = Signal(str)
    progressed = Signal(float)
    ended = Signal()
    cancelled = Signal()
    failed = Signal(str)

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self._job: _Job | None = None

    @property
    def busy(self) -> bool:
        return self._job is not None

    def run(self, title: str, work: Work, on_done: Callable[[Any], None]) -> None:
        """`on_done` gets the result on the window's thread, unless it fails or is cancelled."""
        if self.busy:
            raise RuntimeError(f"{title}: other work is still running")
        self._job = _Job(work, on_done)
        self._job.progressed.connect(self.progressed)
        self._job.finished.connect(self._finish)
        self.started.emit(shown(title))
        self._job.begin()

    def cancel(self) -> None:
        if self._job is not None:
            self._job.cancelled.set()

    def shut_down(self) -> None:
        """Cancels and waits. Saving has no point at which it can be cancelled, so it completes."""
        self.cancel()
        job, self._job = self._job, None
        if job is not None:
            job.join()

    def _finish(self) -> None:
        job, self._job = self._job, None
        if job is None:
            return
        job.join()
        self.ended.emit()
        if job.error is None:
            job.on_done(job.result)
        elif isinstance(job.error, Cancelled):
            self.cancelled.emit()
        else:
            self.failed.emit(shown(explain(job.error)))
