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
    """A `Fact` is a quantity, such as the DOF, that a step of an interactive lesson can set a goal for.

    It describes the design, or what the learner has done during the step. It parses, describes and tests such
    goals, and does not hold the quantity's value.
    """

    @abstractmethod
    def parse_goal(self, name: str, goal: Any) -> Any:
        """Validate `goal`, the JSON value that a lesson file asks this quantity to reach, and return it.

        An invalid one raises an `InputError` that calls it `name`.
        """

    @abstractmethod
    def describe_goal(self, goal: Any, value: Any) -> str:
        """Return the text that tells the learner of a lesson's `goal`, the target for this quantity.

        A numeric quantity also shows its current `value`, unless that is None.
        """

    def is_met(self, goal: Any, value: Any) -> bool:
        """Return whether the quantity's current `value` meets a lesson's `goal`; by default, equals it."""
        return bool(value == goal)


@dataclass(frozen=True)
class _NumberFact(Fact):
    """A number that a lesson can set a goal for: an exact value, or a range of "at_least" and "at_most"."""

    label: str
    format_spec: str = "g"

    def parse_goal(self, name: str, goal: Any) -> Any:
        """Return a lesson's JSON `goal` as a float, or as a dict of the bounds "at_least" and "at_most".

        Either bound may be missing. Anything else raises `InputError`, which calls the goal `name`.
        """
        if not isinstance(goal, dict):
            return as_number(name, goal)
        limits = as_record(name, goal, ("at_least", "at_most"))
        return {key: as_number(f'"{key}"', limit) for key, limit in limits.items()}

    def describe_goal(self, goal: Any, value: Any) -> str:
        """Return a lesson's `goal` and the current `value` as text, such as "DOF: at most 3 (now 5)".

        A `value` of None is left out.
        """
        limits = goal if isinstance(goal, dict) else {"": goal}
        wanted = ", ".join(
            f"{key.replace('_', ' ')} {limit:{self.format_spec}}" for key, limit in limits.items()
        )
        progress = "" if value is None else f" (now {value:{self.format_spec}})"
        return f"{self.label}: {wanted.strip() or 'any'}{progress}"

    def is_met(self, goal: Any, value: Any) -> bool:
        """Return whether `value` equals the number `goal`, or is within its "at_least" and "at_most"."""
        if not isinstance(goal, dict):
            return bool(value == goal)
        return bool(goal.get("at_least", value) <= value <= goal.get("at_most", value))


@dataclass(frozen=True)
class _BoolFact(Fact):
    """A true-or-false condition that a lesson can set a goal for, with a text for each of the two goals."""

    if_true: str
    if_false: str

    def parse_goal(self, name: str, goal: Any) -> Any:
        """Return a lesson's JSON `goal` if it is a boolean, or raise an `InputError` that calls it `name`."""
        if not isinstance(goal, bool):
            raise InputError(f"{name} must be true or false, not {json_excerpt(goal)}")
        return goal

    def describe_goal(self, goal: Any, value: Any) -> str:
        """Return the learner's text for a `goal` of True or of False. The current `value` is ignored."""
        return self.if_true if goal else self.if_false


@dataclass(frozen=True)
class _ChoiceFact(Fact):
    """A quantity that a lesson can set a goal for, whose value is one of a fixed set of strings."""

    descriptions: Mapping[str, str]  # the goal's text, for each allowed value

    def parse_goal(self, name: str, goal: Any) -> Any:
        """Return a lesson's JSON `goal` in lower case, if it is one of the allowed strings.

        Anything else raises an `InputError` that calls it `name`.
        """
        option = as_text(name, goal).strip().lower()
        if option not in self.descriptions:
            raise InputError(
                f"{name} cannot be {json_excerpt(goal)}; {did_you_mean(option, self.descriptions)}"
            )
        return option

    def describe_goal(self, goal: Any, value: Any) -> str:
        """Return the learner's text for `goal`, one of the allowed strings.

        The current `value` is ignored.
        """
        return self.descriptions[goal]


class _SetFact(Fact):
    """A set that a lesson can set a goal for, which it meets by containing all the goal's items."""

    def is_met(self, goal: Any, value: Any) -> bool:
        """Return whether the current collection `value` contains every item of a lesson's `goal`."""
        return set(goal) <= set(value)


class _OverlaysFact(_SetFact):
    """The overlays (optional layers drawn over the sheet) that are on, which a lesson can set a goal for."""

    def parse_goal(self, name: str, goal: Any) -> Any:
        """Return the `Overlay` (layer drawn over the sheet) for each name in a lesson's JSON list `goal`.

        Anything else raises `InputError`; `name` is what a wrong type is called there.
        """
        return [Overlay.named(as_text(name, item)) for item in as_list(name, goal)]

    def describe_goal(self, goal: Any, value: Any) -> str:
        """Return the text that asks the learner to switch on the display layers that `goal` lists.

        The current `value` is ignored.
        """
        return f"Overlay on: {', '.join(overlay.text for overlay in goal) or 'any'}"


class _SweptKsFact(_SetFact):
    """The values of k (candidate moves per step) in a finished sweep, which a lesson can set a goal for."""

    def parse_goal(self, name: str, goal: Any) -> Any:
        """Return a lesson's JSON `goal` as a list of values of k (candidate moves per step).

        Anything but a list of integers raises an `InputError` that calls it `name`.
        """
        return as_integers(name, goal)

    def describe_goal(self, goal: Any, value: Any) -> str:
        """Return the text that asks the learner for a sweep with each k (candidates per step) in `goal`.

        The current `value` is ignored.
        """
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
