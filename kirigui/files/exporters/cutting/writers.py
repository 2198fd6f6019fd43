"""Cut files in the plain forms that the most cutters agree on."""

import io

from kirigui.files.disk import AnyPath, write_bytes
from kirigui.files.exporters.cutting.plan import CutPlan
from kirigui.files.exporters.plain_svg import Stroke, distinct_points, is_closed, write_plain_svg

HAIRLINE = 0.025  # mm; some lasers engrave anything wider
INNER_COLOUR = "#ff0000"
OUTLINE_COLOUR = "#0000ff"
DXF_RED = 1
DXF_BLUE = 5


def write_svg(plan: CutPlan, path: AnyPath) -> None:
    operations = [Stroke("inner", INNER_COLOUR, plan.inner), Stroke("outline", OUTLINE_COLOUR, plan.outline)]
    write_plain_svg(
        path, plan.extent, plan.title or "Kirigami cut pattern", str(plan.label), operations, HAIRLINE
    )


def write_dxf(plan: CutPlan, path: AnyPath) -> None:
    """R2000 is the oldest version that has both units and light polylines."""
    from ezdxf import units
    from ezdxf.filemanagement import new

    drawing = new("R2000", units=units.MM)
    _, height = plan.extent
    for layer, colour, paths in (("INNER", DXF_RED, plan.inner), ("OUTLINE", DXF_BLUE, plan.outline)):
        drawing.layers.add(layer, color=colour)
        for cut in paths:
            points = distinct_points(cut) * (1, -1) + (0, height)  # DXF has y upwards
            drawing.modelspace().add_lwpolyline(
                points.round(6).tolist(), close=is_closed(cut), dxfattribs={"layer": layer}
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
