"""One-off work that the user waits for, written as a plain call."""

import contextlib
from collections.abc import Callable, Iterator
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop, QObject, Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QProgressDialog, QWidget

from kirigui.gui.common.workers import BRIEF, Worker
from kirigui.model.errors import CancelledError
from kirigui.model.progress import ProgressCallback

Result = TypeVar("Result")
Flag = QEventLoop.ProcessEventsFlag

DIALOG_DELAY_MS = 250
PROGRESS_STEPS = 1000


class Tasks(QObject):
    """Runs work behind a progress dialog. Meanwhile the window paints and sweeps, but takes no edits."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._workers: list[Worker] = []
        self.is_busy = False

    def run(self, label: str, work: Callable[[ProgressCallback], Result], can_cancel: bool = True) -> Result:
        """The work's result or its exception; CancelledError if the user stops it."""
        worker = self._idle_worker()
        results: list[Result] = []
        errors: list[BaseException] = []
        worker.submit(work, results.append, BRIEF, errors.append)
        if not (results or errors):
            with self._waiting(label, can_cancel) as (dialog, wait):
                worker.progressed.connect(dialog.show_share)
                while not (results or errors or dialog.wasCanceled()):
                    wait(Flag.WaitForMoreEvents)
            worker.cancel()
        if errors:
            raise errors[0]
        if not results:
            raise CancelledError
        return results[0]

    @contextlib.contextmanager
    def _waiting(self, label: str, can_cancel: bool) -> Iterator[tuple["_Dialog", Callable[[Flag], None]]]:
        """Input is held back until the dialog is up, so quick work shows no dialog and loses no click."""
        dialog = _Dialog(self._window, label, can_cancel)

        def handle_events(flag: Flag) -> None:
            QCoreApplication.processEvents(flag if dialog.isVisible() else flag | Flag.ExcludeUserInputEvents)

        was_busy = self.is_busy
        self.is_busy = True
        try:
            yield dialog, handle_events
        finally:
            self.is_busy = was_busy
            dialog.dismiss()

    def _idle_worker(self) -> Worker:
        """A cancelled task may take a moment to notice, and the next should not queue behind it."""
        if all(worker.is_busy for worker in self._workers):
            self._workers.append(Worker(self))
        return next(worker for worker in self._workers if not worker.is_busy)


class _Dialog(QProgressDialog):
    def __init__(self, window: QWidget, label: str, can_cancel: bool) -> None:
        super().__init__(f"{label}…", "Cancel", 0, 0, window)
        self.setWindowTitle("kirigui")
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self._bar = QProgressBar(maximum=0)
        self.setBar(self._bar)
        self._can_cancel = can_cancel
        if not can_cancel:
            self.setCancelButton(None)
        self.reset()  # stops its own timer, which would show it at a time of its choosing
        self._delay = QTimer(self, singleShot=True)
        self._delay.timeout.connect(self.show)
        self._delay.start(DIALOG_DELAY_MS)

    def wasCanceled(self) -> bool:
        return self._can_cancel and super().wasCanceled()

    def show_share(self, share: float) -> None:
        """On the bar directly, since setValue would handle events in the middle of this one."""
        self._bar.setMaximum(PROGRESS_STEPS)
        self._bar.setValue(round(share * PROGRESS_STEPS))

    def dismiss(self) -> None:
        self._delay.stop()
        self.hide()
        self.deleteLater()
