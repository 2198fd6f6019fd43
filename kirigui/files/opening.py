"""Opening whatever was dropped on the window or named on the command line."""

from dataclasses import dataclass, replace
from pathlib import Path

from kirigui.files import formats
from kirigui.files.designs import load_design
from kirigui.files.disk import starts_with
from kirigui.files.formats import Format, Kind
from kirigui.files.results import load_results
from kirigui.files.tilings import find_pair, import_tiling
from kirigui.model.choices import Dialect
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.percolation.results import Results


@dataclass(frozen=True)
class Opened:
    """What a file held, with anything that the user should be told about how it was read."""

    content: Design | Results
    path: Path | None  # where saving it would go; None for an import
    note: str = ""


def open_any(paths: list[Path], dialect: Dialect | None = None) -> Opened:
    found = _named_import(paths) or _own_format(paths)
    opened: Opened = found.read(paths, dialect)
    return opened


def open_import(paths: list[Path], dialect: Dialect | None = None) -> Opened:
    """For files that the user says are another tool's, whatever their names."""
    found = _named_import(paths) or formats.of_kind(Kind.IMPORT)[0]
    opened: Opened = found.read(paths, dialect)
    return opened


def _named_import(paths: list[Path]) -> Format | None:
    def suits(path: Path, found: Format) -> bool:
        return found.reads_folders if path.is_dir() else path.suffix.lower() in found.suffixes

    imports = formats.of_kind(Kind.IMPORT)
    return next((found for found in imports if all(suits(path, found) for path in paths)), None)


def _own_format(paths: list[Path]) -> Format:
    """By its content, so that its name does not matter."""
    if len(paths) > 1:
        raise InputError("open one design or results file at a time")
    signed = (found for found in formats.of_kind(Kind.DESIGN, Kind.RESULTS) if found.signature)
    return next((found for found in signed if starts_with(paths[0], found.signature)), formats.DESIGN)


def open_design(paths: list[Path], _dialect: Dialect | None) -> Opened:
    return Opened(load_design(paths[0]), paths[0])


def open_results(paths: list[Path], _dialect: Dialect | None) -> Opened:
    return Opened(load_results(paths[0]), paths[0])


def open_tiling(paths: list[Path], dialect: Dialect | None) -> Opened:
    vertices, constraints = find_pair(paths)
    imported = import_tiling(vertices, constraints, dialect)
    title = vertices.stem.replace("vertices", "").strip("_- ") or vertices.resolve().parent.name
    note = " ".join([f"Read as {imported.dialect.program}.", *imported.notes])
    return Opened(replace(imported.design, title=title), None, note)
