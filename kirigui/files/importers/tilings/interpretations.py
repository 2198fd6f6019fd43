"""The ways to read a tiling's two tables, and the choice among them.

Either tool's files turn up with the other's numbering, and x y z taken in pairs can pass for x y. So every
reading is tried, and judged by whether it puts linked corners together.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
import shapely

from kirigui.files.disk import AnyPath, about
from kirigui.files.importers.corners import Corners
from kirigui.files.importers.options import ImportOptions, UndecidedError
from kirigui.files.importers.tilings.number_lines import Line, Table
from kirigui.files.importers.tilings.padding import Unpadded, unpadded
from kirigui.model.arrays import Floats, Ints
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Dialect
from kirigui.model.sheets.tiling import link_fault
from kirigui.model.wording import pluralize

TOGETHER = 0.05  # in edges: nobody means a bar that short
CLEARLY_FEWER = 0.25  # of the links


@dataclass(frozen=True, eq=False)
class Source:
    """One of the two files."""

    path: AnyPath
    table: Table
    skips_a_column: bool = False

    def variants(self) -> list["Source"]:
        """As it stands, and without a first column that may only number the rows."""
        if not self.table.may_have_row_numbers:
            return [self]
        unnumbered = Source(self.path, self.table.without_row_numbers(), skips_a_column=True)
        return [unnumbered] if self.table.names_its_rows else [self, unnumbered]


@dataclass(frozen=True, eq=False)
class Reading:
    """Tiles and links, as one set of conventions has them."""

    dialect: Dialect
    first_number: int
    tiles: Unpadded
    links: Ints  # from 0
    skipped_columns: int
    skips_heading: bool = False  # of the constraints, where it could have been a link

    @cached_property
    def gaps(self) -> Floats:
        """By link, in edges."""
        corners = self.tiles.corners
        ends = corners.points[self.links[:, ::2], self.links[:, 1::2]]
        return np.asarray(np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1) / corners.edge)

    @property
    def share_together(self) -> float:
        return float((self.gaps <= TOGETHER).sum() / max(len(self.links), 1))

    @cached_property
    def makes_tiles(self) -> bool:
        return _makes_tiles(self.tiles.corners)


def _makes_tiles(corners: Corners) -> bool:
    """x y z taken in pairs cross themselves, and x y taken in threes lie in no plane."""
    if corners.points.shape[2] == 3:
        return corners.is_flat
    return bool(shapely.is_valid(shapely.polygons(corners.points)).all())


def best_reading(vertices: Source, constraints: Source, options: ImportOptions) -> Reading:
    groupings = _groupings(vertices, constraints, options.dialect)
    has_triples = any(dialect.dimensions == 3 for dialect, _, _ in groupings)
    readings = []
    errors = []
    for (dialect, tiles, written), links in product(groupings, constraints.variants()):
        usual_first = [dialect.first_number, 1 - dialect.first_number]
        is_suspect = has_triples and dialect.dimensions == 2 and not _makes_tiles(_bare(written))
        for first in usual_first if options.first_number is None else [options.first_number]:
            try:
                with about(links.path):
                    reading = _reading(dialect, first, written, links, options)
            except InputError as error:
                errors.append(((not is_suspect, _sound_lines(links, written, first)), error))
                continue
            if not is_suspect or reading.share_together == 1:
                readings.append(replace(reading, skipped_columns=tiles.skips_a_column + links.skips_a_column))
    if not readings:
        _, of_the_likeliest = max(errors, key=lambda failure: failure[0])
        raise of_the_likeliest
    return _chosen(readings, vertices.path)


def _bare(written: Corners) -> Corners:
    return unpadded(written, np.zeros(written.points.shape[:2], bool), None).corners


def _sound_lines(links: Source, written: Corners, first: int) -> int:
    rows = ([int(value) - first for value in line.values[:4]] for line in links.table.lines)
    return sum(len(row) == 4 and not link_fault(row, written.counts) for row in rows)


def _groupings(
    vertices: Source, constraints: Source, asked: Dialect | None
) -> list[tuple[Dialect, Source, Corners]]:
    """The ways in which the numbers make whole corners."""
    found = [
        (dialect, source, _corners(source, dialect))
        for source, dialect in product(vertices.variants(), [asked] if asked else Dialect)
        if all(_is_tile(line, dialect) for line in source.table.lines)
    ]
    if not found:
        source = vertices.variants()[0]
        raise _no_tile(source, asked or _nearest_dialect(source.table.lines, constraints.table.lines))
    return found


def _is_tile(line: Line, dialect: Dialect) -> bool:
    """Whether it has the numbers for three or more whole corners."""
    corners, left_over = divmod(len(line.values), dialect.dimensions)
    return corners >= 3 and not left_over


def _corners(source: Source, dialect: Dialect) -> Corners:
    lines = source.table.lines
    values = np.array([value for line in lines for value in line.values])
    counts = [len(line.values) // dialect.dimensions for line in lines]
    with about(source.path):
        return Corners.of(values.reshape(-1, dialect.dimensions), counts)


def _no_tile(source: Source, dialect: Dialect) -> InputError:
    line = next(line for line in source.table.lines if not _is_tile(line, dialect))
    axes = " ".join("xyz"[: dialect.dimensions])
    return InputError(
        f"{source.path}: line {line.number}: {pluralize(len(line.values), 'number')} cannot make a tile, "
        f"which in {dialect.program} has {axes} for each of at least 3 corners"
    )


def _nearest_dialect(tiles: list[Line], links: list[Line]) -> Dialect:
    """For files that fit neither: the one whose complaint will make sense."""
    in_pairs = sum(len(line.values) % 2 == 0 for line in tiles)
    in_triples = sum(_is_tile(line, Dialect.PYKIRIGAMI) for line in tiles)
    if in_pairs == in_triples and links:
        counts_from_zero = any(0 in line.values[:4] for line in links)
        names_faces = any(len(line.values) > 4 for line in links)
        return Dialect.PYKIRIGAMI if counts_from_zero or names_faces else Dialect.KIRIGAMI_SIM
    return Dialect.KIRIGAMI_SIM if in_pairs > in_triples else Dialect.PYKIRIGAMI


def _reading(
    dialect: Dialect, first: int, written: Corners, links: Source, options: ImportOptions
) -> Reading:
    """A first line of 0 1 2 3 is a link if it joins corners as the others do, and else a heading."""

    def read(table: Table) -> Reading:
        rows = np.array([_link(line, written, first) for line in table.lines], int).reshape(-1, 4)
        is_linked = np.zeros(written.points.shape[:2], bool)
        is_linked[rows[:, ::2], rows[:, 1::2]] = True
        tiles = unpadded(written, is_linked, options.zeros_are_padding)
        return Reading(dialect, first, tiles, _on_kept_corners(rows, written, tiles.corners), 0)

    if not links.table.may_have_heading:
        return read(links.table)
    headed = replace(read(links.table.without_heading()), skips_heading=True)
    try:
        plain = read(links.table)
    except InputError:
        return headed
    return plain if plain.gaps[0] <= TOGETHER or (headed.gaps > TOGETHER).any() else headed


def _link(line: Line, corners: Corners, first: int) -> list[int]:
    with about(f"line {line.number}"):
        if len(line.values) not in (4, 5):
            found = pluralize(len(line.values), "number")
            raise InputError(f"expected tile corner tile corner, but found {found}")
        if broken := [value for value in line.values if not value.is_integer()]:
            raise InputError(f"{broken[0]} is not a whole number")
        link = [int(value) - first for value in line.values[:4]]
        if fault := link_fault(link, corners.counts, first):
            raise InputError(f"{fault} (counting from {first})")
        return link


def _on_kept_corners(links: Ints, written: Corners, kept: Corners) -> Ints:
    """A link to a repeated corner goes to the one that it repeats."""
    tiles = links[:, ::2]
    corners = links[:, 1::2]
    repeats_first = (written.points[tiles, corners] == written.points[tiles, 0]).all(axis=2)
    original = np.where(repeats_first, 0, kept.counts[tiles] - 1)
    moved = links.copy()
    moved[:, 1::2] = np.where(corners < kept.counts[tiles], corners, original)
    return moved


def _chosen(readings: list[Reading], path: AnyPath) -> Reading:
    best_share = max(reading.share_together for reading in readings)
    least_share = 1 if best_share == 1 else best_share - CLEARLY_FEWER
    tests: list[Callable[[Reading], bool]] = [
        lambda reading: reading.share_together >= least_share,
        lambda reading: reading.makes_tiles,
        lambda reading: not reading.skipped_columns,
    ]
    for passes in tests:
        readings = list(filter(passes, readings)) or readings
    if len({reading.dialect for reading in readings}) > 1:
        raise UndecidedError(
            f"{path}: the files fit both kirigami_sim (x y) and PyKirigami (x y z)",
            f"--dialect {' or '.join(Dialect)}",
            {dialect.program: {"dialect": dialect} for dialect in Dialect},
        )
    usual, *others = readings
    if len(usual.links) and any(other.first_number != usual.first_number for other in others):
        raise UndecidedError(
            f"{path}: its constraints fit tiles and corners counted from 0 as well as from 1",
            "--count-from 0 or 1",
            {
                f"From {first}": {"first_number": first}
                for first in (usual.first_number, 1 - usual.first_number)
            },
            usual=f"From {usual.first_number}",
        )
    return usual
