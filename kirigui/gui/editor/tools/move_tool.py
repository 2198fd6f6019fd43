"""Drag a tile, and the mechanism follows."""

from dataclasses import dataclass
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QTimer, Signal

from kirigui.gui.common.widgets import button, plain_label, row
from kirigui.gui.common.workers import Worker
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.tools.tool import Tool
from kirigui.mechanics.poses import Dragged, Grip
from kirigui.model.arrays import Floats
from kirigui.model.choices import Method
from kirigui.model.design import Design, cells_of
from kirigui.model.limits import MAX_MOVING_TILES
from kirigui.rigidity.analysis import analyze_cells

if TYPE_CHECKING:  # they need SciPy, which the window should not wait for
    from kirigui.mechanics.mechanism import Mechanism
    from kirigui.mechanics.shear import Shear

DRAG_PIXELS = 5  # less is a click
FRAME_MS = 40
OVERLAP = "Tiles may pass through each other."
FIRST_ORDER = (
    "This motion is only first-order: it locks as soon as it starts. Try another direction, or Play."
)


@dataclass
class _Drag:
    cell: int
    start: Floats
    target: complex | None = None  # None until the pointer has really moved
    grip: Grip | None = None
    held: list[int] | None = None


@lru_cache(maxsize=1)
def _mechanism(design: Design) -> "Mechanism":
    from kirigui.mechanics.mechanism import Mechanism

    return Mechanism(design)


@lru_cache(maxsize=1)
def _shear(design: Design, cell: int) -> "Shear":
    from kirigui.mechanics.shear import Shear

    return Shear(analyze_cells(design), cell)


