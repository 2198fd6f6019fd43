"""The open design, its history, and its latest analysis."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from kirigui.files import formats
from kirigui.gui.common.commands import Condition
from kirigui.gui.common.workers import BRIEF, Worker
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.solvers import reanalyze

UNDO_LIMIT = 1000
QUICK = 0.04  # seconds: for figures that come this soon, showing the move alone first would only delay them


class Document(QObject):
    """Every edit goes through here, so that it can be undone and is analysed in the background."""

    changing = Signal()  # so that work on the old design stops before the analysis starts
    changed = Signal(object)  # with the design before
    updated = Signal()  # after that, and again when an analysis or a save comes in
    edited = Signal(object)  # after those, with the design before, unless it was an undo or a redo
    replaced = Signal()  # by another document altogether

    def __init__(self, parent: QObject, design: Design) -> None:
        super().__init__(parent)
        self.design = design
        self._saved = design
        self.path: Path | None = None
        self.analysis: Analysis | None = None  # may lag behind the design
        self.history = QUndoStack(self, undoLimit=UNDO_LIMIT)
        self._worker = Worker(self)
        self.is_changing = False  # so that `updated` is about to follow
        self._never_saved = False
        self._is_scratch = False
        self._asked_at = 0.0
        self._was_quick = False

    @property
    def current(self) -> Analysis | None:
        """The analysis, if it is up to date."""
        return self.analysis if self.analysis and self.analysis.design is self.design else None

    @property
    def of_this_sheet(self) -> Analysis | None:
        """The analysis, if it is of this sheet and method, though perhaps of earlier moves."""
        return self.analysis if self.analysis and self.is_like(self.analysis.design) else None

    def is_like(self, other: Design) -> bool:
        """Whether that has the design's sheet and method."""
        return other.sheet is self.design.sheet and other.method is self.design.method

    @property
    def name(self) -> str:
        if self.path:
            return self.path.name
        return self.design.title or "Untitled"

    @property
    def stem(self) -> str:
        """To suggest for a file."""
        return self.name.removesuffix(formats.DESIGN.suffix)

    @property
    def is_modified(self) -> bool:
        """Merely looking at another mode is no change."""
        design = self.design
        saved = self._saved
        if self._is_scratch:
            return False
        if self._never_saved or design.sheet != saved.sheet:
            return True
        return design is not saved and design.with_method(saved.method) != saved

    def condition(self, reason: Callable[[Design], str | None]) -> Condition:
        """For a command that suits only some designs."""
        return lambda: reason(self.design)

    def open(
        self, design: Design, path: Path | None = None, is_unsaved: bool = False, is_scratch: bool = False
    ) -> None:
        """Changes to a design that `is_scratch` are not worth saving, until `end_scratch`."""
        self._is_scratch = is_scratch
        self._saved = design
        self.path = path
        self._never_saved = is_unsaved
        self.history.clear()
        self.show(design)
        self.replaced.emit()

    def end_scratch(self) -> None:
        if self._is_scratch:
            self._is_scratch = False
            self._saved = self.design

    def mark_saved(self, design: Design, path: Path) -> None:
        self._is_scratch = False
        self._saved = design
        self.path = path
        self._never_saved = False
        self.updated.emit()

    def edit(self, name: str, design: Design, stroke: object = None) -> None:
        """Edits with the same `stroke` make one undo step."""
        before = self.design
        if design != before:
            self.history.push(_Edit(self, name, design, stroke))
            self.edited.emit(before)

    def show(self, design: Design) -> None:
        self.changing.emit()
        before = self.design
        self.design = design
        self.is_changing = True
        self._asked_at = time.monotonic()
        try:
            self._worker.submit(partial(_analyze, design, self.analysis), self._take)
            self.changed.emit(before)  # its receivers work while the kernels do
            self._worker.wait_for_latest(QUICK if self._was_quick else BRIEF)
        finally:
            self.is_changing = False
        self.updated.emit()

    def _take(self, analysis: Analysis) -> None:
        self.analysis = analysis
        self._was_quick = time.monotonic() - self._asked_at < 2 * QUICK
        if not self.is_changing:
            self.updated.emit()


def _analyze(design: Design, earlier: Analysis | None, report: ProgressCallback) -> Analysis:
    analysis = reanalyze(design, earlier, report)
    _ = analysis.verdict  # found on first use, which must not be on the GUI thread
    return analysis


class _Edit(QUndoCommand):
    def __init__(self, document: Document, name: str, after: Design, stroke: object) -> None:
        super().__init__(name)
        self._document = document
        self._before = document.design
        self._after = after
        self._stroke = stroke

    def id(self) -> int:
        return -1 if self._stroke is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not (isinstance(other, _Edit) and other._stroke is self._stroke):
            return False
        self._after = other._after
        self.setObsolete(self._after == self._before)
        return True

    def redo(self) -> None:
        self._document.show(self._after)

    def undo(self) -> None:
        self._document.show(self._before)
