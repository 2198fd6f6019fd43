"""Drag a tile, and the mechanism follows."""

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
from kirigui.model.arrays import Floats
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback

DRAG_PIXELS = 5  # less is a click
LONGEST_TRAIL = 200
FIRST_ORDER = "That way is only first-order: it locks as soon as it starts."
BLOCKED = "Tiles block each other at the rings."
LOCKS_WHEN_OPEN = "The rest were only first-order."


@dataclass
class _Drag:
    motion: Motion
    hand: Hand
    target: complex | None = None  # None until the pointer has really moved


class PullTool(Tool):
    """Poses the sheet. A pose is only a view: it is not saved, and any edit closes the sheet again."""

    id = "pull"
    label = "Pull"
    shortcut = "M"
    tip = "Pull at a tile, and see how the sheet follows"
    moved = Signal()
    settled = Signal()  # a drag has come to rest, or has been taken back

    def __init__(self, presenter: Presenter, player: OpeningPlayer) -> None:
        super().__init__(presenter)
        self._player = player
        self._worker = Worker(self)
        self._measurer = Worker(self)
        self._drag: _Drag | None = None
        self._is_in_use = False
        self.trail: deque[Floats] = deque(maxlen=LONGEST_TRAIL)  # the poses that the hand has made
        self.message = plain_label(wrap=True)
        self.close_button = button("Return to closed", "Undo the motion (Esc)", player.rewound.emit)
        self.unpin_button = button("Unpin all", "Free the tiles that are pinned to the table", self._pin)
        message = Insulated(self.message)
        self.bar = row([message, self.unpin_button, self.close_button], message)
        player.started.connect(self._give_way)
        player.changed.connect(self._follow_player)

    @property
    def motion(self) -> Motion:
        return motion_of(self.document.design)

    def why_unavailable(self, design: Design) -> str | None:
        return why_no_dragging(design)

    def begin(self) -> None:
        self._drag = None
        self._is_in_use = True
        self._stop()
        self.canvas.highlight("hint")  # its rings would stay behind, and pass for contacts
        self.unpin_button.hide()
        self.close_button.setText(self.motion.reset_text)
        self.presenter.restage(room=self._room(), moment=None)
        self.message.setText(self.motion.prompt)

    def end(self) -> None:
        self._drag = None
        self._is_in_use = False
        self._stop()
        self._player.let_go()
        self.presenter.restage(pose=None, stops=None, room=None)
        self._pin()

    def design_changed(self, before: Design) -> None:
        self.begin()

    def close_sheet(self) -> None:
        self._stop()
        self._player.let_go()
        self.presenter.restage(pose=None, stops=None, room=self._room())
        self.message.setText(self.motion.prompt)

    def _stop(self) -> None:
        self._worker.cancel()
        self._measurer.cancel()
        self.canvas.highlight("held")
        if self.trail:
            self.trail.clear()
            self.settled.emit()

    def _room(self) -> Rect | None:
        if not self.motion.needs_room:
            return None
        opening = self._player.opening
        return room_to_move(self.document.design.sheet.corners, *([opening.extent] if opening else []))

    def _give_way(self) -> None:
        """The slider takes over from the hand."""
        if self._is_in_use:
            self._stop()
            self.message.setText(self._player.description)
            if self.presenter.stage.room != (room := self._room()):
                self.presenter.restage(room=room)

    def _follow_player(self) -> None:
        is_idle = self._is_in_use and not (
            self.trail or self._drag or self.why_unavailable(self.document.design)
        )
        if is_idle and self.motion.can_deploy:
            player = self._player
            is_waiting = player.opening and not (player.share or player.transport.is_playing)
            self.message.setText(self.motion.prompt if is_waiting else player.description)

    def _pin(self, tiles: frozenset[int] = frozenset()) -> None:
        self.presenter.restage(pinned=tiles)
        self.unpin_button.setVisible(bool(tiles))
        self._player.follow()

    def press(self, point: Floats) -> None:
        geometry = self.presenter.geometry
        cell = geometry.polygon_at(point) if geometry else None
        if cell is not None:
            self._worker.cancel()
            self._measurer.cancel()
            self._player.transport.pause()
            has_contact = not self.presenter.look.lets_overlap
            pinned = self.presenter.stage.pinned
            hand = Hand(cell, complex(*point), pinned, has_contact, self._player.only_motion)
            self._drag = _Drag(self.motion, hand)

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
        self.canvas.highlight("held")
        if drag and drag.target is None and drag.motion.can_pin:
            self._pin(self.presenter.stage.pinned ^ {drag.hand.cell})
        elif not self._worker.is_busy:
            self._bring_into_view()

    def _follow(self, drag: _Drag) -> None:
        """Step after step, until the sheet has come as near to the pointer as it can."""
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

        def take(outcome: tuple[Dragged, Hand]) -> None:
            dragged, drag.hand = outcome
            if dragged.has_moved:
                self._player.let_go()
                self.trail.append(dragged.pose)
                room = self._grown(dragged.pose, drag)
                self.presenter.restage(pose=dragged.pose, stops=None, room=room)
                self._mark_held(drag.hand)
                self.moved.emit()
            if dragged.has_moved or drag.target != target:
                self._follow(drag)
            else:
                self._settle(dragged, hand)

        self._worker.submit(step, take)

    def _mark_held(self, hand: Hand) -> None:
        """The far tile that stands in for the other hand, for as long as the button is down."""
        held = sorted((hand.held or frozenset()) - hand.pinned)
        pose = self.presenter.stage.pose
        if self._drag and held and pose is not None:
            ink = self.presenter.look.palette.ink
            self.canvas.highlight("held", [Marks(pose[held, :2], Symbol.PIN, 0.55, ink, least_pixels=12)])

    def _grown(self, pose: Floats, drag: _Drag) -> Rect | None:
        """The room, wider if the sheet is leaving the view. A view that the user has zoomed is left alone."""
        room = self.presenter.stage.room
        if room is None or drag.target is None or not self.canvas.is_fitted:
            return room
        pointer = np.array([drag.target.real, drag.target.imag])
        corners = posed_corners(self.document.design.sheet, pose)
        return grown_about(pointer, self.canvas.visible, corners) or room

    def _bring_into_view(self) -> None:
        stage = self.presenter.stage
        if stage.room and stage.pose is not None and self.canvas.is_fitted:
            corners = posed_corners(self.document.design.sheet, stage.pose)
            if not holds(self.canvas.visible, corners):
                self.presenter.restage(room=around(np.array(stage.room), corners))

    def _settle(self, dragged: Dragged, hand: Hand) -> None:
        is_blocked = len(dragged.stops) > 0
        if is_blocked:
            self.presenter.restage(stops=dragged.stops)
        if self._drag is None:
            self._bring_into_view()
        if hand.cell in hand.pinned:
            self.message.setText("That tile is pinned to the table. Click it to free it.")
        elif is_blocked:
            self.message.setText(BLOCKED)
        elif self.presenter.stage.pose is None:
            self.message.setText(FIRST_ORDER if dragged.is_first_order else "This part cannot move that way.")
        else:
            self._measure(dragged.pose)
        self.settled.emit()

    def _measure(self, pose: Floats) -> None:
        design = self.document.design
        motion = self.motion
        closed = self.document.current

        def show(dof: int | None) -> None:
            if dof is None:
                return
            beside = f", {closed.dof} closed" if closed else ""
            has_fallen = closed and closed.dof and dof < closed.dof
            self.message.setText(f"DOF {dof} in this pose{beside}. {LOCKS_WHEN_OPEN if has_fallen else ''}")

        self._measurer.submit(lambda _: motion.dof(design, pose), show)
