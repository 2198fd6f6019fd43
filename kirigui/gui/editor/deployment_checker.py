"""Background checks of whether the cut sheet is jammed and of how it opens."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from kirigui.gui.common.workers import Worker
from kirigui.gui.editor.document import Document
from kirigui.mechanics.bodies.poses import why_too_large
from kirigui.mechanics.deployment.result import (
    Deployment,
    DeploymentState,
    check_jamming,
    is_quick_to_check,
    search_for_opening,
)
from kirigui.mechanics.dragging.motions import why_no_deployment
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.rigidity.links.solver import LinkAnalysis


class DeploymentChecker(QObject):
    """A `DeploymentChecker` finds out, on a background thread, whether the design would open once cut.

    It starts once the design's DOF is on screen, and works in two stages: it checks whether contact between
    tiles jams the sheet, and then searches for an opening motion. A large sheet is checked only after
    `request` is called.
    """

    changed = Signal()  # a stage has ended, or the reason for having no result has changed

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self.document = document
        self.latest_result: Deployment | None = None  # may belong to an earlier design
        self.why_no_deployment: str | None = None  # why this design cannot be checked
        self.awaits_request = False  # whether the sheet is too large to check unasked
        self._scheduled_design: Design | None = None
        self._worker = Worker(self)
        self._after_painting = QTimer(self, singleShot=True, interval=0)
        self._after_painting.timeout.connect(self._start_if_quick)
        document.changing.connect(self._cancel)

    @property
    def current_result(self) -> Deployment | None:
        """What is known so far of whether the current design jams or opens once cut, or None if nothing is.

        The search for an opening motion may still be running.
        """
        return (
            self.latest_result
            if self.latest_result and self.latest_result.design is self.document.design
            else None
        )

    @property
    def final_result(self) -> Deployment | None:
        """The finding on whether the current design jams or opens once cut, or None until it is final."""
        current = self.current_result
        return current if current and current.state is not DeploymentState.UNJAMMED else None

    @property
    def is_busy(self) -> bool:
        """Whether a check for jamming or a search for an opening motion is running or is about to start."""
        return self._worker.is_busy or self._after_painting.isActive()

    def schedule_check(self) -> None:
        """Schedule a check of whether the current design jams or opens, for after the next paint.

        Nothing is scheduled twice for a design, before its DOF is known, or if it uses another constraint
        than links.
        """
        design = self.document.design
        if (
            self.document.current_analysis
            and design is not self._scheduled_design
            and not why_no_deployment(design)
        ):
            self._scheduled_design = design
            self._after_painting.start()

    def request(self) -> None:
        """Start checking at once whether the current design jams or opens, even if it is large.

        Do nothing unless the design uses links and its DOF is known.
        """
        analysis = self.document.current_analysis
        if isinstance(analysis, LinkAnalysis):
            was_waiting = self.awaits_request
            self.awaits_request = False
            check = partial(check_jamming, analysis.design, analysis.rigidity)
            self._worker.submit(check, self._on_stage_finished, on_error=self._on_error)
            if was_waiting:
                self.changed.emit()

    def _cancel(self) -> None:
        """Cancel the check of a design that is about to be replaced."""
        self._worker.cancel()
        self._after_painting.stop()
        self._scheduled_design = None
        self.why_no_deployment = None
        self.awaits_request = False

    def _start_if_quick(self) -> None:
        """Start checking whether the sheet jams or opens, if that will be quick.

        Otherwise record that the check awaits the user's request, or that the sheet is too large for it, and
        emit `changed`.
        """
        analysis = self.document.current_analysis
        assert isinstance(analysis, LinkAnalysis)
        if is_quick_to_check(analysis.design, analysis.rigidity):
            self.request()
            return
        self.latest_result = None
        self.why_no_deployment = why_too_large(analysis.design.sheet)
        self.awaits_request = not self.why_no_deployment
        self.changed.emit()

    def _on_stage_finished(self, deployment: Deployment) -> None:
        """Store the result of the jamming check or of the search for an opening motion, and emit `changed`.

        If the jamming check has found the sheet free to move, start that search.
        """
        self.latest_result = deployment
        self.changed.emit()
        if deployment.state is DeploymentState.UNJAMMED:
            self._worker.submit(
                partial(search_for_opening, deployment), self._on_stage_finished, on_error=self._on_error
            )

    def _on_error(self, error: BaseException) -> None:
        """Record why the check failed, and report any error that is not an `InputError`."""
        self.latest_result = None
        self.why_no_deployment = str(error) if isinstance(error, InputError) else "something went wrong"
        self.changed.emit()
        if not isinstance(error, InputError):
            self._worker.failed.emit(error)
