"""From the chosen layers of a drawing to a design, with all that a preview shows of the way there."""

import contextlib
import math
from dataclasses import dataclass, replace

import numpy as np
import shapely

from kirigui.files.drawings import extras
from kirigui.files.drawings.faces import Faces, Scale
from kirigui.files.drawings.hinges import Hinge, close_gaps, widest_miss
from kirigui.files.drawings.network import (
    Network,
    lengths,
    meeting,
    shapes_of,
    spacing_of,
    without_doubles,
)
from kirigui.files.drawings.slots import Slotless, without_slots
from kirigui.files.drawings.strokes import Drawing, Layer
from kirigui.files.imports.options import Imported, ImportOptions
from kirigui.files.plane import is_closed, points_of, segments_of, signed_area
from kirigui.model.arrays import Complexes, as_pairs
from kirigui.model.cut_options import CutOptions
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.graphs import label_count
from kirigui.model.limits import MAX_TILING_TILES
from kirigui.model.progress import Report, unwatched
from kirigui.model.tiling import Tiling, tolerance_for
from kirigui.model.wording import counted

# Shares of the spacing, which is about a tile's edge.
LEAST_SLACK = 5e-4
COARSEST_DIGIT = 0.01  # nobody rounds a drawing more, so coarser coordinates are meant exactly
DOUBLED = 0.012
STRAY = 0.01
STUB = 0.04
LONGEST_OVERSHOOT = 0.5
WIDEST_SLOT = 0.25
LARGEST_RELIEF = 0.25
LARGEST_HINGE = 0.35

MISS_MARGIN = 1.5
LEAST_OUTLINE = 0.3  # of the box around all lines
MOST_CELLS = 8 * MAX_TILING_TILES  # of the spacing's size: slots and triangles make it seem finer
LIKELY_SIZES = (5, 5000)  # mm
MOST_IN_LINE = 0.25  # of the hinges
MOST_UNUSED = 0.5  # of the length of all lines
NOT_TILES = "it is not rigid tiles on hinges"
BUCKLING = (
    "Such patterns, like rows of parallel slits, work by bending or buckling, which kirigui does not model"
)


@dataclass(frozen=True, eq=False)
class Tracing:
    """What was made of a drawing. Lines are [line, end] in millimetres, with y upwards."""

    design: Design | None  # None if it is refused
    refusal: str
    used: Complexes
    unused: Complexes
    hinges: list[Hinge]
    origin: complex  # of the design's coordinates
    spacing: float
    largest_hinge: float
    notes: tuple[str, ...]

    def imported(self) -> Imported:
        if self.design is None:
            raise InputError(self.refusal)
        tiles = counted(label_count(self.design.bodies), "tile")
        links = counted(len(self.design.own_moves), "link")
        width, height = np.ptp(self.design.sheet.points, axis=(0, 1))
        found = f"a cut drawing of {tiles} and {links}, {width:,.1f} × {height:,.1f} mm"
        return Imported(self.design, found, self.notes)


def import_drawing(drawing: Drawing, options: ImportOptions) -> Imported:
    layers = drawing.layers_named(options.layers) if options.layers else drawing.usual_layers()
    tracing = trace(drawing, layers, options)
    if tracing.design is None:
        known = "; ".join(map(str, list(drawing.layers)[:10]))
        raise InputError(
            f"{tracing.refusal}. If it is misread, try --largest-hinge-mm, or --layer among: {known}"
        )
    imported = tracing.imported()
    if left_out := [str(layer) for layer in drawing.layers if layer not in layers and not options.layers]:
        note = f"Left out, unless named with --layer: {'; '.join(left_out[:10])}."
        return replace(imported, notes=(*imported.notes, note))
    return imported


def trace(
    drawing: Drawing, layers: frozenset[Layer], options: ImportOptions, report: Report = unwatched
) -> Tracing:
    lines = [stroke.points for stroke in drawing.strokes if stroke.layer in layers]
    slotless, bypasses, longest_stub = _slit_lines(drawing, lines, options)
    report(0.3)
    cuts = segments_of(slotless.lines)
    cuts = without_doubles(cuts, DOUBLED * _scale(cuts, drawing.precision).spacing)
    scale = _scale(cuts, drawing.precision)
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
    refusal = _refusal(faces, used, unused, largest, is_ours=bool(drawing.label))
    design, origin = (None, 0j) if refusal else faces.design()
    if design:
        design = _measured(design, drawing, faces.hinges, scale.error, options)
        notes += _cautions(design, faces.hinges, unused, largest)
    return Tracing(design, refusal, used, unused, faces.hinges, origin, scale.spacing, largest, tuple(notes))


