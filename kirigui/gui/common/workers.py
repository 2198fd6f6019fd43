"""Work off the GUI thread. A job gets values and returns a value; it never touches a widget."""

import threading
import time
from collections.abc import Callable
from concurrent import futures
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, Signal

from kirigui.model.errors import CancelledError
from kirigui.model.progress import ProgressCallback

Result = TypeVar("Result")

BRIEF = 0.01  # seconds: a result that comes this soon is shown in the same frame
PROGRESS_SECONDS = 0.05


@dataclass
class _Job:
    work: Callable[[ProgressCallback], Any]
    on_result: Callable[[Any], object]
    on_error: Callable[[BaseException], object] | None
    cancel: threading.Event = field(default_factory=threading.Event)


@dataclass(frozen=True)
class _Started:
    job: _Job
    future: futures.Future[Any]


class Worker(QObject):
    """Runs one job at a time, and keeps only the latest of those that wait.

    A new job cancels the running one, unless the worker is `patient`: a scene that is slightly
    old is better than none while the mouse keeps moving.
    """

    progressed = Signal(float)
    failed = Signal(object)
    _ended = Signal()

    def __init__(self, parent: QObject, patient: bool = False) -> None:
        super().__init__(parent)
        self._is_patient = patient
        self._is_closed = False
        self._executor = futures.ThreadPoolExecutor(1, "kirigui-worker")
        self._running: _Started | None = None
        self._waiting: _Job | None = None
        self._ended.connect(self._collect, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        return self._running is not None

    def submit(
        self,
        work: Callable[[ProgressCallback], Result],
        on_result: Callable[[Result], object],
        wait: float = 0,
        on_error: Callable[[BaseException], object] | None = None,
    ) -> None:
        if self._is_closed:
            return
        if not self._is_patient:
            self.cancel()
        self._waiting = _Job(work, on_result, on_error)
        self._collect()
        if wait:
            self.wait_for_latest(wait)

    def wait_for_latest(self, seconds: float) -> None:
        """Hand over its result at once, if that comes so soon. A job behind another is not waited for."""
        if self._running and not self._waiting:
            futures.wait([self._running.future], seconds)
            self._collect()

    def cancel(self) -> None:
        self._waiting = None
        if self._running:
            self._running.job.cancel.set()

    def close(self) -> None:
        """Cancel, and take no more jobs. `join` then waits for the thread."""
        self._is_closed = True
        self.cancel()

    def join(self) -> None:
        self._executor.shutdown()

    def _collect(self) -> None:
        ended = None
        if self._running and self._running.future.done():
            ended = self._running
            self._running = None
        if self._waiting and not self._running:
            self._running = _Started(self._waiting, self._executor.submit(self._run, self._waiting))
            self._waiting = None
            self._running.future.add_done_callback(lambda _: self._ended.emit())
        if ended and not ended.job.cancel.is_set():
            self._deliver(ended)

    def _deliver(self, ended: _Started) -> None:
        error = ended.future.exception()
        if error is None:
            ended.job.on_result(ended.future.result())
        elif ended.job.on_error:
            ended.job.on_error(error)
        else:
            self.failed.emit(error)

    def _run(self, job: _Job) -> Any:
        reported = time.monotonic()

        def report(share: float) -> None:
            nonlocal reported
            if job.cancel.is_set():
                raise CancelledError
            if time.monotonic() - reported > PROGRESS_SECONDS:
                reported = time.monotonic()
                self.progressed.emit(share)

        return job.work(report)
