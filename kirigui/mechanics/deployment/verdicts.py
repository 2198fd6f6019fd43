"""The wording of a deployment, which the window and the command line share."""

from kirigui.mechanics.deployment.result import Deployment, DeploymentState, check_jamming_if_quick
from kirigui.model.designs.design import Design
from kirigui.model.graphs import label_count
from kirigui.model.wording import pluralize
from kirigui.rigidity.links.engine import RIGID_DOF

PROOF_STATUS = {
    DeploymentState.RIGID: "Proved: it cannot move in the plane.",
    DeploymentState.JAMMED: "Proved: free in theory, but in the plane its tiles block each other.",
    DeploymentState.OPENS: "Proved by moving it, in the plane.",
    DeploymentState.NONE_FOUND: "Not proved jammed, but all that was tried in the plane locks at once.",
    DeploymentState.UNJAMMED: "Looking for a motion in the plane…",
}
ASSUMPTIONS = (
    "All this is in the plane, for rigid tiles and slits without width. A thin sheet can still buckle."
)


def headline(deployment: Deployment) -> str:
    """Return in a few words whether the cut sheet can move, such as "jammed" or "opens: 1 motion"."""
    mobility = deployment.mobility
    if mobility is None:
        return str(deployment.state)
    bound = "up to " if mobility.is_upper_bound else ""
    return f"opens: {bound}{pluralize(mobility.motions, 'motion')}"


def proof_status(deployment: Deployment) -> str:
    """Return a sentence that says whether, and how, the verdict (such as rigid or jammed) is proved."""
    return PROOF_STATUS[deployment.state]


def jamming_warning(design: Design) -> str | None:
    """Return a warning to show before cutting if the sheet's tiles would block every motion, or else None.

    A sheet that is too large to test quickly gets a warning that says so.
    """
    checked = check_jamming_if_quick(design)
    if checked is None:
        return "This sheet is large, and has not been checked for jamming."
    if checked.state is not DeploymentState.JAMMED:
        return None
    return f"The cut sheet will be jammed: its DOF is {checked.dof:,}, but its tiles block each other."


def caveats(deployment: Deployment) -> list[str]:
    """Return sentences that qualify the verdict on whether the sheet opens, if any apply.

    They say that it is in disconnected pieces, or that some tiles overlap from the start.
    """
    found = []
    if not deployment.is_stuck and (pieces := label_count(deployment.design.pieces)) > 1:
        found.append(f"It is in {pieces:,} pieces, whose coming apart counts as opening.")
    if deployment.opening and deployment.opening.starts_overlapping:
        found.append("Some tiles overlap from the start, and those are let pass through each other.")
    return found


def explanation(deployment: Deployment) -> list[str]:
    """Return paragraphs for the user on how the verdict (such as rigid or jammed) follows from the DOF."""
    dof = deployment.dof
    if deployment.state is DeploymentState.RIGID:
        return [
            "DOF 3 is only the sliding and turning of the whole sheet: its links allow nothing else.",
            ASSUMPTIONS,
        ]
    internal_dof = dof - RIGID_DOF
    on_paper = (
        f"DOF {dof:,} counts the ways in which the closed sheet could start to move if tiles passed through "
        f"each other. Three slide and turn the whole sheet, which leaves {internal_dof:,}."
    )
    return [
        on_paper,
        _explain_contact(deployment),
        *_explain_opening(deployment),
        *caveats(deployment),
        ASSUMPTIONS,
    ]


def _explain_contact(deployment: Deployment) -> str:
    """Return a paragraph for the user on how many of the closed sheet's flexes would make tiles overlap."""
    if deployment.is_stuck:
        return (
            "Real slits can only open. Every one of those motions would push tiles into each other, so the "
            "sheet is jammed. That is proved by forces that hold its slits shut."
        )
    blocked = deployment.dof - deployment.contact_dof
    left = deployment.contact_dof - RIGID_DOF
    if not blocked:
        return "Real slits can only open, which rules out none of them at the start."
    return f"Real slits can only open, which rules out {blocked:,} and leaves {left:,}."


def _explain_opening(deployment: Deployment) -> list[str]:
    """Return a list of one paragraph on what the search for a finite motion found, or [] if none was run."""
    mobility = deployment.mobility
    if deployment.state is DeploymentState.NONE_FOUND:
        return [
            "Each motion that was tried locks as soon as it starts: links line up, or corners catch on each "
            "other. That is a finding of the search, and not a proof."
        ]
    if mobility is None:
        return []
    sentences = []
    if mobility.dof < deployment.dof:
        sentences.append(
            "While it is closed its links lie on straight lines, which lets motions start that lock at once. "
            f"Partway open they do not, and the DOF is {mobility.dof:,}."
        )
    count = pluralize(mobility.motions, "real motion")
    if mobility.is_upper_bound:
        sentences.append(f"At most {count} are left, since some parts stay closed.")
    else:
        sentences.append(f"So it has {count}.")
    sentences.append("The one shown is proved: at every step each link holds, and no tiles overlap.")
    return [" ".join(sentences)]
