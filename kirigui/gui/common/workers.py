"""This module runs jobs off the GUI thread. A job gets values, returns one, and never touches a widget."""

import inspect
import threading
import time
from collections.abc import Callable
from concurrent import futures
from dataclasses import dataclass, field
from typing import Any, TypeVar

from PySide6 import QtCore, QtGui, QtSvg, QtWidgets
from PySide6.QtCore import QObject, Qt, Signal

from kirigui.model.errors import CancelledError
from kirigui.model.progress import ProgressCallback

Result = TypeVar("Result")

BRIEF_WAIT_SECONDS = 0.01  # A result that comes this soon is shown in the same frame.
PROGRESS_SECONDS = 0.05  # the least time between two `progressed` signals


def create_qt_classes() -> None:
    """Make PySide create all its classes now. Call this on the GUI thread, before any job that uses Qt.

    PySide otherwise creates each class at its first use, which is not thread-safe: the process crashes if one
    thread needs a class that another has half created. This takes some 40 ms, so it is not done at start-up.
    """
    for module in (QtCore, QtGui, QtWidgets, QtSvg):
        inspect.getmembers(module)


@dataclass
class _Job:
    """A function to run on a background thread, with its result and error callbacks and its cancel flag."""

    work: Callable[[ProgressCallback], Any]
    on_result: Callable[[Any], object]
    on_error: Callable[[BaseException], object] | None
    cancel: threading.Event = field(default_factory=threading.Event)


@dataclass(frozen=True)
class _RunningJob:
    """A `_RunningJob` is a job that was handed to the thread, with the future of its result."""

    job: _Job
    future: futures.Future[Any]


class Worker(QObject):
    """A `Worker` runs one job at a time on its own thread, and delivers the results on the GUI thread.

    Only the latest of the waiting jobs is kept. A new job cancels the running one, unless `lets_job_finish`
    is set: while the mouse keeps moving, a slightly old picture is better than none.
    """

    progressed = Signal(float)  # the fraction of the running job that is done
    failed = Signal(object)  # the exception of a job that has no `on_error`
    _ended = Signal()

    def __init__(self, parent: QObject, lets_job_finish: bool = False) -> None:
        super().__init__(parent)
        self._lets_job_finish = lets_job_finish
        self._is_closed = False
        self._executor = futures.ThreadPoolExecutor(1, "kirigui-worker")
        self._running: _RunningJob | None = None
        self._waiting: _Job | None = None
        self._ended.connect(self._collect, Qt.ConnectionType.QueuedConnection)

    @property
    def is_busy(self) -> bool:
        """Return whether a job is running, or has ended but the GUI thread has not yet taken its result."""
        return self._running is not None

    def submit(
        self,
        work: Callable[[ProgressCallback], Result],
        on_result: Callable[[Result], object],
        wait: float = 0,
        on_error: Callable[[BaseException], object] | None = None,
    ) -> None:
        """Queue `work` in place of any waiting job, and later call `on_result` with what it returns.

        `work` gets a progress callback, which raises `CancelledError` once the job is cancelled. An exception
        goes to `on_error`, or else to the `failed` signal. A cancelled job delivers nothing. This call blocks
        for up to `wait` seconds, so that a quick result is delivered before it returns.
        """
        if self._is_closed:
            return
        if not self._lets_job_finish:
            self.cancel()
        self._waiting = _Job(work, on_result, on_error)
        self._collect()
        if wait:
            self.wait_for_latest(wait)

    def wait_for_latest(self, seconds: float) -> None:
        """Block for up to `seconds` until the latest job ends, and deliver its result if it does.

        A job that is still queued behind another is not waited for.
        """
        if self._running and not self._waiting:
            futures.wait([self._running.future], seconds)
            self._collect()

    def cancel(self) -> None:
        """Drop the waiting job, and tell the running job to stop. Neither delivers a result."""
        self._waiting = None
        if self._running:
            self._running.job.cancel.set()

    def close(self) -> None:
        """Cancel all jobs and refuse new ones. Call `join` afterwards to wait for the thread."""
        self._is_closed = True
        self.cancel()

    def join(self) -> None:
        """Block until the worker's thread has ended."""
        self._executor.shutdown()

    def _collect(self) -> None:
        """Deliver the result of a job that has ended, and start the waiting job if the thread is free."""
        ended = None
        if self._running and self._running.future.done():
            ended = self._running
            self._running = None
        if self._waiting and not self._running:
            self._running = _RunningJob(self._waiting, self._executor.submit(self._run_job, self._waiting))
            self._waiting = None
            self._running.future.add_done_callback(lambda _: self._ended.emit())
        if ended and not ended.job.cancel.is_set():
            self._deliver(ended)

    def _deliver(self, ended: _RunningJob) -> None:
        """Pass a finished job's result to its callback, or its exception to `on_error` or `failed`."""
        error = ended.future.exception()
        if error is None:
            ended.job.on_result(ended.future.result())
        elif ended.job.on_error:
            ended.job.on_error(error)
        else:
            self.failed.emit(error)

    def _run_job(self, job: _Job) -> Any:
        """Run a job on the worker's thread, with a progress callback that also checks for cancellation."""
        reported = time.monotonic()

        def report(fraction: float) -> None:
            """Raise `CancelledError` if the job is cancelled, or else emit its progress now and then."""
            nonlocal reported
            if job.cancel.is_set():
                raise CancelledError
            if time.monotonic() - reported > PROGRESS_SECONDS:
                reported = time.monotonic()
                self.progressed.emit(fraction)

        return job.work(report)
