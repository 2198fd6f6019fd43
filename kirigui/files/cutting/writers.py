"""Cut files in the plain forms that the most cutters agree on."""

import io
from xml.sax.saxutils import escape

from kirigui.files.cutting.plan import CutPlan
from kirigui.files.disk import AnyPath, write_bytes, write_text
from kirigui.model.arrays import Floats
from kirigui.model.wording import printable

HAIRLINE = 0.025  # mm; some lasers engrave anything wider
INNER_COLOUR = "#ff0000"
OUTLINE_COLOUR = "#0000ff"
DXF_RED = 1
DXF_BLUE = 5


def _is_closed(path: Floats) -> bool:
    return bool((path[0] == path[-1]).all())


def _distinct_points(path: Floats) -> Floats:
    return path[:-1] if _is_closed(path) else path


def _number(value: float) -> str:
    return f"{value:z.4f}".rstrip("0").rstrip(".")


def _path_data(path: Floats) -> str:
    points = [f"{_number(x)} {_number(y)}" for x, y in _distinct_points(path).tolist()]
    ending = "Z" if _is_closed(path) else ""
    return f"M{'L'.join(points)}{ending}"


def write_svg(plan: CutPlan, path: AnyPath) -> None:
    """True millimetres, no transforms, no groups, and one unfilled path for each operation."""
    width, height = map(_number, plan.extent)
    lines = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}mm" height="{height}mm" '
        f'viewBox="0 0 {width} {height}">',
        f"<title>{escape(printable(plan.title or 'Kirigami cut pattern'))}</title>",
        f"<desc>{plan.label}</desc>",
    ]
    for name, colour, paths in (
        ("inner", INNER_COLOUR, plan.inner),
        ("outline", OUTLINE_COLOUR, plan.outline),
    ):
        if paths:
            data = " ".join(map(_path_data, paths))
            lines.append(
                f'<path id="{name}" fill="none" stroke="{colour}" stroke-width="{HAIRLINE}" d="{data}"/>'
            )
    write_text(path, "\n".join([*lines, "</svg>\n"]))


def write_dxf(plan: CutPlan, path: AnyPath) -> None:
    """R2000 is the oldest version that has both units and light polylines."""
    from ezdxf import units
    from ezdxf.filemanagement import new

    drawing = new("R2000", units=units.MM)
    _, height = plan.extent
    for layer, colour, paths in (("INNER", DXF_RED, plan.inner), ("OUTLINE", DXF_BLUE, plan.outline)):
        drawing.layers.add(layer, color=colour)
        for cut in paths:
            points = _distinct_points(cut) * (1, -1) + (0, height)  # DXF has y upwards
            drawing.modelspace().add_lwpolyline(
                points.round(6).tolist(), close=_is_closed(cut), dxfattribs={"layer": layer}
            )
    drawing.layers.get("OUTLINE").description = str(plan.label)
    lowest = (0, 0, 0)
    highest = (*plan.extent, 0)
    drawing.modelspace().reset_extents(lowest, highest)
    # ezdxf copies no corner that is zero.
    drawing.header["$EXTMIN"] = lowest
    drawing.header["$EXTMAX"] = highest
    text = io.StringIO()
    drawing.write(text)
    write_bytes(path, drawing.encode(text.getvalue()))
