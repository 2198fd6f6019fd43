"""Design files (*.kiri), which are JSON that a person can read, diff and type."""

import json
from dataclasses import replace
from pathlib import Path
from typing import Any

from kirigui.files.disk import AnyPath, error_context, read_text, write_text
from kirigui.files.importers.precision import tiling_from_polygons
from kirigui.files.json_records import (
    as_bool,
    as_integer,
    as_integers,
    as_list,
    as_number,
    as_record,
    as_text,
    check_header,
    parse_json,
)
from kirigui.files.sniffing import reject_if_not_design
from kirigui.model.designs.design import Design, check_method
from kirigui.model.errors import InputError
from kirigui.model.methods.registry import MOVE_KEYS, methods_on
from kirigui.model.options.choices import Grid, Method, Propagation
from kirigui.model.options.cut_options import PRESETS, CutOptions
from kirigui.model.sheets.grids import make_lattice
from kirigui.model.sheets.sheet import Sheet
from kirigui.model.sheets.tiling import Polygon
from kirigui.model.sheets.topology import Link

FORMAT = "kirigui-design"
VERSION = 3  # the newest format version that can be read
HEAD_KEYS = ("format", "version", "title", "method", "lattice", "propagation", "cut", "uncut")
# From each key in the file to its field of CutOptions.
CUT_LENGTHS = {f"{name}_mm": name for name in ("tile", "hinge", "kerf", "relief")}


def load_design(path: AnyPath) -> Design:
    """Read a design file (.kiri) and return its `Design`.

    A file that is unreadable, invalid or of another type raises an `InputError` that names the file and the
    cause. `save_design` has an example.
    """
    try:
        text = read_text(path)
        with error_context(path):
            return parse_design(text)
    except InputError:
        if Path(path).is_file():  # a pipe cannot be read again
            reject_if_not_design(path)
        raise


def save_design(design: Design, path: AnyPath) -> None:
    """Write `design` to a design file (.kiri), replacing any file at `path` atomically.

    A failure to write raises `InputError`.

    >>> import tempfile, kirigui
    >>> design = kirigui.new_design(2).with_links([[0, 1, 1, 0]])
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save_design(design, f"{folder}/flap.kiri")
    ...     load_design(f"{folder}/flap.kiri") == design
    True
    """
    write_text(path, serialize_design(design))


def parse_design(text: str) -> Design:
    """Return the design in the text of a design file, or raise `InputError`."""
    value = parse_json(text)
    check_header(value, FORMAT, VERSION)
    return design_from_json(value)


def design_from_json(value: Any) -> Design:
    """Build a design from the parsed JSON object of a design file, or raise `InputError`.

    Its "format" and "version" are not checked.
    """
    keys = (*HEAD_KEYS, *MOVE_KEYS, "other_methods")
    record = as_record("the design", value, keys, required=("method", "lattice"))
    sheet = sheet_from_json(record["lattice"])
    method = Method.named(record["method"])
    propagation = Propagation.named(record.get("propagation", "full"))
    check_method(sheet, method, propagation)
    design = Design(sheet, method, title=as_text('"title"', record.get("title", "")))
    if "cut" in record:
        design = replace(design, cut=_cut_options_from_json(record["cut"]))
    with error_context('"uncut"'):
        regions = as_list("it", record.get("uncut", []))
        design = design.with_regions(frozenset(as_integers("a region", region)) for region in regions)
    other_methods = [other for other in Method if other is not method]
    others = as_record('"other_methods"', record.get("other_methods", {}), other_methods)
    for name, moves in others.items():
        with error_context(f'"{name}" in "other_methods"'):
            design = design.with_method(Method.named(name))
            design = _with_moves_from_json(design, as_record("it", moves, MOVE_KEYS))
    return _with_moves_from_json(replace(design, method=method, propagation=propagation), record)


def _cut_options_from_json(value: Any) -> CutOptions:
    """Build the tile size, hinge width and other `CutOptions` from the "cut" object of a design file.

    Missing keys come from the named set of values under its "preset", or else from the defaults.
    """
    record = as_record('"cut"', value, (*CUT_LENGTHS, "page", "preset"))
    with error_context('"cut"'):
        preset = as_text('"preset"', record.get("preset", "")).strip().lower()
        if preset and preset not in PRESETS:
            raise InputError(f"unknown preset {preset!r}; use {', '.join(PRESETS)}")
        start = PRESETS.get(preset, CutOptions())
        lengths: dict[str, Any] = {
            name: as_number(f'"{key}"', record[key]) for key, name in CUT_LENGTHS.items() if key in record
        }
        page = as_text('"page"', record.get("page", start.page)).strip().lower()
        return replace(start, page=page, **lengths)


def _cut_options_to_json(cut: CutOptions) -> dict[str, Any]:
    """Return the "cut" object of a design file: the lengths in mm, the page and the preset's name."""
    lengths = {key: getattr(cut, name) for key, name in CUT_LENGTHS.items()}
    return {**lengths, "page": cut.page, "preset": cut.preset}


def _with_moves_from_json(design: Design, record: dict[str, Any]) -> Design:
    """Return the design with the moves (its links, or what it fixes) that a design file's object lists.

    The keys for every way of making a sheet rigid are read from `record`, and its other keys are ignored.
    """
    for name, key in MOVE_KEYS.items():
        value = record.get(name, [])
        if key.entry_noun:  # Errors then name the entry, so they need not name the key.
            design = design.with_entries(key, _links_from_json(key.entry_noun, value))
        else:
            with error_context(f'"{name}"'):
                design = design.with_entries(key, as_integers("the list", value))
    return design


