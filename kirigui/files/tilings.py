"""vertices.txt and constraints.txt, in the dialects of kirigami_sim and PyKirigami.

kirigami_sim has x y and counts from 1. PyKirigami has x y z, counts from 0, and may name in a fifth
column the face that is pinned.
"""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import BinaryIO

import numpy as np

from kirigui.files.disk import AnyPath, about, make_folder, read_text, replacing
from kirigui.files.number_lines import Line, read_lines
from kirigui.model.arrays import Floats
from kirigui.model.choices import Dialect
from kirigui.model.design import Design, check_is_linked
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_TILING_TILES, check_range
from kirigui.model.tiling import MAX_COORDINATE, Link, Polygon, Tiling
from kirigui.model.wording import counted

VERTICES = "vertices.txt"
CONSTRAINTS = "constraints.txt"
DIMENSIONS = {Dialect.KIRIGAMI_SIM: 2, Dialect.PYKIRIGAMI: 3}
FIRST_NUMBER = {Dialect.KIRIGAMI_SIM: 1, Dialect.PYKIRIGAMI: 0}
FACES = {"bottom": 1.0, "top": 2.0, "both": 3.0}
FLATNESS = 1e-3  # in edges


class AmbiguousDialectError(InputError):
    """The files make sense in both dialects."""


@dataclass(frozen=True)
class Imported:
    """A design made from a tiling's two files, with how they were read and what to tell the user."""

    design: Design
    dialect: Dialect
    notes: tuple[str, ...]


@dataclass(frozen=True)
class _Source:
    path: AnyPath
    lines: list[Line]


def import_tiling(
    vertices: AnyPath, constraints: AnyPath, dialect: Dialect | None = None, tolerance: float | None = None
) -> Imported:
    tiles = _source(vertices, {})
    links = _source(constraints, FACES)
    with about(vertices):
        if not tiles.lines:
            raise InputError("it holds no tiles")
        check_range("the number of tiles", len(tiles.lines), 1, MAX_TILING_TILES)
    if dialect:
        design = _read(tiles, links, dialect)
    else:
        dialect, design = _detect(tiles, links)
    sheet = Tiling.of(design.sheet)
    sheet = replace(sheet, tolerance=sheet.suggested_tolerance if tolerance is None else tolerance)
    notes = []
    if dialect is Dialect.PYKIRIGAMI and (bars := int(sheet.is_bar.sum())):
        notes.append(f"{counted(bars, 'constraint')} between corners that lie apart became bars.")
    return Imported(replace(design, sheet=sheet), dialect, tuple(notes))


def _source(path: AnyPath, words: dict[str, float]) -> _Source:
    text = read_text(path)
    with about(path):
        return _Source(path, read_lines(text, words))


def _detect(tiles: _Source, links: _Source) -> tuple[Dialect, Design]:
    """The vertices usually decide. If both readings of them are sound, the constraints may."""
    likely = [dialect for dialect in Dialect if _looks_like(tiles.lines, dialect)]
    designs = {}
    errors = {}
    for dialect in likely or [_nearest_dialect(tiles.lines, links.lines)]:
        try:
            designs[dialect] = _read(tiles, links, dialect)
        except InputError as error:
            errors[dialect] = error
    if len(designs) > 1:
        raise AmbiguousDialectError(
            f"{tiles.path}: the files fit both kirigami_sim (x y, from 1) and PyKirigami (x y z, from 0); "
            f"choose one with --dialect {' or '.join(Dialect)}"
        )
    if not designs:
        first_error, *_ = errors.values()
        raise errors.get(_nearest_dialect(tiles.lines, links.lines), first_error)
    return designs.popitem()


def _is_tile(line: Line, dialect: Dialect) -> bool:
    """Whether it has the numbers for three or more whole corners."""
    corners, left_over = divmod(len(line.values), DIMENSIONS[dialect])
    return corners >= 3 and not left_over


def _looks_like(lines: list[Line], dialect: Dialect) -> bool:
    """Whether the numbers, so grouped, make tiles. Those of x y z taken in pairs cross themselves."""
    if not all(_is_tile(line, dialect) for line in lines):
        return False
    if dialect is Dialect.PYKIRIGAMI:
        return _unevenness([np.reshape(line.values, (-1, 3)) for line in lines]) <= FLATNESS
    could_be_3d = all(_is_tile(line, Dialect.PYKIRIGAMI) for line in lines)
    return not could_be_3d or all(_is_simple(np.reshape(line.values, (-1, 2))) for line in lines)


def _nearest_dialect(tiles: list[Line], links: list[Line]) -> Dialect:
    """For files that fit neither: the one whose complaint will make sense."""
    in_pairs = sum(len(line.values) % 2 == 0 for line in tiles)
    in_triples = sum(_is_tile(line, Dialect.PYKIRIGAMI) for line in tiles)
    if in_pairs == in_triples and links:
        counts_from_zero = any(0 in line.values[:4] for line in links)
        names_faces = any(len(line.values) > 4 for line in links)
        return Dialect.PYKIRIGAMI if counts_from_zero or names_faces else Dialect.KIRIGAMI_SIM
    return Dialect.KIRIGAMI_SIM if in_pairs > in_triples else Dialect.PYKIRIGAMI


