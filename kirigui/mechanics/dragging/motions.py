"""How the designs of each method move under the mouse. SciPy is not imported until something is dragged."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from kirigui.mechanics.bodies.poses import DragStep, GrabPoint, why_too_large
from kirigui.model.arrays import AnyPose
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Method
from kirigui.rigidity.cells.analysis import analyze_cells

if TYPE_CHECKING:
    from kirigui.mechanics.dragging.shear import Shear
    from kirigui.mechanics.kinematics.opening import Opening


@dataclass(frozen=True)
class DragState:
    """The state of one mouse drag: what was grabbed and where, what stays still, and whether tiles collide.

    The first step fills in the grabbed point and the tiles to hold, for the later steps to reuse.
    """

    cell: int  # the tile or hole that was grabbed
    start: complex  # the point at which it was grabbed
    pinned: frozenset[int]  # the tiles that the user has pinned
    has_contact: bool = True  # if False, tiles pass through each other
    only_motion: "Opening | None" = None  # the sheet's opening, if it is known to have no other motion
    grab: GrabPoint | None = None  # set by the first step
    held: frozenset[int] | None = None  # the tiles that stay still; set by the first step that needs them


class Motion(ABC):
    """The interface for dragging a sheet with the mouse, with a subclass for each kind of design that moves.

    The layout of a pose array is up to each subclass, and is shared with the code that draws that method's
    designs.
    """

    can_pin = False  # whether the user can pin tiles in place
    can_deploy = False  # whether a design has a `Deployment`, and its tiles can touch
    expands = False  # whether the sheet grows as it moves

    @property
    @abstractmethod
    def prompt(self) -> str:
        """The text that tells the user what to do with the mouse."""

    @property
    @abstractmethod
    def reset_text(self) -> str:
        """The label of the button that returns the sheet to its resting pose."""

    @abstractmethod
    def resting_pose(self, design: Design, opening: float) -> AnyPose:
        """Return the pose before any drag, in this class's array layout.

        For a sheet of tiles and holes, `opening` is how far it is drawn open, from 0 (closed) to 1 (square
        holes).
        """

    @abstractmethod
    def drag(
        self, design: Design, pose: AnyPose, state: DragState, target: complex
    ) -> tuple[DragStep, DragState]:
        """Move the grabbed part of the sheet one step from `pose` towards `target`, the mouse's position.

        Return the step's result, and the drag's state for the next step.
        """

    def dof(self, design: Design, pose: AnyPose) -> int | None:
        """Return the design's DOF in the pose, or None if moving does not change the DOF."""
        return None


class LinkMotion(Motion):
    """The motion of rigid tiles that turn about their links. A pose is each tile's (x, y, angle)."""

    can_pin = True
    can_deploy = True
    expands = True
    prompt = "Pull at a tile. Click one to pin it to the table."
    reset_text = "Return to closed"

    def resting_pose(self, design: Design, opening: float) -> AnyPose:
        """Return each tile's (x, y, angle) in the closed sheet. `opening` is ignored."""
        return design.sheet.closed_pose

    def drag(
        self, design: Design, pose: AnyPose, state: DragState, target: complex
    ) -> tuple[DragStep, DragState]:
        """Move the grabbed point one step towards the target, and return the result and the next drag state.

        A sheet with only one known motion slides along it if it can. Otherwise the step is solved for, with
        the pinned tiles or a far tile held still.
        """
        from kirigui.mechanics.dragging import link_drag, sliding

        grab = state.grab or GrabPoint.from_position(pose, state.cell, state.start)
        held = state.held
        if state.only_motion and held is None:
            step = sliding.drag_along_opening(design, state.only_motion, pose, grab, target)
            if step:
                return step, replace(state, grab=grab)
        if held is None:
            held = link_drag.choose_held_tiles(design, state.has_contact, pose, grab, target, state.pinned)
        dragged = link_drag.drag_step(design, state.has_contact, pose, grab, target, held)
        return dragged, replace(state, grab=grab, held=held)

    def dof(self, design: Design, pose: AnyPose) -> int | None:
        """Return the DOF that the links alone leave in the pose."""
        from kirigui.mechanics.kinematics.mobility import dof_in_pose

        return dof_in_pose(design, pose)


class ShearMotion(Motion):
    """The dragging of a design with fixed angles, in which floppy cells (tiles and holes) shear.

    A pose is each vertex's (x, y).
    """

    prompt = "Drag a cell to shear what is floppy. Cells may pass through each other."
    reset_text = "Undo the shear"

    def resting_pose(self, design: Design, opening: float) -> AnyPose:
        """Return the unsheared sheet as [vertex, xy]. `opening` is 0 if closed, and 1 for square holes."""
        return design.sheet.cells.opened(opening)

    def drag(
        self, design: Design, pose: AnyPose, state: DragState, target: complex
    ) -> tuple[DragStep, DragState]:
        """Shear the sheet one step, so that the grabbed tile or hole goes towards the target.

        Return the step's result, and `state` unchanged.
        """
        return _cached_shear(design, state.cell).drag(pose, target), state


MOTIONS: Mapping[Method, Motion | None] = Method.table(
    "motion (or None)",
    {
        Method.CONNECTION: LinkMotion(),
        Method.ANGLE: ShearMotion(),
        Method.COORDINATE: None,
        Method.ORIGAMI: None,
    },
)


def why_no_dragging(design: Design) -> str | None:
    """Return why the design cannot be dragged, or None."""
    if MOTIONS[design.method] is None:
        return f"a design in the {design.definition.mode} mode cannot be pulled"
    if design.sheet.is_tube:
        return "a tube lies in no plane, so it cannot be pulled"
    return why_too_large(design.sheet)


def why_no_deployment(design: Design) -> str | None:
    """Return why the design cannot be tested for jamming and opening, or None if it can.

    Only designs of linked tiles can. The reason is a phrase for the user.
    """
    motion = MOTIONS[design.method]
    if motion and motion.can_deploy:
        return None
    return f"that is for linked tiles, and a design in the {design.method} method has no links"


def motion_of(design: Design) -> Motion:
    """Return the object that moves this kind of design under the mouse. Raises `InputError` if none does."""
    motion = MOTIONS[design.method]
    if motion is None:
        raise InputError(why_no_dragging(design))
    return motion


@lru_cache(maxsize=1)
def _cached_shear(design: Design, cell: int) -> "Shear":
    """Return the solver that shears the design as this cell (tile or hole) is dragged.

    It is cached, so that all the steps of one drag share it.
    """
    from kirigui.mechanics.dragging.shear import Shear

    return Shear(analyze_cells(design), cell)
