"""Starts the window, and keeps the process healthy around it."""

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
from kirigui.files.opening import Opened
from kirigui.gui.common.appearance.style import use_own_style
from kirigui.gui.common.widgets.controls import plain_label
from kirigui.gui.common.widgets.notices import LOG_NAME
from kirigui.gui.common.workers import Worker
from kirigui.gui.shell.main_window import MainWindow
from kirigui.percolation.warm_up import warm_up
from kirigui.rigidity.jit import entry_points, subroutines

COLLECT_MS = 500
FULL_COLLECTION_EVERY = 240
SWITCH_SECONDS = 0.001
LOG_BYTES = 2**20
COMPILING = "Compiling for sweeps and large sheets, this once… "


class Housekeeper(QObject):
    """Shows stray exceptions, has the kernels compiled, and collects garbage.

    Collection happens here alone, because one that started in a worker would destroy Qt objects
    there. What is alive after start-up is frozen, so that collecting stays quick.
    """

    _raised = Signal(object)

    def __init__(self, window: MainWindow) -> None:
        super().__init__(window)
        self._window = window
        self._collections = 0
        self._raised.connect(window.notices.show_error)
        sys.excepthook = lambda _kind, error, _trace: self._raised.emit(error)
        threading.excepthook = lambda details: self._raised.emit(details.exc_value)
        sys.setswitchinterval(SWITCH_SECONDS)  # a compiling thread must hand the GIL back promptly
        self._timer = QTimer(self, interval=COLLECT_MS)
        self._timer.timeout.connect(self._collect)
        self._timer.timeout.connect(self._warm_up)
        self._timer.timeout.connect(self._tell_of_compiling)
        self._timer.start()
        self.compiling_note = plain_label(COMPILING)
        window.statusBar().addPermanentWidget(self.compiling_note)
        self.compiling_note.hide()
        self.warmer = Worker(self)
        self.warmer.failed.connect(self._raised)
        self.is_warm = False
        entry_points.ALLOWANCE.lift()

    def _warm_up(self) -> None:
        """Only once the plots and the verdict are in, since all three take turns in the interpreter."""
        is_idle = not any(worker.is_busy for worker in self._window.findChildren(Worker))
        if is_idle and self._window.editor.presenter.has_started:
            self._timer.timeout.disconnect(self._warm_up)
            self.warmer.submit(warm_up, self._freeze)

    def _tell_of_compiling(self) -> None:
        """It stays up between the warmer's kernels."""
        goes_on = self.compiling_note.isVisible() and self.warmer.is_busy
        self.compiling_note.setVisible(subroutines.COMPILING.is_set() or goes_on)

    def _freeze(self, _: None) -> None:
        self.is_warm = True
        entry_points.ALLOWANCE.renew()
        gc.freeze()

    def _collect(self) -> None:
        self._collections += 1
        is_full = self._collections % FULL_COLLECTION_EVERY == 0
        gc.collect(generation=2 if is_full else 1)


def _start_log() -> None:
    logger = logging.getLogger("kirigui")
    logger.addHandler(logging.StreamHandler())
    with contextlib.suppress(OSError):
        state_folder().mkdir(parents=True, exist_ok=True)
        handler = RotatingFileHandler(
            state_folder() / LOG_NAME, maxBytes=LOG_BYTES, backupCount=1, encoding="utf-8"
        )
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s"))
        logger.addHandler(handler)


def open_window(opened: Opened | None = None) -> MainWindow:
    gc.disable()
    gc.freeze()
    _start_log()
    QApplication.setApplicationName("kirigui")
    use_own_style()
    window = MainWindow()
    Housekeeper(window)
    window.show()
    window.editor.presenter.started.connect(window.sweeps.show_sample)
    window.recovery_offer.make()
    if opened:
        # Once the event loop runs, since a drawing brings up its preview.
        QTimer.singleShot(0, window, partial(window.notices.attempt, window.files.show, opened))
    else:
        window.lessons.offer_tour()
    return window


def destroy(window: MainWindow) -> None:
    """Once it is shut down. Left until Python ends, a plot with a layout pending can crash it."""
    window.deleteLater()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def run_window(opened: Opened | None) -> int:
    application = QApplication.instance() or QApplication(["kirigui"])
    window = open_window(opened)
    signal.signal(signal.SIGINT, lambda *_: QTimer.singleShot(0, window.close))
    status = application.exec()
    destroy(window)
    return status
