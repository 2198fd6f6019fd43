"""From the chosen layers of a drawing to a design, with all that a preview shows of the way there."""

import contextlib
import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from kirigui.files.importers.drawings.strokes import Drawing, Layer
from kirigui.files.importers.options import Imported, ImportOptions
from kirigui.files.importers.tracing import extras
from kirigui.files.importers.tracing.faces import Faces
from kirigui.files.importers.tracing.findings import cautions_for, why_unreadable
from kirigui.files.importers.tracing.hinges import Hinge, close_gaps, widest_miss
from kirigui.files.importers.tracing.network import (
    Network,
    meeting,
    shapes_of,
    without_doubles,
)
from kirigui.files.importers.tracing.scale import Scale
from kirigui.files.importers.tracing.slots import Slotless, without_slots
from kirigui.files.importers.tracing.tiles import design_of
from kirigui.files.plane_geometry import is_closed, points_of, segments_of, signed_area
from kirigui.model.arrays import Bools, Complexes, as_pairs
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.graphs import label_count
from kirigui.model.options.cut_options import CutOptions
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.model.sheets.tiling import Tiling, tolerance_for
from kirigui.model.wording import pluralize

# Shares of the spacing, which is about a tile's edge.
DOUBLED = 0.012
STUB = 0.04
LONGEST_OVERSHOOT = 0.5
WIDEST_SLOT = 0.25
LARGEST_RELIEF = 0.25
LARGEST_HINGE = 0.35

MISS_MARGIN = 1.5
LEAST_OUTLINE = 0.3  # of the box around all lines


@dataclass(frozen=True, eq=False)
class Tracing:
    """What was made of a drawing. Lines are [line, end] in millimetres, with y upwards."""

    design: Design | None  # None if it is refused
    why_unreadable: str
    used: Complexes
    unused: Complexes
    hinges: list[Hinge]
    origin: complex  # of the design's coordinates
    spacing: float
    largest_hinge: float
    notes: tuple[str, ...]

    def imported(self) -> Imported:
        if self.design is None:
            raise InputError(self.why_unreadable)
        tiles = pluralize(label_count(self.design.bodies), "tile")
        links = pluralize(len(self.design.user_moves), "link")
        width, height = np.ptp(self.design.sheet.points, axis=(0, 1))
        found = f"a cut drawing of {tiles} and {links}, {width:,.1f} × {height:,.1f} mm"
        return Imported(self.design, found, self.notes)


def import_drawing(drawing: Drawing, options: ImportOptions) -> Imported:
    layers = drawing.layers_named(options.layers) if options.layers else drawing.usual_layers()
    tracing = trace(drawing, layers, options)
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


def trace(
    drawing: Drawing,
    layers: frozenset[Layer],
    options: ImportOptions,
    report: ProgressCallback = ignore_progress,
) -> Tracing:
    lines = [stroke.points for stroke in drawing.strokes if stroke.layer in layers]
    slotless, bypasses, longest_stub = _slit_lines(drawing, lines, options)
    report(0.3)
    cuts = segments_of(slotless.lines)
    cuts = without_doubles(cuts, DOUBLED * Scale.of(cuts, drawing.precision).spacing)
    scale = Scale.of(cuts, drawing.precision)
    if slotless.slots:  # the middle of a slot ends half a width short of the next, and is to be drawn out
        scale = replace(scale, slack=min(scale.slack, slotless.width / 5))
    largest = _largest_hinge(drawing, scale, options)
    network = Network.of(cuts, scale.slack).without_stubs(longest_stub)
    miss = 0.0 if drawing.label or slotless.slots else widest_miss(network, largest, scale.stray)
    if miss:
        scale = replace(scale, error=miss, slack=MISS_MARGIN * miss)
        network = Network.of(cuts, scale.slack).without_stubs(longest_stub)
    notes = list(drawing.notes)
    loops = [line for line in slotless.lines if is_closed(line)]
    if (box := _missing_outline(network, loops, scale.spacing)) is not None:
        network = Network.of(np.vstack([network.segments, segments_of([box])]), scale.slack)
        notes.append("It has no outline, so the box around its slits was taken.")

    report(0.5)
    closure = close_gaps(network, largest, scale.slack, scale.stray, slotless.slots)
    closed = Network.of(np.vstack([network.segments, closure.gaps]), scale.slack)
    report(0.7)
    faces = Faces(closed, [*bypasses, *closure.hinges], loops, scale, keeps_strays=bool(drawing.label))
    is_cut = _lie_along(closed.segments, network.segments, scale.slack / 4)
    used = closed.segments[is_cut & faces.borders]
    unused = np.vstack([closed.segments[is_cut & ~faces.borders], segments_of(slotless.unused)])
    reason = why_unreadable(faces, used, unused, largest, is_ours=bool(drawing.label))
    design, origin = (None, 0j) if reason else design_of(faces, scale)
    if design:
        design = _measured(design, drawing, faces.hinges, scale.error, options)
        notes += cautions_for(design, faces.hinges, unused, largest)
    return Tracing(design, reason, used, unused, faces.hinges, origin, scale.spacing, largest, tuple(notes))


