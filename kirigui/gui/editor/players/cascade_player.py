"""The control that plays a cascade wave by wave.

Playing changes only what is displayed. The design and its analysis are never delayed.
"""

from functools import partial

import numpy as np
from PySide6.QtWidgets import QHBoxLayout, QWidget

from kirigui.gui.common.preferences import load_preference, save_preference
from kirigui.gui.common.widgets.controls import check_box
from kirigui.gui.common.widgets.playback_bar import PlaybackBar
from kirigui.gui.common.workers import BRIEF_WAIT_SECONDS, Worker
from kirigui.gui.drawing.scene import CascadeFrame
from kirigui.gui.editor.presenter import Presenter
from kirigui.model.designs.design import Design
from kirigui.rigidity.core.solver import Cascade
from kirigui.rigidity.solvers import has_cascades, tracer_of

WAVE_SECONDS = 0.3
LONGEST_CASCADE_SECONDS = 5


class CascadePlayer(QWidget):
    """A `CascadePlayer` is a timeline that plays a cascade: rigidity spreading over tiles and holes.

    In each wave, the rigid ones force some neighbours to be rigid. Position w shows those that are rigid
    after wave w, and the last position shows the design as it is.
    """

    def __init__(self, presenter: Presenter) -> None:
        super().__init__()
        self._presenter = presenter
        self.cascade: Cascade | None = None
        self._worker = Worker(self)
        self.playback_bar = PlaybackBar("wave")
        self.playback_bar.moved.connect(self._show_wave)
        self.animate = check_box(
            "Animate", "Play the cascade of each new move", load_preference("animate", True)
        )
        self.animate.toggled.connect(partial(save_preference, "animate"))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.playback_bar, 1)
        layout.addWidget(self.animate)
        presenter.document.changed.connect(self._on_design_changed)

    def finish(self) -> None:
        """Stop playing, and jump to the end of the timeline, which shows the design as it is."""
        self.playback_bar.pause()
        self.playback_bar.go_to(self.cascade.wave_count + 1 if self.cascade else 0)

    def _on_design_changed(self, before: Design) -> None:
        """Clear the timeline, and start computing in the background how rigidity spreads in the new design.

        `before` is the previous design. Nothing is computed for constraints, such as links, that do not
        spread.
        """
        design = self._presenter.document.design
        self.cascade = None
        self._worker.cancel()
        if has_cascades(design.method):
            self._worker.submit(
                lambda _: _latest_cascade(before, design), self._on_cascade_traced, BRIEF_WAIT_SECONDS / 2
            )
        if self.cascade is None:
            self.playback_bar.load(0, 0, WAVE_SECONDS)

    def _on_cascade_traced(self, result: tuple[Cascade, bool]) -> None:
        """Load a cascade (the steps by which rigidity spreads between neighbours) into the timeline.

        `result` holds it, and whether the last edit set it off. If so, it is played, provided that Animate is
        ticked.
        """
        self.cascade, is_new = result
        waves = self.cascade.wave_count
        should_play = is_new and self.animate.isChecked() and self.isVisible()
        last = waves + 1 if waves else 0
        frame_seconds = min(WAVE_SECONDS, LONGEST_CASCADE_SECONDS / (waves + 1))
        self.playback_bar.load(last, 0 if should_play else last, frame_seconds)
        if should_play:
            self.playback_bar.play()

    def _show_wave(self, wave: int) -> None:
        """Show the tiles and holes that are rigid after `wave` steps of rigidity spreading to neighbours.

        Past the last step, show the design as it is.
        """
        waves = self.cascade.wave_count if self.cascade else 0
        self.playback_bar.label.setText(f"wave {min(wave, waves)} of {waves}" if waves else "no cascade")
        is_under_way = waves > 0 and wave <= waves
        cascade_frame = CascadeFrame(self.cascade, wave) if self.cascade and is_under_way else None
        if cascade_frame or self._presenter.transient.cascade_frame:
            self._presenter.update_transient(cascade_frame=cascade_frame)


def _latest_cascade(before: Design, design: Design) -> tuple[Cascade, bool]:
    """Return how rigidity spreads in `design`, step by step, and whether the edit from `before` caused it.

    If the edit only added constraints, and they make further tiles or holes rigid, the result is their spread
    and True. Otherwise it is the spread from all the design's constraints, and False.
    """
    tracer = tracer_of(design)
    earlier_count = len(before.moves)
    is_same_sheet = before.method is design.method and before.sheet == design.sheet
    if (
        is_same_sheet
        and earlier_count < len(design.moves)
        and np.array_equal(design.moves[:earlier_count], before.moves)
    ):
        cascade = tracer.trace(design, earlier_count)
        if cascade.wave_count:
            return cascade, True
    return tracer.trace(design), False
