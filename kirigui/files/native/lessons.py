"""Reading lessons and the gallery of examples, which are data files that an instructor can add to."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from kirigui.files import formats
from kirigui.files.disk import AnyPath, error_context, read_text
from kirigui.files.json_records import as_integers, as_list, as_record, as_text, check_header, parse_json
from kirigui.files.locations import RESOURCES
from kirigui.files.native import designs
from kirigui.files.native.lesson_goals import FACTS
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.percolation.sweeps import Sweep, expand_sweep

FORMAT = "kirigui-lesson"
VERSION = 2  # version 2 adds origami and the goals `state`, `motions`, `opened` and `bent`
EXAMPLES = RESOURCES / "examples"
LESSONS = RESOURCES / "lessons"
TOUR = RESOURCES / "tour.json"


@dataclass(frozen=True)
class Example:
    """An `Example` is a design in the gallery, with its caption."""

    design: Design
    notice: str  # the caption, which says what to look for
    name: str  # its file's name, without the suffix


@dataclass(frozen=True)
class Step:
    """A `Step` is one page of a lesson: its text, the design or sweep that it sets up, and its goals."""

    text: str
    then: str  # replaces the text once the goal is met
    design: Design | None
    sweep: Sweep | None  # the settings to fill the sweep panel with
    until: Mapping[str, Any]  # the goals, by the name of their fact in FACTS

    def is_met(self, facts: Mapping[str, Any]) -> bool:
        """Return whether all the goals of this step of a lesson are met.

        `facts` has the current value of each quantity that a goal can name, such as "dof".
        """
        return all(is_met for _, is_met in self.goals(facts))

    def goals(self, facts: Mapping[str, Any], show_progress: bool = True) -> list[tuple[str, bool]]:
        """Return the description of each goal of this step of a lesson, and whether it is met.

        `facts` has the current value of each quantity that a goal can name, such as "dof"; a missing one
        fails its goal. With `show_progress`, a numeric goal that is not met also shows the current value.
        """
        goals = []
        for name, goal in self.until.items():
            value = facts.get(name)
            is_met = value is not None and FACTS[name].is_met(goal, value)
            progress = value if show_progress and not is_met else None
            goals.append((FACTS[name].describe_goal(goal, progress), is_met))
        return goals


@dataclass(frozen=True)
class Lesson:
    """A `Lesson` is a titled sequence of steps that guides a learner through the application."""

    title: str
    steps: tuple[Step, ...]


def example_design(name: str) -> Design:
    """Load the built-in example design with this name, such as "rotating-squares"."""
    return designs.load_design(EXAMPLES / f"{name}{formats.DESIGN.suffix}")


def load_examples() -> list[Example]:
    """Load all the built-in examples, in the gallery's order."""
    gallery = parse_json(read_text(EXAMPLES / "gallery.json"))
    entries = gallery["examples"]
    return [Example(example_design(entry["file"]), entry["notice"], entry["file"]) for entry in entries]


def built_in_lessons() -> dict[str, Path]:
    """Return the path of each built-in lesson by its title, without loading the lessons' designs."""
    return {parse_json(read_text(path))["title"]: path for path in sorted(LESSONS.glob("*.json"))}


def load_lesson(path: AnyPath) -> Lesson:
    """Read and validate a lesson file, with the designs that it names, or raise `InputError`."""
    text = read_text(path)
    with error_context(path):
        value = parse_json(text)
        check_header(value, FORMAT, VERSION)
        record = as_record("the lesson", value, ("format", "version", "title", "steps"), ("title", "steps"))
        steps = []
        for number, step in enumerate(as_list('"steps"', record["steps"]), 1):
            with error_context(f"step {number}"):
                steps.append(_step_from_json(step, Path(path).parent))
        if not steps:
            raise InputError("it has no steps")
        return Lesson(as_text('"title"', record["title"]), tuple(steps))


def _step_from_json(value: Any, folder: Path) -> Step:
    """Build a lesson's step from its JSON object. Design files are looked up in `folder`."""
    record = as_record("the step", value, ("text", "then", "design", "sweep", "until"), ("text",))
    goals = as_record('"until"', record.get("until", {}), tuple(FACTS))
    until = {name: FACTS[name].parse_goal(f'"{name}"', goal) for name, goal in goals.items()}
    design = _step_design(record["design"], folder) if "design" in record else None
    sweep = _sweep_from_json(record["sweep"]) if "sweep" in record else None
    text = as_text('"text"', record["text"])
    then = as_text('"then"', record.get("then", ""))
    return Step(text, then, design, sweep, until)


def _step_design(value: Any, folder: Path) -> Design:
    """Return the design that a lesson's step sets up.

    `value` is a design's JSON object, the name of a .kiri file in `folder`, or the name of a built-in
    example.
    """
    if not isinstance(value, str):
        return designs.design_from_json(value)
    name = as_text('"design"', value).replace("\0", "")
    if name.lower().endswith(formats.DESIGN.suffix):
        return designs.load_design(folder / name)
    return example_design(name)


def _sweep_from_json(value: Any) -> Sweep:
    """Build the `Sweep` that the "sweep" object of a lesson's step describes, or raise `InputError`."""
    record = as_record('"sweep"', value, ("method", "sizes", "k", "rule"), ("method", "sizes", "k"))
    sizes = as_integers('"sizes"', record["sizes"])
    ks = as_integers('"k"', record["k"])
    method = as_text('"method"', record["method"]).lower()
    rule = as_text('"rule"', record.get("rule", "most")).lower()
    sweep = Sweep(methods=method, sizes=sizes, ks=ks, rules=rule)
    expand_sweep(sweep)  # refuses bad settings on loading, and not halfway through the lesson
    return sweep
