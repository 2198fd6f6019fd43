"""The lines of an SVG file, through its units, styles, transforms, groups and symbols."""

import io
import math
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import svgelements

from kirigui.files.disk import about, read_bytes
from kirigui.files.exporters.cutting.label import Label
from kirigui.files.importers.drawings.strokes import (
    CURVE_ERROR,
    Drawing,
    Layer,
    Stroke,
    check_point_count,
    last_digit_of,
)
from kirigui.files.importers.drawings.svg_tree import LAYER, SvgTree
from kirigui.model.arrays import Complexes
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_DRAWING_BYTES
from kirigui.model.options.cut_options import MM_PER_INCH

PIXELS_PER_INCH = 96
CURVE_STEPS = (8, 256)
PIXEL_NOTE = "It gives no physical size, so 96 of its units were taken as an inch."
# What svgelements raises for values that make no sense.
NONSENSE = (ValueError, TypeError, AttributeError, LookupError, ArithmeticError)


@dataclass(frozen=True, eq=False)
class SvgShape:
    """One element: its lines in millimetres with y upwards, and how it is painted."""

    lines: list[Complexes]
    layer: Layer
    fill: str | None  # #rrggbb
    is_even_odd: bool
    precision: float


def read_svg(path: Path) -> Drawing:
    tree, shapes = read_shapes(path)
    strokes = tuple(Stroke(line, shape.layer) for shape in shapes for line in shape.lines)
    precision = min((shape.precision for shape in shapes), default=0)
    notes = () if tree.unit else (PIXEL_NOTE,)
    with about(path):
        return Drawing(path.stem, strokes, precision, Label.found_in(tree.description), notes)


def read_shapes(path: Path) -> tuple[SvgTree, list[SvgShape]]:
    data = read_bytes(path, MAX_DRAWING_BYTES)
    with about(path):
        tree = SvgTree(data)
        try:
            with np.errstate(all="ignore"):
                return tree, list(_shapes(tree))
        except InputError:
            raise
        except NONSENSE:
            raise InputError("it has a path, a length or a transform that is not valid SVG") from None


def _shapes(tree: SvgTree) -> Iterator[SvgShape]:
    document = svgelements.SVG.parse(
        io.BytesIO(tree.tidied), reify=False, ppi=PIXELS_PER_INCH, on_error="raise"
    )
    # The library's millimetre is rounded to six digits, so it is measured rather than assumed.
    is_metric = tree.unit in ("mm", "cm")
    pixel = (
        1 / svgelements.Length("1mm").value(ppi=PIXELS_PER_INCH)
        if is_metric
        else MM_PER_INCH / PIXELS_PER_INCH
    )
    point_count = 0
    for element in document.elements():
        if isinstance(element, svgelements.Shape) and (shape := _shape(element, pixel)):
            point_count += sum(map(len, shape.lines))
            check_point_count(point_count)
            yield shape


def _shape(element: Any, pixel: float) -> SvgShape | None:
    matrix = element.transform
    x_axis = pixel * complex(matrix.a, -matrix.b)
    y_axis = pixel * complex(matrix.c, -matrix.d)
    origin = pixel * complex(matrix.e, -matrix.f)
    scale = max(abs(x_axis), abs(y_axis))
    segments = list(element.segments(transformed=False))
    lines = [origin + line.real * x_axis + line.imag * y_axis for line in _lines(segments, scale)]
    if not (lines and scale):
        return None
    stroke = _colour(element.stroke)
    fill = _colour(element.fill)
    is_invisible = element.values.get("visibility") in ("hidden", "collapse") or not (stroke or fill)
    name = element.values.get(LAYER, "")
    layer = Layer(name, stroke or fill or "", is_filled=bool(fill and not stroke), is_hidden=is_invisible)
    written = np.array([complex(segment.end) for segment in segments])
    is_even_odd = element.values.get("fill-rule") == "evenodd"
    return SvgShape(lines, layer, fill, is_even_odd, scale * last_digit_of(written))


def _colour(paint: Any) -> str | None:
    return None if paint is None or paint.value is None else str(paint.hexrgb)


def _lines(segments: list[Any], scale: float) -> list[Complexes]:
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
            points = _along_curve(segment, scale)
            lines[-1] += points
            point_count += len(points)
            check_point_count(point_count)
    return [np.array(line) for line in lines if len(line) > 1]


def _along_curve(curve: Any, scale: float) -> list[complex]:
    def points_at(steps: int) -> Complexes:
        return np.asarray(np.asarray(curve.npoint(np.linspace(0, 1, steps + 1))) @ [1, 1j])

    fewest, most = CURVE_STEPS
    rough = points_at(fewest)
    sagitta = scale * np.abs(np.diff(rough, 2)).max() / 8
    steps = min(math.ceil(fewest * math.sqrt(sagitta / CURVE_ERROR)), most)
    points = points_at(steps) if steps > fewest else rough
    return [*points[1:-1].tolist(), complex(curve.end)]
