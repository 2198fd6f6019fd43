"""Reading the lines of an SVG file, with its units, styles, transforms, groups and symbols resolved."""

import io
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import svgelements

from kirigui.files.disk import error_context, read_bytes
from kirigui.files.exporters.cutting.label import CutLabel
from kirigui.files.importers.drawings.drawing import (
    FLATTENING_TOLERANCE,
    Drawing,
    Layer,
    Polyline,
    check_point_count,
    decimal_resolution,
)
from kirigui.files.importers.drawings.svg_tree import LAYER_ATTRIBUTE, SvgTree
from kirigui.model.arrays import Complexes
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_DRAWING_BYTES
from kirigui.model.options.cut_options import MM_PER_INCH

PIXELS_PER_INCH = 96
CURVE_STEPS = (8, 256)  # the fewest and the most segments for one curve
PIXEL_NOTE = "It gives no physical size, so 96 of its units were taken as an inch."
# svgelements raises all of these for malformed values.
PARSE_ERRORS = (ValueError, TypeError, AttributeError, LookupError, ArithmeticError)


@dataclass(frozen=True, eq=False)
class SvgShape:
    """An `SvgShape` is one SVG element as polylines, in mm with y upwards, and how it is painted."""

    lines: list[Complexes]
    layer: Layer
    fill: str | None  # #rrggbb
    is_even_odd: bool  # its fill rule; otherwise nonzero
    precision: float  # mm: the place value of the coordinates' last digit


def read_svg(path: Path) -> Drawing:
    """Read an SVG file as a `Drawing`, with its curves flattened to polylines."""
    tree, shapes = read_shapes(path)
    polylines = tuple(Polyline(line, shape.layer) for shape in shapes for line in shape.lines)
    precision = min((shape.precision for shape in shapes), default=0)
    notes = () if tree.unit else (PIXEL_NOTE,)
    with error_context(path):
        return Drawing(path.stem, polylines, precision, CutLabel.parse(tree.description), notes)


def read_shapes(path: Path) -> tuple[SvgTree, list[SvgShape]]:
    """Return the sanitised XML of an SVG file and the shapes that it draws, or raise `InputError`."""
    data = read_bytes(path, MAX_DRAWING_BYTES)
    with error_context(path):
        tree = SvgTree(data)
        try:
            with np.errstate(all="ignore"):
                return tree, list(_parse_shapes(tree))
        except InputError:
            raise
        except PARSE_ERRORS:
            raise InputError("it has a path, a length or a transform that is not valid SVG") from None


def _parse_shapes(tree: SvgTree) -> Iterator[SvgShape]:
    """Yield each shape that the SVG draws, as polylines in mm. Too many points raise `InputError`."""
    document = svgelements.SVG.parse(
        io.BytesIO(tree.sanitised_xml), reify=False, ppi=PIXELS_PER_INCH, on_error="raise"
    )
    # The library's millimetre is rounded to six digits, so it is measured rather than assumed.
    is_metric = tree.unit in ("mm", "cm")
    mm_per_pixel = (
        1 / svgelements.Length("1mm").value(ppi=PIXELS_PER_INCH)
        if is_metric
        else MM_PER_INCH / PIXELS_PER_INCH
    )
    point_count = 0
    for element in document.elements():
        if isinstance(element, svgelements.Shape) and (shape := _flatten_element(element, mm_per_pixel)):
            point_count += sum(map(len, shape.lines))
            check_point_count(point_count)
            yield shape


def _flatten_element(element: Any, mm_per_pixel: float) -> SvgShape | None:
    """Convert an svgelements shape to polylines in millimetres, or return None if it draws no line."""
    matrix = element.transform
    x_axis = mm_per_pixel * complex(matrix.a, -matrix.b)
    y_axis = mm_per_pixel * complex(matrix.c, -matrix.d)
    origin = mm_per_pixel * complex(matrix.e, -matrix.f)
    mm_per_unit = max(abs(x_axis), abs(y_axis))
    segments = list(element.segments(transformed=False))
    lines = [
        origin + line.real * x_axis + line.imag * y_axis for line in _flatten_path(segments, mm_per_unit)
    ]
    if not (lines and mm_per_unit):
        return None
    stroke = _hex_colour(element.stroke)
    fill = _hex_colour(element.fill)
    is_invisible = element.values.get("visibility") in ("hidden", "collapse") or not (stroke or fill)
    name = element.values.get(LAYER_ATTRIBUTE, "")
    layer = Layer(name, stroke or fill or "", is_filled=bool(fill and not stroke), is_hidden=is_invisible)
    written = np.array([complex(segment.end) for segment in segments])
    is_even_odd = element.values.get("fill-rule") == "evenodd"
    return SvgShape(lines, layer, fill, is_even_odd, mm_per_unit * decimal_resolution(written))


def _hex_colour(paint: Any) -> str | None:
    """Return an svgelements stroke or fill colour as "#rrggbb", or None if there is no paint."""
    return None if paint is None or paint.value is None else str(paint.hexrgb)


def _flatten_path(segments: list[Any], mm_per_unit: float) -> list[Complexes]:
    """Return a polyline for each subpath of the svgelements path `segments`, with its curves flattened.

    The points stay in the element's own units, which are `mm_per_unit` mm long.
    """
    lines: list[list[complex]] = [[]]
    point_count = 0
    for segment in segments:
        if isinstance(segment, svgelements.Move):
            lines.append([complex(segment.end)])
        elif isinstance(segment, svgelements.Close):
            lines[-1].append(complex(segment.end))
            lines.append([complex(segment.end)])
        elif isinstance(segment, svgelements.Line):
            lines[-1].append(complex(segment.end))
        else:
            points = _flatten_curve(segment, mm_per_unit)
            lines[-1] += points
            point_count += len(points)
            check_point_count(point_count)
    return [np.array(line) for line in lines if len(line) > 1]


def _flatten_curve(curve: Any, mm_per_unit: float) -> list[complex]:
    """Return points along an svgelements Bézier curve or arc, without its start, in its own units.

    A unit is `mm_per_unit` mm long. The chords keep within about `FLATTENING_TOLERANCE` mm of the curve,
    unless that takes over 256 of them.
    """

    def points_at(steps: int) -> Complexes:
        """Return `steps` + 1 points along the curve, evenly spaced in its parameter."""
        return np.asarray(np.asarray(curve.npoint(np.linspace(0, 1, steps + 1))) @ [1, 1j])

    fewest, most = CURVE_STEPS
    rough = points_at(fewest)
    sagitta = mm_per_unit * np.abs(np.diff(rough, 2)).max() / 8
    steps = min(math.ceil(fewest * math.sqrt(sagitta / FLATTENING_TOLERANCE)), most)
    points = points_at(steps) if steps > fewest else rough
    return [*points[1:-1].tolist(), complex(curve.end)]
