"""What a cut sheet really does, as an immutable result: rigid, jammed, opening, or none of these found."""

from dataclasses import dataclass, replace
from enum import StrEnum
from typing import TYPE_CHECKING, Any

import numpy as np

from kirigui.mechanics.motions import lack_of_deployment
from kirigui.mechanics.poses import posed_corners, size_refusal
from kirigui.model.arrays import Flags, Floats
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_UNASKED_CLUSTERS
from kirigui.model.progress import Report, unwatched
from kirigui.rigidity.link_engines import RIGID_DOF
from kirigui.rigidity.link_facts import LinkFacts, link_facts

# The solvers are imported late, so that the window need not wait for them to start.
if TYPE_CHECKING:
    from kirigui.mechanics.freedom import Freedom
    from kirigui.mechanics.jamming import Contact
    from kirigui.mechanics.opening import Opening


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
    is_needed_open: Flags | None = None  # by site: redundant while closed, but not once the sheet moves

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
    return not size_refusal(design.sheet) and len(np.unique(facts.clusters)) <= MAX_UNASKED_CLUSTERS


def check_jamming(design: Design, facts: LinkFacts, report: Report = unwatched) -> Deployment:
    from kirigui.mechanics.jamming import find_contact

    is_rigid = facts.dof == RIGID_DOF
    if refusal := size_refusal(design.sheet):
        if is_rigid:
            return Deployment(design, facts, State.RIGID, None)
        raise InputError(refusal)
    contact = find_contact(design, facts.clusters, facts.dof, report)
    if is_rigid:
        return Deployment(design, facts, State.RIGID, contact)
    return Deployment(design, facts, State.JAMMED if contact.is_stuck else State.UNJAMMED, contact)


def check_if_quick(design: Design, report: Report = unwatched) -> Deployment | None:
    if lack_of_deployment(design):
        return None
    facts = link_facts(design, report)
    return check_jamming(design, facts, report) if is_quick(design, facts) else None


def search(checked: Deployment, report: Report = unwatched) -> Deployment:
    from kirigui.mechanics.freedom import freedom_at
    from kirigui.mechanics.opening import find_opening
    from kirigui.mechanics.spares import needed_once_open

    if checked.is_stuck or checked.contact is None:
        return checked
    design = checked.design
    opening = find_opening(design, checked.contact.can_open, report=report)
    freedom = freedom_at(design, checked.contact, opening.partway) if opening else None
    report(1)
    is_needed = needed_once_open(design, checked.facts, freedom.pose if freedom else None)
    state = State.OPENS if opening else State.NONE_FOUND
    return replace(checked, state=state, opening=opening, freedom=freedom, is_needed_open=is_needed)


def deploy(design: Design, report: Report = unwatched) -> Deployment:
    if reason := lack_of_deployment(design):
        raise InputError(f"this design cannot be deployed: {reason}")
    return search(check_jamming(design, link_facts(design, report), report), report)
