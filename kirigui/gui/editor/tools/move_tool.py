"""Drag a tile, and the mechanism follows."""

from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import QTimer, Signal

from kirigui.gui.common.widgets import button, plain_label, row
from kirigui.gui.common.workers import Worker
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.tools.tool import Tool
from kirigui.mechanics.motions import Hand, Motion, motion_of, motion_refusal
from kirigui.mechanics.poses import Dragged
from kirigui.model.arrays import Floats
from kirigui.model.design import Design
from kirigui.model.progress import Report

DRAG_PIXELS = 5  # less is a click
FRAME_MS = 40
OVERLAP = "Tiles may pass through each other."
FIRST_ORDER = (
    "This motion is only first-order: it locks as soon as it starts. Try another direction, or Play."
)
LOCKS_WHEN_OPEN = "Closed, the links line up and allow first-order motions that lock as it opens."
NONE_FOUND = "No motion goes any distance from here: those that are left seem to be only first-order."


@dataclass
class _Drag:
    motion: Motion
    hand: Hand
    target: complex | None = None  # None until the pointer has really moved


class MoveTool(Tool):
    """Poses the sheet. A pose is only a view: it is not saved, and any edit closes the sheet again."""

    id = "move"
    label = "Move"
    shortcut = "M"
    tip = "Drag a tile to see how the design moves"
    moved = Signal()

    def __init__(self, presenter: Presenter) -> None:
        super().__init__(presenter)
        self._worker = Worker(self)
        self._measurer = Worker(self)
        self._drag: _Drag | None = None
        self._loop: list[Floats] = []
        self._loop_seed = 0
        self._frame = 0
        self._timer = QTimer(self, interval=FRAME_MS)
        self._timer.timeout.connect(self._next_frame)
        self.message = plain_label(wrap=True)
        self.play_button = button("Play", "Play a motion on a loop (P)", self.toggle_loop)
        self.close_button = button("Return to closed", "Undo the motion (Esc)", self.close_sheet)
        self.unpin_button = button("Unpin all", "Free the tiles that are pinned to the table", self._unpin)
        self.bar = row([self.play_button, self.close_button, self.unpin_button, self.message], self.message)

    @property
    def motion(self) -> Motion:
        return motion_of(self.document.design)

    @property
    def can_loop(self) -> bool:
        return not self.refusal(self.document.design) and self.motion.can_loop

    def refusal(self, design: Design) -> str | None:
        return motion_refusal(design)

    def begin(self) -> None:
        self._drag = None
        self.play_button.setVisible(self.can_loop)
        self.unpin_button.setVisible(self.motion.can_pin)
        self.close_button.setText(self.motion.reset_text)
        self.presenter.restage(has_room=self.motion.needs_room, moment=None)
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
        self.message.setText(f"{self.motion.prompt} {OVERLAP}")

    def _stop(self) -> None:
        self._worker.cancel()
        self._measurer.cancel()
        self._timer.stop()
        self.play_button.setText("Play")

    def _unpin(self) -> None:
        self.presenter.restage(pinned=frozenset())

    def press(self, point: Floats) -> None:
        geometry = self.presenter.geometry
        cell = geometry.polygon_at(point) if geometry else None
        if cell is not None:
            self._stop()
            self._drag = _Drag(self.motion, Hand(cell, complex(*point), self.presenter.stage.pinned))

    def drag(self, point: Floats) -> None:
        drag = self._drag
        if drag is None:
            return
        target = complex(*point)
        pixels = abs(target - drag.hand.start) * self.canvas.camera.scale
        if drag.target is not None or pixels > DRAG_PIXELS:
            drag.target = target
            if not self._worker.is_busy:
                self._follow(drag)

    def release(self) -> None:
        drag = self._drag
        self._drag = None
        if drag and drag.target is None and drag.motion.can_pin:
            self.presenter.restage(pinned=self.presenter.stage.pinned ^ {drag.hand.cell})

    def _follow(self, drag: _Drag) -> None:
        """Step after step, until the sheet has come as near to the pointer as it can."""
        design = self.document.design
        motion = drag.motion
        pose = self.presenter.stage.pose
        opening = self.presenter.look.opening
        hand = drag.hand
        target = drag.target
        assert target is not None

        def step(_: Report) -> tuple[Dragged, Hand]:
            start = motion.resting_pose(design, opening) if pose is None else pose
            return motion.drag(design, start, hand, target)

        def take(outcome: tuple[Dragged, Hand]) -> None:
            dragged, drag.hand = outcome
            if dragged.has_moved:
                self.presenter.restage(pose=dragged.pose)
                self.moved.emit()
            if dragged.has_moved or drag.target != target:
                self._follow(drag)
            else:
                self._settle(dragged, hand)

        self._worker.submit(step, take)

    def _settle(self, dragged: Dragged, hand: Hand) -> None:
        if hand.cell in hand.pinned:
            self.message.setText("That tile is pinned to the table. Click it to free it.")
        elif self.presenter.stage.pose is None:
            self.message.setText(FIRST_ORDER if dragged.is_first_order else "This part cannot move that way.")
        else:
            self._measure(dragged.pose)

    def _measure(self, pose: Floats) -> None:
        design = self.document.design
        motion = self.motion
        closed = self.document.current

        def show(dof: int | None) -> None:
            if dof is None:
                return
            beside = f", {closed.dof} closed" if closed else ""
            has_fallen = closed and closed.dof and dof < closed.dof
            remark = LOCKS_WHEN_OPEN if has_fallen else OVERLAP
            self.message.setText(f"DOF {dof} in this pose{beside}. {remark}")

        self._measurer.submit(lambda _: motion.dof(design, pose), show)

    def toggle_loop(self) -> None:
        if self._timer.isActive():
            self._stop()
        elif self.can_loop:
            find = partial(
                self.motion.loop, self.document.design, self.presenter.stage.pinned, self._loop_seed
            )
            self._loop_seed += 1
            self.message.setText("Looking for a motion…")
            self._worker.submit(find, self._start_loop)

    def _start_loop(self, poses: list[Floats]) -> None:
        if len(poses) == 1:
            is_rigid = self.document.current and self.document.current.rigid
            self.message.setText(
                "The design is rigid, so there is no motion to play." if is_rigid else NONE_FOUND
            )
            return
        way_back = poses[-2:0:-1]
        self._loop = poses + way_back
        self._frame = 0
        self.play_button.setText("Pause")
        self._timer.start()
        self._measure(poses[len(poses) // 2])
        self.moved.emit()

    def _next_frame(self) -> None:
        self._frame = (self._frame + 1) % len(self._loop)
        self.presenter.restage(pose=self._loop[self._frame])
