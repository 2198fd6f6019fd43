"""The steps from a drawing's chosen layers to a design, keeping all that a preview shows of them."""

import contextlib
import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from kirigui.files.importers.drawings.drawing import Drawing, Layer
from kirigui.files.importers.options import ImportOptions, ImportResult
from kirigui.files.importers.precision import tolerance_for
from kirigui.files.importers.tracing import cutter_features
from kirigui.files.importers.tracing.diagnostics import tracing_warnings, why_unreadable
from kirigui.files.importers.tracing.faces import Faces
from kirigui.files.importers.tracing.hinges import Hinge, find_gaps, widest_undershoot
from kirigui.files.importers.tracing.length_scales import LengthScales
from kirigui.files.importers.tracing.planar_graph import (
    PlanarGraph,
    as_linestrings,
    intersecting_pairs,
    remove_duplicate_segments,
)
from kirigui.files.importers.tracing.slots import SlitLines, collapse_slots
from kirigui.files.importers.tracing.tiles import design_from_faces
from kirigui.files.plane_geometry import is_closed, points_of, segments_of, signed_area
from kirigui.model.arrays import Bools, Complexes, as_pairs
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.graphs import label_count
from kirigui.model.options.cut_options import CutOptions
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.model.sheets.tiling import Tiling
from kirigui.model.wording import pluralize

# These lengths are fractions of the line spacing, which is about a tile's edge.
DUPLICATE_DISTANCE = 0.012  # closer lines are one line, drawn twice
TRIMMED_OVERSHOOT = 0.04  # a line that runs this little past another is trimmed
MAX_OVERSHOOT = 0.5  # how far a slit may run past the outline
MAX_SLOT_WIDTH = 0.25
MAX_RELIEF_RADIUS = 0.25
DEFAULT_LARGEST_HINGE = 0.35

UNDERSHOOT_MARGIN = 1.5  # the snap distance, as a multiple of the widest undershoot
MIN_OUTLINE_AREA = 0.3  # as a fraction of the box around all lines


@dataclass(frozen=True, eq=False)
class Tracing:
    """A `Tracing` is the outcome of looking for tiles and hinges in a drawing: a design, or a refusal.

    For a preview, it also has the hinges and the segments that do and do not bound a tile. Segments are
    [segment, end], in millimetres with y upwards.
    """

    design: Design | None  # None if the drawing is refused
    why_unreadable: str  # "" if there is a design
    used: Complexes  # the segments that bound a tile
    unused: Complexes  # the other segments
    hinges: list[Hinge]
    origin: complex  # where the design's (0, 0) lies in the drawing
    spacing: float  # mm: about a tile's edge
    largest_hinge: float  # mm: the widest gap that was searched for a hinge
    notes: tuple[str, ...]

    def imported(self) -> ImportResult:
        """Return the design that was found in the drawing, with its description and notes for the user.

        If the drawing is not a pattern of tiles, raise `InputError` with the reason.
        """
        if self.design is None:
            raise InputError(self.why_unreadable)
        tiles = pluralize(label_count(self.design.bodies), "tile")
        links = pluralize(len(self.design.user_moves), "link")
        width, height = np.ptp(self.design.sheet.points, axis=(0, 1))
        found = f"a cut drawing of {tiles} and {links}, {width:,.1f} × {height:,.1f} mm"
        return ImportResult(self.design, found, self.notes)


def import_drawing(drawing: Drawing, options: ImportOptions) -> ImportResult:
    """Return the design that cutting along a drawing's lines would leave, without asking the user anything.

    The layers used are `options.layers`, or else those that seem meant for cutting. If they are not a pattern
    of tiles, the `InputError` suggests command-line flags to try.
    """
    layers = drawing.layers_named(options.layers) if options.layers else drawing.default_layers()
    tracing = trace_drawing(drawing, layers, options)
    if tracing.design is None:
        known = "; ".join(map(str, list(drawing.layers)[:10]))
        raise InputError(
            f"{tracing.why_unreadable}. If it is misread, try --largest-hinge-mm, or --layer among: {known}"
        )
    imported = tracing.imported()
    if left_out := [str(layer) for layer in drawing.layers if layer not in layers and not options.layers]:
        note = f"Left out, unless named with --layer: {'; '.join(left_out[:10])}."
        return replace(imported, notes=(*imported.notes, note))
    return imported


