"""Plays a cascade wave by wave. Only the canvas is delayed: the design and its read-out never are."""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QHBoxLayout, QWidget

from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.common.widgets.controls import check_box
from kirigui.gui.common.widgets.playback_bar import Transport
from kirigui.gui.common.workers import BRIEF, Worker
from kirigui.gui.drawing.scene import Moment
from kirigui.gui.editor.presenter import Presenter
from kirigui.model.designs.design import Design
from kirigui.rigidity.core.solver import Cascade
from kirigui.rigidity.solvers import has_cascades, tracer_of

WAVE_SECONDS = 0.3
LONGEST_CASCADE_SECONDS = 5


class CascadePlayer(QWidget):
    """A timeline on which position w shows wave w, and the last position the design as it is."""

    def __init__(self, presenter: Presenter) -> None:
        super().__init__()
        self._presenter = presenter
        self.cascade: Cascade | None = None
        self._worker = Worker(self)
        self.transport = Transport("wave")
        self.transport.moved.connect(self._show)
        self.animate = check_box("Animate", "Play the cascade of each new move", recall("animate", True))
        self.animate.toggled.connect(partial(remember, "animate"))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.transport, 1)
        layout.addWidget(self.animate)
        presenter.document.changed.connect(self._trace)

    def finish(self) -> None:
        self.transport.pause()
        self.transport.go_to(self.cascade.wave_count + 1 if self.cascade else 0)

    def _trace(self, before: Design) -> None:
        design = self._presenter.document.design
        self.cascade = None
        self._worker.cancel()
        if has_cascades(design.method):
            self._worker.submit(lambda _: _latest_cascade(before, design), self._load, BRIEF / 2)
        if self.cascade is None:
            self.transport.load(0, 0, WAVE_SECONDS)

    def _load(self, found: tuple[Cascade, bool]) -> None:
        self.cascade, is_new = found
        waves = self.cascade.wave_count
        plays = is_new and self.animate.isChecked() and self.isVisible()
        last = waves + 1 if waves else 0
        seconds_each = min(WAVE_SECONDS, LONGEST_CASCADE_SECONDS / (waves + 1))
        self.transport.load(last, 0 if plays else last, seconds_each)
        if plays:
            self.transport.play()

    def _show(self, wave: int) -> None:
        waves = self.cascade.wave_count if self.cascade else 0
        self.transport.label.setText(f"wave {min(wave, waves)} of {waves}" if waves else "no cascade")
        is_under_way = waves > 0 and wave <= waves
        moment = Moment(self.cascade, wave) if self.cascade and is_under_way else None
        if moment or self._presenter.stage.moment:
            self._presenter.restage(moment=moment)


def _latest_cascade(before: Design, design: Design) -> tuple[Cascade, bool]:
    """That of the moves just added, if they had one, or else the whole design's; and which it is."""
    tracer = tracer_of(design)
    earlier = len(before.moves)
    is_same_sheet = before.method is design.method and before.sheet == design.sheet
    if is_same_sheet and earlier < len(design.moves) and np.array_equal(design.moves[:earlier], before.moves):
        cascade = tracer.trace(design, earlier)
        if cascade.wave_count:
            return cascade, True
    return tracer.trace(design), False
