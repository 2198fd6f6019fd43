"""`deploy` and its result, which says whether a cut sheet is rigid, is jammed or opens."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TYPE_CHECKING, Any

import numpy as np

from kirigui.mechanics.bodies.poses import posed_corners, why_too_large
from kirigui.mechanics.dragging.motions import why_no_deployment
from kirigui.model.arrays import Bools, Floats
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_UNASKED_CLUSTERS
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.rigidity.links.engine import RIGID_DOF
from kirigui.rigidity.links.rigidity import LinkRigidity, link_rigidity

# The solvers are imported late, so that the window need not wait for them to start.
if TYPE_CHECKING:
    from kirigui.mechanics.contact.jamming import ContactAnalysis
    from kirigui.mechanics.kinematics.mobility import Mobility
    from kirigui.mechanics.kinematics.opening import Opening


class DeploymentState(StrEnum):
    """The verdict on a cut sheet, whose tiles cannot overlap.

    `RIGID` means that the links allow no motion, `JAMMED` that every flex pushes tiles into each other, and
    `OPENS` that a finite motion was found; these are proved. `UNJAMMED` means that no search for a motion has
    run yet, and `NONE_FOUND` that the search failed.
    """

    RIGID = "rigid"
    JAMMED = "jammed"
    OPENS = "opens"
    NONE_FOUND = "no motion found"
    UNJAMMED = "not jammed"  # provisional, until the search for an opening has run


@dataclass(frozen=True, eq=False)
class Deployment:
    """What a linked design does once it is cut: the immutable result of `kirigui.deploy`.

    The tiles are rigid, stay in the plane and cannot overlap. `state` is one of:

    - "rigid": the links alone allow no motion.
    - "jammed": the links allow flexes, but each would push tiles into each other.
    - "opens": a finite motion was found, and `poses` holds it.
    - "no motion found": the sheet is not jammed, but every flex that was tried locks at once.

    `summary()` gives `state`, `dof`, `contact_dof`, `opens`, `open_dof`, `motions`, `hinge_degrees` and
    `area_ratio`, which are attributes too. The last four are None unless the sheet opens.

    >>> import kirigui
    >>> flap = kirigui.deploy(kirigui.new_design(1, 2).with_links([[0, 1, 1, 0]]))
    >>> str(flap.state), flap.dof, flap.motions, flap.hinge_degrees
    ('opens', 4, 1, 180.0)
    """

    design: Design
    rigidity: LinkRigidity  # the rigidity analysis of the closed sheet
    state: DeploymentState
    contact: "ContactAnalysis | None"  # None on a rigid sheet that is too large to move
    opening: "Opening | None" = None  # the motion that was found, if any
    mobility: "Mobility | None" = None  # partway along the opening
    # By site: the links that are spare while closed, but needed once open.
    is_needed_open: Bools | None = None

    @property
    def dof(self) -> int:
        """The DOF of the closed sheet from its links alone, including the 3 of the sheet as a whole."""
        return self.rigidity.dof

    @property
    def contact_dof(self) -> int:
        """The DOF of the closed sheet when slits can only open. It is 3 if the sheet is rigid or jammed."""
        return self.contact.dof if self.contact else RIGID_DOF

    @property
    def is_stuck(self) -> bool:
        """Whether the sheet provably cannot move in the plane: it is rigid, or its tiles block each other."""
        return self.state in (DeploymentState.RIGID, DeploymentState.JAMMED)

    @property
    def opens(self) -> bool:
        """Whether a finite motion was found in which every link holds and no tiles overlap."""
        return self.state is DeploymentState.OPENS

    @property
    def open_dof(self) -> int | None:
        """The DOF from the links alone, partway along the finite motion that was found; None if none was."""
        return self.mobility.dof if self.mobility else None

    @property
    def motions(self) -> int | None:
        """The number of independent motions partway along the finite motion that was found; None if none was.

        It takes contact into account, and leaves out the 3 DOF of the sheet as a whole. It is an upper bound
        if some slits are still closed there.
        """
        return self.mobility.motions if self.mobility else None

    @property
    def hinge_degrees(self) -> float | None:
        """The largest hinge angle at the end of the finite motion that was found; None if none was."""
        return round(self.opening.measures[-1].hinge_degrees, 2) if self.opening else None

    @property
    def area_ratio(self) -> float | None:
        """The largest area that the sheet's bounding box reaches as it opens, over its closed area.

        It is None if no finite motion was found.
        """
        return round(max(each.area_ratio for each in self.opening.measures), 4) if self.opening else None

    @property
    def poses(self) -> Floats:
        """The tiles' corners along the finite motion that was found, as [pose, tile, corner, xy].

        The first pose is the closed one, and is the only one if no motion was found. The units and axes are
        those of `sheet.points` and of exported OBJ files.
        """
        sheet = self.design.sheet
        poses = self.opening.poses if self.opening else [sheet.closed_pose]
        return np.array([sheet.as_points(posed_corners(sheet, pose)) for pose in poses])

    def summary(self) -> dict[str, Any]:
        """Return the verdict and its figures as the dictionary that `kirigui deploy --json` prints.

        The keys are the attributes `state`, `dof`, `contact_dof`, `opens`, `open_dof`, `motions`,
        `hinge_degrees` and `area_ratio`.
        """
        keys = ("dof", "contact_dof", "opens", "open_dof", "motions", "hinge_degrees", "area_ratio")
        return {"state": str(self.state)} | {key: getattr(self, key) for key in keys}

    def __repr__(self) -> str:
        return f"Deployment({self.summary()})"


def is_quick_to_check(design: Design, rigidity: LinkRigidity) -> bool:
    """Return whether the design is rigid, or small enough to test for jamming without the user asking."""
    if rigidity.dof == RIGID_DOF:
        return True
    return not why_too_large(design.sheet) and len(np.unique(rigidity.clusters)) <= MAX_UNASKED_CLUSTERS


def check_jamming(
    design: Design, rigidity: LinkRigidity, report: ProgressCallback = ignore_progress
) -> Deployment:
    """Return whether the closed design is `RIGID`, `JAMMED` (its tiles block every flex) or `UNJAMMED`.

    This is the first stage of `deploy`, and searches for no finite motion. Raises `InputError` if the sheet
    is not rigid and has too many tiles to move.
    """
    from kirigui.mechanics.contact.jamming import find_contact

    is_rigid = rigidity.dof == RIGID_DOF
    if reason := why_too_large(design.sheet):
        if is_rigid:
            return Deployment(design, rigidity, DeploymentState.RIGID, None)
        raise InputError(reason)
    contact = find_contact(design, rigidity.clusters, rigidity.dof, report)
    if is_rigid:
        return Deployment(design, rigidity, DeploymentState.RIGID, contact)
    return Deployment(
        design, rigidity, DeploymentState.JAMMED if contact.is_stuck else DeploymentState.UNJAMMED, contact
    )


def check_jamming_if_quick(design: Design, report: ProgressCallback = ignore_progress) -> Deployment | None:
    """Return whether the design is rigid, jammed (its tiles block every flex) or neither, as a `Deployment`.

    Return None if the test would be slow, or if the design is not one of linked tiles.
    """
    if why_no_deployment(design):
        return None
    rigidity = link_rigidity(design, report)
    return check_jamming(design, rigidity, report) if is_quick_to_check(design, rigidity) else None


def search_for_opening(checked: Deployment, report: ProgressCallback = ignore_progress) -> Deployment:
    """Search for a finite motion, and return `checked`, the result of `check_jamming`, with the findings.

    The state becomes `OPENS` or `NONE_FOUND`. The result for a rigid or jammed sheet is returned unchanged.
    """
    from kirigui.mechanics.deployment.removable_links import needed_once_open
    from kirigui.mechanics.kinematics.mobility import mobility_at
    from kirigui.mechanics.kinematics.opening import find_opening

    if checked.is_stuck or checked.contact is None:
        return checked
    design = checked.design
    opening = find_opening(design, checked.contact.can_open, report=report)
    mobility = mobility_at(design, checked.contact, opening.partway_pose) if opening else None
    report(1)
    is_needed = needed_once_open(design, checked.rigidity, mobility.pose if mobility else None)
    state = DeploymentState.OPENS if opening else DeploymentState.NONE_FOUND
    return replace(checked, state=state, opening=opening, mobility=mobility, is_needed_open=is_needed)


def deploy(design: Design, report: ProgressCallback = ignore_progress) -> Deployment:
    """Find whether a design of linked tiles, once cut, is rigid, jams by contact, or has a finite motion.

    Raises `InputError` if it is another kind of design, or if the sheet is not rigid and has too many tiles
    to move.
    """
    if reason := why_no_deployment(design):
        raise InputError(f"this design cannot be deployed: {reason}")
    return search_for_opening(check_jamming(design, link_rigidity(design, report), report), report)