def trace_drawing(
    drawing: Drawing,
    layers: frozenset[Layer],
    options: ImportOptions,
    report: ProgressCallback = ignore_progress,
) -> Tracing:
    """Find the tiles and hinges that the lines on these layers of a drawing leave when they are cut.

    The lines are reduced to slits without width and built into a planar graph. Each slit is extended to the
    cut that it stops short of. The faces of that arrangement are the tiles, and the extensions are the links.

    If the lines are not a pattern of tiles, the result has a reason and no design. Options out of range, and
    lines that enclose nothing or are too dense, raise `InputError`.
    """
    lines = [polyline.points for polyline in drawing.polylines if polyline.layer in layers]
    slits, bypasses, overshoot_limit = _extract_slits(drawing, lines, options)
    report(0.3)
    cuts = segments_of(slits.lines)
    rough_spacing = LengthScales.estimate(cuts, drawing.precision).spacing
    cuts = remove_duplicate_segments(cuts, DUPLICATE_DISTANCE * rough_spacing)
    scales = LengthScales.estimate(cuts, drawing.precision)
    if slits.slots:  # a slot's centre line ends half a width short of the next, and must be extended
        scales = replace(scales, snap_distance=min(scales.snap_distance, slits.width / 5))
    largest_hinge = _choose_largest_hinge(drawing, scales, options)
    graph = PlanarGraph.from_segments(cuts, scales.snap_distance).without_overshoots(overshoot_limit)
    undershoot = 0.0
    if not (drawing.label or slits.slots):
        undershoot = widest_undershoot(graph, largest_hinge, scales.drafting_tolerance)
    if undershoot:
        scales = replace(scales, error=undershoot, snap_distance=UNDERSHOOT_MARGIN * undershoot)
        graph = PlanarGraph.from_segments(cuts, scales.snap_distance).without_overshoots(overshoot_limit)
    notes = list(drawing.notes)
    loops = [line for line in slits.lines if is_closed(line)]
    if (box := _implied_outline(graph, loops, scales.spacing)) is not None:
        with_outline = np.vstack([graph.segments, segments_of([box])])
        graph = PlanarGraph.from_segments(with_outline, scales.snap_distance)
        notes.append("It has no outline, so the box around its slits was taken.")

    report(0.5)
    closed_gaps = find_gaps(
        graph, largest_hinge, scales.snap_distance, scales.drafting_tolerance, slits.slots
    )
    with_gaps = np.vstack([graph.segments, closed_gaps.gaps])
    arrangement = PlanarGraph.from_segments(with_gaps, scales.snap_distance)
    report(0.7)
    hinges = [*bypasses, *closed_gaps.hinges]
    faces = Faces(arrangement, hinges, loops, scales, keep_isolated=bool(drawing.label))
    is_cut = _midpoints_near(arrangement.segments, graph.segments, scales.snap_distance / 4)
    used = arrangement.segments[is_cut & faces.is_boundary_edge]
    unused = np.vstack([arrangement.segments[is_cut & ~faces.is_boundary_edge], segments_of(slits.unused)])
    reason = why_unreadable(faces, used, unused, largest_hinge, is_own_file=bool(drawing.label))
    design, origin = (None, 0j) if reason else design_from_faces(faces, scales)
    if design:
        design = _with_drawing_properties(design, drawing, faces.hinges, scales.error, options)
        notes += tracing_warnings(design, faces.hinges, unused, largest_hinge)
    return Tracing(
        design, reason, used, unused, faces.hinges, origin, scales.spacing, largest_hinge, tuple(notes)
    )


def _extract_slits(
    drawing: Drawing, lines: list[Complexes], options: ImportOptions
) -> tuple[SlitLines, list[Hinge], float]:
    """Reduce a drawing's polylines `lines` to ideal slits without width, by undoing what is for the cutter.

    That is the round holes at slits' tips, the arcs that join tiles across a vertex, the kerf offset
    (`options.kerf`, or what the file records), and slits drawn as thin outlines. Return the slits, a hinge
    for each such arc, and the length in mm up to which a line that runs past a junction should be trimmed.
    """
    label = drawing.label
    scales = LengthScales.estimate(segments_of(lines), drawing.precision)
    kerf = (label.options.kerf if label else 0) if options.kerf is None else options.kerf
    if not 0 <= kerf < scales.spacing:
        raise InputError(f"the kerf must be from 0 to under the size of a tile, not {kerf:g} mm")
    bypasses: list[Hinge] = []
    max_relief = label.options.relief if label else MAX_RELIEF_RADIUS * scales.spacing
    lines = cutter_features.remove_relief_holes(lines, max_relief)
    if label:
        lines, bypasses = cutter_features.remove_bypasses(lines, label.longest_setback + scales.snap_distance)
    if kerf:
        lines = cutter_features.remove_kerf_offset(lines, kerf)
    if label:
        return SlitLines(lines, [], []), bypasses, 4 * kerf
    simplified = [
        points_of(shapely.LineString(as_pairs(line)).simplify(scales.snap_distance / 4))
        if len(line) > 2
        else line
        for line in lines
    ]
    slits = collapse_slots(simplified, MAX_SLOT_WIDTH * scales.spacing, scales.snap_distance)
    return slits, bypasses, max(TRIMMED_OVERSHOOT * scales.spacing, 4 * kerf, slits.width)


