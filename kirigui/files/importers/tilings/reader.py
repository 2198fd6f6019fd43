"""A design from the vertices and constraints files of kirigami_sim or PyKirigami."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from kirigui.files.disk import AnyPath, about, read_text
from kirigui.files.exporters.tilings import CONSTRAINTS, VERTICES
from kirigui.files.importers.corners import Corners
from kirigui.files.importers.options import DETECTED, Imported, ImportOptions, UndecidedError
from kirigui.files.importers.tilings.interpretations import TOGETHER, Reading, Source, best_reading
from kirigui.files.importers.tilings.number_lines import read_table
from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels
from kirigui.model.options.choices import Dialect
from kirigui.model.sheets.tiling import tolerance_for
from kirigui.model.wording import pluralize

FACES = {"bottom": 1.0, "top": 2.0, "both": 3.0}


def open_tiling(paths: list[Path], options: ImportOptions) -> Imported:
    vertices, constraints = find_pair(paths)
    imported = import_tiling(vertices, constraints, options)
    title = vertices.stem.replace("vertices", "").strip("_- ") or vertices.resolve().parent.name
    return replace(imported, design=replace(imported.design, title=title))


def import_tiling(vertices: AnyPath, constraints: AnyPath, options: ImportOptions = DETECTED) -> Imported:
    tiles = _source(vertices, {})
    if tiles.table.may_have_heading:  # as a tile, its corners would lie in a line
        tiles = replace(tiles, table=tiles.table.without_heading())
    if not tiles.table.lines:
        raise InputError(f"{vertices}: it holds no tiles")
    links = _source(constraints, FACES)
    if links.table.names_its_rows and links.table.may_have_heading:
        links = replace(links, table=links.table.without_heading())
    reading = best_reading(tiles, links, options)
    if reading.tiles.doubtful.any():
        line = tiles.table.lines[int(reading.tiles.doubtful.argmax())]
        raise UndecidedError(
            f"{vertices}: the zeros that end line {line.number} could be a corner at the origin, or padding",
            "--zeros corner or padding",
            {"A corner": {"zeros_are_padding": False}, "Padding": {"zeros_are_padding": True}},
            usual="A corner",
        )
    with about(vertices):
        design, closed_gaps = _design(reading, options.tolerance)
    dialect = reading.dialect
    is_usual = reading.first_number == dialect.first_number
    read_as = dialect.program if is_usual else f"{dialect.program}, but counting from {reading.first_number}"
    return Imported(design, read_as, tuple(_notes(reading, design, closed_gaps)), dialect)


def _source(path: AnyPath, words: dict[str, float]) -> Source:
    text = read_text(path)
    with about(path):
        return Source(path, read_table(text, words))


def _design(reading: Reading, tolerance: float | None) -> tuple[Design, int]:
    """And how many of its pins had to be pulled together."""
    corners = reading.tiles.corners
    sheet = corners.tiling()
    least_tolerance = 0.0
    is_nearly_pin = (reading.gaps > sheet.snap_distance) & (reading.gaps <= TOGETHER)
    if is_nearly_pin.any():
        least_tolerance = tolerance_for(max(reading.gaps[is_nearly_pin].max(), sheet.rounding))
        sheet = _pulled_together(corners, reading.links[reading.gaps <= TOGETHER]).tiling()
    if tolerance is None:
        tolerance = max(sheet.suggested_tolerance, least_tolerance)
    links = [
        (tile, corner, other, other_corner) for tile, corner, other, other_corner in reading.links.tolist()
    ]
    bars = tuple(dict.fromkeys(link for link in links if sheet.gap(link) > sheet.snap_distance))
    return Design(replace(sheet, bars=bars, tolerance=tolerance)).with_links(links), int(is_nearly_pin.sum())


def _pulled_together(corners: Corners, links: Ints) -> Corners:
    """Linked corners are moved to their mean."""
    tiles, most, axes = corners.points.shape
    groups = component_labels(tiles * most, links[:, ::2] * most + links[:, 1::2])
    sums = np.zeros((groups.max() + 1, axes))
    np.add.at(sums, groups, corners.points.reshape(-1, axes))
    means = sums / np.bincount(groups)[:, None]
    return replace(corners, points=means[groups].reshape(corners.points.shape)).cut_to(corners.counts)


def _notes(reading: Reading, design: Design, closed_gaps: int) -> list[str]:
    notes = []
    if reading.skipped_columns:
        notes.append("A first column that numbers the rows was skipped.")
    if reading.skips_heading:
        notes.append("The first line of the constraints was taken to number the columns.")
    if padded := reading.tiles.padded_with_zeros:
        notes.append(f"The zeros that end {pluralize(padded, 'line')} were taken as padding.")
    if closed_gaps:
        notes.append(f"Corners a little apart were pulled together at {pluralize(closed_gaps, 'link')}.")
    if reading.dialect is Dialect.PYKIRIGAMI and (bars := int(design.sheet.is_bar.sum())):
        notes.append(f"Corners that lie apart are held by {pluralize(bars, 'bar')}.")
    return notes


def find_pair(paths: list[Path]) -> tuple[Path, Path]:
    """The vertices and constraints files, from both, from either, or from their folder."""
    if len(paths) == 1:
        (path,) = paths
        if path.is_dir():
            return path / VERTICES, path / CONSTRAINTS
        paths = [path, _partner(path)]
    if len(paths) != 2:
        raise InputError("a tiling is two files: its vertices and its constraints")
    vertices, constraints = sorted(paths, key=_vertices_first)
    return vertices, constraints


def _partner(path: Path) -> Path:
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
    name = path.name.lower()
    return "constr" in name, "vert" not in name
