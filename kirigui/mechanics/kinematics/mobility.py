"""The DOF of a sheet in a pose other than the closed one."""

from dataclasses import dataclass

from kirigui.mechanics.bodies.equations import Equations
from kirigui.mechanics.bodies.slits import OPEN_WIDTH
from kirigui.mechanics.contact.jamming import ContactAnalysis
from kirigui.mechanics.kinematics.linkage import linkage_of
from kirigui.model.arrays import Pose
from kirigui.model.designs.design import Design
from kirigui.rigidity.links.engine import RIGID_DOF
from kirigui.rigidity.links.numerical_rank import nullity

REFINED_ERROR = 1e-13
RANK_TOLERANCE = 1e-5


@dataclass(frozen=True, eq=False)
class Mobility:
    """The first-order freedom of a sheet in one pose.

    `dof` counts it from the links alone. `motions` counts what contact between tiles leaves, less the 3 DOF
    of the sheet as a whole.
    """

    pose: Pose  # of the tiles, refined until the links hold almost exactly
    dof: int  # the paper's DOF, from the links alone
    motions: int  # the DOF that contact leaves, less the 3 of the sheet as a whole
    is_upper_bound: bool  # whether some slit is still closed, so that there may be fewer motions


def rank_tolerance(design: Design) -> float:
    """Return the size below which a singular value of the moved design's rigidity matrix counts as zero."""
    return max(RANK_TOLERANCE, design.sheet.tolerance)


def dof_in_pose(design: Design, tile_pose: Pose) -> int:
    """Return the DOF that the links alone leave the design in this pose of its tiles."""
    linkage = linkage_of(design, has_contact=False)
    links = linkage.link_equations(_refined_body_pose(design, tile_pose))
    return nullity(links.jacobian(len(linkage.bodies)), rank_tolerance(design))


def mobility_at(design: Design, contact: ContactAnalysis, tile_pose: Pose) -> Mobility:
    """Return the design's DOF, without and with contact between tiles, in a pose along a finite motion.

    `contact` describes the closed sheet. Slit ends that could not open there, and are still closed, are taken
    to stay shut. At least one motion is always reported.
    """
    linkage = linkage_of(design, has_contact=False)
    bodies = linkage.bodies
    tolerance = rank_tolerance(design)
    pose = _refined_body_pose(design, tile_pose)
    links = linkage.link_equations(pose)
    dof = max(nullity(links.jacobian(len(bodies)), tolerance), RIGID_DOF + 1)
    slits = contact.slits
    is_closed = bodies.unlinked_ends(slits, design) & (slits.widths(design.sheet, tile_pose) < OPEN_WIDTH)
    shut = bodies.slit_gaps(pose, slits, is_closed & ~contact.can_open)
    dof_with_shut = dof
    if len(shut):
        dof_with_shut = nullity(Equations.concatenate([links, shut]).jacobian(len(bodies)), tolerance)
    motions = max(min(dof_with_shut, dof, contact.dof) - RIGID_DOF, 1)
    is_upper_bound = motions > 1 and bool(is_closed.any())
    return Mobility(bodies.to_tile_pose(pose), dof, motions, is_upper_bound)


def _refined_body_pose(design: Design, tile_pose: Pose) -> Pose:
    """Convert a pose of tiles to one of rigid bodies, corrected until the links hold almost exactly.

    Near a singular pose, the rank can be told only from a very exact one.
    """
    linkage = linkage_of(design, has_contact=False)
    return linkage.refine(linkage.bodies.to_body_pose(tile_pose), REFINED_ERROR)