class MoveTool(Tool):
    """A pose is only a view: it is not saved, and any edit closes the sheet again."""

    label = "Move"
    shortcut = "M"
    tip = "Drag a tile to see how the design moves"
    moved = Signal()

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self._worker, self._measurer = Worker(self), Worker(self)
        self._drag: _Drag | None = None
        self._loop: list[Floats] = []
        self._loop_count = self._frame = 0
        self._timer = QTimer(self, interval=FRAME_MS)
        self._timer.timeout.connect(self._next_frame)
        self.message = plain_label(wrap=True)
        self.play_button = button("Play", "Play a motion on a loop (P)", self.toggle_loop)
        self.close_button = button("Return to closed", "Undo the motion (Esc)", self.close_sheet)
        self.unpin_button = button("Unpin all", "Free the tiles that are pinned to the table", self._unpin)
        self.bar = row([self.play_button, self.close_button, self.unpin_button, self.message], self.message)

    @property
    def _has_links(self) -> bool:
        return self.document.design.method is Method.CONNECTION

    def suits(self, design: Design) -> bool:
        return design.method is not Method.COORDINATE and design.sheet.tile_count <= MAX_MOVING_TILES

    def begin(self) -> None:
        self._drag = None
        self.play_button.setVisible(self._has_links)
        self.unpin_button.setVisible(self._has_links)
        self.close_button.setText("Return to closed" if self._has_links else "Undo the shear")
        self.presenter.restage(has_room=self._has_links, moment=None)
        self.close_sheet()

    def end(self) -> None:
        self._drag = None
        self._stop()
        self.presenter.restage(pose=None, pinned=frozenset(), has_room=False)

    def design_changed(self, before: Design) -> None:
        self.begin()

    def close_sheet(self) -> None:
        self._stop()
        self.presenter.restage(pose=None)
        how = (
            "Drag a tile. Click one to pin it to the table."
            if self._has_links
            else "Drag a cell to shear what is floppy."
        )
        self.message.setText(f"{how} {OVERLAP}")

    def _stop(self) -> None:
        self._worker.cancel()
        self._measurer.cancel()
        self._timer.stop()
        self.play_button.setText("Play")

    def _unpin(self) -> None:
        self.presenter.restage(pinned=frozenset())

    def press(self, point: Floats) -> None:
        layout = self.presenter.layout
        if layout and (cell := layout.polygon_at(point)) is not None:
            self._stop()
            self._drag = _Drag(cell, point)

    def drag(self, point: Floats) -> None:
        drag = self._drag
        if drag and (
            drag.target is not None
            or np.linalg.norm(point - drag.start) * self.canvas.camera.scale > DRAG_PIXELS
        ):
            drag.target = complex(*point)
            if not self._worker.is_busy:
                self._follow(drag)

    def release(self) -> None:
        drag = self._drag
        self._drag = None
        if drag and drag.target is None and self._has_links:
            self.presenter.restage(pinned=self.presenter.stage.pinned ^ {drag.cell})

    def _follow(self, drag: _Drag) -> None:
        design = self.document.design
        stage = self.presenter.stage
        opening = self.presenter.look.opening
        target = drag.target
        assert target is not None
        grip = drag.grip
        held = drag.held
        cell = drag.cell
        start = complex(*drag.start)

        def step_links() -> tuple[Dragged, Grip | None, list[int] | None]:
            mechanism = _mechanism(design)
            pose = mechanism.closed if stage.pose is None else stage.pose
            at = grip or Grip.at(pose, cell, start)
            holders = mechanism.holders(pose, at, target, stage.pinned) if held is None else held
            return mechanism.drag(pose, at, target, holders), at, holders

        def step_cells() -> tuple[Dragged, Grip | None, list[int] | None]:
            vertices = cells_of(design.sheet).opened(opening) if stage.pose is None else stage.pose
            return _shear(design, cell).drag(vertices, target), None, None

        def take(outcome: tuple[Dragged, Grip | None, list[int] | None]) -> None:
            dragged, drag.grip, drag.held = outcome
            if dragged.has_moved:
                self.presenter.restage(pose=dragged.pose)
                self.moved.emit()
            if dragged.has_moved or drag.target != target:
                self._follow(drag)
            else:
                self._settle(dragged, is_pinned=cell in stage.pinned)

        step = step_links if self._has_links else step_cells
        self._worker.submit(lambda _: step(), take)

    def _settle(self, dragged: Dragged, is_pinned: bool) -> None:
        if is_pinned:
            self.message.setText("That tile is pinned to the table. Click it to free it.")
        elif self.presenter.stage.pose is None:
            self.message.setText(FIRST_ORDER if dragged.is_first_order else "This part cannot move that way.")
        elif self._has_links:
            self._measure(dragged.pose)

    def _measure(self, pose: Floats) -> None:
        design = self.document.design
        closed = self.document.current

        def show(dof: int) -> None:
            why = OVERLAP
            if closed and closed.dof and dof < closed.dof:
                why = "Closed, the links line up and allow first-order motions that lock as it opens."
            self.message.setText(f"DOF {dof} in this pose{f', {closed.dof} closed' if closed else ''}. {why}")

        self._measurer.submit(lambda _: _mechanism(design).dof(pose), show)

    def toggle_loop(self) -> None:
        if self._timer.isActive():
            self._stop()
        elif self._has_links:
            design = self.document.design
            pinned = self.presenter.stage.pinned
            seed = self._loop_count
            self._loop_count += 1
            self.message.setText("Looking for a motion…")
            self._worker.submit(
                lambda report: _mechanism(design).loop(pinned, seed, report), self._start_loop
            )

    def _start_loop(self, poses: list[Floats]) -> None:
        if len(poses) == 1:
            is_rigid = self.document.current and self.document.current.rigid
            none_found = (
                "No motion goes any distance from here: those that are left seem to be only first-order."
            )
            self.message.setText(
                "The design is rigid, so there is no motion to play." if is_rigid else none_found
            )
            return
        self._loop = poses + poses[-2:0:-1]
        self._frame = 0
        self.play_button.setText("Pause")
        self._timer.start()
        self._measure(poses[len(poses) // 2])
        self.moved.emit()

    def _next_frame(self) -> None:
        self._frame = (self._frame + 1) % len(self._loop)
        self.presenter.restage(pose=self._loop[self._frame])
