"""Detecting the format of files that were dropped on the window or named in a command, and reading them."""

import re
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from kirigui.files import formats
from kirigui.files.disk import first_bytes, starts_with
from kirigui.files.formats import PATTERN_KINDS, Format, Kind
from kirigui.files.importers.drawings.drawing import Drawing
from kirigui.files.importers.options import (
    AUTO_DETECT,
    ImportOptions,
    ImportResult,
    read_with_default_answers,
)
from kirigui.files.sniffing import (
    HEAD_BYTES,
    is_native_file,
    reject_unsupported_type,
    sniff_pattern_format,
    unknown_file_error,
)
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.percolation.results import Results


@dataclass(frozen=True)
class OpenedFile:
    """An `OpenedFile` is the design, sweep results or drawing in a file, with a note on how it was read.

    Its `path` is where Save would write, and is None for another tool's file.
    """

    content: Design | Results | Drawing  # a drawing has yet to be traced into a design
    path: Path | None  # where Save would write; None for an import
    note: str = ""

    @classmethod
    def from_import(cls, imported: ImportResult) -> "OpenedFile":
        """Wrap an imported design, with a note that joins the remarks on how it was read."""
        return cls(imported.design, None, " ".join([f"Read as {imported.read_as}.", *imported.notes]))


def open_any(paths: list[Path], options: ImportOptions | None = None) -> OpenedFile:
    """Detect the format of one file, or of a pair of text files of tiles and links, and read it.

    If the files are ambiguous and `options` are given, `AmbiguousImportError` is raised so that the user can
    be asked. Without `options`, the default answer is taken where there is one.
    """
    return _read_as(paths, _detect_pattern_format(paths) or _detect_native_format(paths), options)


def open_as_pattern(paths: list[Path], options: ImportOptions | None = None) -> OpenedFile:
    """Read files that the user says are another tool's pattern, as a design or as a drawing of cuts.

    If the files are ambiguous and `options` are given, `AmbiguousImportError` is raised so that the user can
    be asked. Without `options`, the default answer is taken where there is one.
    """
    return _read_as(paths, detect_import_format(paths), options)


def detect_import_format(paths: list[Path]) -> Format:
    """Return the format of files that the user says are another tool's pattern.

    If no format is recognised, several files, or one with "vertices" or "constraints" in its name, are taken
    to be text tables of tiles and links. Any other file raises `InputError`.
    """
    found = _detect_pattern_format(paths)
    if not found and len(paths) == 1 and not re.search("vertices|constraints", paths[0].name):
        is_design = is_native_file(first_bytes(paths[0], HEAD_BYTES))
        raise (
            InputError(f"{paths[0]}: it is kirigui's own, and needs no import")
            if is_design
            else unknown_file_error(paths[0])
        )
    return found or formats.of_kind(Kind.IMPORT)[0]


def _read_as(paths: list[Path], file_format: Format, options: ImportOptions | None) -> OpenedFile:
    """Read the files with the reader of `file_format`.

    `options` steer the import of another tool's files. If they are None, ambiguities take their default
    answers where they have one.
    """
    if file_format.kind is Kind.IMPORT:
        read = partial(file_format.read, paths)
        return OpenedFile.from_import(
            read(options) if options else read_with_default_answers(read, AUTO_DETECT)
        )
    (path,) = paths
    return OpenedFile(file_format.read(path), None if file_format.kind is Kind.DRAWING else path)


def _detect_pattern_format(paths: list[Path]) -> Format | None:
    """Return the importable format (OBJ, SVG, DXF, or text tables of tiles and links) of the files, or None.

    The suffix decides, unless it is unknown or as vague as .txt and the first bytes tell more. A file of a
    known but unsupported type raises `InputError`.
    """

    def matches_name(path: Path, candidate: Format) -> bool:
        """Return whether the path has a suffix of the format, or is a folder that the format allows."""
        return candidate.is_multi_file if path.is_dir() else path.suffix.lower() in candidate.suffixes

    offered = [
        candidate
        for candidate in formats.of_kind(*PATTERN_KINDS)
        if candidate.is_multi_file or len(paths) == 1
    ]
    by_name = next(
        (candidate for candidate in offered if all(matches_name(path, candidate) for path in paths)), None
    )
    if len(paths) > 1 or not paths[0].is_file():
        return by_name
    head = first_bytes(paths[0], HEAD_BYTES)
    if is_native_file(head):
        return by_name
    reject_unsupported_type(paths[0])
    return by_name if by_name and not by_name.is_multi_file else sniff_pattern_format(head) or by_name


def _detect_native_format(paths: list[Path]) -> Format:
    """Return the results format if the one file in `paths` has its magic bytes, and else the design format.

    Several paths raise `InputError`.
    """
    if len(paths) > 1:
        raise InputError("open one file at a time, or the two files of a tiling")
    with_signature = (found for found in formats.of_kind(Kind.DESIGN, Kind.RESULTS) if found.signature)
    return next((found for found in with_signature if starts_with(paths[0], found.signature)), formats.DESIGN)
