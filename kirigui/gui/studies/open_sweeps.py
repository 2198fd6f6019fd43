"""This module holds the sweeps that are open in the window, and runs one of them in the background."""

import threading
import time
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from kirigui.figures.charts.chart_data import PlottedSeries
from kirigui.files.locations import RESOURCES
from kirigui.files.native.checkpoints import Checkpoints
from kirigui.files.native.results import load_results
from kirigui.gui.common.workers import Worker
from kirigui.gui.editor.recovery import Recovery
from kirigui.model.errors import InputError
from kirigui.model.progress import ProgressCallback
from kirigui.percolation.execution.sweep_runner import SweepProgress, make_missing_runs
from kirigui.percolation.results import Results

WORTH_SAVING_SECONDS = 10  # A quicker sweep can simply be run again, with its seed.
SAMPLE = RESOURCES / "sample.kirisweep"


@dataclass(eq=False)
class OpenSweep:
    """An `OpenSweep` is a sweep's results as the window holds them: named, shown or not, and saved or not."""

    name: str
    results: Results
    path: Path | None = None
    is_shown: bool = True
    unsaved_seconds: float = 0  # the running time since the results were last saved

    @property
    def is_worth_saving(self) -> bool:
        """Return whether the unsaved runs took so long that the user should be asked before losing them."""
        return self.unsaved_seconds >= WORTH_SAVING_SECONDS


class OpenSweeps(QObject):
    """`OpenSweeps` is the list of sweeps that the plots and the table show. It runs one sweep at a time."""

    changed = Signal()
    added = Signal(object)  # the new OpenSweep
    progressed = Signal(object)  # the running sweep's latest progress and results
    ended = Signal(object)  # the OpenSweep that finished, failed or was cancelled
    failed = Signal(object)  # the exception
    _updated = Signal(object)  # carries that progress from the worker to the GUI thread

    def __init__(self, parent: QObject, recovery: Recovery) -> None:
        super().__init__(parent)
        self.all: list[OpenSweep] = []
        self.running: OpenSweep | None = None
        self._recovery = recovery
        self._worker = Worker(self)
        self._cancel = threading.Event()
        self._last_update_time = 0.0
        self._count = 0
        self._sample: OpenSweep | None = None
        self._loader = Worker(self)
        self._updated.connect(self._on_update)

    @property
    def is_running(self) -> bool:
        """Return whether a sweep is being computed in the background."""
        return self.running is not None

    @property
    def has_only_sample(self) -> bool:
        """Return whether the only open sweep is the sample that ships with the program."""
        return self.all == [self._sample]

    @property
    def shown(self) -> list[OpenSweep]:
        """Return the sweeps that the plots and the table show, oldest first."""
        return [sweep for sweep in self.all if sweep.is_shown]

    @property
    def latest(self) -> OpenSweep:
        """Return the newest sweep that is shown in the plots. Raise `InputError` if none is shown."""
        if reason := self.why_no_results():
            raise InputError(reason)
        return self.shown[-1]

    @property
    def plotted(self) -> list[PlottedSeries]:
        """Return every series (the runs with the same parameters) of the sweeps that are shown.

        Each is labelled with its sweep's name if several sweeps are shown.
        """
        is_comparing = len(self.shown) > 1
        return [
            PlottedSeries(series, sweep.name if is_comparing else "")
            for sweep in self.shown
            for series in sweep.results.series
        ]

    def why_no_results(self) -> str | None:
        """Return why commands that need results cannot run, or None if a sweep is shown."""
        return None if self.shown else "no sweep is shown"

    def why_busy(self) -> str | None:
        """Return why commands must wait for the running sweep, or None if no sweep is running."""
        return "a sweep is running: wait for it, or cancel it" if self.is_running else None

    def show_sample(self) -> None:
        """Load the sample sweep in the background, so that the plots are not empty at the start.

        It is read from a file, since a first start has no compiled kernels to run it with.
        """
        self._loader.submit(lambda _: load_results(SAMPLE), self._on_sample_loaded)

    def _on_sample_loaded(self, results: Results) -> None:
        """Show the sample sweep, unless the user has opened a sweep meanwhile."""
        if not self.all:
            self._sample = OpenSweep("sample", results)
            self.all.append(self._sample)
            self.changed.emit()

    def add(
        self, results: Results, overlay: bool, path: Path | None = None, kind: str = "sweep"
    ) -> OpenSweep:
        """Add results as a new shown sweep, and return it.

        Unless `overlay` is set, the other sweeps are hidden, and the built-in sample is dropped if it is
        alone. The sweep is named after its file `path`, or else by the word `kind` and a number.
        """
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
        """Show or hide a sweep in the plots and the table."""
        sweep.is_shown = is_shown
        self.changed.emit()

    def forget(self, sweep: OpenSweep) -> None:
        """Close a sweep and delete its crash-recovery file. If no sweep is then shown, show the newest."""
        self.all.remove(sweep)
        if self.all and not self.shown:
            self.all[-1].is_shown = True
        self._recovery.drop_results(id(sweep))
        self.changed.emit()

    def mark_saved(self, sweep: OpenSweep, path: Path) -> None:
        """Record that a sweep was saved to `path`, and delete its recovery file."""
        sweep.path = path
        sweep.unsaved_seconds = 0
        self._recovery.drop_results(id(sweep))

    def run(self, sweep: OpenSweep, jobs: int | None, scheduler: str | None) -> None:
        """Start computing the runs that a sweep lacks, in the background, with checkpoints for recovery.

        `jobs` is the number of threads, or None for all cores. `scheduler` is a Dask address, or None.
        """
        self.running = sweep
        self._sample = None  # A sample that gains runs counts as the user's own sweep.
        self._cancel = threading.Event()
        self._last_update_time = time.monotonic()
        results = sweep.results
        cancel = self._cancel
        send = self._updated.emit
        checkpoints = Checkpoints(self._recovery.results_path(id(sweep)))

        def on_update(update: SweepProgress) -> None:
            """Send the sweep's progress to the GUI thread, and write a checkpoint if one is due."""
            send(update)
            checkpoints.save_if_due(update.results)

        def work(_: ProgressCallback) -> None:
            """Compute the missing runs on the worker's thread, and finish the checkpoint file."""
            final = make_missing_runs(
                results, jobs=jobs, scheduler=scheduler, on_update=on_update, cancel=cancel
            )
            checkpoints.finish(final)

        self._worker.submit(work, self._on_ended, on_error=self._on_ended)
        self.changed.emit()

    def cancel(self) -> None:
        """Ask the running sweep to stop. Its finished runs are kept."""
        self._cancel.set()

    def _on_update(self, update: SweepProgress) -> None:
        """Store the running sweep's latest results, on the GUI thread; emit `progressed` and `changed`."""
        if sweep := self.running:
            sweep.results = update.results
            before = self._last_update_time
            self._last_update_time = time.monotonic()
            sweep.unsaved_seconds += self._last_update_time - before
            self.progressed.emit(update)
            self.changed.emit()

    def _on_ended(self, error: BaseException | None) -> None:
        """Emit `ended` for the running sweep, and `failed` for any error. Close it if it finished no run."""
        sweep = self.running
        self.running = None
        if sweep and not sweep.results.finished_runs:
            self.forget(sweep)
        self.changed.emit()
        self.ended.emit(sweep)
        if error:
            self.failed.emit(error)
