"""The possible interpretations of a tiling's two tables, and the choice among them.

Either program's files turn up with the other's numbering, and x y z taken in pairs can pass for x y. So every
interpretation is tried, and judged by whether it makes linked corners coincide.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np
import shapely

from kirigui.files.disk import AnyPath, error_context
from kirigui.files.importers.corners import TileCorners
from kirigui.files.importers.options import AmbiguousImportError, ImportOptions
from kirigui.files.importers.tilings.number_tables import Line, Table
from kirigui.files.importers.tilings.padding import UnpaddedTiles, remove_padding
from kirigui.model.arrays import Floats, Ints
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Dialect
from kirigui.model.sheets.topology import why_link_invalid
from kirigui.model.wording import pluralize

MAX_PIN_GAP = 0.05  # in edges: closer linked corners are a pin, since nobody means a bar that short
PIN_FRACTION_MARGIN = 0.25  # an interpretation this far below the best fraction of pins is dropped


@dataclass(frozen=True, eq=False)
class TableFile:
    """A `TableFile` is the path and the parsed numbers of one of the two text files of an imported sheet.

    Those are the *vertices* file, with a tile on each line, and the *constraints* file, with a link on each.
    """

    path: AnyPath
    table: Table
    skips_a_column: bool = False  # whether a first column of row numbers was removed

    def variants(self) -> list["TableFile"]:
        """Return the ways to read the table: as it is, or without a first column that may number the rows."""
        if not self.table.may_have_row_numbers:
            return [self]
        unnumbered = TableFile(self.path, self.table.without_row_numbers(), skips_a_column=True)
        return [unnumbered] if self.table.has_index_column else [self, unnumbered]


@dataclass(frozen=True, eq=False)
class Interpretation:
    """An `Interpretation` is the tiles and links that a pair of text files give under one set of conventions.

    The conventions are the simulator that wrote them (`dialect`, which has x y or x y z), whether indices
    count from 0 or 1 (`first_number`), and whether row numbers or a heading were skipped.
    """

    dialect: Dialect
    first_number: int  # whether the files count from 0 or 1
    tiles: UnpaddedTiles
    links: Ints  # [link, (tile, corner, tile, corner)], counted from 0
    skipped_columns: int  # how many of the two files lost a column of row numbers
    skips_heading: bool = False  # whether a first line of constraints, 0 1 2 3, was taken as a heading

    @cached_property
    def gaps(self) -> Floats:
        """The distance between the two corners of each link, in units of the median edge."""
        corners = self.tiles.corners
        ends = corners.points[self.links[:, ::2], self.links[:, 1::2]]
        return np.asarray(np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1) / corners.median_edge)

    @property
    def pin_fraction(self) -> float:
        """The fraction of the links whose two corners coincide, to within `MAX_PIN_GAP` median edges."""
        return float((self.gaps <= MAX_PIN_GAP).sum() / max(len(self.links), 1))

    @cached_property
    def has_valid_tiles(self) -> bool:
        """Whether the tiles are plausible: simple polygons if they are 2D, or in one plane if they are 3D."""
        return _are_valid_tiles(self.tiles.corners)


def _are_valid_tiles(corners: TileCorners) -> bool:
    """Return whether 2D tiles are all simple polygons, or 3D tiles all lie in one plane.

    This exposes a file's numbers being grouped wrongly into corners: x y z taken in pairs make tiles that
    cross themselves, and x y taken in threes lie in no plane.
    """
    if corners.points.shape[2] == 3:
        return corners.is_flat
    return bool(shapely.is_valid(shapely.polygons(corners.points)).all())


def best_interpretation(
    vertices: TableFile, constraints: TableFile, options: ImportOptions
) -> Interpretation:
    """Return the likeliest reading of a file of tiles (`vertices`) and a file of links (`constraints`).

    Corners are tried as x y and as x y z, and indices as counting from 0 and from 1, unless `options` fix
    these. Readings in which linked corners coincide are preferred. If none works, the `InputError` of the one
    that came closest is raised. A tie raises `AmbiguousImportError`.
    """
    groupings = _corner_groupings(vertices, constraints, options.dialect)
    has_triples = any(dialect.dimensions == 3 for dialect, _, _ in groupings)
    candidates = []
    errors = []
    for (dialect, tiles, raw_corners), links in product(groupings, constraints.variants()):
        first_numbers = [dialect.first_number, 1 - dialect.first_number]
        is_suspect = (
            has_triples and dialect.dimensions == 2 and not _are_valid_tiles(_strip_padding(raw_corners))
        )
        for first_index in first_numbers if options.first_number is None else [options.first_number]:
            try:
                with error_context(links.path):
                    candidate = _interpret(dialect, first_index, raw_corners, links, options)
            except InputError as error:
                errors.append(((not is_suspect, _count_valid_links(links, raw_corners, first_index)), error))
                continue
            if not is_suspect or candidate.pin_fraction == 1:
                candidates.append(
                    replace(candidate, skipped_columns=tiles.skips_a_column + links.skips_a_column)
                )
    if not candidates:
        _, likeliest_error = max(errors, key=lambda failure: failure[0])
        raise likeliest_error
    return _choose_interpretation(candidates, vertices.path)


def _strip_padding(raw_corners: TileCorners) -> TileCorners:
    """Return the tiles without the repeated corners and zeros that only fill out their rows in the file.

    They are judged without the links, which could show that a corner at the origin is real.
    """
    return remove_padding(raw_corners, np.zeros(raw_corners.points.shape[:2], bool), None).corners


def _count_valid_links(links: TableFile, raw_corners: TileCorners, first_index: int) -> int:
    """Count the lines of `links` that name a possible link between corners of the tiles `raw_corners`.

    The file is taken to count tiles and corners from `first_index`.
    """
    rows = ([int(value) - first_index for value in line.values[:4]] for line in links.table.lines)
    return sum(len(row) == 4 and not why_link_invalid(row, raw_corners.counts) for row in rows)


def _corner_groupings(
    vertices: TableFile, constraints: TableFile, asked: Dialect | None
) -> list[tuple[Dialect, TableFile, TileCorners]]:
    """Return each way to group the numbers in the tiles' file (`vertices`) into corners of x y or x y z.

    Each way is the simulator whose format that is, the table with or without its first column, and the
    corners. If a simulator is `asked` for, only its format is tried. If no way fits, `InputError` is raised;
    the links' file (`constraints`) only helps to word it.
    """
    found = [
        (dialect, source, _group_into_corners(source, dialect))
        for source, dialect in product(vertices.variants(), [asked] if asked else Dialect)
        if all(_is_tile(line, dialect) for line in source.table.lines)
    ]
    if not found:
        source = vertices.variants()[0]
        raise _bad_tile_error(source, asked or _nearest_dialect(source.table.lines, constraints.table.lines))
    return found


def _is_tile(line: Line, dialect: Dialect) -> bool:
    """Return whether a line's numbers make three or more whole corners, with none left over.

    A corner is x y or x y z, as the simulator `dialect` writes it.
    """
    corners, left_over = divmod(len(line.values), dialect.dimensions)
    return corners >= 3 and not left_over


def _group_into_corners(source: TableFile, dialect: Dialect) -> TileCorners:
    """Return a tile for each line of `source`.

    Its corners are x y or x y z, as the simulator `dialect` writes them.
    """
    lines = source.table.lines
    values = np.array([value for line in lines for value in line.values])
    counts = [len(line.values) // dialect.dimensions for line in lines]
    with error_context(source.path):
        return TileCorners.from_points(values.reshape(-1, dialect.dimensions), counts)


def _bad_tile_error(source: TableFile, dialect: Dialect) -> InputError:
    """Return the error for the first line whose count of numbers cannot make a tile.

    A tile needs three or more corners, each x y or x y z as the simulator `dialect` writes it.
    """
    line = next(line for line in source.table.lines if not _is_tile(line, dialect))
    axes = " ".join("xyz"[: dialect.dimensions])
    return InputError(
        f"{source.path}: line {line.number}: {pluralize(len(line.values), 'number')} cannot make a tile, "
        f"which in {dialect.program} has {axes} for each of at least 3 corners"
    )


def _nearest_dialect(tiles: list[Line], links: list[Line]) -> Dialect:
    """Guess which simulator's format, x y or x y z, was meant by files that fit neither.

    `tiles` and `links` are the lines of the two files. The guess is only used to word the error.
    """
    in_pairs = sum(len(line.values) % 2 == 0 for line in tiles)
    in_triples = sum(_is_tile(line, Dialect.PYKIRIGAMI) for line in tiles)
    if in_pairs == in_triples and links:
        counts_from_zero = any(0 in line.values[:4] for line in links)
        names_faces = any(len(line.values) > 4 for line in links)
        return Dialect.PYKIRIGAMI if counts_from_zero or names_faces else Dialect.KIRIGAMI_SIM
    return Dialect.KIRIGAMI_SIM if in_pairs > in_triples else Dialect.PYKIRIGAMI


def _interpret(
    dialect: Dialect, first_index: int, raw_corners: TileCorners, links: TableFile, options: ImportOptions
) -> Interpretation:
    """Read the file `links` as links between the tiles `raw_corners`, counted from `first_index` (0 or 1).

    The tiles lose the corners that only fill out their rows, as `options.zeros_are_padding` allows.
    `dialect`, the simulator, is only recorded. A first line of 0 1 2 3 is a link if it joins corners as well
    as the others do, and otherwise a heading. An invalid link raises `InputError`.
    """

    def read(table: Table) -> Interpretation:
        """Return the tiles and links that result if every line of `table` is a link."""
        parsed = [_parse_link(line, raw_corners, first_index) for line in table.lines]
        rows = np.array(parsed, int).reshape(-1, 4)
        is_linked = np.zeros(raw_corners.points.shape[:2], bool)
        is_linked[rows[:, ::2], rows[:, 1::2]] = True
        tiles = remove_padding(raw_corners, is_linked, options.zeros_are_padding)
        kept_links = _redirect_padding_links(rows, raw_corners, tiles.corners)
        return Interpretation(dialect, first_index, tiles, kept_links, skipped_columns=0)

    if not links.table.may_have_heading:
        return read(links.table)
    headed = replace(read(links.table.without_heading()), skips_heading=True)
    try:
        plain = read(links.table)
    except InputError:
        return headed
    return plain if plain.gaps[0] <= MAX_PIN_GAP or (headed.gaps > MAX_PIN_GAP).any() else headed


def _parse_link(line: Line, corners: TileCorners, first_index: int) -> list[int]:
    """Return a line of the links' file as [tile, corner, tile, corner], counted from 0.

    The file counts from `first_index`, and a fifth number is ignored. A line that is not a possible link
    between the tiles `corners` raises `InputError`.
    """
    with error_context(f"line {line.number}"):
        if len(line.values) not in (4, 5):
            found = pluralize(len(line.values), "number")
            raise InputError(f"expected tile corner tile corner, but found {found}")
        if broken := [value for value in line.values if not value.is_integer()]:
            raise InputError(f"{broken[0]} is not a whole number")
        link = [int(value) - first_index for value in line.values[:4]]
        if fault := why_link_invalid(link, corners.counts, first_index):
            raise InputError(f"{fault} (counting from {first_index})")
        return link


def _redirect_padding_links(links: Ints, raw_corners: TileCorners, kept: TileCorners) -> Ints:
    """Return the links, with any end on a removed, repeated corner moved to the corner that it repeats.

    `links` is [link, (tile, corner, tile, corner)]. `raw_corners` and `kept` are the tiles before and after
    the removal.
    """
    tiles = links[:, ::2]
    corners = links[:, 1::2]
    repeats_first = (raw_corners.points[tiles, corners] == raw_corners.points[tiles, 0]).all(axis=2)
    original = np.where(repeats_first, 0, kept.counts[tiles] - 1)
    moved = links.copy()
    moved[:, 1::2] = np.where(corners < kept.counts[tiles], corners, original)
    return moved


def _choose_interpretation(candidates: list[Interpretation], path: AnyPath) -> Interpretation:
    """Return the best of several readings of the same files of tiles and links.

    Readings are preferred for coinciding linked corners, then for valid tiles, then for skipping no column.
    If it stays in doubt whether corners are x y or x y z, or whether indices count from 0 or 1, an
    `AmbiguousImportError` that names `path` is raised.
    """
    best_fraction = max(candidate.pin_fraction for candidate in candidates)
    min_fraction = 1 if best_fraction == 1 else best_fraction - PIN_FRACTION_MARGIN
    tests: list[Callable[[Interpretation], bool]] = [
        lambda candidate: candidate.pin_fraction >= min_fraction,
        lambda candidate: candidate.has_valid_tiles,
        lambda candidate: not candidate.skipped_columns,
    ]
    for passes in tests:
        candidates = list(filter(passes, candidates)) or candidates
    if len({candidate.dialect for candidate in candidates}) > 1:
        raise AmbiguousImportError(
            f"{path}: the files fit both kirigami_sim (x y) and PyKirigami (x y z)",
            f"--dialect {' or '.join(Dialect)}",
            {dialect.program: {"dialect": dialect} for dialect in Dialect},
        )
    preferred, *others = candidates
    if len(preferred.links) and any(other.first_number != preferred.first_number for other in others):
        raise AmbiguousImportError(
            f"{path}: its constraints fit tiles and corners counted from 0 as well as from 1",
            "--count-from 0 or 1",
            {
                f"From {first_index}": {"first_number": first_index}
                for first_index in (preferred.first_number, 1 - preferred.first_number)
            },
            default_answer=f"From {preferred.first_number}",
        )
    return preferred
