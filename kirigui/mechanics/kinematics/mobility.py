"""The DOF of a sheet that has moved."""

from dataclasses import dataclass

from kirigui.mechanics.bodies.equations import Equations
from kirigui.mechanics.bodies.slits import OPENED
from kirigui.mechanics.contact.jamming import Contact
from kirigui.mechanics.kinematics.linkage import linkage_of
from kirigui.model.arrays import Floats
from kirigui.model.designs.design import Design
from kirigui.rigidity.links.engine import RIGID_DOF
from kirigui.rigidity.links.numerical_rank import nullity

POLISHED_ERROR = 1e-13
RANK_TOLERANCE = 1e-5


@dataclass(frozen=True, eq=False)
class Freedom:
    """What a sheet can still do in a pose, to first order."""

    pose: Floats  # of its tiles, polished
    dof: int  # the paper's: by the links alone
    motions: int  # what contact leaves of it, without sliding and turning as a whole
    is_bound: bool  # whether some part is still closed, so that there may be fewer motions


def rank_tolerance(design: Design) -> float:
    return max(RANK_TOLERANCE, design.sheet.tolerance)


def moved_dof(design: Design, tile_pose: Floats) -> int:
    linkage = linkage_of(design, has_contact=False)
    links = linkage.link_errors(_polished(design, tile_pose))
    return nullity(links.matrix(len(linkage.bodies)), rank_tolerance(design))


def freedom_at(design: Design, contact: Contact, tile_pose: Floats) -> Freedom:
    """Of a pose that a real motion passes through. Ends that could not open, and have not, stay shut."""
    linkage = linkage_of(design, has_contact=False)
    bodies = linkage.bodies
    tolerance = rank_tolerance(design)
    pose = _polished(design, tile_pose)
    links = linkage.link_errors(pose)
    dof = max(nullity(links.matrix(len(bodies)), tolerance), RIGID_DOF + 1)
    slits = contact.slits
    is_closed = bodies.loose_ends(slits, design) & (slits.widths(design.sheet, tile_pose) < OPENED)
    shut = bodies.gaps(pose, slits, is_closed & ~contact.can_open)
    left = nullity(Equations.joined([links, shut]).matrix(len(bodies)), tolerance) if len(shut) else dof
    motions = max(min(left, dof, contact.dof) - RIGID_DOF, 1)
    return Freedom(bodies.tile_pose(pose), dof, motions, is_bound=motions > 1 and bool(is_closed.any()))


def _polished(design: Design, tile_pose: Floats) -> Floats:
    """Of the bodies. Near a singular pose it takes a very exact one to tell the rank."""
    linkage = linkage_of(design, has_contact=False)
    return linkage.polish(linkage.bodies.body_pose(tile_pose), POLISHED_ERROR)