def _links_from_json(noun: str, value: Any) -> list[Link]:
    """Read a JSON list of [tile, corner, tile, corner]. Errors call each item `noun`: "link" or "bar"."""
    links = []
    for position, item in enumerate(as_list(f'"{noun}s"', value), 1):
        tile, corner, other_tile, other_corner = as_integers(f"{noun} {position}", item, 4)
        links.append((tile, corner, other_tile, other_corner))
    return links


def sheet_from_json(value: Any) -> Sheet:
    """Build a sheet from a file's "lattice" object, which describes a regular grid or a list of polygons.

    An invalid one raises `InputError`.
    """
    is_tiling = isinstance(value, dict) and str(value.get("kind")).strip().lower() == "tiling"
    return _tiling_from_json(value) if is_tiling else _lattice_from_json(value)


def _lattice_from_json(value: Any) -> Sheet:
    """Build a regular sheet from a file's "lattice" object.

    That gives the kind of grid, its rows and columns, the omitted tiles, their aspect ratio, and whether the
    sheet is rolled into a tube.
    """
    keys = ("kind", "rows", "cols", "omit", "aspect", "tube")
    record = as_record('"lattice"', value, keys, required=("rows", "cols"))
    rows = as_integer('"rows"', record["rows"])
    cols = as_integer('"cols"', record["cols"])
    with error_context('"lattice"'):
        grid = Grid.named(record.get("kind", "square"))
        omit = as_integers('"omit"', record.get("omit", []))
        aspect = as_number('"aspect"', record["aspect"]) if "aspect" in record else None
        sheet = replace(make_lattice(rows, cols, grid, aspect=aspect), omit=frozenset(omit))
        return sheet.rolled() if as_bool('"tube"', record.get("tube", False)) else sheet


def _tiling_from_json(value: Any) -> Sheet:
    """Build a sheet of arbitrary polygons from a file's "lattice" object.

    It lists the tiles, and any bars (links between corners that lie apart). Without a "tolerance" for
    numerical rank, one is inferred from the coordinates' digits.
    """
    record = as_record('"lattice"', value, ("kind", "tiles", "bars", "tolerance"), required=("tiles",))
    tiles = as_list('"tiles"', record["tiles"])
    polygons = tuple(_polygon_from_json(tile, corners) for tile, corners in enumerate(tiles))
    bars = _links_from_json("bar", record.get("bars", []))
    tiling = tiling_from_polygons(polygons, tuple(bars))
    tolerance = record.get("tolerance", tiling.precision.suggested_tolerance)
    return replace(tiling, tolerance=as_number('"tolerance"', tolerance))


def _polygon_from_json(tile: int, value: Any) -> Polygon:
    """Read the [x, y] corners of one tile. The number `tile` is only for error messages."""
    corners = [as_list(f"a corner of tile {tile}", corner) for corner in as_list(f"tile {tile}", value)]
    if any(len(corner) != 2 for corner in corners):
        raise InputError(f"each corner of tile {tile} must be [x, y]")
    name = f"a coordinate of tile {tile}"
    return tuple((as_number(name, x), as_number(name, y)) for x, y in corners)


def _moves_to_json(design: Design) -> dict[str, Any]:
    """Return the design's moves (its links, or the tiles, holes or faces that it fixes) by their file keys.

    Only those of `design.method`, its current way of making the sheet rigid, are included.
    """
    moves = design.definition.moves
    return {key.name: design.entries(key) for key in (*moves.keys, *moves.empty_keys)}


def serialize_design(design: Design) -> str:
    """Return the text of the design's file, marked with the lowest format version that can hold it."""
    others = [
        design.with_method(method) for method in methods_on(design.sheet) if method is not design.method
    ]
    others = [other for other in others if len(other.user_moves)]
    method_versions = (each.definition.format_version for each in (design, *others))
    version = max(2 if design.cut or design.uncut else 1, design.sheet.format_version, *method_versions)
    record: dict[str, Any] = {"format": FORMAT, "version": version}
    if design.title:
        record["title"] = design.title
    record["method"] = str(design.method)
    record["lattice"] = design.sheet.file_record()
    if design.definition.propagations or design.propagation is not Propagation.FULL:
        record["propagation"] = str(design.propagation)
    if design.cut:
        record["cut"] = _cut_options_to_json(design.cut)
    if design.uncut:
        record["uncut"] = [sorted(region) for region in design.uncut]
    record |= _moves_to_json(design)
    if others:
        record["other_methods"] = {str(other.method): _moves_to_json(other) for other in others}
    return _format_json(record) + "\n"


def _format_json(value: Any, indent: str = "") -> str:
    """Format a value as JSON with one link or tile on each line, so that a diff shows just what changed.

    `indent` is the indentation of the line on which the value starts.
    """
    inner = indent + "  "
    if isinstance(value, dict) and any(isinstance(item, dict | list | tuple) for item in value.values()):
        lines = [f'{inner}"{key}": {_format_json(item, inner)}' for key, item in value.items()]
        return "{\n" + ",\n".join(lines) + f"\n{indent}}}"
    if isinstance(value, list | tuple) and value and isinstance(value[0], list | tuple):
        lines = [inner + json.dumps(item) for item in value]
        return "[\n" + ",\n".join(lines) + f"\n{indent}]"
    return json.dumps(value, ensure_ascii=False)
