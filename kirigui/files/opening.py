"""Opening whatever was dropped on the window or named on the command line."""

import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from kirigui.files import formats
from kirigui.files.disk import first_bytes, starts_with
from kirigui.files.formats import PATTERNS, Format, Kind
from kirigui.files.importers.drawings.strokes import Drawing
from kirigui.files.importers.options import DETECTED, Imported, ImportOptions, in_the_usual_way
from kirigui.files.sniffing import HEAD_BYTES, check_not_foreign, is_ours, pattern_format, unknown_file
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.percolation.results import Results


@dataclass(frozen=True)
class Opened:
    """What a file held, with anything that the user should be told about how it was read."""

    content: Design | Results | Drawing  # a drawing has yet to be traced
    path: Path | None  # where saving it would go; None for an import
    note: str = ""

    @classmethod
    def of(cls, imported: Imported) -> "Opened":
        return cls(imported.design, None, " ".join([f"Read as {imported.read_as}.", *imported.notes]))


def open_any(paths: list[Path], options: ImportOptions | None = None) -> Opened:
    """With options, a choice that they leave open is raised as a question. Without, it goes the usual way."""
    return _open(paths, _pattern_format(paths) or _own_format(paths), options)


def open_import(paths: list[Path], options: ImportOptions | None = None) -> Opened:
    return _open(paths, import_format(paths), options)


def import_format(paths: list[Path]) -> Format:
    """For files that the user says are another tool's: failing all else, they are a tiling."""
    found = _pattern_format(paths)
    if not found and len(paths) == 1 and not re.search("vertices|constraints", paths[0].name):
        is_design = is_ours(first_bytes(paths[0], HEAD_BYTES))
        raise (
            InputError(f"{paths[0]}: it is kirigui's own, and needs no import")
            if is_design
            else unknown_file(paths[0])
        )
    return found or formats.of_kind(Kind.IMPORT)[0]


def _open(paths: list[Path], found: Format, options: ImportOptions | None) -> Opened:
    if found.kind is Kind.IMPORT:
        read = partial(found.read, paths)
        return Opened.of(read(options) if options else in_the_usual_way(read, DETECTED))
    (path,) = paths
    return Opened(found.read(path), None if found.kind is Kind.DRAWING else path)


def _pattern_format(paths: list[Path]) -> Format | None:
    """By its name, unless that is as vague as .txt and the content tells more."""

    def suits(path: Path, found: Format) -> bool:
        return found.is_several_files if path.is_dir() else path.suffix.lower() in found.suffixes

    offered = [found for found in formats.of_kind(*PATTERNS) if found.is_several_files or len(paths) == 1]
    named = next((found for found in offered if all(suits(path, found) for path in paths)), None)
    if len(paths) > 1 or not paths[0].is_file():
        return named
    head = first_bytes(paths[0], HEAD_BYTES)
    if is_ours(head):
        return named
    check_not_foreign(paths[0])
    return named if named and not named.is_several_files else pattern_format(head) or named


def _own_format(paths: list[Path]) -> Format:
    """By its content, so that its name does not matter."""
    if len(paths) > 1:
        raise InputError("open one file at a time, or the two files of a tiling")
    signed = (found for found in formats.of_kind(Kind.DESIGN, Kind.RESULTS) if found.signature)
    return next((found for found in signed if starts_with(paths[0], found.signature)), formats.DESIGN)