def _choose_largest_hinge(drawing: Drawing, scales: LengthScales, options: ImportOptions) -> float:
    """Return the widest gap between a slit's end and a cut to take as a hinge, in mm.

    It is `options.largest_hinge`, up to ten tile edges. If that is None, it follows from the settings that
    kirigui recorded in the file, or else is `DEFAULT_LARGEST_HINGE` of a tile's edge.
    """
    if options.largest_hinge is None:
        if drawing.label:
            default = drawing.label.longest_setback + 2 * scales.drafting_tolerance
        else:
            default = DEFAULT_LARGEST_HINGE * scales.spacing
        return float(f"{default:.3g}")
    if not 0 < options.largest_hinge < math.inf:
        raise InputError(f"the largest hinge must be above 0 mm, not {options.largest_hinge:g}")
    return min(options.largest_hinge, 10 * scales.spacing)


def _implied_outline(graph: PlanarGraph, loops: list[Complexes], spacing: float) -> Complexes | None:
    """Return the bounding box of the slits as a closed polyline if the drawing has no outline, else None.

    It has none if all its closed polylines (`loops`) are small, and only the free ends of slits come near the
    sides of the box. `spacing`, about a tile's edge in mm, sets what is near.
    """
    drawn = as_pairs(graph.points[graph.degrees > 0])
    if not len(drawn) or not np.ptp(drawn, axis=0).all():
        return None
    low, high = np.quantile(drawn, [0, 1], axis=0)
    if any(abs(signed_area(loop)) > MIN_OUTLINE_AREA * (high - low).prod() for loop in loops):
        return None
    positions = as_pairs(graph.points)
    is_near_side = np.hstack([positions - low, high - positions]) < MAX_OVERSHOOT * spacing
    runs_along_side = is_near_side[graph.edges].all(axis=1)
    if is_near_side[graph.degrees > 1].any() or runs_along_side.any():
        return None
    return points_of(shapely.box(*low, *high))


def _midpoints_near(segments: Complexes, others: Complexes, snap_distance: float) -> Bools:
    """Return whether the midpoint of each segment is within `snap_distance` of any of `others`."""
    midpoints = shapely.points(as_pairs(segments.mean(axis=1)))
    near, _ = intersecting_pairs(midpoints, as_linestrings(others), snap_distance)
    return np.bincount(near, minlength=len(segments)) > 0


def _with_drawing_properties(
    design: Design, drawing: Drawing, hinges: list[Hinge], error: float, options: ImportOptions
) -> Design:
    """Return the design with the drawing's name, its drawn tile and hinge sizes, and a rank tolerance.

    The tolerance, below which singular values count as zero, is `options.tolerance` if that is set. Otherwise
    it is 0 for exact coordinates, or covers their `error` (in mm) and the uncertain places of `hinges`.
    """
    sheet = Tiling.of(design.sheet)
    error = max(
        [error, drawing.label.precision if drawing.label else 0, *(hinge.uncertainty for hinge in hinges)]
    )
    tolerance = sheet.precision.suggested_tolerance
    if tolerance:
        tolerance = max(tolerance, tolerance_for(error / sheet.edge))
    if options.tolerance is not None:
        tolerance = options.tolerance
    cut = None
    with contextlib.suppress(InputError):  # a size that no cutter has is not kept
        hinge = np.median([hinge.width for hinge in hinges] or CutOptions().hinge)
        drawn = drawing.label.options if drawing.label else CutOptions(hinge=float(f"{hinge:.2g}"))
        cut = replace(drawn, tile=round(sheet.edge, 6))
    return replace(design, sheet=replace(sheet, tolerance=tolerance), title=drawing.name, cut=cut)
