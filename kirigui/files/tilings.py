"""vertices.txt and constraints.txt, in the dialects of kirigami_sim and PyKirigami.

kirigami_sim has x y and counts from 1. PyKirigami has x y z, counts from 0, and may name in a fifth
column the face that is pinned.
"""

from dataclasses import dataclass, replace
from pathlib import Path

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
    dialect, design = (dialect, _read(tiles, links, dialect)) if dialect else _detect(tiles, links)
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
    errors = []
    for dialect in likely or [_nearest_dialect(tiles.lines, links.lines)]:
        try:
            designs[dialect] = _read(tiles, links, dialect)
        except InputError as error:
            errors.append((dialect, error))
    if len(designs) > 1:
        raise AmbiguousDialectError(
            f"{tiles.path}: the files fit both kirigami_sim (x y, from 1) and PyKirigami (x y z, from 0); "
            f"choose one with --dialect {' or '.join(Dialect)}"
        )
    if not designs:
        raise dict(errors).get(_nearest_dialect(tiles.lines, links.lines), errors[0][1])
    return designs.popitem()


def _looks_like(lines: list[Line], dialect: Dialect) -> bool:
    """Whether the numbers, so grouped, make tiles. Those of x y z taken in pairs cross themselves."""
    step = DIMENSIONS[dialect]
    if any(len(line.values) % step or len(line.values) < 3 * step for line in lines):
        return False
    if dialect is Dialect.PYKIRIGAMI:
        return _unevenness([np.reshape(line.values, (-1, 3)) for line in lines]) <= FLATNESS
    could_be_3d = all(len(line.values) % 3 == 0 and len(line.values) >= 9 for line in lines)
    return not could_be_3d or all(_is_simple(np.reshape(line.values, (-1, 2))) for line in lines)


def _nearest_dialect(tiles: list[Line], links: list[Line]) -> Dialect:
    """For files that fit neither: the one whose complaint will make sense."""
    in_pairs = sum(len(line.values) % 2 == 0 for line in tiles)
    in_triples = sum(len(line.values) % 3 == 0 and len(line.values) >= 9 for line in tiles)
    if (
        in_pairs == in_triples
        and links
        and not any(0 in line.values[:4] or len(line.values) > 4 for line in links)
    ):
        return Dialect.KIRIGAMI_SIM
    return Dialect.KIRIGAMI_SIM if in_pairs > in_triples else Dialect.PYKIRIGAMI


def _is_simple(polygon: Floats) -> bool:
    """No corner twice, and no edge across another."""
    starts = polygon.clip(-MAX_COORDINATE, MAX_COORDINATE)[:100] @ [1, 1j]
    edges = np.roll(starts, -1) - starts
    sides = (edges.conj()[:, None] * (starts - starts[:, None])).imag
    straddles = np.sign(sides) * np.sign(np.roll(sides, -1, axis=1)) < 0
    apart = np.abs(np.subtract.outer(*[np.arange(len(starts))] * 2)) % (len(starts) - 1) > 1
    return len(np.unique(starts)) == len(starts) and not (straddles & straddles.T & apart).any()


def _plane(tiles: list[Floats]) -> tuple[Floats, Floats]:
    """All corners measured from their middle, and the axes of the best plane with its normal last."""
    points = np.vstack(tiles).clip(-MAX_COORDINATE, MAX_COORDINATE)
    centred = points - points.mean(axis=0)
    return centred, np.linalg.svd(centred, full_matrices=False)[2]


def _unevenness(tiles: list[Floats]) -> float:
    centred, axes = _plane(tiles)
    edge = np.median(np.linalg.norm(np.diff(centred, axis=0), axis=1))
    return float(np.abs(centred @ axes[2]).max() / max(edge, 1 / MAX_COORDINATE))


