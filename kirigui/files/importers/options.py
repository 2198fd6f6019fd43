"""What a person can tell an import, what it asks when the file leaves two readings, and what it gives."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Dialect


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """None leaves a choice to the reader."""

    dialect: Dialect | None = None
    first_number: int | None = None
    zeros_are_padding: bool | None = None
    links_corners: bool | None = None  # of a mesh whose faces share no vertex
    layers: frozenset[str] | None = None
    largest_hinge: float | None = None  # mm
    kerf: float | None = None  # mm
    tolerance: float | None = None


DETECTED = ImportOptions()


@dataclass(frozen=True)
class Imported:
    """A design made from another tool's files, with what to tell the user of how they were read."""

    design: Design
    read_as: str
    notes: tuple[str, ...] = ()
    dialect: Dialect | None = None


class UndecidedError(InputError):
    """The files fit several readings. Each answer is a change to the options."""

    def __init__(self, doubt: str, flags: str, answers: dict[str, dict[str, Any]], usual: str = "") -> None:
        super().__init__(f"{doubt}; choose with {flags}")
        self.doubt = doubt
        self.flags = flags
        self.answers = answers
        self.usual = usual  # the answer that scripts get, with a warning, where there is one


def in_the_usual_way(read: Callable[[ImportOptions], Imported], options: ImportOptions) -> Imported:
    """For where nobody can be asked."""
    try:
        return read(options)
    except UndecidedError as error:
        if not error.usual:
            raise
        imported = in_the_usual_way(read, replace(options, **error.answers[error.usual]))
        warning = f"{error.doubt}. Taken: {error.usual.lower()}. Choose with {error.flags}."
        return replace(imported, notes=(warning, *imported.notes))
