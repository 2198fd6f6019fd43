"""The Pull tool: drag a tile or a cell, and the rest of the mechanism follows."""

from collections import deque
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import Signal

from kirigui.figures.charts.palette import Symbol
from kirigui.gui.common.widgets.controls import LayoutBarrier, button, plain_label, row
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.bounds import (
    bounds_around,
    bounds_contain,
    bounds_for_dragging,
    expand_about_pointer,
)
from kirigui.gui.drawing.scene import Marks, Rect
from kirigui.gui.editor.players.opening_player import OpeningPlayer
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.tools.tool import Tool
from kirigui.mechanics.bodies.poses import DragStep, posed_corners
from kirigui.mechanics.dragging.motions import DragState, Motion, motion_of, why_no_dragging
from kirigui.model.arrays import Floats, Pose
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback

DRAG_PIXELS = 5  # a shorter movement counts as a click
MAX_DRAGGED_POSES = 200
FIRST_ORDER_MESSAGE = "That way is only first-order: it locks as soon as it starts."
BLOCKED_MESSAGE = "Tiles block each other at the rings."
DOF_FELL_MESSAGE = "The rest were only first-order."


@dataclass
class _Drag:
    """A `_Drag` is the state of a mouse drag that pulls the sheet.

    `motion` computes how the sheet moves, `hand` says what was grabbed, and `target` is the pointer as x +
    iy, or None until it has moved.
    """

    motion: Motion
    hand: DragState
    target: complex | None = None  # where the pointer is; None until it has moved more than DRAG_PIXELS


