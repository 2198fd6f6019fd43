"""The sweeps of this window: the earlier ones, and the one that is running."""

import threading
import time
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from kirigui.files.results import Checkpoints
from kirigui.gui.common.workers import Worker
from kirigui.gui.editor.recovery import Recovery
from kirigui.gui.studies.plots.chart_data import Plotted
from kirigui.model.progress import Report
from kirigui.percolation.results import Results
from kirigui.percolation.runner import Update, run_missing

PRECIOUS_SECONDS = 10  # a quicker sweep is simply run again, with its seed


@dataclass(eq=False)
class OpenSweep:
    name: str
    results: Results
    path: Path | None = None
    is_shown: bool = True
    unsaved_seconds: float = 0

    @property
    def is_precious(self) -> bool:
        return self.unsaved_seconds >= PRECIOUS_SECONDS


class OpenSweeps(QObject):
    changed = Signal()
    added = Signal()
    progressed = Signal(object)
    ended = Signal(object)
    failed = Signal(object)
    _updated = Signal(object)

    def __init__(self, parent: QObject, recovery: Recovery) -> None:
        super().__init__(parent)
        self.all: list[OpenSweep] = []
        self.running: OpenSweep | None = None
        self._recovery, self._worker = recovery, Worker(self)
        self._cancel = threading.Event()
        self._clock = 0.0
        self._count = 0
        self._updated.connect(self._take)

    @property
    def is_running(self) -> bool:
        return self.running is not None

    @property
    def shown(self) -> list[OpenSweep]:
        return [study for study in self.all if study.is_shown]

    @property
    def latest(self) -> OpenSweep | None:
        """The one that saving, exporting and adding runs apply to."""
        return self.shown[-1] if self.shown else None

    @property
    def plotted(self) -> list[Plotted]:
        return [
            Plotted(series, study.results.seed, study.name if len(self.shown) > 1 else "")
            for study in self.shown
            for series in study.results.series
        ]

    def add(self, results: Results, overlay: bool, path: Path | None = None) -> OpenSweep:
        self._count += 1
        for study in self.all:
            study.is_shown &= overlay
        name = path.stem[:24] if path else f"sweep {self._count}"
        is_taken = any(study.name == name for study in self.all)
        self.all.append(OpenSweep(f"{name} {self._count}" if is_taken else name, results, path))
        self.changed.emit()
        self.added.emit()
        return self.all[-1]

    def set_shown(self, study: OpenSweep, is_shown: bool) -> None:
        study.is_shown = is_shown
        self.changed.emit()

    def forget(self, study: OpenSweep) -> None:
        self.all.remove(study)
        if self.all and not self.shown:
            self.all[-1].is_shown = True
        self._recovery.drop_results(id(study))
        self.changed.emit()

    def mark_saved(self, study: OpenSweep, path: Path) -> None:
        study.path = path
        study.unsaved_seconds = 0
        self._recovery.drop_results(id(study))

    def run(self, study: OpenSweep, jobs: int | None, scheduler: str | None) -> None:
        """Make the runs that the study lacks."""
        self.running = study
        self._cancel = threading.Event()
        self._clock = time.monotonic()
        results = study.results
        cancel = self._cancel
        send = self._updated.emit
        checkpoints = Checkpoints(self._recovery.results_path(id(study)))

        def on_update(update: Update) -> None:
            send(update)
            checkpoints.offer(update.results)

        def work(_: Report) -> None:
            checkpoints.finish(
                run_missing(results, jobs=jobs, scheduler=scheduler, on_update=on_update, cancel=cancel)
            )

        self._worker.submit(work, self._end, on_error=self._end)
        self.changed.emit()

    def cancel(self) -> None:
        self._cancel.set()

    def _take(self, update: Update) -> None:
        if study := self.running:
            study.results = update.results
            before = self._clock
            self._clock = time.monotonic()
            study.unsaved_seconds += self._clock - before
            self.progressed.emit(update)
            self.changed.emit()

    def _end(self, error: BaseException | None) -> None:
        study = self.running
        self.running = None
        if study and not study.results.finished_runs:
            self.forget(study)
        self.changed.emit()
        self.ended.emit(study)
        if error:
            self.failed.emit(error)
