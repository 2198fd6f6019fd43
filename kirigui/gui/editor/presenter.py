"""The presenter, which keeps the canvas's scene up to date with the document."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, QTimer, Signal

from kirigui.gui.common.workers import BRIEF_WAIT_SECONDS, Worker, create_qt_classes
from kirigui.gui.drawing.artists.artist import Artist
from kirigui.gui.drawing.design_scene import ARTISTS, design_scene
from kirigui.gui.drawing.scene import AT_REST, Scene, TransientState, ViewOptions
from kirigui.gui.drawing.sheet_geometry import SheetGeometry
from kirigui.gui.editor.canvas import Canvas
from kirigui.gui.editor.deployment_checker import DeploymentChecker
from kirigui.gui.editor.document import Document
from kirigui.model.options.overlays import DEPLOYMENT_OVERLAYS

FIRST_PAINT_MS = 60  # the time allowed for painting the first results before other work starts


class Presenter(QObject):
    """The `Presenter` keeps the canvas's drawing of the design up to date, building it in the background.

    It owns the user's display options (`view_options`) and the passing state that is never saved, such as a
    dragged pose (`transient`). It redraws whenever those or the document change.
    """

    view_options_changed = Signal()
    shown = Signal()  # a new scene has been put on the canvas
    started = Signal()  # emitted once, when the first results are on screen and other work may begin

    def __init__(self, parent: QObject, document: Document, canvas: Canvas) -> None:
        super().__init__(parent)
        self.document = document
        self.canvas = canvas
        self.deployment_checker = DeploymentChecker(self, document)
        self.view_options = ViewOptions()
        self.transient = AT_REST
        self._worker = Worker(self, lets_job_finish=True)
        self._is_changing = False
        self.has_started = False
        self._first_paint = QTimer(self, singleShot=True, interval=FIRST_PAINT_MS)
        self._first_paint.timeout.connect(self._on_first_paint)
        self._drawn_deployment: object = None
        # This slot must run first, since a pose or a cascade of the old design may not fit the new one.
        document.changed.connect(self._on_design_changed)
        document.updated.connect(self._on_document_updated)
        self.deployment_checker.changed.connect(self._on_deployment_changed)

    @property
    def artist(self) -> Artist[Any, Any]:
        """The object that draws designs with the current kind of constraint, such as links."""
        return ARTISTS[self.document.design.method]

    @property
    def geometry(self) -> SheetGeometry | None:
        """The polygons and click targets of the sheet as it is drawn on screen.

        It is None while the canvas does not yet show the current sheet and kind of constraint.
        """
        scene = self.canvas.scene
        geometry = scene.geometry if scene else None
        return geometry if geometry and geometry.matches(self.document.design) else None

    def update_view_options(self, **changes: Any) -> None:
        """Set the named fields of the display options (`ViewOptions`), redraw, and signal the change."""
        self.view_options = replace(self.view_options, **changes)
        self._rebuild_scene()
        self.view_options_changed.emit()

    def update_transient(self, **changes: Any) -> None:
        """Set the named fields of the `TransientState`, which is shown but never saved, and redraw."""
        self.transient = replace(self.transient, **changes)
        self._rebuild_scene()

    def _on_design_changed(self) -> None:
        """Drop any pose, pins and animation frame, and suspend redrawing until the edit is done."""
        self.transient = TransientState()
        self._is_changing = True

    def _on_document_updated(self) -> None:
        """Resume redrawing, and redraw with the document's latest design and analysis."""
        self._is_changing = False
        self._rebuild_scene()

    def _on_deployment_changed(self) -> None:
        """Redraw if there is a new result on whether the sheet jams or opens, and an overlay shows it."""
        is_overlaid = self.view_options.overlays & DEPLOYMENT_OVERLAYS
        if is_overlaid and self.deployment_checker.latest_result is not self._drawn_deployment:
            self._rebuild_scene()

    def _rebuild_scene(self) -> None:
        """Start building the canvas's drawing in the background, unless the document is in mid-change."""
        if not self._is_changing:
            self._drawn_deployment = self.deployment_checker.latest_result
            arguments = (
                self.document.design,
                self.document.analysis,
                self.view_options,
                self.transient,
                self.deployment_checker.latest_result,
            )
            self._worker.submit(lambda _: design_scene(*arguments), self._show_scene, BRIEF_WAIT_SECONDS)

    def _show_scene(self, scene: Scene) -> None:
        """Put a finished drawing on the canvas, emit `shown`, and schedule the check for jamming.

        At start-up, a short timer lets the first results be painted before that check.
        """
        self.canvas.show_scene(scene)
        self.shown.emit()
        if self.has_started:
            self.deployment_checker.schedule_check()
        elif self.document.analysis and not self._first_paint.isActive():
            self._first_paint.start()

    def _on_first_paint(self) -> None:
        """Emit `started`, as the first results are on screen, and schedule the first check for jamming."""
        create_qt_classes()  # from now on workers use Qt, to import pyqtgraph and to paint exports
        self.has_started = True
        self.started.emit()
        self.deployment_checker.schedule_check()
