"""Finds what the cut sheet would do, once its DOF is on screen."""

from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from kirigui.gui.common.workers import Worker
from kirigui.gui.editor.document import Document
from kirigui.mechanics.bodies.poses import why_too_large
from kirigui.mechanics.deployment.result import Deployment, State, check_jamming, is_quick, search
from kirigui.mechanics.dragging.motions import why_no_deployment
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.rigidity.links.solver import LinkAnalysis


class Deployer(QObject):
    """First whether it is jammed, and then how it opens. A large sheet waits to be asked."""

    found = Signal()  # either of those, or that there will be none for now

    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self.document = document
        self.latest: Deployment | None = None  # may lag behind the design
        self.why_no_deployment: str | None = None  # why there will be none of this design
        self.awaits_request = False
        self._followed: Design | None = None
        self._worker = Worker(self)
        self._after_painting = QTimer(self, singleShot=True, interval=0)
        self._after_painting.timeout.connect(self._start_if_quick)
        document.changing.connect(self._forget)

    @property
    def current(self) -> Deployment | None:
        """If it is up to date, though perhaps only through its first stage."""
        return self.latest if self.latest and self.latest.design is self.document.design else None

    @property
    def finished(self) -> Deployment | None:
        current = self.current
        return current if current and current.state is not State.UNJAMMED else None

    @property
    def is_busy(self) -> bool:
        return self._worker.is_busy or self._after_painting.isActive()

    def follow(self) -> None:
        """A scene has been shown. If that has the design's DOF, it is our turn."""
        design = self.document.design
        if self.document.current and design is not self._followed and not why_no_deployment(design):
            self._followed = design
            self._after_painting.start()

    def request(self) -> None:
        analysis = self.document.current
        if isinstance(analysis, LinkAnalysis):
            was_waiting = self.awaits_request
            self.awaits_request = False
            check = partial(check_jamming, analysis.design, analysis.facts)
            self._worker.submit(check, self._take, on_error=self._fail)
            if was_waiting:
                self.found.emit()

    def _forget(self) -> None:
        self._worker.cancel()
        self._after_painting.stop()
        self._followed = None
        self.why_no_deployment = None
        self.awaits_request = False

    def _start_if_quick(self) -> None:
        analysis = self.document.current
        assert isinstance(analysis, LinkAnalysis)
        if is_quick(analysis.design, analysis.facts):
            self.request()
            return
        self.latest = None
        self.why_no_deployment = why_too_large(analysis.design.sheet)
        self.awaits_request = not self.why_no_deployment
        self.found.emit()

    def _take(self, deployment: Deployment) -> None:
        self.latest = deployment
        self.found.emit()
        if deployment.state is State.UNJAMMED:
            self._worker.submit(partial(search, deployment), self._take, on_error=self._fail)

    def _fail(self, error: BaseException) -> None:
        self.latest = None
        self.why_no_deployment = str(error) if isinstance(error, InputError) else "something went wrong"
        self.found.emit()
        if not isinstance(error, InputError):
            self._worker.failed.emit(error)
