"""Tells what a file is, so that one which cannot be read is refused as that, and not as a broken design."""

import re
from dataclasses import dataclass
from pathlib import Path

from kirigui.files import formats
from kirigui.files.disk import AnyPath, first_bytes
from kirigui.files.formats import PATTERNS, Format
from kirigui.model.errors import InputError

HEAD_BYTES = 4096


@dataclass(frozen=True)
class _Foreign:
    what: str
    suffixes: str
    start: bytes = b""  # a pattern for its first bytes
    advice: str = ""


_FOREIGN = (
    _Foreign(
        "a FOLD file", ".fold", rb'(?s)\W*\{.*"(file_spec|file_creator|vertices_coords)"', "save it as OBJ"
    ),
    _Foreign("an STL mesh", ".stl", rb"solid\b[^\n]*\s+facet", "save the flat pattern as OBJ"),
    _Foreign("a PLY or OFF mesh", ".ply .off", rb"(ply|OFF)\r?\n", "save it as OBJ"),
    _Foreign("a 3D model", ".3mf .gltf .glb .fbx .blend .3dm .step .stp .iges .igs", rb"glTF|ISO-10303"),
    _Foreign(
        "an image",
        " ".join(formats.IMAGE_SUFFIXES),
        rb"(?s)\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*|RIFF....WEBP",
        "to use its shape, choose “Outline from a picture” in the window's Design menu",
    ),
    _Foreign("a PDF or PostScript drawing", ".pdf .ai .eps .ps", rb"%PDF|%!PS", "save it as SVG or DXF"),
    _Foreign("a DWG drawing", ".dwg", rb"AC10\d\d", "save it as DXF"),
    _Foreign("a compressed file", ".gz .svgz .zip", rb"\x1f\x8b", "unpack it"),
    _Foreign("a MATLAB file", ".mat", rb"MATLAB \d", "write its tables as text"),
    _Foreign("a spreadsheet", ".xlsx .xls .ods", advice="save its tables as CSV"),
)


def pattern_format(head: bytes) -> Format | None:
    """Of the patterns that are one file each, the one that this is, by its first bytes."""
    known = (found for found in formats.of_kind(*PATTERNS) if found.looks)
    return next((found for found in known if re.search(found.looks, head)), None)


def check_not_foreign(path: AnyPath) -> None:
    head = first_bytes(path, HEAD_BYTES)
    suffix = Path(path).suffix.lower()
    by_start = (foreign for foreign in _FOREIGN if foreign.start and re.match(foreign.start, head))
    by_name = (foreign for foreign in _FOREIGN if suffix in foreign.suffixes.split())
    if foreign := next(by_start, None) or next(by_name, None):
        advice = f"; {foreign.advice}" if foreign.advice else ""
        raise InputError(f"{path}: it is {foreign.what}, which kirigui does not open{advice}. {_readable()}")


def explain_non_design(path: AnyPath) -> None:
    """For a file that did not load as a design: raises if it is something else."""
    head = first_bytes(path, HEAD_BYTES)
    if is_ours(head):
        return
    check_not_foreign(path)
    suffix = Path(path).suffix.lower()
    text = head.replace(b"\0", b"")  # which is enough for UTF-16
    if not text.strip() or re.match(rb"\W*\{", text):
        return
    if found := pattern_format(head) or formats.by_suffix(*PATTERNS).get(suffix):
        raise InputError(f"{path}: it is no design, but a pattern ({found.name}); `kirigui import` makes one")
    if suffix not in formats.DESIGN.suffixes:
        raise unknown_file(path)


def is_ours(head: bytes) -> bool:
    return b"kirigui-" in head or b"header.json" in head


def unknown_file(path: AnyPath) -> InputError:
    return InputError(f"{path}: it is no file that kirigui knows. {_readable()}")


def _readable() -> str:
    names = ", ".join(f"{found.name} ({found.suffix})" for found in formats.of_kind(*formats.OPENED))
    return f"It opens: {names}"
