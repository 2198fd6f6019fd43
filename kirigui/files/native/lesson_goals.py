"""The facts that a lesson's step can wait for: how a goal is read, checked, and put into words."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from kirigui.files.json_records import as_list, as_number, as_record, as_text, as_wholes, shown
from kirigui.mechanics.deployment.result import State
from kirigui.model.errors import InputError
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import Method, Propagation
from kirigui.model.options.overlays import Overlay
from kirigui.model.wording import did_you_mean
from kirigui.rigidity.core.analysis import VERDICTS


class Fact(ABC):
    """Something about the design, or about what the learner has done during a step."""

    @abstractmethod
    def read(self, name: str, goal: Any) -> Any:
        """The goal as written, once it is known that it could be met."""

    @abstractmethod
    def in_words(self, goal: Any, value: Any) -> str:
        """With the progress so far, unless the value is None."""

    def holds(self, goal: Any, value: Any) -> bool:
        return bool(value == goal)


@dataclass(frozen=True)
class _Number(Fact):
    label: str
    style: str = "g"

    def read(self, name: str, goal: Any) -> Any:
        if not isinstance(goal, dict):
            return as_number(name, goal)
        limits = as_record(name, goal, ("at_least", "at_most"))
        return {key: as_number(f'"{key}"', limit) for key, limit in limits.items()}

    def in_words(self, goal: Any, value: Any) -> str:
        limits = goal if isinstance(goal, dict) else {"": goal}
        wanted = ", ".join(f"{key.replace('_', ' ')} {limit:{self.style}}" for key, limit in limits.items())
        progress = "" if value is None else f" (now {value:{self.style}})"
        return f"{self.label}: {wanted.strip() or 'any'}{progress}"

    def holds(self, goal: Any, value: Any) -> bool:
        if not isinstance(goal, dict):
            return bool(value == goal)
        return bool(goal.get("at_least", value) <= value <= goal.get("at_most", value))


@dataclass(frozen=True)
class _Flag(Fact):
    if_true: str
    if_false: str

    def read(self, name: str, goal: Any) -> Any:
        if not isinstance(goal, bool):
            raise InputError(f"{name} must be true or false, not {shown(goal)}")
        return goal

    def in_words(self, goal: Any, value: Any) -> str:
        return self.if_true if goal else self.if_false


@dataclass(frozen=True)
class _OneOf(Fact):
    words: Mapping[str, str]  # by option

    def read(self, name: str, goal: Any) -> Any:
        option = as_text(name, goal).strip().lower()
        if option not in self.words:
            raise InputError(f"{name} cannot be {shown(goal)}; {did_you_mean(option, self.words)}")
        return option

    def in_words(self, goal: Any, value: Any) -> str:
        return self.words[goal]


class _Several(Fact):
    def holds(self, goal: Any, value: Any) -> bool:
        return set(goal) <= set(value)


class _Overlays(_Several):
    def read(self, name: str, goal: Any) -> Any:
        return [Overlay.named(as_text(name, item)) for item in as_list(name, goal)]

    def in_words(self, goal: Any, value: Any) -> str:
        return f"Overlay on: {', '.join(overlay.text for overlay in goal) or 'any'}"


class _SweptKs(_Several):
    def read(self, name: str, goal: Any) -> Any:
        return as_wholes(name, goal)

    def in_words(self, goal: Any, value: Any) -> str:
        return f"A finished sweep with k = {', '.join(map(str, goal))}" if goal else "A finished sweep"


FACTS: Mapping[str, Fact] = {
    "dof": _Number("DOF"),
    "moves": _Number("Moves made"),
    "normalised": _Number("Normalised figure", ".3f"),
    "pieces": _Number("Pieces"),
    "clusters": _Number("Clusters"),
    "redundant_links": _Number("Spare links"),
    "rigid_count": _Number("Rigid cells"),
    "determined_count": _Number("Determined cells"),
    "releasable": _Number("Spare fixed cells"),
    "motions": _Number("Motions"),
    "opened": _Number("Opened", ".0%"),
    "watched_steps": _Number("Step of the run"),
    "watched_runs": _Number("Runs side by side"),
    "overlays": _Overlays(),
    "swept_k": _SweptKs(),
    "rigid": _Flag("The sheet is rigid", "The sheet is floppy"),
    "moved": _Flag("Open the sheet, or pull at it", "Leave the sheet closed"),
    "bent": _Flag("Play a bending motion", "Do not play a bending motion"),
    "replayed": _Flag("Replay the cascade", "Do not replay the cascade"),
    "verdict": _OneOf({verdict: f"The verdict is “{verdict}”" for verdict in VERDICTS}),
    "state": _OneOf(
        {str(state): f"The cut sheet: {state}" for state in State if state is not State.UNJAMMED}
    ),
    "method": _OneOf({str(method): f"The {DEFINITIONS[method].mode} mode" for method in Method}),
    "propagation": _OneOf(
        {str(each): f"{each.capitalize()} propagation" for each in (Propagation.FULL, Propagation.EXACT)}
    ),
    "explained": _OneOf(
        {
            "local": "Ask Why? of an implied cell",
            "exact": "Ask Why? of a cell that geometry determines",
            "other": "Ask Why? of a fixed or a floppy cell",
        }
    ),
}