def _is_simple(polygon: Floats) -> bool:
    """No corner twice, and no edge across another."""
    corners = polygon.clip(-MAX_COORDINATE, MAX_COORDINATE)[:100]  # the tables below grow as its square
    starts = corners @ [1, 1j]
    edges = np.roll(starts, -1) - starts
    # [edge, other]: on which side of the edge's line the other starts and ends.
    start_sides = np.sign((edges.conj()[:, None] * (starts - starts[:, None])).imag)
    end_sides = np.roll(start_sides, -1, axis=1)
    straddles = start_sides * end_sides < 0
    places = np.arange(len(starts))
    distances = np.abs(places[:, None] - places)
    are_apart = distances % (len(starts) - 1) > 1  # the last edge is next to the first
    crosses = straddles & straddles.T & are_apart
    return len(np.unique(starts)) == len(starts) and not crosses.any()


def _plane(tiles: list[Floats]) -> tuple[Floats, Floats, Floats]:
    """All corners measured from their middle, two axes in the best plane, and its normal."""
    points = np.vstack(tiles).clip(-MAX_COORDINATE, MAX_COORDINATE)
    centred = points - points.mean(axis=0)
    axes = np.linalg.svd(centred, full_matrices=False).Vh
    return centred, axes[:2], axes[2]


def _unevenness(tiles: list[Floats]) -> float:
    """How far the corners lie off their best plane, in edges."""
    centred, _, normal = _plane(tiles)
    edge = np.median(np.linalg.norm(np.diff(centred, axis=0), axis=1))
    height = np.abs(centred @ normal).max()
    return float(height / max(edge, 1 / MAX_COORDINATE))


def _flattened(tiles: list[Floats]) -> list[Floats]:
    if (height := _unevenness(tiles)) > FLATNESS:
        raise InputError(f"the tiling is not flat: corners lie up to {height:.2g} edges off any one plane")
    _, axes, normal = _plane(tiles)
    is_upright = np.abs(normal).max() > 1 - FLATNESS**2
    if is_upright:
        # Dropping the axis along the normal keeps the digits, which tell the precision.
        axes = np.delete(np.eye(3), np.abs(normal).argmax(), axis=0)
    return [tile @ axes.T for tile in tiles]


def _polygons(lines: list[Line], dialect: Dialect) -> tuple[Polygon, ...]:
    step = DIMENSIONS[dialect]
    for line in lines:
        if not _is_tile(line, dialect):
            raise InputError(
                f"line {line.number}: {counted(len(line.values), 'number')} do not make a tile, which in "
                f"{dialect.program} has {' '.join('xyz'[:step])} for each of at least 3 corners"
            )
    tiles = [np.reshape(line.values, (-1, step)) for line in lines]
    if dialect is Dialect.PYKIRIGAMI:
        tiles = _flattened(tiles)
    return tuple(tuple((x, y) for x, y in tile.tolist()) for tile in tiles)


def _link(line: Line, tiling: Tiling, dialect: Dialect) -> Link:
    lengths = (4, 5) if dialect is Dialect.PYKIRIGAMI else (4,)
    with about(f"line {line.number}"):
        if len(line.values) not in lengths:
            raise InputError(
                f"expected tile corner tile corner, but found {counted(len(line.values), 'number')}"
            )
        if broken := [value for value in line.values if not value.is_integer()]:
            raise InputError(f"{broken[0]} is not a whole number")
        first = FIRST_NUMBER[dialect]
        from_zero = [int(value) - first for value in line.values[:4]]
        tile, corner, other_tile, other_corner = from_zero
        link = (tile, corner, other_tile, other_corner)
        if fault := tiling.link_fault(link, first):
            raise InputError(f"{fault} (read as {dialect.program}, which counts from {first})")
        return link


def _read(tiles: _Source, constraints: _Source, dialect: Dialect) -> Design:
    with about(tiles.path):
        tiling = Tiling(_polygons(tiles.lines, dialect))
    with about(constraints.path):
        links = [_link(line, tiling, dialect) for line in constraints.lines]
    apart = [link for link in links if tiling.gap(link) > tiling.snap]
    bars = tuple(dict.fromkeys(apart))
    with about(tiles.path):
        return Design(replace(tiling, bars=bars)).with_links(links)


def export_tiling(design: Design, folder: AnyPath, dialect: Dialect) -> None:
    check_is_linked(design)
    sheet = design.sheet
    if dialect is Dialect.PYKIRIGAMI and sheet.is_bar[design.moves].any():
        raise InputError("PyKirigami has no bars: it would pull their ends together. Use kirigami_sim")
    points = sheet.points
    corner_numbers = np.broadcast_to(np.arange(points.shape[1]), points.shape[:2])
    if dialect is Dialect.PYKIRIGAMI:
        points = np.dstack([points, np.zeros(points.shape[:2])])
        if sheet.has_rows:  # a lattice lists corners clockwise, and PyKirigami's own files do not
            points = points[:, ::-1]
            corner_numbers = corner_numbers[:, ::-1]
    links = sheet.sites[np.sort(design.moves)].copy()
    linked_tiles = links[:, ::2]
    linked_corners = links[:, 1::2]
    links[:, 1::2] = corner_numbers[linked_tiles, linked_corners]
    links += FIRST_NUMBER[dialect]
    tiles = [tile[:count].ravel().tolist() for tile, count in zip(points, sheet.corner_counts, strict=True)]
    target = make_folder(folder)
    # Nested, so that neither file is replaced unless both could be written.
    with replacing(target / VERTICES) as vertices, replacing(target / CONSTRAINTS) as constraints:
        _write_rows(vertices, tiles)
        _write_rows(constraints, links.tolist())


def _write_rows(handle: BinaryIO, rows: list[list[float]]) -> None:
    for row in rows:
        line = " ".join(repr(number).removesuffix(".0") for number in row)
        handle.write(f"{line}\n".encode())
    handle.flush()  # so that a full disk shows before either file is replaced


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
