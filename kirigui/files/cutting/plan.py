"""The paths of a cut in the order of cutting, and what a person should know before making it."""

import math
from dataclasses import dataclass

import numpy as np

from kirigui.files.cutting.options import MM_PER_INCH, PAGES, CutOptions
from kirigui.files.cutting.paths import (
    Edges,
    corner_angle,
    pinch_cuts,
    rim_loops,
    signed_area,
    slit_paths,
    slit_setbacks,
)
from kirigui.model.arrays import Floats
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels
from kirigui.model.lattice import SquareSheet
from kirigui.model.wording import counted

SHORTEST_SLIT = 0.05  # of a tile, between two hinges
STRIP_FACTORS = (0.5, 0.75, 1, 1.5, 2)
PAGE_MARGIN = 10.0
FOOTER = 14.0
SMALLEST_PAGE, LARGEST_PAGE = 130, 5000  # the scale bar needs the one; PDF readers stop at the other
MOST_PAGES = 1000


@dataclass(frozen=True, eq=False)
class CutPlan:
    """Millimetres, y downwards. A closed path repeats its first point."""

    inner: tuple[Floats, ...]
    outline: tuple[Floats, ...]
    extent: tuple[float, float]  # all paths lie within it
    size: tuple[float, float]  # of the finished sheet
    pieces: int
    loose_tiles: Floats  # polygons: all but the largest piece
    title: str
    paper: str

    @property
    def length(self) -> float:
        return sum(float(np.hypot(*np.diff(path, axis=0).T).sum()) for path in self.inner + self.outline)

    def summary(self, inches: bool = False) -> str:
        width, height = (f"{side / MM_PER_INCH:.2f}" if inches else f"{side:.1f}" for side in self.size)
        length = f"{self.length / MM_PER_INCH:,.1f} in" if inches else f"{self.length:,.0f} mm"
        size = f"{width} × {height} {'in' if inches else 'mm'}"
        return f"Finished size {size}, cut length {length}, {counted(self.pieces, 'piece')}."

    def warnings(self, for_pdf: bool) -> list[str]:
        found = []
        if self.pieces > 1:
            found.append(
                f"{counted(len(self.loose_tiles), 'tile')} will fall out: there are {self.pieces} pieces."
            )
        if for_pdf and (pages := len(self.pages()[1])) > 1:
            found.append(
                f"The page is too small: at 1:1 this takes {pages} pages, to be joined at their frames."
            )
        return found

    def pages(self) -> tuple[tuple[float, float], list[tuple[float, float]]]:
        """The size of the PDF's pages, and where on the pattern each one starts."""
        borders = np.array([2 * PAGE_MARGIN, 2 * PAGE_MARGIN + FOOTER])
        upright = PAGES[self.paper] or np.clip(
            np.ceil(self.extent + borders), (SMALLEST_PAGE, 0), LARGEST_PAGE
        )

        def counts(paper: Floats) -> Floats:
            return np.asarray(np.ceil(self.extent / (paper - borders) - 1e-9))

        paper = np.array(upright)
        if PAGES[self.paper] and counts(paper[::-1]).prod() < counts(paper).prod():
            paper = paper[::-1]
        (across, down) = counts(paper).astype(int).tolist()
        (step_x, step_y) = (paper - borders).tolist()
        if across * down > MOST_PAGES:
            raise InputError(
                f"at 1:1 the pattern would take {across * down:,} pages; the limit is {MOST_PAGES}"
            )
        return (paper[0], paper[1]), [(x * step_x, y * step_y) for y in range(down) for x in range(across)]


def uncuttable(design: Design) -> str | None:
    if not design.has_links:
        return f"a design in the {design.method} method has no cut pattern of its own"
    return None if design.sheet.is_edge_to_edge else "an imported tiling has no closed sheet to cut from"


def plan_cuts(design: Design, options: CutOptions) -> CutPlan:
    if reason := uncuttable(design):
        raise InputError(f"{reason}; export its picture instead (--picture)")
    return _plan(design, options, np.full(design.move_count, options.hinge))


def strip_widths(options: CutOptions) -> list[float]:
    return [
        factor * options.hinge
        for factor in STRIP_FACTORS
        if factor * options.hinge <= widest_hinge(options, 4)
    ]


def plan_test_strip(options: CutOptions) -> CutPlan:
    """A row of tiles whose hinges widen from left to right."""
    widths = strip_widths(options) or [options.hinge]
    joints = np.arange(len(widths))
    title = f"Hinges of {', '.join(f'{width:.3g}' for width in widths)} mm, from the left"
    strip = Design(SquareSheet(1, len(widths) + 1), title=title).with_moves(2 * joints + joints % 2)
    return _plan(strip, options, np.repeat(widths, 2))


def widest_hinge(options: CutOptions, sides: int) -> float:
    """With a hinge at both ends, an edge must still keep a slit."""
    return options.tile * (1 - SHORTEST_SLIT) / 2 * math.sin(corner_angle(sides)) - options.kerf


def _plan(design: Design, options: CutOptions, hinges: Floats) -> CutPlan:
    sheet = design.sheet
    edges = Edges(sheet, options.tile)
    if hinges.max(initial=0) > (limit := widest_hinge(options, edges.sides)):
        raise InputError(
            f"a hinge of {hinges.max():g} mm is too wide: with {options.tile:g} mm tiles and a kerf of "
            f"{options.kerf:g} mm the limit is {math.floor(limit * 100) / 100:g} mm"
        )
    is_linked = design.is_made.reshape(-1, 2)
    loops, moved = rim_loops(edges, options.kerf)
    rim_points = {vertex: points[0] for vertex, points in moved.items() if len(points) == 1}
    slits = slit_paths(
        edges, is_linked, slit_setbacks(edges, is_linked, hinges.reshape(-1, 2), options.kerf), rim_points
    )
    slits += pinch_cuts(edges, moved)
    # Small loops go first, so that no part comes loose before all the cuts within it are made.
    loops.sort(key=lambda loop: abs(signed_area(loop)))
    inner_count = max((place + 1 for place, loop in enumerate(loops) if signed_area(loop) < 0), default=0)

    around = np.concatenate(loops)
    origin = complex(around.real.min(), around.imag.min())
    paths = [np.column_stack([(path - origin).real, (path - origin).imag]) for path in slits + loops]
    pieces = component_labels(sheet.tile_count, sheet.site_tiles[design.moves])
    loose = options.tile * sheet.corners[pieces != np.argmax(np.bincount(pieces))] - (
        origin.real,
        origin.imag,
    )
    extent, size = ((float(np.ptp(at.real)), float(np.ptp(at.imag))) for at in (around, edges.points))
    split = len(slits) + inner_count
    return CutPlan(
        tuple(paths[:split]),
        tuple(paths[split:]),
        extent,
        size,
        int(pieces.max()) + 1,
        loose,
        design.title,
        options.page,
    )
