"""Opens the main window, and sets up logging, error notices and garbage collection."""

import contextlib
import gc
import logging
import signal
import sys
import threading
from functools import partial
from logging.handlers import RotatingFileHandler

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QApplication

from kirigui.files.locations import state_folder
from kirigui.files.open_files import OpenedFile
from kirigui.gui.common.appearance.style import install_style
from kirigui.gui.common.widgets.controls import plain_label
from kirigui.gui.common.widgets.notices import LOG_NAME
from kirigui.gui.common.workers import Worker
from kirigui.gui.shell.main_window import MainWindow
from kirigui.percolation.warm_up import warm_up
from kirigui.rigidity.jit.entry_points import is_compiling

TICK_MS = 500
TICKS_PER_FULL_COLLECTION = 240
THREAD_SWITCH_SECONDS = 0.001
MAX_LOG_BYTES = 2**20
COMPILING_TEXT = "Compiling for sweeps and large sheets, this once… "


class Housekeeper(QObject):
    """A `Housekeeper` shows uncaught exceptions, compiles numba code in the background, and collects garbage.

    Garbage is collected only on its timer, because a collection that started on a worker thread would destroy
    Qt objects there. The objects that are alive after start-up are frozen with `gc.freeze`, so that
    collecting stays quick. `is_warm` becomes true once the background compilation has finished.
    """

    _error_raised = Signal(object)

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._tick_count = 0
        self._error_raised.connect(window.notices.show_error)
        sys.excepthook = lambda _kind, error, _trace: self._error_raised.emit(error)
        threading.excepthook = lambda details: self._error_raised.emit(details.exc_value)
        sys.setswitchinterval(THREAD_SWITCH_SECONDS)  # a compiling thread must hand the GIL back promptly
        self._timer = QTimer(self, interval=TICK_MS)
        self._timer.timeout.connect(self._collect_garbage)
        self._timer.timeout.connect(self._warm_up_when_idle)
        self._timer.timeout.connect(self._update_compiling_note)
        self._timer.start()
        self.compiling_note = plain_label(COMPILING_TEXT)
        window.statusBar().addPermanentWidget(self.compiling_note)
        self.compiling_note.hide()
        self.warmer = Worker(self)
        self.warmer.failed.connect(self._error_raised)
        self.is_warm = False

    def _warm_up_when_idle(self) -> None:
        """Start compiling the numba kernels once no background job is running, as it competes for the GIL."""
        is_idle = not any(worker.is_busy for worker in self._window.findChildren(Worker))
        if is_idle and self._window.editor.presenter.has_started:
            self._timer.timeout.disconnect(self._warm_up_when_idle)
            self.warmer.submit(warm_up, self._finish_warm_up)

    def _update_compiling_note(self) -> None:
        """Show a note in the status bar while numba compiles, and keep it until start-up compilation ends."""
        is_still_warming = self.compiling_note.isVisible() and self.warmer.is_busy
        self.compiling_note.setVisible(is_compiling() or is_still_warming)

    def _finish_warm_up(self, _: None) -> None:
        """Record that start-up compilation is done, and exempt all live objects from garbage collection."""
        self.is_warm = True
        gc.freeze()

    def _collect_garbage(self) -> None:
        """Collect the two younger generations, or all three on every `TICKS_PER_FULL_COLLECTION`th call."""
        self._tick_count += 1
        is_full = self._tick_count % TICKS_PER_FULL_COLLECTION == 0
        gc.collect(generation=2 if is_full else 1)


def _start_log() -> None:
    """Send the log to standard error, and if possible to a rotating file in the app's per-user folder."""
    logger = logging.getLogger("kirigui")
    logger.addHandler(logging.StreamHandler())
    with contextlib.suppress(OSError):
        state_folder().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            state_folder() / LOG_NAME, maxBytes=MAX_LOG_BYTES, backupCount=1, encoding="utf-8"
        )
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        logger.addHandler(handler)


def open_window(opened: OpenedFile | None = None) -> MainWindow:
    """Create, show and return the main window, showing `opened`, a file that has already been read.

    Without one, the window offers a guided tour. This also starts logging, and replaces Python's automatic
    garbage collection with collection on a timer.
    """
    gc.disable()
    gc.freeze()
    _start_log()
    QApplication.setApplicationName("kirigui")
    install_style()
    window = MainWindow()
    Housekeeper(window)
    window.show()
    window.editor.presenter.started.connect(window.sweeps.show_sample)
    window.recovery_offer.offer_next()
    if opened:
        # This waits for the event loop, since opening a drawing brings up its preview dialog.
        QTimer.singleShot(0, window, partial(window.notices.attempt, window.files.show, opened))
    else:
        window.lessons.offer_tour()
    return window


def destroy(window: MainWindow) -> None:
    """Delete the Qt objects of a window that has been shut down.

    If they were left until Python exits, a plot with a pending layout could crash the process.
    """
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def run_window(opened: OpenedFile | None) -> int:
    """Open the main window, run the event loop until it closes, and return the exit status.

    `opened` is a file that has already been read, to be shown at the start, or None.
    """
    application = QApplication.instance() or QApplication(["kirigui"])
    window = open_window(opened)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    status = application.exec()
    destroy(window)
    return status
