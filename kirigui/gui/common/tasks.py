"""This module runs work that the user waits for on a thread, while the caller sees a blocking call."""

import contextlib
from collections.abc import Callable, Iterator
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop, QObject, Qt, QTimer
from PySide6.QtWidgets import QProgressBar, QProgressDialog, QWidget

from kirigui.gui.common.workers import BRIEF_WAIT_SECONDS, Worker
from kirigui.model.errors import CancelledError
from kirigui.model.progress import ProgressCallback

Result = TypeVar("Result")
EventFlag = QEventLoop.ProcessEventsFlag

DIALOG_DELAY_MS = 250
PROGRESS_STEPS = 1000


class TaskRunner(QObject):
    """A `TaskRunner` runs work on a background thread behind a modal progress dialog.

    Meanwhile the window repaints and sweeps go on, but the user can make no edits.
    """

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self._window = window
        self._workers: list[Worker] = []
        self.is_busy = False

    def run(self, label: str, work: Callable[[ProgressCallback], Result], can_cancel: bool = True) -> Result:
        """Run `work` on a thread, process events until it ends, and return its result.

        `label` is the text of the progress dialog. An exception from `work` is raised again here, and
        `CancelledError` is raised if the user cancels.
        """
        worker = self._idle_worker()
        results: list[Result] = []
        errors: list[BaseException] = []
        worker.submit(work, results.append, BRIEF_WAIT_SECONDS, errors.append)
        if not (results or errors):
            with self._progress_dialog(label, can_cancel) as (dialog, wait):
                worker.progressed.connect(dialog.set_progress)
                while not (results or errors or dialog.wasCanceled()):
                    wait(EventFlag.WaitForMoreEvents)
            worker.cancel()
        if errors:
            raise errors[0]
        if not results:
            raise CancelledError
        return results[0]

    @contextlib.contextmanager
    def _progress_dialog(
        self, label: str, can_cancel: bool
    ) -> Iterator[tuple["_ProgressDialog", Callable[[EventFlag], None]]]:
        """Yield a progress dialog with the text `label`, and a function that processes Qt's events.

        `is_busy` is set meanwhile, and `can_cancel` gives the dialog a Cancel button. User input is held back
        until the dialog appears, so quick work shows no dialog and loses no click.
        """
        dialog = _ProgressDialog(self._window, label, can_cancel)

        def handle_events(flag: EventFlag) -> None:
            """Process Qt's events, but hold back user input until the dialog is visible."""
            QCoreApplication.processEvents(
                flag if dialog.isVisible() else flag | EventFlag.ExcludeUserInputEvents
            )

        was_busy = self.is_busy
        self.is_busy = True
        try:
            yield dialog, handle_events
        finally:
            self.is_busy = was_busy
            dialog.dismiss()

    def _idle_worker(self) -> Worker:
        """Return a background-thread `Worker` that has no job, and create one if all are busy.

        A cancelled task may take a moment to stop, and the next task should not queue behind it.
        """
        if all(worker.is_busy for worker in self._workers):
            self._workers.append(Worker(self))
        return next(worker for worker in self._workers if not worker.is_busy)


class _ProgressDialog(QProgressDialog):
    """This modal progress dialog appears only if the work outlasts `DIALOG_DELAY_MS`."""

    def __init__(self, window: QWidget, label: str, can_cancel: bool) -> None:
        super().__init__(f"{label}…", "Cancel", 0, 0, window)
        self.setWindowTitle("kirigui")
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self._bar = QProgressBar(maximum=0)
        self.setBar(self._bar)
        self._can_cancel = can_cancel
        if not can_cancel:
            self.setCancelButton(None)
        # This stops Qt's own timer, which would show the dialog at a time of its choosing.
        self.reset()
        self._delay = QTimer(self, singleShot=True)
        self._delay.timeout.connect(self.show)
        self._delay.start(DIALOG_DELAY_MS)

    def wasCanceled(self) -> bool:
        """Return whether the user cancelled, which is never so for work that cannot be cancelled."""
        return self._can_cancel and super().wasCanceled()

    def set_progress(self, fraction: float) -> None:
        """Show the fraction of the work that is done, from 0 to 1.

        The bar is set directly, since `QProgressDialog.setValue` would process events inside this slot.
        """
        self._bar.setMaximum(PROGRESS_STEPS)
        self._bar.setValue(round(fraction * PROGRESS_STEPS))

    def dismiss(self) -> None:
        """Hide and delete the dialog, whether or not it has appeared yet."""
        self._delay.stop()
        self.hide()
        self.deleteLater()