def _polygons(lines: list[Line], dialect: Dialect) -> tuple[Polygon, ...]:
    step = DIMENSIONS[dialect]
    for line in lines:
        if len(line.values) % step or len(line.values) < 3 * step:
            raise InputError(
                f"line {line.number}: {counted(len(line.values), 'number')} do not make a tile, which in "
                f"{dialect.program} has {' '.join('xyz'[:step])} for each of at least 3 corners"
            )
    tiles = [np.reshape(line.values, (-1, step)) for line in lines]
    if dialect is Dialect.PYKIRIGAMI:
        if (height := _unevenness(tiles)) > FLATNESS:
            raise InputError(
                f"the tiling is not flat: corners lie up to {height:.2g} edges off any one plane"
            )
        axes = _plane(tiles)[1]
        # Dropping the axis along the normal keeps the digits, which tell the precision.
        is_upright = np.abs(axes[2]).max() > 1 - FLATNESS**2
        flat = np.delete(np.eye(3), np.abs(axes[2]).argmax(), axis=0) if is_upright else axes[:2]
        tiles = [tile @ flat.T for tile in tiles]
    return tuple(tuple((x, y) for x, y in tile.tolist()) for tile in tiles)


def _link(line: Line, tiling: Tiling, dialect: Dialect) -> Link:
    with about(f"line {line.number}"):
        if len(line.values) not in ((4, 5) if dialect is Dialect.PYKIRIGAMI else (4,)):
            raise InputError(
                f"expected tile corner tile corner, but found {counted(len(line.values), 'number')}"
            )
        if broken := [value for value in line.values if not value.is_integer()]:
            raise InputError(f"{broken[0]} is not a whole number")
        first = FIRST_NUMBER[dialect]
        tile, corner, other_tile, other_corner = (int(value) - first for value in line.values[:4])
        if fault := tiling.link_fault((tile, corner, other_tile, other_corner), first):
            raise InputError(f"{fault} (read as {dialect.program}, which counts from {first})")
        return tile, corner, other_tile, other_corner


def _read(tiles: _Source, constraints: _Source, dialect: Dialect) -> Design:
    with about(tiles.path):
        tiling = Tiling(_polygons(tiles.lines, dialect))
    with about(constraints.path):
        links = [_link(line, tiling, dialect) for line in constraints.lines]
    bars = tuple(dict.fromkeys(link for link in links if tiling.gap(link) > tiling.snap))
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
    links[:, 1::2] = corner_numbers[links[:, ::2], links[:, 1::2]]
    tiles = [tile[:count].ravel().tolist() for tile, count in zip(points, sheet.corner_counts, strict=True)]
    target = make_folder(folder)
    # Nested, so that neither file is replaced unless both could be written.
    with replacing(target / VERTICES) as vertices, replacing(target / CONSTRAINTS) as constraints:
        for handle, rows in ((vertices, tiles), (constraints, (links + FIRST_NUMBER[dialect]).tolist())):
            handle.write(
                "".join(" ".join(repr(x).removesuffix(".0") for x in row) + "\n" for row in rows).encode()
            )
            handle.flush()


def find_pair(paths: list[Path]) -> tuple[Path, Path]:
    """The vertices and constraints files, from both, from either, or from their folder."""
    if len(paths) == 1 and paths[0].is_dir():
        return paths[0] / VERTICES, paths[0] / CONSTRAINTS
    if len(paths) == 1:
        name = paths[0].name
        partner = name.replace(
            *(("vertices", "constraints") if "vertices" in name else ("constraints", "vertices"))
        )
        if partner == name or not paths[0].with_name(partner).exists():
            raise InputError(
                f"a tiling is two files, vertices and constraints; choose both along with {name}"
            )
        paths = [paths[0], paths[0].with_name(partner)]
    if len(paths) != 2:
        raise InputError("a tiling is two files: its vertices and its constraints")
    vertices, constraints = sorted(
        paths, key=lambda path: ("constr" in path.name.lower(), "vert" not in path.name.lower())
    )
    return vertices, constraints
