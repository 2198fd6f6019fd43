"""The paths of a cut in the order of cutting, and what a person should know before making it."""

from dataclasses import dataclass

import numpy as np

from kirigui.files.exporters.cutting import necks, paths
from kirigui.files.exporters.cutting.joints import Joints, joints_of
from kirigui.files.exporters.cutting.label import Label
from kirigui.files.exporters.cutting.seams import Seams, seams_of
from kirigui.files.plane_geometry import signed_area
from kirigui.model.arrays import Bools, Complexes, Floats, as_pairs
from kirigui.model.designs.design import Design, why_no_slits
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels, label_count
from kirigui.model.options.cut_options import MM_PER_INCH, PAGES, CutOptions
from kirigui.model.sheets.grids import SquareSheet
from kirigui.model.wording import pluralize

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
    tiles: Floats  # polygons
    is_loose: Bools  # by tile: all but the largest piece
    hinges: Floats  # the vertex of each
    label: Label
    crossings: int
    title: str

    @property
    def options(self) -> CutOptions:
        return self.label.options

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
        return f"Finished size {size}, cut length {length}, {pluralize(self.pieces, 'piece')}."

    def warnings(self, for_pdf: bool) -> list[str]:
        found = []
        if self.pieces > 1:
            loose = pluralize(int(self.is_loose.sum()), "tile")
            found.append(f"{loose} will fall out: there are {self.pieces} pieces.")
        if len(self.hinges) and self.options.hinge < self.options.kerf:
            found.append(
                f"The hinges, {self.options.hinge:g} mm, are thinner than the kerf, "
                f"{self.options.kerf:g} mm: the cutter may go through them."
            )
        if self.crossings:
            found.append(
                f"Links cross at {pluralize(self.crossings, 'point')}, which one sheet cannot do. "
                "All their tiles are joined there, so the sheet may be stiffer than its DOF says."
            )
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

        if upright := PAGES[self.options.page]:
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


def check_cuttable(design: Design) -> None:
    """At any size."""
    if reason := why_no_slits(design):
        raise InputError(reason)
    joints_of(design, seams_of(design.sheet))


def width_in_edges(design: Design) -> float:
    return float(np.ptp(design.sheet.corners[..., 0]))


def plan_cuts(design: Design, options: CutOptions) -> CutPlan:
    if reason := why_no_slits(design):
        advice = (
            "name an .svg file" if design.definition.is_folded else "export its picture instead (--picture)"
        )
        raise InputError(f"{reason}; {advice}")
    return _plan(design, options, [options.hinge])


def plan_test_strip(options: CutOptions) -> CutPlan:
    """A row of tiles whose hinges widen from left to right."""
    widest = options.tile * (1 - necks.SHORTEST_SLIT) / 2 - 2 * options.tip_radius
    wanted = (factor * options.hinge for factor in STRIP_FACTORS)
    widths = [width for width in wanted if width <= widest] or [options.hinge]
    joints = np.arange(len(widths))
    sites = 2 * joints + joints % 2  # at the top and the bottom by turns
    listed = ", ".join(f"{width:.3g}" for width in widths)
    sheet = SquareSheet(1, len(widths) + 1)
    strip = Design(sheet, title=f"Hinges of {listed} mm, from the left").with_moves(sites)
    return _plan(strip, options, widths)


def _plan(design: Design, options: CutOptions, hinge_widths: list[float]) -> CutPlan:
    """There is one width for all the seams, or one for each."""
    sheet = design.sheet
    seams = seams_of(sheet)
    joints = joints_of(design, seams)
    widths = np.broadcast_to(hinge_widths, len(seams.ends))
    setbacks = necks.setbacks(seams, joints, options, widths)
    if not necks.leave_slits(seams, joints, options, setbacks):
        raise InputError(_too_wide(options, necks.widest_hinge(seams, joints, options)))
    loops, moved = paths.rim_loops(seams, options)
    slits = _inner_cuts(seams, joints, options, widths, setbacks, moved)

    # Small loops go first, so that no part comes loose before all the cuts within it are made.
    loops.sort(key=lambda loop: abs(signed_area(loop)))
    voids = [place for place, loop in enumerate(loops) if signed_area(loop) < 0]
    outline_start = voids[-1] + 1 if voids else 0

    around = np.concatenate(loops)
    origin = complex(around.real.min(), around.imag.min())
    joined = np.vstack([sheet.site_tiles[design.moves], seams.tiles[joints.is_hinge.any(axis=1)]])
    pieces = component_labels(sheet.tile_count, joined)
    tiles = options.tile * sheet.corners
    return CutPlan(
        inner=tuple(as_pairs(path - origin) for path in slits + loops[:outline_start]),
        outline=tuple(as_pairs(loop - origin) for loop in loops[outline_start:]),
        extent=_width_and_height(around),
        size=_width_and_height(options.tile * seams.points[seams.rim]),
        pieces=label_count(pieces),
        tiles=tiles - (origin.real, origin.imag),
        is_loose=pieces != np.argmax(np.bincount(pieces)),
        hinges=as_pairs(options.tile * seams.points[seams.ends[setbacks > 0]] - origin),
        label=Label(options, float(setbacks.max(initial=0)), precision=sheet.tolerance * options.tile / 2),
        crossings=len(joints.crossings),
        title=design.title,
    )


def _too_wide(options: CutOptions, limit: float) -> str:
    holes = f", relief holes of {options.relief:g} mm" if options.relief else ""
    sizes = f"with {options.tile:g} mm tiles{holes} and a kerf of {options.kerf:g} mm"
    if not limit:
        return f"{sizes} some edges are too short for any hinge; make the sheet larger"
    too_wide = f"a hinge of {options.hinge:g} mm is too wide"
    return f"{too_wide}: {sizes} the limit is {limit:g} mm, which a larger sheet raises"


def _inner_cuts(
    seams: Seams,
    joints: Joints,
    options: CutOptions,
    widths: Floats,
    setbacks: Floats,
    moved: dict[int, list[complex]],
) -> list[Complexes]:
    points = options.tile * seams.points
    rim_points = {vertex: places[0] for vertex, places in moved.items() if len(places) == 1}
    hole_radius = options.tip_radius - options.kerf / 2  # of the cutter's path
    tips = paths.slit_tips(seams, options.tile, setbacks + joints.is_hinge * hole_radius)
    cuts = paths.slit_paths(seams, joints, tips, setbacks > 0, rim_points)
    if options.relief:
        centres = paths.slit_tips(seams, options.tile, setbacks)
        cuts += paths.relief_holes(centres[joints.is_hinge], tips[joints.is_hinge])
    for bypass in joints.bypasses:
        cuts.append(
            paths.bypass_arc(bypass, points[bypass.vertex], necks.bypass_radius(bypass, options, widths))
        )
    return cuts + paths.pinch_cuts(points, moved)


def _width_and_height(points: Complexes) -> tuple[float, float]:
    return float(np.ptp(points.real)), float(np.ptp(points.imag))
