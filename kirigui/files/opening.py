"""Opening whatever was dropped on the window or named on the command line."""

from dataclasses import dataclass, replace
from pathlib import Path

from kirigui.files.designs import load_design
from kirigui.files.results import is_results_file, load_results
from kirigui.files.tilings import NAMES, find_pair, import_tiling
from kirigui.model.choices import Dialect
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.percolation.results import Results

TILING_SUFFIXES = (".txt", ".csv", ".dat")


@dataclass(frozen=True)
class Opened:
    content: Design | Results
    path: Path | None  # where saving it would go; None for an import
    note: str = ""


def open_any(paths: list[Path], dialect: Dialect | None = None) -> Opened:
    if all(path.is_dir() or path.suffix.lower() in TILING_SUFFIXES for path in paths):
        return open_tiling(paths, dialect)
    if len(paths) > 1:
        raise InputError("open one design or results file at a time")
    return Opened((load_results if is_results_file(paths[0]) else load_design)(paths[0]), paths[0])


def open_tiling(paths: list[Path], dialect: Dialect | None = None) -> Opened:
    vertices, constraints = find_pair(paths)
    imported = import_tiling(vertices, constraints, dialect)
    title = vertices.stem.replace("vertices", "").strip("_- ") or vertices.resolve().parent.name
    return Opened(
        replace(imported.design, title=title),
        None,
        " ".join([f"Read as {NAMES[imported.dialect]}.", *imported.notes]),
    )
