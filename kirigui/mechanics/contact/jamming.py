"""What contact leaves of a closed sheet's first-order motions. docs/contact.md has the argument."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from kirigui.mechanics.bodies.equations import Equations
from kirigui.mechanics.bodies.least_squares import BandSolver
from kirigui.mechanics.bodies.rigid_bodies import Bodies
from kirigui.mechanics.bodies.slits import Slits, slits_of
from kirigui.mechanics.contact.linear_programme import pressed_gaps
from kirigui.model.arrays import Bools, Ints
from kirigui.model.designs.design import Design
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.rigidity.core.driver import with_enough_capacity
from kirigui.rigidity.links.engine import RIGID_DOF, dof_with_contacts
from kirigui.rigidity.links.numerical_rank import nullity

WISH = 1e-3  # the weight of a gap, against 1 for a link
DAMPING = 1e-11
LEAST_GAP = 0.01
LEAST_STRAIN = 1e-9  # only forces beyond the programme's own precision could then shut a gap


@dataclass(frozen=True, eq=False)
class Contact:
    """Which ends of the slits can start to open, and the DOF that the shut ones leave."""

    slits: Slits
    can_open: Bools  # [slit, end]
    dof: int

    @property
    def is_stuck(self) -> bool:
        """Rigid or jammed: proved unable to move in the plane."""
        return self.dof == RIGID_DOF


def find_contact(
    design: Design, clusters: Ints, link_dof: int, report: ProgressCallback = ignore_progress
) -> Contact:
    """`clusters` labels the tiles that move as one."""
    sheet = design.sheet
    slits = slits_of(sheet)
    bodies = Bodies(sheet, clusters)
    is_loose = bodies.loose_ends(slits, design)
    links = Equations.of_links(bodies.closed, bodies.links(design.moves))
    gaps = bodies.gaps(bodies.closed, slits, is_loose)
    is_hinged = not is_loose.all(axis=1).any()
    if is_hinged and _all_open_at_once(bodies, links, gaps):
        return Contact(slits, is_loose, link_dof)
    is_pressed = pressed_gaps(links, gaps, len(bodies), sheet.tolerance, report)
    is_shut = np.zeros_like(is_loose)
    is_shut[is_loose] = is_pressed
    if not is_pressed.any():
        dof = link_dof
    elif sheet.is_exact:
        dof = _exact_dof(design, bodies, slits, is_shut)
    else:
        matrix = Equations.joined([links, gaps[is_pressed]]).matrix(len(bodies))
        dof = int(np.clip(nullity(matrix, sheet.tolerance), RIGID_DOF, link_dof))
    return Contact(slits, is_loose & ~is_shut, dof)


def _all_open_at_once(bodies: Bodies, links: Equations, gaps: Equations) -> bool:
    """Whether the motion nearest to opening each gap by 1 opens them all, as in most published patterns.

    That takes two linear solves, where the programme would be at its slowest.
    """
    both = Equations.joined([links, gaps.valued(-1).times(WISH)])
    solver = BandSolver(bodies.centres, both.bodies, np.ones(len(bodies), bool))
    damping = np.full((len(bodies), 3), DAMPING)
    motion = solver.least_change(both, damping)
    motion += solver.least_change(links.valued(links.after(motion)), damping)
    strain = np.abs(links.after(motion)).max(initial=0)
    return bool(strain < LEAST_STRAIN and (gaps.after(motion) > LEAST_GAP).all())


def _exact_dof(design: Design, bodies: Bodies, slits: Slits, is_shut: Bools) -> int:
    corners = design.sheet.integer_corners
    shut, _ = np.nonzero(is_shut)
    tiles = slits.tiles[shut]
    points = corners[*slits.end_corners[is_shut].T]
    edge_vectors = np.roll(corners, -1, axis=1) - corners
    edges = edge_vectors[tiles[:, 0], slits.edges[shut]]
    return with_enough_capacity(partial(dof_with_contacts, design, bodies.of_tile, tiles, points, edges))
