"""What a cut sheet really does, as an immutable result: rigid, jammed, opening, or none of these found."""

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
from kirigui.rigidity.links.facts import LinkFacts, link_facts

# The solvers are imported late, so that the window need not wait for them to start.
if TYPE_CHECKING:
    from kirigui.mechanics.contact.jamming import Contact
    from kirigui.mechanics.kinematics.mobility import Freedom
    from kirigui.mechanics.kinematics.opening import Opening


class State(StrEnum):
    """The verdict on the real sheet. The first three are proved."""

    RIGID = "rigid"
    JAMMED = "jammed"
    OPENS = "opens"
    NONE_FOUND = "no motion found"
    UNJAMMED = "not jammed"  # as far as is known before the search for an opening


@dataclass(frozen=True, eq=False)
class Deployment:
    """It is found in two stages, `check_jamming` and then `search`; `deploy` does both."""

    design: Design
    facts: LinkFacts
    state: State
    contact: "Contact | None"  # None on a rigid sheet that is too large to move
    opening: "Opening | None" = None
    freedom: "Freedom | None" = None  # partway along the opening
    is_needed_open: Bools | None = None  # by site: redundant while closed, but not once the sheet moves

    @property
    def dof(self) -> int:
        return self.facts.dof

    @property
    def contact_dof(self) -> int:
        return self.contact.dof if self.contact else RIGID_DOF

    @property
    def is_stuck(self) -> bool:
        return self.state in (State.RIGID, State.JAMMED)

    @property
    def opens(self) -> bool:
        return self.state is State.OPENS

    @property
    def open_dof(self) -> int | None:
        return self.freedom.dof if self.freedom else None

    @property
    def motions(self) -> int | None:
        return self.freedom.motions if self.freedom else None

    @property
    def hinge_degrees(self) -> float | None:
        return round(self.opening.measures[-1].hinge_degrees, 2) if self.opening else None

    @property
    def area_ratio(self) -> float | None:
        return round(max(each.area_ratio for each in self.opening.measures), 4) if self.opening else None

    @property
    def poses(self) -> Floats:
        """[pose, tile, corner, xy] from closed to the end of travel, as in the OBJ files."""
        sheet = self.design.sheet
        poses = self.opening.poses if self.opening else [sheet.closed_pose]
        return np.array([sheet.as_points(posed_corners(sheet, pose)) for pose in poses])

    def summary(self) -> dict[str, Any]:
        """What `kirigui deploy --json` prints."""
        keys = ("dof", "contact_dof", "opens", "open_dof", "motions", "hinge_degrees", "area_ratio")
        return {"state": str(self.state)} | {key: getattr(self, key) for key in keys}

    def __repr__(self) -> str:
        return f"Deployment({self.summary()})"


def is_quick(design: Design, facts: LinkFacts) -> bool:
    """Whether to deploy it without being asked."""
    if facts.dof == RIGID_DOF:
        return True
    return not why_too_large(design.sheet) and len(np.unique(facts.clusters)) <= MAX_UNASKED_CLUSTERS


def check_jamming(design: Design, facts: LinkFacts, report: ProgressCallback = ignore_progress) -> Deployment:
    from kirigui.mechanics.contact.jamming import find_contact

    is_rigid = facts.dof == RIGID_DOF
    if reason := why_too_large(design.sheet):
        if is_rigid:
            return Deployment(design, facts, State.RIGID, None)
        raise InputError(reason)
    contact = find_contact(design, facts.clusters, facts.dof, report)
    if is_rigid:
        return Deployment(design, facts, State.RIGID, contact)
    return Deployment(design, facts, State.JAMMED if contact.is_stuck else State.UNJAMMED, contact)


def check_if_quick(design: Design, report: ProgressCallback = ignore_progress) -> Deployment | None:
    if why_no_deployment(design):
        return None
    facts = link_facts(design, report)
    return check_jamming(design, facts, report) if is_quick(design, facts) else None


def search(checked: Deployment, report: ProgressCallback = ignore_progress) -> Deployment:
    from kirigui.mechanics.deployment.removable_links import needed_once_open
    from kirigui.mechanics.kinematics.mobility import freedom_at
    from kirigui.mechanics.kinematics.opening import find_opening

    if checked.is_stuck or checked.contact is None:
        return checked
    design = checked.design
    opening = find_opening(design, checked.contact.can_open, report=report)
    freedom = freedom_at(design, checked.contact, opening.partway) if opening else None
    report(1)
    is_needed = needed_once_open(design, checked.facts, freedom.pose if freedom else None)
    state = State.OPENS if opening else State.NONE_FOUND
    return replace(checked, state=state, opening=opening, freedom=freedom, is_needed_open=is_needed)


def deploy(design: Design, report: ProgressCallback = ignore_progress) -> Deployment:
    if reason := why_no_deployment(design):
        raise InputError(f"this design cannot be deployed: {reason}")
    return search(check_jamming(design, link_facts(design, report), report), report)
