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
from kirigui.model.arrays import Complexes, Floats, as_pairs
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.lattice import SquareSheet
from kirigui.model.wording import counted

SHORTEST_SLIT = 0.05  # of a tile, between two hinges
STRIP_FACTORS = (0.5, 0.75, 1, 1.5, 2)
PAGE_MARGIN = 10.0
FOOTER = 14.0
SMALLEST_PAGE = 130  # as wide as the scale bar needs
LARGEST_PAGE = 5000  # where PDF readers stop
MOST_PAGES = 1000


@dataclass(frozen=True, eq=False)
class CutPlan:
    """What a cutter is to follow, in millimetres with y downwards. A closed path repeats its first point."""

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
        return sum(map(_path_length, self.inner + self.outline))

    def summary(self, inches: bool = False) -> str:
        width, height = self.size
        if inches:
            size = f"{width / MM_PER_INCH:.2f} × {height / MM_PER_INCH:.2f} in"
            length = f"{self.length / MM_PER_INCH:,.1f} in"
        else:
            size = f"{width:.1f} × {height:.1f} mm"
            length = f"{self.length:,.0f} mm"
        return f"Finished size {size}, cut length {length}, {counted(self.pieces, 'piece')}."

    def warnings(self, for_pdf: bool) -> list[str]:
        found = []
        if self.pieces > 1:
            loose = counted(len(self.loose_tiles), "tile")
            found.append(f"{loose} will fall out: there are {self.pieces} pieces.")
        if for_pdf:
            _, origins = self.pages()
            if (pages := len(origins)) > 1:
                found.append(
                    f"The page is too small: at 1:1 this takes {pages} pages, to be joined at their frames."
                )
        return found

    def pages(self) -> tuple[tuple[float, float], list[tuple[float, float]]]:
        """The size of the PDF's pages, and where on the pattern each one starts."""
        borders = np.array([2 * PAGE_MARGIN, 2 * PAGE_MARGIN + FOOTER])

        def counts(paper: Floats) -> Floats:
            return np.asarray(np.ceil(self.extent / (paper - borders) - 1e-9))

        if upright := PAGES[self.paper]:
            paper = np.array(upright)
            sideways = paper[::-1]
            if counts(sideways).prod() < counts(paper).prod():
                paper = sideways
        else:
            paper = np.clip(np.ceil(self.extent + borders), (SMALLEST_PAGE, 0), LARGEST_PAGE)
        across, down = counts(paper).astype(int).tolist()
        if across * down > MOST_PAGES:
            raise InputError(
                f"at 1:1 the pattern would take {across * down:,} pages; the limit is {MOST_PAGES}"
            )
        width, height = paper
        step_x, step_y = (paper - borders).tolist()
        origins = [(x * step_x, y * step_y) for y in range(down) for x in range(across)]
        return (width, height), origins


def _path_length(path: Floats) -> float:
    steps = np.diff(path, axis=0)
    return float(np.hypot(*steps.T).sum())


def uncuttable(design: Design) -> str | None:
    if not design.has_links:
        return f"a design in the {design.method} method has no cut pattern of its own"
    return None if design.sheet.is_edge_to_edge else "an imported tiling has no closed sheet to cut from"


def plan_cuts(design: Design, options: CutOptions) -> CutPlan:
    if reason := uncuttable(design):
        raise InputError(f"{reason}; export its picture instead (--picture)")
    return _plan(design, options, np.full(design.move_count, options.hinge))


def strip_widths(options: CutOptions) -> list[float]:
    widest = widest_hinge(options, sides=4)
    widths = [factor * options.hinge for factor in STRIP_FACTORS]
    return [width for width in widths if width <= widest]


def plan_test_strip(options: CutOptions) -> CutPlan:
    """A row of tiles whose hinges widen from left to right."""
    widths = strip_widths(options) or [options.hinge]
    joints = np.arange(len(widths))
    sites = 2 * joints + joints % 2  # at the top and the bottom by turns
    listed = ", ".join(f"{width:.3g}" for width in widths)
    sheet = SquareSheet(1, len(widths) + 1)
    strip = Design(sheet, title=f"Hinges of {listed} mm, from the left").with_moves(sites)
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
    setbacks = slit_setbacks(edges, is_linked, hinges.reshape(-1, 2), options.kerf)
    slits = slit_paths(edges, is_linked, setbacks, rim_points) + pinch_cuts(edges, moved)

    # Small loops go first, so that no part comes loose before all the cuts within it are made.
    loops.sort(key=lambda loop: abs(signed_area(loop)))
    voids = [place for place, loop in enumerate(loops) if signed_area(loop) < 0]
    outline_start = voids[-1] + 1 if voids else 0

    around = np.concatenate(loops)
    origin = complex(around.real.min(), around.imag.min())
    pieces = design.pieces
    is_loose = pieces != np.argmax(np.bincount(pieces))
    return CutPlan(
        inner=tuple(as_pairs(path - origin) for path in slits + loops[:outline_start]),
        outline=tuple(as_pairs(loop - origin) for loop in loops[outline_start:]),
        extent=_width_and_height(around),
        size=_width_and_height(edges.points),
        pieces=int(pieces.max()) + 1,
        loose_tiles=options.tile * sheet.corners[is_loose] - (origin.real, origin.imag),
        title=design.title,
        paper=options.page,
    )


def _width_and_height(points: Complexes) -> tuple[float, float]:
    return float(np.ptp(points.real)), float(np.ptp(points.imag))