class PullTool(Tool):
    """The `PullTool` lets the user move the sheet as a mechanism by dragging, and pin tiles by clicking.

    A pinned tile stays in place. A pose is only displayed: it is not saved, and any edit closes the sheet
    again.
    """

    id = "pull"
    label = "Pull"
    shortcut = "M"
    tip = "Pull at a tile, and see how the sheet follows"
    moved = Signal()  # a drag has changed the pose
    settled = Signal()  # a drag has come to rest, or its poses have been discarded

    def __init__(self, presenter: Presenter, player: OpeningPlayer) -> None:
        super().__init__(presenter)
        self._player = player
        self._worker = Worker(self)
        self._dof_worker = Worker(self)
        self._drag: _Drag | None = None
        self._is_active = False
        self.dragged_poses: deque[Pose] = deque(maxlen=MAX_DRAGGED_POSES)  # kept for the Stiffen command
        self.message = plain_label(wrap=True)
        self.close_button = button("Return to closed", "Undo the motion (Esc)", player.rewound.emit)
        self.unpin_button = button(
            "Unpin all", "Free the tiles that are pinned to the table", self._set_pinned_tiles
        )
        message = LayoutBarrier(self.message)
        self.bar = row([message, self.unpin_button, self.close_button], message)
        player.started.connect(self._on_player_started)
        player.changed.connect(self._on_player_changed)

    @property
    def motion(self) -> Motion:
        """The object that computes how a design with the current kind of constraint moves when dragged."""
        return motion_of(self.document.design)

    def why_unavailable(self, design: Design) -> str | None:
        """Return why `design` cannot be dragged, or None if it can."""
        return why_no_dragging(design)

    def activate(self) -> None:
        """Reset the tool, widen the view to leave the sheet space to move, and show the prompt."""
        self._drag = None
        self._is_active = True
        self._cancel_drag()
        self.canvas.highlight("hint")  # its rings would stay behind, and look like contacts
        self.unpin_button.hide()
        self.close_button.setText(self.motion.reset_text)
        self.presenter.update_transient(bounds=self._bounds_for_motion(), cascade_frame=None)
        self.message.setText(self.motion.prompt)

    def deactivate(self) -> None:
        """Return the sheet to its rest pose, restore the view's bounds, and unpin every tile."""
        self._drag = None
        self._is_active = False
        self._cancel_drag()
        self._player.reset_slider()
        self.presenter.update_transient(pose=None, stops=None, bounds=None)
        self._set_pinned_tiles()

    def on_design_changed(self, before: Design) -> None:
        """Drop any drag and its poses, and fit the view and the prompt to the new design."""
        self.activate()

    def close_sheet(self) -> None:
        """Return the sheet to its rest pose, but keep the pins."""
        self._cancel_drag()
        self._player.reset_slider()
        self.presenter.update_transient(pose=None, stops=None, bounds=self._bounds_for_motion())
        self.message.setText(self.motion.prompt)

    def _cancel_drag(self) -> None:
        """Cancel the background computations of a drag, and discard the poses that dragging has produced."""
        self._worker.cancel()
        self._dof_worker.cancel()
        self.canvas.highlight("held")
        if self.dragged_poses:
            self.dragged_poses.clear()
            self.settled.emit()

    def _bounds_for_motion(self) -> Rect | None:
        """Return the area for the canvas to show, so that the sheet has space to open.

        It is (left, top, right, bottom) in tile edge lengths, or None if the sheet does not grow as it moves.
        """
        if not self.motion.expands:
            return None
        opening = self._player.opening
        return bounds_for_dragging(self.document.design.sheet.corners, *([opening.extent] if opening else []))

    def _on_player_started(self) -> None:
        """Stop dragging and describe the opening motion, as its slider takes over the sheet's pose."""
        if self._is_active:
            self._cancel_drag()
            self.message.setText(self._player.description)
            if self.presenter.transient.bounds != (bounds := self._bounds_for_motion()):
                self.presenter.update_transient(bounds=bounds)

    def _on_player_changed(self) -> None:
        """Show the tool's instructions or the opening motion's description, unless the user has dragged."""
        is_idle = self._is_active and not (
            self.dragged_poses or self._drag or self.why_unavailable(self.document.design)
        )
        if is_idle and self.motion.can_deploy:
            player = self._player
            is_waiting = player.opening and not (player.share or player.playback_bar.is_playing)
            self.message.setText(self.motion.prompt if is_waiting else player.description)

    def _set_pinned_tiles(self, tiles: frozenset[int] = frozenset()) -> None:
        """Pin in place exactly the tiles with the indices `tiles`. By default, unpin every tile."""
        self.presenter.update_transient(pinned=tiles)
        self.unpin_button.setVisible(bool(tiles))
        self._player.refresh()

    def press(self, point: Floats) -> None:
        """Take hold of the tile or hole at `point`, an (x, y) on the sheet, if there is one."""
        geometry = self.presenter.geometry
        cell = geometry.polygon_at(point) if geometry else None
        if cell is not None:
            self._worker.cancel()
            self._dof_worker.cancel()
            self._player.playback_bar.pause()
            has_contact = not self.presenter.view_options.lets_overlap
            pinned = self.presenter.transient.pinned
            hand = DragState(cell, complex(*point), pinned, has_contact, self._player.only_motion)
            self._drag = _Drag(self.motion, hand)

    def drag(self, point: Floats) -> None:
        """Start moving the grabbed part of the sheet towards `point`, the pointer's (x, y) on the sheet.

        Movements are ignored until the pointer is a few pixels from where it was pressed.
        """
        drag = self._drag
        if drag is None:
            return
        target = complex(*point)
        pixels = abs(target - drag.hand.start) * self.canvas.camera.scale
        if drag.target is not None or pixels > DRAG_PIXELS:
            drag.target = target
            if not self._worker.is_busy:
                self._step_towards_pointer(drag)

    def release(self) -> None:
        """End the drag. If it was only a click, and tiles can be pinned, pin or unpin the clicked tile."""
        drag = self._drag
        self._drag = None
        self.canvas.highlight("held")
        if drag and drag.target is None and drag.motion.can_pin:
            self._set_pinned_tiles(self.presenter.transient.pinned ^ {drag.hand.cell})
        elif not self._worker.is_busy:
            self._bring_into_view()

    def _step_towards_pointer(self, drag: _Drag) -> None:
        """Move the grabbed point towards the pointer, step after step, until it can get no nearer.

        Each step is computed on a background thread, and then drawn.
        """
        design = self.document.design
        motion = drag.motion
        pose = self.presenter.transient.pose
        opening = self.presenter.view_options.opening
        hand = drag.hand
        target = drag.target
        assert target is not None

        def step(_: ProgressCallback) -> tuple[DragStep, DragState]:
            start = motion.resting_pose(design, opening) if pose is None else pose
            return motion.drag(design, start, hand, target)

        def on_step_finished(outcome: tuple[DragStep, DragState]) -> None:
            dragged, drag.hand = outcome
            if dragged.has_moved:
                self._player.reset_slider()
                self.dragged_poses.append(dragged.pose)
                bounds = self._expanded_bounds(dragged.pose, drag)
                self.presenter.update_transient(pose=dragged.pose, stops=None, bounds=bounds)
                self._mark_held_tiles(drag.hand)
                self.moved.emit()
            if dragged.has_moved or drag.target != target:
                self._step_towards_pointer(drag)
            else:
                self._on_drag_settled(dragged, hand)

        self._worker.submit(step, on_step_finished)

    def _mark_held_tiles(self, hand: DragState) -> None:
        """Mark the unpinned tiles that the solver holds still against the pull.

        `hand` is the state of the drag. Nothing is marked once the button is up.
        """
        held = sorted((hand.held or frozenset()) - hand.pinned)
        pose = self.presenter.transient.pose
        if self._drag and held and pose is not None:
            ink = self.presenter.view_options.palette.ink
            self.canvas.highlight("held", [Marks(pose[held, :2], Symbol.PIN, 0.55, ink, min_pixels=12)])

    def _expanded_bounds(self, pose: Pose, drag: _Drag) -> Rect | None:
        """Return the rectangle for the canvas to show, widened if the sheet in `pose` is leaving the view.

        It is (left, top, right, bottom) in tile edge lengths. It stays as it is if the user has zoomed the
        view, and is None if the tool has set none.
        """
        bounds = self.presenter.transient.bounds
        if bounds is None or drag.target is None or not self.canvas.is_fitted:
            return bounds
        pointer = np.array([drag.target.real, drag.target.imag])
        corners = posed_corners(self.document.design.sheet, pose)
        return expand_about_pointer(pointer, self.canvas.visible_bounds, corners) or bounds

    def _bring_into_view(self) -> None:
        """Widen the view to hold the whole sheet in its dragged pose, unless the user has zoomed it."""
        transient = self.presenter.transient
        if transient.bounds and transient.pose is not None and self.canvas.is_fitted:
            corners = posed_corners(self.document.design.sheet, transient.pose)
            if not bounds_contain(self.canvas.visible_bounds, corners):
                self.presenter.update_transient(bounds=bounds_around(np.array(transient.bounds), corners))

    def _on_drag_settled(self, dragged: DragStep, hand: DragState) -> None:
        """Tell the user why the dragged sheet has come to rest, or else its DOF there, and emit `settled`.

        `dragged` is the drag's last step, and `hand` says which tile was grabbed and which are pinned.
        """
        is_blocked = len(dragged.stops) > 0
        if is_blocked:
            self.presenter.update_transient(stops=dragged.stops)
        if self._drag is None:
            self._bring_into_view()
        if hand.cell in hand.pinned:
            self.message.setText("That tile is pinned to the table. Click it to free it.")
        elif is_blocked:
            self.message.setText(BLOCKED_MESSAGE)
        elif self.presenter.transient.pose is None:
            self.message.setText(
                FIRST_ORDER_MESSAGE if dragged.is_first_order else "This part cannot move that way."
            )
        else:
            self._show_pose_dof(dragged.pose)
        self.settled.emit()

    def _show_pose_dof(self, pose: Pose) -> None:
        """Compute the sheet's DOF in `pose` in the background, and show it beside the closed sheet's DOF."""
        design = self.document.design
        motion = self.motion
        closed = self.document.current_analysis

        def show(dof: int | None) -> None:
            if dof is None:
                return
            comparison = f", {closed.dof} closed" if closed else ""
            has_fallen = closed and closed.dof and dof < closed.dof
            self.message.setText(
                f"DOF {dof} in this pose{comparison}. {DOF_FELL_MESSAGE if has_fallen else ''}"
            )

        self._dof_worker.submit(lambda _: motion.dof(design, pose), show)
