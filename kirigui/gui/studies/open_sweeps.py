"""The sweeps of this window: the earlier ones, and the one that is running."""

import threading
import time
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from kirigui.figures.charts.chart_data import Plotted
from kirigui.files.locations import RESOURCES
from kirigui.files.native.checkpoints import Checkpoints
from kirigui.files.native.results import load_results
from kirigui.gui.common.workers import Worker
from kirigui.gui.editor.recovery import Recovery
from kirigui.model.errors import InputError
from kirigui.model.progress import ProgressCallback
from kirigui.percolation.execution.sweep_runner import Update, run_missing
from kirigui.percolation.results import Results

PRECIOUS_SECONDS = 10  # a quicker sweep is simply run again, with its seed
SAMPLE = RESOURCES / "sample.kirisweep"


@dataclass(eq=False)
class OpenSweep:
    """A sweep's results as the window holds them: named, shown or hidden, and perhaps not saved."""

    name: str
    results: Results
    path: Path | None = None
    is_shown: bool = True
    unsaved_seconds: float = 0

    @property
    def is_precious(self) -> bool:
        return self.unsaved_seconds >= PRECIOUS_SECONDS


class OpenSweeps(QObject):
    """The list that the plots and the table draw from. It runs one sweep at a time, in the background."""

    changed = Signal()
    added = Signal(object)
    progressed = Signal(object)
    ended = Signal(object)
    failed = Signal(object)
    _updated = Signal(object)

    def __init__(self, parent: QObject, recovery: Recovery) -> None:
        super().__init__(parent)
        self.all: list[OpenSweep] = []
        self.running: OpenSweep | None = None
        self._recovery = recovery
        self._worker = Worker(self)
        self._cancel = threading.Event()
        self._clock = 0.0
        self._count = 0
        self._sample: OpenSweep | None = None
        self._loader = Worker(self)
        self._updated.connect(self._take)

    @property
    def is_running(self) -> bool:
        return self.running is not None

    @property
    def has_only_sample(self) -> bool:
        return self.all == [self._sample]

    @property
    def shown(self) -> list[OpenSweep]:
        return [sweep for sweep in self.all if sweep.is_shown]

    @property
    def latest(self) -> OpenSweep:
        """The one that adding runs and forgetting apply to."""
        if reason := self.none_is_shown():
            raise InputError(reason)
        return self.shown[-1]

    @property
    def plotted(self) -> list[Plotted]:
        is_comparing = len(self.shown) > 1
        return [
            Plotted(series, sweep.name if is_comparing else "")
            for sweep in self.shown
            for series in sweep.results.series
        ]

    def none_is_shown(self) -> str | None:
        """The condition of commands that work on results."""
        return None if self.shown else "no sweep is shown"

    def one_is_running(self) -> str | None:
        """The condition of commands that must wait for it."""
        return "a sweep is running: wait for it, or cancel it" if self.is_running else None

    def show_sample(self) -> None:
        """So that the plots are not empty. It is read, since a first start has no kernels to run it with."""
        self._loader.submit(lambda _: load_results(SAMPLE), self._take_sample)

    def _take_sample(self, results: Results) -> None:
        if not self.all:
            self._sample = OpenSweep("sample", results)
            self.all.append(self._sample)
            self.changed.emit()

    def add(
        self, results: Results, overlay: bool, path: Path | None = None, kind: str = "sweep"
    ) -> OpenSweep:
        if self.has_only_sample and not overlay:
            self.all.clear()
        self._count += 1
        for sweep in self.all:
            sweep.is_shown &= overlay
        name = path.stem[:24] if path else f"{kind} {self._count}"
        if any(sweep.name == name for sweep in self.all):
            name = f"{name} {self._count}"
        self.all.append(OpenSweep(name, results, path))
        self.changed.emit()
        self.added.emit(self.all[-1])
        return self.all[-1]

    def set_shown(self, sweep: OpenSweep, is_shown: bool) -> None:
        sweep.is_shown = is_shown
        self.changed.emit()

    def forget(self, sweep: OpenSweep) -> None:
        self.all.remove(sweep)
        if self.all and not self.shown:
            self.all[-1].is_shown = True
        self._recovery.drop_results(id(sweep))
        self.changed.emit()

    def mark_saved(self, sweep: OpenSweep, path: Path) -> None:
        sweep.path = path
        sweep.unsaved_seconds = 0
        self._recovery.drop_results(id(sweep))

    def run(self, sweep: OpenSweep, jobs: int | None, scheduler: str | None) -> None:
        """Make the runs that the sweep lacks."""
        self.running = sweep
        self._sample = None  # if runs are added to it, it is the user's
        self._cancel = threading.Event()
        self._clock = time.monotonic()
        results = sweep.results
        cancel = self._cancel
        send = self._updated.emit
        checkpoints = Checkpoints(self._recovery.results_path(id(sweep)))

        def on_update(update: Update) -> None:
            send(update)
            checkpoints.offer(update.results)

        def work(_: ProgressCallback) -> None:
            final = run_missing(results, jobs=jobs, scheduler=scheduler, on_update=on_update, cancel=cancel)
            checkpoints.finish(final)

        self._worker.submit(work, self._end, on_error=self._end)
        self.changed.emit()

    def cancel(self) -> None:
        self._cancel.set()

    def _take(self, update: Update) -> None:
        if sweep := self.running:
            sweep.results = update.results
            before = self._clock
            self._clock = time.monotonic()
            sweep.unsaved_seconds += self._clock - before
            self.progressed.emit(update)
            self.changed.emit()

    def _end(self, error: BaseException | None) -> None:
        sweep = self.running
        self.running = None
        if sweep and not sweep.results.finished_runs:
            self.forget(sweep)
        self.changed.emit()
        self.ended.emit(sweep)
        if error:
            self.failed.emit(error)
