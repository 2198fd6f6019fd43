"""Planning a cut: the paths in cutting order, and the summary and warnings that a user should see first."""

from dataclasses import dataclass

import numpy as np

from kirigui.files.exporters.cutting import hinge_setbacks, paths
from kirigui.files.exporters.cutting.joints import Joints, plan_joints
from kirigui.files.exporters.cutting.label import CutLabel
from kirigui.files.exporters.cutting.seams import Seams, seams_of
from kirigui.files.plane_geometry import signed_area
from kirigui.model.arrays import Bools, Complexes, Floats, as_pairs
from kirigui.model.designs.design import Design
from kirigui.model.designs.exports import why_no_creases, why_no_slits
from kirigui.model.errors import InputError
from kirigui.model.graphs import component_labels, label_count
from kirigui.model.options.cut_options import MM_PER_INCH, PAGES, CutOptions
from kirigui.model.sheets.grids import SquareSheet
from kirigui.model.wording import pluralize

STRIP_FACTORS = (0.5, 0.75, 1, 1.5, 2)  # the test strip's hinge widths, as multiples of the chosen width
PAGE_MARGIN = 10.0  # mm
FOOTER = 14.0  # mm
MIN_PAGE_WIDTH = 130  # mm: as wide as the scale bar needs
MAX_PAGE_SIZE = 5000  # mm: the limit of PDF readers
MAX_PAGES = 1000


@dataclass(frozen=True, eq=False)
class CutPlan:
    """A `CutPlan` holds the paths that a cutter follows to make a design, with what a preview shows of them.

    A path is [point, (x, y)], in millimetres with y downwards. A closed path repeats its first point.
    """

    inner: tuple[Floats, ...]  # slits, holes and voids, which are cut first
    outline: tuple[Floats, ...]  # cut last
    extent: tuple[float, float]  # the width and height of the box around all paths
    size: tuple[float, float]  # the width and height of the finished sheet
    pieces: int  # how many separate pieces the cut leaves
    tiles: Floats  # [tile, corner, (x, y)]
    is_loose: Bools  # by tile: whether it is outside the largest piece
    hinges: Floats  # [hinge, (x, y)]: the vertex that each is at
    label: CutLabel
    crossings: int  # the number of vertices where links cross
    title: str

    @property
    def options(self) -> CutOptions:
        """The tile size, hinge width, kerf and page that the plan was made for."""
        return self.label.options

    @property
    def length(self) -> float:
        """The total length of all the cuts, in millimetres."""
        return sum(map(_path_length, self.inner + self.outline))

    def summary(self, inches: bool = False) -> str:
        """Return a sentence with the finished size, the cut length and the number of pieces."""
        width, height = self.size
        if inches:
            size = f"{width / MM_PER_INCH:.2f} × {height / MM_PER_INCH:.2f} in"
            length = f"{self.length / MM_PER_INCH:,.1f} in"
        else:
            size = f"{width:.1f} × {height:.1f} mm"
            length = f"{self.length:,.0f} mm"
        return f"Finished size {size}, cut length {length}, {pluralize(self.pieces, 'piece')}."

    def warnings(self, for_pdf: bool) -> list[str]:
        """Return warnings of loose tiles, thin hinges, crossing links and, for a PDF, too small a page."""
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
        """Return the PDF's page size, and the point of the pattern at which each page starts, in mm.

        The pattern is split over pages at 1:1, in whichever orientation of the paper takes fewer. Over
        `MAX_PAGES` raises `InputError`.
        """
        borders = np.array([2 * PAGE_MARGIN, 2 * PAGE_MARGIN + FOOTER])

        def page_counts(paper: Floats) -> Floats:
            """Return how many pages the pattern takes across and down, on `paper` (width, height) in mm."""
            return np.asarray(np.ceil(self.extent / (paper - borders) - 1e-9))

        if portrait := PAGES[self.options.page]:
            paper = np.array(portrait)
            landscape = paper[::-1]
            if page_counts(landscape).prod() < page_counts(paper).prod():
                paper = landscape
        else:
            paper = np.clip(np.ceil(self.extent + borders), (MIN_PAGE_WIDTH, 0), MAX_PAGE_SIZE)
        across, down = page_counts(paper).astype(int).tolist()
        if across * down > MAX_PAGES:
            raise InputError(
                f"at 1:1 the pattern would take {across * down:,} pages; the limit is {MAX_PAGES}"
            )
        width, height = paper
        step_x, step_y = (paper - borders).tolist()
        origins = [(x * step_x, y * step_y) for y in range(down) for x in range(across)]
        return (width, height), origins


def _path_length(path: Floats) -> float:
    """Return the length of a polyline, given as [point, (x, y)]."""
    steps = np.diff(path, axis=0)
    return float(np.hypot(*steps.T).sum())


def check_cuttable(design: Design) -> None:
    """Raise `InputError` if the design cannot be cut from one sheet, whatever its size and hinge width."""
    if reason := why_no_slits(design):
        raise InputError(reason)
    plan_joints(design, seams_of(design.sheet))


def width_in_edges(design: Design) -> float:
    """Return the width of the design's closed sheet, in units of a tile's edge."""
    return float(np.ptp(design.sheet.corners[..., 0]))


