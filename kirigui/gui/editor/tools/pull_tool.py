"""The Pull tool: drag a tile or a cell, and the rest of the mechanism follows."""

from collections import deque
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import Signal

from kirigui.figures.charts.palette import Symbol
from kirigui.gui.common.widgets.controls import Insulated, button, plain_label, row
from kirigui.gui.common.workers import Worker
from kirigui.gui.drawing.bounds import around, grown_about, holds, room_to_move
from kirigui.gui.drawing.scene import Marks, Rect
from kirigui.gui.editor.players.opening_player import OpeningPlayer
from kirigui.gui.editor.presenter import Presenter
from kirigui.gui.editor.tools.tool import Tool
from kirigui.mechanics.bodies.poses import Dragged, posed_corners
from kirigui.mechanics.dragging.motions import Hand, Motion, motion_of, why_no_dragging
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
    """A `_Drag` is the state of the drag in progress: its kinematics, what it holds, and its target."""

    motion: Motion
    hand: Hand
    target: complex | None = None  # where the pointer is; None until it has moved more than DRAG_PIXELS


class PullTool(Tool):
    """The `PullTool` poses the sheet by dragging, and pins tiles to the table by clicking.

    A pose is only displayed: it is not saved, and any edit closes the sheet again.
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
        message = Insulated(self.message)
        self.bar = row([message, self.unpin_button, self.close_button], message)
        player.started.connect(self._on_player_started)
        player.changed.connect(self._on_player_changed)

    @property
    def motion(self) -> Motion:
        """The kinematics by which a design in the current method moves when it is dragged."""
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
        self.presenter.update_transient(room=self._bounds_for_motion(), moment=None)
        self.message.setText(self.motion.prompt)

    def deactivate(self) -> None:
        """Return the sheet to its rest pose, restore the view's bounds, and unpin every tile."""
        self._drag = None
        self._is_active = False
        self._cancel_drag()
        self._player.reset_slider()
        self.presenter.update_transient(pose=None, stops=None, room=None)
        self._set_pinned_tiles()

    def on_design_changed(self, before: Design) -> None:
        """Start afresh with the new design."""
        self.activate()

    def close_sheet(self) -> None:
        """Return the sheet to its rest pose, but keep the pins."""
        self._cancel_drag()
        self._player.reset_slider()
        self.presenter.update_transient(pose=None, stops=None, room=self._bounds_for_motion())
        self.message.setText(self.motion.prompt)

    def _cancel_drag(self) -> None:
        """Cancel the workers, and discard the poses that dragging has produced."""
        self._worker.cancel()
        self._dof_worker.cancel()
        self.canvas.highlight("held")
        if self.dragged_poses:
            self.dragged_poses.clear()
            self.settled.emit()

    def _bounds_for_motion(self) -> Rect | None:
        """Return scene bounds that leave the sheet space to open, or None if it does not grow as it moves."""
        if not self.motion.needs_room:
            return None
        opening = self._player.opening
        return room_to_move(self.document.design.sheet.corners, *([opening.extent] if opening else []))

    def _on_player_started(self) -> None:
        """Stop dragging and describe the player's motion, as the opening slider takes over the pose."""
        if self._is_active:
            self._cancel_drag()
            self.message.setText(self._player.description)
            if self.presenter.stage.room != (bounds := self._bounds_for_motion()):
                self.presenter.update_transient(room=bounds)

    def _on_player_changed(self) -> None:
        """Show the prompt or the opening player's description, unless the user has been dragging."""
        is_idle = self._is_active and not (
            self.dragged_poses or self._drag or self.why_unavailable(self.document.design)
        )
        if is_idle and self.motion.can_deploy:
            player = self._player
            is_waiting = player.opening and not (player.share or player.transport.is_playing)
            self.message.setText(self.motion.prompt if is_waiting else player.description)

    def _set_pinned_tiles(self, tiles: frozenset[int] = frozenset()) -> None:
        """Pin exactly `tiles` to the table. By default, unpin every tile."""
        self.presenter.update_transient(pinned=tiles)
        self.unpin_button.setVisible(bool(tiles))
        self._player.refresh()

    def press(self, point: Floats) -> None:
        """Take hold of the tile or cell at `point`, if there is one."""
        geometry = self.presenter.geometry
        cell = geometry.polygon_at(point) if geometry else None
        if cell is not None:
            self._worker.cancel()
            self._dof_worker.cancel()
            self._player.transport.pause()
            has_contact = not self.presenter.look.lets_overlap
            pinned = self.presenter.stage.pinned
            hand = Hand(cell, complex(*point), pinned, has_contact, self._player.only_motion)
            self._drag = _Drag(self.motion, hand)

    def drag(self, point: Floats) -> None:
        """Make `point` the drag's target, and start moving the sheet towards it."""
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
        """End the drag. If the pointer did not move, pin or unpin the tile that was clicked."""
        drag = self._drag
        self._drag = None
        self.canvas.highlight("held")
        if drag and drag.target is None and drag.motion.can_pin:
            self._set_pinned_tiles(self.presenter.stage.pinned ^ {drag.hand.cell})
        elif not self._worker.is_busy:
            self._bring_into_view()

    def _step_towards_pointer(self, drag: _Drag) -> None:
        """Move the sheet in a worker, step after step, until it is as near to the pointer as it can get."""
        design = self.document.design
        motion = drag.motion
        pose = self.presenter.stage.pose
        opening = self.presenter.look.opening
        hand = drag.hand
        target = drag.target
        assert target is not None

        def step(_: ProgressCallback) -> tuple[Dragged, Hand]:
            start = motion.resting_pose(design, opening) if pose is None else pose
            return motion.drag(design, start, hand, target)

        def on_step_finished(outcome: tuple[Dragged, Hand]) -> None:
            dragged, drag.hand = outcome
            if dragged.has_moved:
                self._player.reset_slider()
                self.dragged_poses.append(dragged.pose)
                bounds = self._expanded_bounds(dragged.pose, drag)
                self.presenter.update_transient(pose=dragged.pose, stops=None, room=bounds)
                self._mark_held_tiles(drag.hand)
                self.moved.emit()
            if dragged.has_moved or drag.target != target:
                self._step_towards_pointer(drag)
            else:
                self._on_drag_settled(dragged, hand)

        self._worker.submit(step, on_step_finished)

    def _mark_held_tiles(self, hand: Hand) -> None:
        """Mark the tiles that the solver holds still against the pull, for as long as the button is down."""
        held = sorted((hand.held or frozenset()) - hand.pinned)
        pose = self.presenter.stage.pose
        if self._drag and held and pose is not None:
            ink = self.presenter.look.palette.ink
            self.canvas.highlight("held", [Marks(pose[held, :2], Symbol.PIN, 0.55, ink, least_pixels=12)])

    def _expanded_bounds(self, pose: Pose, drag: _Drag) -> Rect | None:
        """Return the scene's bounds, widened if the sheet in `pose` is leaving the view.

        The bounds stay as they are if the user has zoomed the view.
        """
        bounds = self.presenter.stage.room
        if bounds is None or drag.target is None or not self.canvas.is_fitted:
            return bounds
        pointer = np.array([drag.target.real, drag.target.imag])
        corners = posed_corners(self.document.design.sheet, pose)
        return grown_about(pointer, self.canvas.visible, corners) or bounds

    def _bring_into_view(self) -> None:
        """Widen the scene's bounds to hold the whole posed sheet, unless the user has zoomed the view."""
        transient = self.presenter.stage
        if transient.room and transient.pose is not None and self.canvas.is_fitted:
            corners = posed_corners(self.document.design.sheet, transient.pose)
            if not holds(self.canvas.visible, corners):
                self.presenter.update_transient(room=around(np.array(transient.room), corners))

    def _on_drag_settled(self, dragged: Dragged, hand: Hand) -> None:
        """Tell the user why the sheet has come to rest, or else its DOF there, and emit `settled`."""
        is_blocked = len(dragged.stops) > 0
        if is_blocked:
            self.presenter.update_transient(stops=dragged.stops)
        if self._drag is None:
            self._bring_into_view()
        if hand.cell in hand.pinned:
            self.message.setText("That tile is pinned to the table. Click it to free it.")
        elif is_blocked:
            self.message.setText(BLOCKED_MESSAGE)
        elif self.presenter.stage.pose is None:
            self.message.setText(
                FIRST_ORDER_MESSAGE if dragged.is_first_order else "This part cannot move that way."
            )
        else:
            self._show_pose_dof(dragged.pose)
        self.settled.emit()

    def _show_pose_dof(self, pose: Pose) -> None:
        """Compute the sheet's DOF in `pose` in a worker, and show it beside the DOF of the closed sheet."""
        design = self.document.design
        motion = self.motion
        closed = self.document.current

        def show(dof: int | None) -> None:
            if dof is None:
                return
            comparison = f", {closed.dof} closed" if closed else ""
            has_fallen = closed and closed.dof and dof < closed.dof
            self.message.setText(
                f"DOF {dof} in this pose{comparison}. {DOF_FELL_MESSAGE if has_fallen else ''}"
            )

        self._dof_worker.submit(lambda _: motion.dof(design, pose), show)
