"""Identifying a file by its first bytes and its suffix, so that a refusal can say what the file really is."""

import re
from dataclasses import dataclass
from pathlib import Path

from kirigui.files import formats
from kirigui.files.disk import AnyPath, first_bytes
from kirigui.files.formats import PATTERN_KINDS, Format
from kirigui.model.errors import InputError

HEAD_BYTES = 4096  # how much of a file's start is examined


@dataclass(frozen=True)
class _UnsupportedType:
    """A file type that kirigui recognises but cannot open, with advice for the user."""

    description: str  # such as "an STL mesh"
    suffixes: str  # separated by spaces
    magic: bytes = b""  # a regular expression for its first bytes
    advice: str = ""


_UNSUPPORTED_TYPES = (
    _UnsupportedType(
        "a FOLD file", ".fold", rb'(?s)\W*\{.*"(file_spec|file_creator|vertices_coords)"', "save it as OBJ"
    ),
    _UnsupportedType("an STL mesh", ".stl", rb"solid\b[^\n]*\s+facet", "save the flat pattern as OBJ"),
    _UnsupportedType("a PLY or OFF mesh", ".ply .off", rb"(ply|OFF)\r?\n", "save it as OBJ"),
    _UnsupportedType(
        "a 3D model", ".3mf .gltf .glb .fbx .blend .3dm .step .stp .iges .igs", rb"glTF|ISO-10303"
    ),
    _UnsupportedType(
        "an image",
        " ".join(formats.IMAGE_SUFFIXES),
        rb"(?s)\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP",
        "to use its shape, choose “Outline from a picture” in the window's Design menu",
    ),
    _UnsupportedType(
        "a PDF or PostScript drawing", ".pdf .ai .eps .ps", rb"%PDF|%!PS", "save it as SVG or DXF"
    ),
    _UnsupportedType("a DWG drawing", ".dwg", rb"AC10\d\d", "save it as DXF"),
    _UnsupportedType("a compressed file", ".gz .svgz .zip", rb"\x1f\x8b", "unpack it"),
    _UnsupportedType("a MATLAB file", ".mat", rb"MATLAB \d", "write its tables as text"),
    _UnsupportedType("a spreadsheet", ".xlsx .xls .ods", advice="save its tables as CSV"),
)


def sniff_pattern_format(head: bytes) -> Format | None:
    """Return the importable format (such as OBJ, SVG or DXF) that a file's first bytes show, or None."""
    known = (found for found in formats.of_kind(*PATTERN_KINDS) if found.content_pattern)
    return next((found for found in known if re.search(found.content_pattern, head)), None)


def reject_unsupported_type(path: AnyPath) -> None:
    """Raise an `InputError` with advice if the file is of a known type that cannot be opened, such as STL."""
    head = first_bytes(path, HEAD_BYTES)
    suffix = Path(path).suffix.lower()
    by_magic = (
        file_type for file_type in _UNSUPPORTED_TYPES if file_type.magic and re.match(file_type.magic, head)
    )
    by_name = (file_type for file_type in _UNSUPPORTED_TYPES if suffix in file_type.suffixes.split())
    if file_type := next(by_magic, None) or next(by_name, None):
        advice = f"; {file_type.advice}" if file_type.advice else ""
        raise InputError(
            f"{path}: it is {file_type.description}, which kirigui does not open{advice}. "
            f"{_openable_formats_text()}"
        )


def reject_if_not_design(path: AnyPath) -> None:
    """Raise an `InputError` that says what a file is, if it failed to load because it is not a design.

    Return normally if it looks like a damaged design, so that the caller can raise the original error.
    """
    head = first_bytes(path, HEAD_BYTES)
    if is_native_file(head):
        return
    reject_unsupported_type(path)
    suffix = Path(path).suffix.lower()
    text = head.replace(b"\0", b"")  # dropping the zeros is enough to read ASCII text in UTF-16
    if not text.strip() or re.match(rb"\W*\{", text):
        return
    if found := sniff_pattern_format(head) or formats.by_suffix(*PATTERN_KINDS).get(suffix):
        raise InputError(f"{path}: it is no design, but a pattern ({found.name}); `kirigui import` makes one")
    if suffix not in formats.DESIGN.suffixes:
        raise unknown_file_error(path)


def is_native_file(head: bytes) -> bool:
    """Return whether a file's first bytes look like one of kirigui's own: a design, a lesson or results."""
    return b"kirigui-" in head or b"header.json" in head


def unknown_file_error(path: AnyPath) -> InputError:
    """Return the error for a file of no known type, which lists the formats that can be opened."""
    return InputError(f"{path}: it is no file that kirigui knows. {_openable_formats_text()}")


def _openable_formats_text() -> str:
    """Return a sentence that lists the formats that kirigui can open, with their suffixes."""
    names = ", ".join(f"{found.name} ({found.suffix})" for found in formats.of_kind(*formats.OPENABLE_KINDS))
    return f"It opens: {names}"