def plan_cuts(design: Design, options: CutOptions) -> CutPlan:
    """Return the paths that cut a linked design out of one sheet, leaving a hinge at each link.

    Raise `InputError` if the design cannot be cut, or if the hinges are too wide for its tiles.

    >>> import kirigui
    >>> flap = kirigui.new_design(1, 2).with_links([[0, 1, 1, 0]])
    >>> plan_cuts(flap, CutOptions(tile=20, hinge=1)).summary()
    'Finished size 40.0 × 20.0 mm, cut length 139 mm, 1 piece.'
    """
    if reason := why_no_slits(design):
        advice = "export its picture instead (--picture)" if why_no_creases(design) else "name an .svg file"
        raise InputError(f"{reason}; {advice}")
    return _build_plan(design, options, [options.hinge])


def plan_test_strip(options: CutOptions) -> CutPlan:
    """Return the cuts of a strip that tests a material: a row of tiles whose hinges widen to the right.

    They range from half to twice `options.hinge`, leaving out those that are too wide for the tiles.
    """
    widest = options.tile * (1 - hinge_setbacks.MIN_SLIT_FRACTION) / 2 - 2 * options.tip_radius
    wanted = (factor * options.hinge for factor in STRIP_FACTORS)
    widths = [width for width in wanted if width <= widest] or [options.hinge]
    joints = np.arange(len(widths))
    sites = 2 * joints + joints % 2  # at the top and the bottom by turns
    listed = ", ".join(f"{width:.3g}" for width in widths)
    sheet = SquareSheet(1, len(widths) + 1)
    strip = Design(sheet, title=f"Hinges of {listed} mm, from the left").with_moves(sites)
    return _build_plan(strip, options, widths)


def _build_plan(design: Design, options: CutOptions, hinge_widths: list[float]) -> CutPlan:
    """Compute the paths that cut out a design, or raise `InputError` if it cannot be cut with these hinges.

    `hinge_widths`, in mm, has one width for all the shared tile edges, or one for each.
    """
    sheet = design.sheet
    seams = seams_of(sheet)
    joints = plan_joints(design, seams)
    widths = np.broadcast_to(hinge_widths, len(seams.ends))
    setbacks = hinge_setbacks.compute_setbacks(seams, joints, options, widths)
    if not hinge_setbacks.hinges_fit(seams, joints, options, setbacks):
        raise InputError(_too_wide_message(options, hinge_setbacks.widest_hinge(seams, joints, options)))
    loops, offset_vertices = paths.rim_loops(seams, options)
    slits = _inner_cuts(seams, joints, options, widths, setbacks, offset_vertices)

    # Small loops go first, so that no part comes loose before all the cuts within it are made.
    loops.sort(key=lambda loop: abs(signed_area(loop)))
    voids = [index for index, loop in enumerate(loops) if signed_area(loop) < 0]
    outline_start = voids[-1] + 1 if voids else 0

    rim_points = np.concatenate(loops)
    origin = complex(rim_points.real.min(), rim_points.imag.min())
    joined = np.vstack([sheet.site_tiles[design.moves], seams.tiles[joints.is_hinge.any(axis=1)]])
    pieces = component_labels(sheet.tile_count, joined)
    tiles = options.tile * sheet.corners
    return CutPlan(
        inner=tuple(as_pairs(path - origin) for path in slits + loops[:outline_start]),
        outline=tuple(as_pairs(loop - origin) for loop in loops[outline_start:]),
        extent=_bounding_box_size(rim_points),
        size=_bounding_box_size(options.tile * seams.points[seams.rim]),
        pieces=label_count(pieces),
        tiles=tiles - (origin.real, origin.imag),
        is_loose=pieces != np.argmax(np.bincount(pieces)),
        hinges=as_pairs(options.tile * seams.points[seams.ends[setbacks > 0]] - origin),
        label=CutLabel(options, float(setbacks.max(initial=0)), precision=sheet.tolerance * options.tile / 2),
        crossings=len(joints.crossings),
        title=design.title,
    )


def _too_wide_message(options: CutOptions, limit: float) -> str:
    """Return the error message for a hinge that does not fit, given the widest that does (`limit`, in mm)."""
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
    offset_vertices: dict[int, list[complex]],
) -> list[Complexes]:
    """Return all the cuts but the sheet's boundaries, as polylines in mm, in cutting order.

    They are the slits, the round holes at their tips, the arcs that join tiles across a vertex, and the cuts
    that part tiles which touch in a point only. For each seam (shared tile edge), `widths` has the hinge
    width and `setbacks` [seam, end] how far the slit stops short. `offset_vertices` maps each boundary vertex
    to its positions on the outline, which is offset by half a kerf.
    """
    points = options.tile * seams.points
    rim_points = {
        vertex: positions[0] for vertex, positions in offset_vertices.items() if len(positions) == 1
    }
    hole_radius = options.tip_radius - options.kerf / 2  # of the cutter's path
    tips = paths.slit_tips(seams, options.tile, setbacks + joints.is_hinge * hole_radius)
    cuts = paths.slit_paths(seams, joints, tips, setbacks > 0, rim_points)
    if options.relief:
        centres = paths.slit_tips(seams, options.tile, setbacks)
        cuts += paths.relief_holes(centres[joints.is_hinge], tips[joints.is_hinge])
    for bypass in joints.bypasses:
        cuts.append(
            paths.bypass_arc(
                bypass, points[bypass.vertex], hinge_setbacks.bypass_radius(bypass, options, widths)
            )
        )
    return cuts + paths.pinch_cuts(points, offset_vertices)


def _bounding_box_size(points: Complexes) -> tuple[float, float]:
    """Return the width and height of the box around the points."""
    return float(np.ptp(points.real)), float(np.ptp(points.imag))
