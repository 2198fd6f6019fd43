"""Keeps the canvas's scene in step with the document."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from kirigui.gui.common.workers import BRIEF, Worker
from kirigui.gui.drawing.artists.artist import Artist
from kirigui.gui.drawing.design_scene import ARTISTS, design_scene
from kirigui.gui.drawing.scene import AT_REST, Scene, TransientState, ViewOptions
from kirigui.gui.drawing.sheet_geometry import Geometry
from kirigui.gui.editor.canvas import Canvas
from kirigui.gui.editor.deployer import Deployer
from kirigui.gui.editor.document import Document
from kirigui.model.options.overlays import DEPLOYMENT_OVERLAYS

FIRST_PAINT_MS = 60


class Presenter(QObject):
    """Owns the look and the stage, and has a scene drawn whenever they or the design change."""

    look_changed = Signal()
    shown = Signal()
    started = Signal()  # once, when the first figures are on screen: then other work may have the processor

    def __init__(self, parent: QObject, document: Document, canvas: Canvas) -> None:
        super().__init__(parent)
        self.document = document
        self.canvas = canvas
        self.deployer = Deployer(self, document)
        self.look = ViewOptions()
        self.stage = AT_REST
        self._worker = Worker(self, patient=True)
        self._is_changing = False
        self.has_started = False
        self._first_paint = QTimer(self, singleShot=True, interval=FIRST_PAINT_MS)
        self._first_paint.timeout.connect(self._start)
        self._drawn_deployment: object = None
        # First of all, since a pose or a cascade of the last design may not fit the next.
        document.changed.connect(self._clear_stage)
        document.updated.connect(self._end_change)
        self.deployer.found.connect(self._follow_deployment)

    @property
    def artist(self) -> Artist[Any, Any]:
        return ARTISTS[self.document.design.method]

    @property
    def geometry(self) -> Geometry | None:
        """Of what is on screen, unless that is still another sheet or mode."""
        scene = self.canvas.scene
        geometry = scene.geometry if scene else None
        return geometry if geometry and geometry.shows(self.document.design) else None

    def restyle(self, **changes: Any) -> None:
        self.look = replace(self.look, **changes)
        self._refresh()
        self.look_changed.emit()

    def restage(self, **changes: Any) -> None:
        self.stage = replace(self.stage, **changes)
        self._refresh()

    def _clear_stage(self) -> None:
        self.stage = TransientState()
        self._is_changing = True

    def _end_change(self) -> None:
        self._is_changing = False
        self._refresh()

    def _follow_deployment(self) -> None:
        if self.look.overlays & DEPLOYMENT_OVERLAYS and self.deployer.latest is not self._drawn_deployment:
            self._refresh()

    def _refresh(self) -> None:
        if not self._is_changing:
            self._drawn_deployment = self.deployer.latest
            parts = self.document.design, self.document.analysis, self.look, self.stage, self.deployer.latest
            self._worker.submit(lambda _: design_scene(*parts), self._show, BRIEF)

    def _show(self, scene: Scene) -> None:
        self.canvas.show_scene(scene)
        self.shown.emit()
        if self.has_started:
            self.deployer.follow()
        elif self.document.analysis and not self._first_paint.isActive():
            self._first_paint.start()

    def _start(self) -> None:
        self.has_started = True
        self.started.emit()
        self.deployer.follow()