def _slit_lines(
    drawing: Drawing, lines: list[Complexes], options: ImportOptions
) -> tuple[Slotless, list[Hinge], float]:
    """Plain lines along the tiles' edges, the links of any bypasses, and how far a line may overshoot."""
    label = drawing.label
    scale = Scale.of(segments_of(lines), drawing.precision)
    kerf = (label.options.kerf if label else 0) if options.kerf is None else options.kerf
    if not 0 <= kerf < scale.spacing:
        raise InputError(f"the kerf must be from 0 to under the size of a tile, not {kerf:g} mm")
    bypasses: list[Hinge] = []
    largest_relief = label.options.relief if label else LARGEST_RELIEF * scale.spacing
    lines = extras.without_relief_holes(lines, largest_relief)
    if label:
        lines, bypasses = extras.without_bypasses(lines, label.longest_setback + scale.slack)
    if kerf:
        lines = extras.without_kerf(lines, kerf)
    if label:
        return Slotless(lines, [], []), bypasses, 4 * kerf
    simplified = [
        points_of(shapely.LineString(as_pairs(line)).simplify(scale.slack / 4)) if len(line) > 2 else line
        for line in lines
    ]
    slotless = without_slots(simplified, WIDEST_SLOT * scale.spacing, scale.slack)
    return slotless, bypasses, max(STUB * scale.spacing, 4 * kerf, slotless.width)


def _largest_hinge(drawing: Drawing, scale: Scale, options: ImportOptions) -> float:
    if options.largest_hinge is None:
        label = drawing.label
        usual = label.longest_setback + 2 * scale.stray if label else LARGEST_HINGE * scale.spacing
        return float(f"{usual:.3g}")
    if not 0 < options.largest_hinge < math.inf:
        raise InputError(f"the largest hinge must be above 0 mm, not {options.largest_hinge:g}")
    return min(options.largest_hinge, 10 * scale.spacing)


def _missing_outline(network: Network, loops: list[Complexes], spacing: float) -> Complexes | None:
    """The box around the slits, if on every side their tips reach out by more than an overshoot."""
    drawn = as_pairs(network.points[network.degrees > 0])
    if not len(drawn) or not np.ptp(drawn, axis=0).all():
        return None
    low, high = np.quantile(drawn, [0, 1], axis=0)
    if any(abs(signed_area(loop)) > LEAST_OUTLINE * (high - low).prod() for loop in loops):
        return None
    places = as_pairs(network.points)
    is_near_side = np.hstack([places - low, high - places]) < LONGEST_OVERSHOOT * spacing
    runs_along_one = is_near_side[network.edges].all(axis=1)
    if is_near_side[network.degrees > 1].any() or runs_along_one.any():
        return None
    return points_of(shapely.box(*low, *high))


def _lie_along(segments: Complexes, others: Complexes, slack: float) -> Bools:
    near, _ = meeting(shapely.points(as_pairs(segments.mean(axis=1))), shapes_of(others), slack)
    return np.bincount(near, minlength=len(segments)) > 0


def _measured(
    design: Design, drawing: Drawing, hinges: list[Hinge], error: float, options: ImportOptions
) -> Design:
    """With its name, a tolerance that follows the drawing's errors, and the size that it was drawn at."""
    sheet = Tiling.of(design.sheet)
    error = max([error, drawing.label.precision if drawing.label else 0, *(hinge.doubt for hinge in hinges)])
    tolerance = sheet.suggested_tolerance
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
