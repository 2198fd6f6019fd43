"""Writing a `CutPlan` as SVG or DXF, in the plain forms that most cutters read alike."""

import io

from kirigui.files.disk import AnyPath, write_bytes
from kirigui.files.exporters.cutting.plan import CutPlan
from kirigui.files.exporters.plain_svg import SvgPath, is_closed, without_closing_point, write_plain_svg

HAIRLINE = 0.025  # mm; some lasers engrave anything wider
INNER_COLOUR = "#ff0000"
OUTLINE_COLOUR = "#0000ff"
DXF_RED = 1
DXF_BLUE = 5


def write_svg(plan: CutPlan, path: AnyPath) -> None:
    """Write the plan as an SVG file in millimetres, with the inner cuts in red and the outline in blue."""
    operations = [
        SvgPath("inner", INNER_COLOUR, plan.inner),
        SvgPath("outline", OUTLINE_COLOUR, plan.outline),
    ]
    write_plain_svg(
        path, plan.extent, plan.title or "Kirigami cut pattern", str(plan.label), operations, HAIRLINE
    )


def write_dxf(plan: CutPlan, path: AnyPath) -> None:
    """Write the plan as a DXF file in millimetres, on the layers INNER and OUTLINE.

    It is R2000, the oldest version that has both units and lightweight polylines.
    """
    from ezdxf import units
    from ezdxf.filemanagement import new

    drawing = new("R2000", units=units.MM)
    _, height = plan.extent
    for layer, colour, paths in (("INNER", DXF_RED, plan.inner), ("OUTLINE", DXF_BLUE, plan.outline)):
        drawing.layers.add(layer, color=colour)
        for cut in paths:
            points = without_closing_point(cut) * (1, -1) + (0, height)  # DXF has y upwards
            drawing.modelspace().add_lwpolyline(
                points.round(6).tolist(), close=is_closed(cut), dxfattribs={"layer": layer}
            )
    drawing.layers.get("OUTLINE").description = str(plan.label)
    lowest = (0, 0, 0)
    highest = (*plan.extent, 0)
    drawing.modelspace().reset_extents(lowest, highest)
    # ezdxf does not copy the extents to the header when a corner is zero.
    drawing.header["$EXTMIN"] = lowest
    drawing.header["$EXTMAX"] = highest
    text = io.StringIO()
    drawing.write(text)
    write_bytes(path, drawing.encode(text.getvalue()))
