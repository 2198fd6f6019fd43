"""The plot of the user's design's measurements as it opens."""

from dataclasses import replace

import numpy as np

from kirigui.figures.charts.chart_data import Axis, Chart, Style, Trace
from kirigui.figures.charts.palette import Symbol
from kirigui.figures.plots.context import PlotContext

HALF_TURN = 180
MAX_POISSON = 10  # larger ratios are left out, since the ratio diverges where the width returns to its start
HUES = (0, 5, 2, 3, 4)  # indices into the palette's hues, avoiding the cursor's orange
SYMBOLS = (Symbol.DOT, Symbol.SQUARE, Symbol.TRIANGLE, Symbol.DIAMOND, Symbol.CROSS)


def opening_chart(context: PlotContext) -> Chart:
    """Plot the measurements of the user's design as it opens, against the share of the motion completed.

    The curves are the widest hinge angle over 180°, Poisson's ratio, and the width, height and area over
    those of the closed sheet.
    """
    poses = context.opening
    x = Axis("share of the travel")
    blank_chart = replace(context.blank_chart, name="opening", title="Opening", x=x)
    if not poses:
        return replace(blank_chart, note="The slider below the sheet has no motion to show.")
    closed = poses[0]
    poisson = np.array([np.nan if pose.poisson is None else pose.poisson for pose in poses])
    curves = {
        "widest hinge / 180°": np.array([pose.hinge_degrees / HALF_TURN for pose in poses]),
        "width": np.array([pose.width / closed.width for pose in poses]),
        "height": np.array([pose.height / closed.height for pose in poses]),
        "area": np.array([pose.area_ratio for pose in poses]),
        "Poisson’s ratio": np.where(np.abs(poisson) <= MAX_POISSON, poisson, np.nan),
    }
    shares = np.linspace(0, 1, len(poses))
    traces = []
    for number, (label, heights) in enumerate(curves.items()):
        points = np.column_stack([shares, heights])[np.isfinite(heights)]
        # Width and height often coincide, and Poisson's ratio may jump, so it gets no line.
        dash = {"height": 1, "Poisson’s ratio": None}.get(label, 0)
        style = Style(blank_chart.palette.hues[HUES[number]], dash, SYMBOLS[number])
        traces.append(Trace(points, style, label, is_curve=dash is not None))
    every_height = np.concatenate([trace.points[:, 1] for trace in traces])
    return replace(
        blank_chart,
        y=Axis("ratio", float(every_height.min()), float(every_height.max())),
        traces=tuple(trace for trace in traces if len(trace.points)),
        legend=tuple((trace.label, trace.style) for trace in traces),
        note="Against the closed sheet.",
    )
