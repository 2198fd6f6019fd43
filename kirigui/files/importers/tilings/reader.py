"""Importing a design from the vertices and constraints files of kirigami_sim or PyKirigami."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from kirigui.files.disk import AnyPath, error_context, read_text
from kirigui.files.exporters.tilings import CONSTRAINTS, VERTICES
from kirigui.files.importers.corners import TileCorners
from kirigui.files.importers.options import AUTO_DETECT, AmbiguousImportError, ImportOptions, ImportResult
from kirigui.files.importers.precision import tolerance_for
from kirigui.files.importers.tilings.interpretations import (
    MAX_PIN_GAP,
    Interpretation,
    TableFile,
    best_interpretation,
)
from kirigui.files.importers.tilings.number_tables import parse_table
from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels
from kirigui.model.options.choices import Dialect
from kirigui.model.wording import pluralize

# Allowed in the fifth column of PyKirigami's constraints.
FACE_WORDS = {"bottom": 1.0, "top": 2.0, "both": 3.0}


def open_tiling(paths: list[Path], options: ImportOptions) -> ImportResult:
    """Import a design from the text files of tiles and of links that kirigami_sim or PyKirigami reads.

    `paths` has both files, either one of them, or their folder. The design's title comes from their name.
    """
    vertices, constraints = find_tiling_files(paths)
    imported = import_tiling(vertices, constraints, options)
    title = vertices.stem.replace("vertices", "").strip("_- ") or vertices.resolve().parent.name
    return replace(imported, design=replace(imported.design, title=title))


def import_tiling(
    vertices: AnyPath, constraints: AnyPath, options: ImportOptions = AUTO_DETECT
) -> ImportResult:
    """Import a design from a text file of tiles (`vertices`) and one of links (`constraints`).

    Unless `options` say, it is detected whether corners are x y (kirigami_sim) or x y z (PyKirigami), whether
    indices count from 0 or 1, and whether trailing zeros only pad a row. Headings are skipped. Linked corners
    that coincide become pins, and the others rigid bars. Files that can be read in several ways raise
    `AmbiguousImportError`, and invalid ones `InputError`.
    """
    tiles = _read_table_file(vertices, {})
    if tiles.table.may_have_heading:  # as a tile, its corners would lie in a line
        tiles = replace(tiles, table=tiles.table.without_heading())
    if not tiles.table.lines:
        raise InputError(f"{vertices}: it holds no tiles")
    links = _read_table_file(constraints, FACE_WORDS)
    if links.table.has_index_column and links.table.may_have_heading:
        links = replace(links, table=links.table.without_heading())
    interpretation = best_interpretation(tiles, links, options)
    if interpretation.tiles.is_doubtful.any():
        line = tiles.table.lines[int(interpretation.tiles.is_doubtful.argmax())]
        raise AmbiguousImportError(
            f"{vertices}: the zeros that end line {line.number} could be a corner at the origin, or padding",
            "--zeros corner or padding",
            {"A corner": {"zeros_are_padding": False}, "Padding": {"zeros_are_padding": True}},
            default_answer="A corner",
        )
    with error_context(vertices):
        design, closed_gaps = _build_design(interpretation, options.tolerance)
    dialect = interpretation.dialect
    has_default_numbering = interpretation.first_number == dialect.first_number
    read_as = (
        dialect.program
        if has_default_numbering
        else f"{dialect.program}, but counting from {interpretation.first_number}"
    )
    return ImportResult(design, read_as, tuple(_import_notes(interpretation, design, closed_gaps)), dialect)


def _read_table_file(path: AnyPath, words: dict[str, float]) -> TableFile:
    """Read a file as a table of numbers. `words` maps the words that are allowed to their numbers."""
    text = read_text(path)
    with error_context(path):
        return TableFile(path, parse_table(text, words))


def _build_design(interpretation: Interpretation, tolerance: float | None) -> tuple[Design, int]:
    """Return the design with these imported tiles and links, and how many links had a small gap closed.

    Linked corners that nearly coincide are moved together, and those further apart are joined by a bar.
    `tolerance` is for numerical rank; None infers it from the coordinates' digits and the closed gaps.
    """
    corners = interpretation.tiles.corners
    sheet = corners.to_tiling()
    min_tolerance = 0.0
    is_nearly_pin = (interpretation.gaps > sheet.snap_distance) & (interpretation.gaps <= MAX_PIN_GAP)
    if is_nearly_pin.any():
        min_tolerance = tolerance_for(max(interpretation.gaps[is_nearly_pin].max(), sheet.precision.rounding))
        sheet = _snap_linked_corners(
            corners, interpretation.links[interpretation.gaps <= MAX_PIN_GAP]
        ).to_tiling()
    if tolerance is None:
        tolerance = max(sheet.precision.suggested_tolerance, min_tolerance)
    links = [
        (tile, corner, other, other_corner)
        for tile, corner, other, other_corner in interpretation.links.tolist()
    ]
    bars = tuple(dict.fromkeys(link for link in links if sheet.gap(link) > sheet.snap_distance))
    sheet = replace(sheet.with_bars(bars), tolerance=tolerance)
    return Design(sheet).with_links(links), int(is_nearly_pin.sum())


def _snap_linked_corners(corners: TileCorners, links: Ints) -> TileCorners:
    """Return the corners with each group of linked ones moved to its mean position.

    `links` is [link, (tile, corner, tile, corner)].
    """
    tiles, max_corners, axes = corners.points.shape
    groups = component_labels(tiles * max_corners, links[:, ::2] * max_corners + links[:, 1::2])
    sums = np.zeros((groups.max() + 1, axes))
    np.add.at(sums, groups, corners.points.reshape(-1, axes))
    means = sums / np.bincount(groups)[:, None]
    return replace(corners, points=means[groups].reshape(corners.points.shape)).truncate(corners.counts)


def _import_notes(interpretation: Interpretation, design: Design, closed_gaps: int) -> list[str]:
    """Return sentences that tell the user what was skipped, removed or adjusted in importing the design.

    `closed_gaps` is the number of links whose two corners were moved together.
    """
    notes = []
    if interpretation.skipped_columns:
        notes.append("A first column that numbers the rows was skipped.")
    if interpretation.skips_heading:
        notes.append("The first line of the constraints was taken to number the columns.")
    if padded := interpretation.tiles.padded_with_zeros:
        notes.append(f"The zeros that end {pluralize(padded, 'line')} were taken as padding.")
    if closed_gaps:
        notes.append(f"Corners a little apart were pulled together at {pluralize(closed_gaps, 'link')}.")
    if interpretation.dialect is Dialect.PYKIRIGAMI and (bars := int(design.sheet.is_bar.sum())):
        notes.append(f"Corners that lie apart are held by {pluralize(bars, 'bar')}.")
    return notes


def find_tiling_files(paths: list[Path]) -> tuple[Path, Path]:
    """Return the paths of the files of tiles ("vertices") and of links ("constraints"), in that order.

    `paths` has both, either one, or their folder. The files are told apart by their names.
    """
    if len(paths) == 1:
        (path,) = paths
        if path.is_dir():
            return path / VERTICES, path / CONSTRAINTS
        paths = [path, _companion_file(path)]
    if len(paths) != 2:
        raise InputError("a tiling is two files: its vertices and its constraints")
    vertices, constraints = sorted(paths, key=_vertices_first)
    return vertices, constraints


def _companion_file(path: Path) -> Path:
    """Return the other file of a pair, by swapping "vertices" and "constraints" in the name of `path`.

    Raise `InputError` if there is no such file.
    """
    if "vertices" in path.name:
        name = path.name.replace("vertices", "constraints")
    else:
        name = path.name.replace("constraints", "vertices")
    if name == path.name or not path.with_name(name).exists():
        raise InputError(
            f"a tiling is two files, vertices and constraints; choose both along with {path.name}"
        )
    return path.with_name(name)


def _vertices_first(path: Path) -> tuple[bool, bool]:
    """Return a sort key that puts a vertices file before a constraints file, by their names."""
    name = path.name.lower()
    return "constr" in name, "vert" not in name