def _scale(cuts: Complexes, precision: float) -> Scale:
    segments = np.unique(np.sort(cuts, axis=1), axis=0)
    spacing = spacing_of(segments) if len(segments) else 0
    if not spacing > 1e-9:
        raise InputError("the chosen lines enclose nothing")
    if lengths(segments).sum() / (2 * spacing) > MOST_CELLS:
        raise InputError(f"its lines are too dense for a pattern of up to {MAX_TILING_TILES:,} tiles")
    error = precision if precision <= COARSEST_DIGIT * spacing else 0
    return Scale(spacing, error, slack=max(0.9 * error, LEAST_SLACK * spacing), stray=STRAY * spacing)


def _slit_lines(
    drawing: Drawing, lines: list[Complexes], options: ImportOptions
) -> tuple[Slotless, list[Hinge], float]:
    """Plain lines along the tiles' edges, the links of any bypasses, and how far a line may overshoot."""
    label = drawing.label
    scale = _scale(segments_of(lines), drawing.precision)
    kerf = (label.options.kerf if label else 0) if options.kerf is None else options.kerf
    if not 0 <= kerf < scale.spacing:
        raise InputError(f"the kerf must be from 0 to under the size of a tile, not {kerf:g} mm")
    bypasses: list[Hinge] = []
    lines = extras.without_relief_holes(
        lines, label.options.relief if label else LARGEST_RELIEF * scale.spacing
    )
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
        usual = (
            drawing.label.longest_setback + 2 * scale.stray
            if drawing.label
            else LARGEST_HINGE * scale.spacing
        )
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


def _lie_along(segments: Complexes, others: Complexes, slack: float) -> np.ndarray:
    near, _ = meeting(shapely.points(as_pairs(segments.mean(axis=1))), shapes_of(others), slack)
    return np.bincount(near, minlength=len(segments)) > 0


def _refusal(faces: Faces, used: Complexes, unused: Complexes, largest: float, is_ours: bool) -> str:
    in_line = sum(hinge.is_in_line for hinge in faces.hinges) / 2  # each is found from both sides
    if in_line > MOST_IN_LINE * (len(faces.hinges) - in_line):
        return f"{NOT_TILES}: its slits are broken off in line, where no others meet. {BUCKLING}"
    unused_length = lengths(unused).sum()
    is_mostly_unused = unused_length > MOST_UNUSED * (unused_length + lengths(used).sum())
    if is_mostly_unused or (len(faces) < 2 and len(unused)):
        cause = f"most of its slits enclose no tile, even with hinges of {largest:.3g} mm"
        return f"{NOT_TILES}: {cause}. {BUCKLING}"
    if len(faces) == 1 and not is_ours:
        return (
            f"it is one plate, so {NOT_TILES}: it has no slits, and a hole counts as one only if it is "
            "straight, and narrower than about a tenth of a tile"
        )
    return "" if len(faces) else "its lines enclose no tile"


def _cautions(design: Design, hinges: list[Hinge], unused: Complexes, largest: float) -> list[str]:
    cautions = []
    if len(unused):
        cautions.append(f"{lengths(unused).sum():,.1f} mm of its lines bound no tile, and were left out.")
    if not hinges:
        cautions.append(f"No slit stops within {largest:.3g} mm of another cut, so there are no links.")
    if curved := sum(hinge.doubt > 0 for hinge in hinges):
        cautions.append(
            f"Slits curve towards {counted(curved, 'hinge')}, whose places are estimates. "
            "A motion that needs them exact may be missed."
        )
    smallest, largest_size = LIKELY_SIZES
    if not smallest <= (size := np.ptp(Tiling.of(design.sheet).points, axis=(0, 1)).max()) <= largest_size:
        cautions.append(f"It is {size:,.1f} mm across, so its unit may be wrong.")
    return cautions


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
        hinge = float(f"{np.median([hinge.width for hinge in hinges]):.2g}") if hinges else CutOptions().hinge
        cut = replace(
            drawing.label.options if drawing.label else CutOptions(hinge=hinge), tile=round(sheet.edge, 6)
        )
    return replace(design, sheet=replace(sheet, tolerance=tolerance), title=drawing.name, cut=cut)
