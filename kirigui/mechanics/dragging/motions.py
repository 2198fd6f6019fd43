"""How each method's designs move by hand. Free of SciPy until something is dragged."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import TYPE_CHECKING

from kirigui.mechanics.bodies.poses import Dragged, Grip, why_too_large
from kirigui.model.arrays import Floats
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Method
from kirigui.rigidity.cells.analysis import analyze_cells

if TYPE_CHECKING:
    from kirigui.mechanics.dragging.shear import Shear
    from kirigui.mechanics.kinematics.opening import Opening


@dataclass(frozen=True)
class Hand:
    """One drag: where it took hold, and what its first step settled for the others."""

    cell: int
    start: complex
    pinned: frozenset[int]
    has_contact: bool = True  # or else tiles pass through each other
    only_motion: "Opening | None" = None  # if the sheet is known to have no other
    grip: Grip | None = None
    held: frozenset[int] | None = None  # the tiles that stay put


class Motion(ABC):
    """The finite motions of one method. What a pose holds is agreed with that method's artist."""

    can_pin = False
    can_deploy = False  # so it has a `Deployment`, and its tiles can touch
    needs_room = False  # whether the sheet grows as it moves

    @property
    @abstractmethod
    def prompt(self) -> str:
        """What to do with the mouse."""

    @property
    @abstractmethod
    def reset_text(self) -> str:
        """For the button that takes the motion back."""

    @abstractmethod
    def resting_pose(self, design: Design, opening: float) -> Floats:
        """Before anything has been dragged."""

    @abstractmethod
    def drag(self, design: Design, pose: Floats, hand: Hand, target: complex) -> tuple[Dragged, Hand]:
        """One step towards the target, and the hand for the next step."""

    def dof(self, design: Design, pose: Floats) -> int | None:
        """Of the moved sheet; None if moving does not change it."""
        return None


class LinkMotion(Motion):
    """Rigid tiles turn about their links. A pose is each tile's (x, y, angle)."""

    can_pin = True
    can_deploy = True
    needs_room = True
    prompt = "Pull at a tile. Click one to pin it to the table."
    reset_text = "Return to closed"

    def resting_pose(self, design: Design, opening: float) -> Floats:
        return design.sheet.closed_pose

    def drag(self, design: Design, pose: Floats, hand: Hand, target: complex) -> tuple[Dragged, Hand]:
        from kirigui.mechanics.dragging import link_drag, sliding

        grip = hand.grip or Grip.at(pose, hand.cell, hand.start)
        held = hand.held
        if hand.only_motion and held is None:
            slid = sliding.slide(design, hand.only_motion, pose, grip, target)
            if slid:
                return slid, replace(hand, grip=grip)
        if held is None:
            held = link_drag.holders(design, hand.has_contact, pose, grip, target, hand.pinned)
        dragged = link_drag.drag(design, hand.has_contact, pose, grip, target, held)
        return dragged, replace(hand, grip=grip, held=held)

    def dof(self, design: Design, pose: Floats) -> int | None:
        from kirigui.mechanics.kinematics.mobility import moved_dof

        return moved_dof(design, pose)


class ShearMotion(Motion):
    """Floppy cells shear. A pose is each vertex's (x, y)."""

    prompt = "Drag a cell to shear what is floppy. Cells may pass through each other."
    reset_text = "Undo the shear"

    def resting_pose(self, design: Design, opening: float) -> Floats:
        return design.sheet.cells.opened(opening)

    def drag(self, design: Design, pose: Floats, hand: Hand, target: complex) -> tuple[Dragged, Hand]:
        return _shear(design, hand.cell).drag(pose, target), hand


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
    """Why the design cannot be moved, if it cannot."""
    if MOTIONS[design.method] is None:
        return f"a design in the {design.definition.mode} mode cannot be pulled"
    if design.sheet.is_tube:
        return "a tube lies in no plane, so it cannot be pulled"
    return why_too_large(design.sheet)


def why_no_deployment(design: Design) -> str | None:
    """Why there is no saying what the cut sheet would do, if there is none."""
    motion = MOTIONS[design.method]
    if motion and motion.can_deploy:
        return None
    return f"that is for linked tiles, and a design in the {design.method} method has no links"


def motion_of(design: Design) -> Motion:
    motion = MOTIONS[design.method]
    if motion is None:
        raise InputError(why_no_dragging(design))
    return motion


@lru_cache(maxsize=1)
def _shear(design: Design, cell: int) -> "Shear":
    from kirigui.mechanics.dragging.shear import Shear

    return Shear(analyze_cells(design), cell)
