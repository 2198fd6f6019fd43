"""The goals that a lesson's step can wait for: how each is parsed, tested and described.

A *fact* is a named quantity that the window reports, such as "dof". A *goal* is the value or range that a
step's "until" object asks of a fact.
"""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from kirigui.files.json_records import as_integers, as_list, as_number, as_record, as_text, json_excerpt
from kirigui.mechanics.deployment.result import DeploymentState
from kirigui.model.errors import InputError
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import Method, Propagation
from kirigui.model.options.overlays import Overlay
from kirigui.model.wording import did_you_mean
from kirigui.rigidity.core.analysis import VERDICTS


class Fact(ABC):
    """A `Fact` is a quantity that a lesson can set a goal for.

    It describes the design, or what the learner has done during the step.
    """

    @abstractmethod
    def parse_goal(self, name: str, goal: Any) -> Any:
        """Validate a goal from a lesson file and return it.

        One that could never be met raises `InputError`.
        """

    @abstractmethod
    def describe_goal(self, goal: Any, value: Any) -> str:
        """Return the goal as text for the learner. A number also shows its current `value`, unless None."""

    def is_met(self, goal: Any, value: Any) -> bool:
        """Return whether the fact's current `value` meets the goal."""
        return bool(value == goal)


@dataclass(frozen=True)
class _NumberFact(Fact):
    """A numeric fact, whose goal is an exact value or a range given by "at_least" and "at_most"."""

    label: str
    format_spec: str = "g"

    def parse_goal(self, name: str, goal: Any) -> Any:
        if not isinstance(goal, dict):
            return as_number(name, goal)
        limits = as_record(name, goal, ("at_least", "at_most"))
        return {key: as_number(f'"{key}"', limit) for key, limit in limits.items()}

    def describe_goal(self, goal: Any, value: Any) -> str:
        limits = goal if isinstance(goal, dict) else {"": goal}
        wanted = ", ".join(
            f"{key.replace('_', ' ')} {limit:{self.format_spec}}" for key, limit in limits.items()
        )
        progress = "" if value is None else f" (now {value:{self.format_spec}})"
        return f"{self.label}: {wanted.strip() or 'any'}{progress}"

    def is_met(self, goal: Any, value: Any) -> bool:
        if not isinstance(goal, dict):
            return bool(value == goal)
        return bool(goal.get("at_least", value) <= value <= goal.get("at_most", value))


@dataclass(frozen=True)
class _BoolFact(Fact):
    """A fact that is true or false, with the text that describes each of the two goals."""

    if_true: str
    if_false: str

    def parse_goal(self, name: str, goal: Any) -> Any:
        if not isinstance(goal, bool):
            raise InputError(f"{name} must be true or false, not {json_excerpt(goal)}")
        return goal

    def describe_goal(self, goal: Any, value: Any) -> str:
        return self.if_true if goal else self.if_false


@dataclass(frozen=True)
class _ChoiceFact(Fact):
    """A fact whose value is one of a fixed set of strings."""

    descriptions: Mapping[str, str]  # the goal's text, for each allowed value

    def parse_goal(self, name: str, goal: Any) -> Any:
        option = as_text(name, goal).strip().lower()
        if option not in self.descriptions:
            raise InputError(
                f"{name} cannot be {json_excerpt(goal)}; {did_you_mean(option, self.descriptions)}"
            )
        return option

    def describe_goal(self, goal: Any, value: Any) -> str:
        return self.descriptions[goal]


class _SetFact(Fact):
    """A fact whose value is a set, which meets a goal by containing all the goal's items."""

    def is_met(self, goal: Any, value: Any) -> bool:
        return set(goal) <= set(value)


class _OverlaysFact(_SetFact):
    """The set of overlays that are switched on, as a fact for a lesson's goal."""

    def parse_goal(self, name: str, goal: Any) -> Any:
        return [Overlay.named(as_text(name, item)) for item in as_list(name, goal)]

    def describe_goal(self, goal: Any, value: Any) -> str:
        return f"Overlay on: {', '.join(overlay.text for overlay in goal) or 'any'}"


class _SweptKsFact(_SetFact):
    """The values of k (candidates per step) that a finished sweep covers, as a fact for a lesson's goal."""

    def parse_goal(self, name: str, goal: Any) -> Any:
        return as_integers(name, goal)

    def describe_goal(self, goal: Any, value: Any) -> str:
        return f"A finished sweep with k = {', '.join(map(str, goal))}" if goal else "A finished sweep"


# Every fact that a step can wait for, by its key in the "until" object.
FACTS: Mapping[str, Fact] = {
    "dof": _NumberFact("DOF"),
    "moves": _NumberFact("Moves made"),
    "normalised": _NumberFact("Normalised figure", ".3f"),
    "pieces": _NumberFact("Pieces"),
    "clusters": _NumberFact("Clusters"),
    "redundant_links": _NumberFact("Spare links"),
    "rigid_count": _NumberFact("Rigid cells"),
    "determined_count": _NumberFact("Determined cells"),
    "releasable": _NumberFact("Spare fixed cells"),
    "motions": _NumberFact("Motions"),
    "opened": _NumberFact("Opened", ".0%"),
    "watched_steps": _NumberFact("Step of the run"),
    "watched_runs": _NumberFact("Runs side by side"),
    "overlays": _OverlaysFact(),
    "swept_k": _SweptKsFact(),
    "rigid": _BoolFact("The sheet is rigid", "The sheet is floppy"),
    "moved": _BoolFact("Open the sheet, or pull at it", "Leave the sheet closed"),
    "bent": _BoolFact("Play a bending motion", "Do not play a bending motion"),
    "replayed": _BoolFact("Replay the cascade", "Do not replay the cascade"),
    "verdict": _ChoiceFact({verdict: f"The verdict is “{verdict}”" for verdict in VERDICTS}),
    "state": _ChoiceFact(
        {
            str(state): f"The cut sheet: {state}"
            for state in DeploymentState
            if state is not DeploymentState.UNJAMMED
        }
    ),
    "method": _ChoiceFact({str(method): f"The {DEFINITIONS[method].mode} mode" for method in Method}),
    "propagation": _ChoiceFact(
        {str(each): f"{each.capitalize()} propagation" for each in (Propagation.FULL, Propagation.EXACT)}
    ),
    "explained": _ChoiceFact(
        {
            "local": "Ask Why? of an implied cell",
            "exact": "Ask Why? of a cell that geometry determines",
            "other": "Ask Why? of a fixed or a floppy cell",
        }
    ),
}
