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
    """The verdict on a cut sheet, whose tiles cannot overlap. `RIGID`, `JAMMED` and `OPENS` are proved."""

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
        """Whether the sheet is proved unable to move in the plane, being rigid or jammed."""
        return self.state in (DeploymentState.RIGID, DeploymentState.JAMMED)

    @property
    def opens(self) -> bool:
        """Whether a finite motion was found in which every link holds and no tiles overlap."""
        return self.state is DeploymentState.OPENS

    @property
    def open_dof(self) -> int | None:
        """The DOF from the links alone, partway along the opening; None if there is no opening."""
        return self.mobility.dof if self.mobility else None

    @property
    def motions(self) -> int | None:
        """The number of independent motions partway along the opening; None if there is no opening.

        It takes contact into account, and leaves out the 3 DOF of the sheet as a whole. It is an upper bound
        if some slits are still closed there.
        """
        return self.mobility.motions if self.mobility else None

    @property
    def hinge_degrees(self) -> float | None:
        """The largest hinge angle at the end of the travel; None if there is no opening."""
        return round(self.opening.measures[-1].hinge_degrees, 2) if self.opening else None

    @property
    def area_ratio(self) -> float | None:
        """The largest area of the sheet's bounding box, over its closed area; None if there is no opening."""
        return round(max(each.area_ratio for each in self.opening.measures), 4) if self.opening else None

    @property
    def poses(self) -> Floats:
        """The tiles' corners from closed to the end of the travel, as [pose, tile, corner, xy].

        The coordinates are those of the OBJ files. A sheet with no opening has only its closed pose.
        """
        sheet = self.design.sheet
        poses = self.opening.poses if self.opening else [sheet.closed_pose]
        return np.array([sheet.as_points(posed_corners(sheet, pose)) for pose in poses])

    def summary(self) -> dict[str, Any]:
        """Return the dictionary that `kirigui deploy --json` prints."""
        keys = ("dof", "contact_dof", "opens", "open_dof", "motions", "hinge_degrees", "area_ratio")
        return {"state": str(self.state)} | {key: getattr(self, key) for key in keys}

    def __repr__(self) -> str:
        return f"Deployment({self.summary()})"


def is_quick_to_check(design: Design, rigidity: LinkRigidity) -> bool:
    """Return whether the design is rigid, or small enough to be checked without the user asking."""
    if rigidity.dof == RIGID_DOF:
        return True
    return not why_too_large(design.sheet) and len(np.unique(rigidity.clusters)) <= MAX_UNASKED_CLUSTERS


def check_jamming(
    design: Design, rigidity: LinkRigidity, report: ProgressCallback = ignore_progress
) -> Deployment:
    """Run the first stage of `deploy`, and return a deployment that is `RIGID`, `JAMMED` or `UNJAMMED`.

    Raises `InputError` if the sheet is not rigid and is too large to move.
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
    """Check the design for jamming. Return None if that would be slow, or its method has no deployment."""
    if why_no_deployment(design):
        return None
    rigidity = link_rigidity(design, report)
    return check_jamming(design, rigidity, report) if is_quick_to_check(design, rigidity) else None


def search_for_opening(checked: Deployment, report: ProgressCallback = ignore_progress) -> Deployment:
    """Run the second stage of `deploy`: search for an opening, given the result of `check_jamming`.

    The state becomes `OPENS` or `NONE_FOUND`. A rigid or jammed deployment is returned unchanged.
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
    """Find what a linked design does once it is cut: check it for jamming, and then search for an opening.

    Raises `InputError` if the design's method has no links, or if the sheet is not rigid and is too large to
    move.
    """
    if reason := why_no_deployment(design):
        raise InputError(f"this design cannot be deployed: {reason}")
    return search_for_opening(check_jamming(design, link_rigidity(design, report), report), report)
