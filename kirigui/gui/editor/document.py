"""The open design, with its undo stack and its latest rigidity analysis."""

import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from kirigui.files import formats
from kirigui.gui.common.commands import Condition
from kirigui.gui.common.workers import BRIEF_WAIT_SECONDS, Worker
from kirigui.model.caching import clear_cached
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.solvers import reanalyze

UNDO_LIMIT = 1000
# An analysis this quick is waited for, since painting the edit alone first would only delay its results.
QUICK_ANALYSIS_SECONDS = 0.04


class Document(QObject):
    """A `Document` holds the open design, its file path, its undo stack and its latest rigidity analysis.

    Every edit goes through `edit`, so that it can be undone and is analysed on a background thread. An edit
    emits the signals `changing`, `changed`, `updated` and `edited`, in that order.
    """

    changing = Signal()  # the design is about to change: stop work on it before the new analysis starts
    changed = Signal(object)  # the design has changed; carries the previous design
    updated = Signal()  # follows `changed`, and is emitted again when an analysis arrives or on saving
    edited = Signal(object)  # an edit other than an undo or a redo is done; carries the previous design
    replaced = Signal()  # another design has been opened, and the undo stack cleared

    def __init__(self, parent: QObject, design: Design) -> None:
        super().__init__(parent)
        self.design = design
        self._saved_design = design
        self.path: Path | None = None
        self.analysis: Analysis | None = None  # may belong to an earlier design
        self.undo_stack = QUndoStack(self, undoLimit=UNDO_LIMIT)
        self._worker = Worker(self)
        self.is_changing = False  # while this is true, `updated` is about to be emitted
        self._never_saved = False
        self._is_scratch = False
        self._analysis_started_at = 0.0
        self._was_quick = False

    @property
    def current_analysis(self) -> Analysis | None:
        """The rigidity analysis of the current design, or None while it is being computed."""
        return self.analysis if self.analysis and self.analysis.design is self.design else None

    @property
    def same_sheet_analysis(self) -> Analysis | None:
        """The latest rigidity analysis if it is for the current sheet and kind of constraint, or else None.

        It may be for an earlier design, with other links or constraints on that sheet.
        """
        return (
            self.analysis if self.analysis and self.has_same_sheet_and_method(self.analysis.design) else None
        )

    def has_same_sheet_and_method(self, other: Design) -> bool:
        """Return whether `other` has the current design's very sheet object, and its kind of constraint."""
        return other.sheet is self.design.sheet and other.method is self.design.method

    @property
    def name(self) -> str:
        """The name to display: the file's name, or else the design's title, or else "Untitled"."""
        if self.path:
            return self.path.name
        return self.design.title or "Untitled"

    @property
    def stem(self) -> str:
        """The document's name without a design file's extension, to suggest as the name of a new file."""
        return self.name.removesuffix(formats.DESIGN.suffix)

    @property
    def is_modified(self) -> bool:
        """Whether the design has unsaved changes.

        Merely switching the kind of constraint is not a change, and a design opened as scratch is never
        modified.
        """
        design = self.design
        saved = self._saved_design
        if self._is_scratch:
            return False
        if self._never_saved or design.sheet != saved.sheet:
            return True
        return design is not saved and design.with_method(saved.method) != saved

    def condition(self, why_unavailable: Callable[[Design], str | None]) -> Condition:
        """Return a function that calls `why_unavailable` with whichever design is then open.

        Both return the reason why a command is disabled, or None if it is enabled.
        """
        return lambda: why_unavailable(self.design)

    def open(
        self, design: Design, path: Path | None = None, is_unsaved: bool = False, is_scratch: bool = False
    ) -> None:
        """Replace the design with another, whose file is `path`, clear the undo stack, and emit `replaced`.

        With `is_unsaved`, the design counts as modified from the start. With `is_scratch`, changes to it do
        not count as unsaved work until `end_scratch` is called.
        """
        self._is_scratch = is_scratch
        self._saved_design = design
        self.path = path
        self._never_saved = is_unsaved
        self.undo_stack.clear()
        self.set_design(design)
        self.replaced.emit()

    def end_scratch(self) -> None:
        """Make further changes count as unsaved work, if the design was opened as a throwaway."""
        if self._is_scratch:
            self._is_scratch = False
            self._saved_design = self.design

    def mark_saved(self, design: Design, path: Path) -> None:
        """Record that `design` has been saved to `path`."""
        self._is_scratch = False
        self._saved_design = design
        self.path = path
        self._never_saved = False
        self.updated.emit()

    def edit(self, name: str, design: Design, merge_key: object = None) -> None:
        """Make `design` the current design as an undo step called `name`, unless it equals the current one.

        Consecutive edits with the same `merge_key` object merge into one undo step. None merges with nothing.
        """
        before = self.design
        if design != before:
            self.undo_stack.push(_EditCommand(self, name, design, merge_key))
            self.edited.emit(before)

    def set_design(self, design: Design) -> None:
        """Make `design` the current design and start analysing it, without touching the undo stack."""
        self.changing.emit()
        before = self.design
        if design.sheet is not before.sheet:
            clear_cached(before.sheet)  # The undo stack keeps every sheet, and must not keep its tables too.
        self.design = design
        self.is_changing = True
        self._analysis_started_at = time.monotonic()
        try:
            self._worker.submit(partial(_analyze, design, self.analysis), self._on_analysis_finished)
            self.changed.emit(before)  # its slots run while the worker analyses
            self._worker.wait_for_latest(QUICK_ANALYSIS_SECONDS if self._was_quick else BRIEF_WAIT_SECONDS)
        finally:
            self.is_changing = False
        self.updated.emit()

    def _on_analysis_finished(self, analysis: Analysis) -> None:
        """Store a finished rigidity analysis, note whether it was quick, and emit `updated`.

        The signal is left to `set_design` if that is still running.
        """
        self.analysis = analysis
        self._was_quick = time.monotonic() - self._analysis_started_at < 2 * QUICK_ANALYSIS_SECONDS
        if not self.is_changing:
            self.updated.emit()


def _analyze(design: Design, earlier: Analysis | None, report: ProgressCallback) -> Analysis:
    """Return the rigidity analysis of `design`, with its lazy rigid-or-floppy verdict already computed.

    `earlier` is the analysis of a previous design, whose work is reused where possible.
    """
    analysis = reanalyze(design, earlier, report)
    _ = analysis.verdict  # it is computed on first use, which must not be on the GUI thread
    return analysis


class _EditCommand(QUndoCommand):
    """An `_EditCommand` is one undo step, stored as the designs before and after it.

    Consecutive steps with the same `merge_key` object merge into one, unless that is None.
    """

    def __init__(self, document: Document, name: str, after: Design, merge_key: object) -> None:
        super().__init__(name)
        self._document = document
        self._before = document.design
        self._after = after
        self._merge_key = merge_key

    def id(self) -> int:
        """Return 1 if this undo step has a key for merging with others, or else -1, which Qt never merges."""
        return -1 if self._merge_key is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        """Absorb a later command that has the same merge key, and return whether it was absorbed."""
        if not (isinstance(other, _EditCommand) and other._merge_key is self._merge_key):
            return False
        self._after = other._after
        self.setObsolete(self._after == self._before)
        return True

    def redo(self) -> None:
        """Give the document the design as it was after this edit."""
        self._document.set_design(self._after)

    def undo(self) -> None:
        """Give the document the design as it was before this edit."""
        self._document.set_design(self._before)
