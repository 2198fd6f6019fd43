"""Origami's thresholds against the fit of Li and Choi (Proc. R. Soc. A 481, 20240826, 2025)."""

from dataclasses import replace

import numpy as np

from kirigui.figures.charts.chart_data import Axis, Chart, Style, Trace, TraceRole
from kirigui.figures.plots.context import R_C, R_MIN, PlotContext, axis_around, series_name
from kirigui.model.arrays import Floats
from kirigui.model.methods.origami import LI_AND_CHOI_STUDY
from kirigui.model.options.choices import Rule
from kirigui.percolation.results import Series
from kirigui.percolation.statistics import thresholds

CURVE_POINTS = 100
X_LABEL = "min(<i>k</i>/<i>L</i>, <i>L</i>)"
NAME = "Li and Choi’s fit"


def fitted_excess(k_per_side: Floats) -> Floats:
    """Return Li and Choi's empirical fit of r_c − r_min for origami, as a function of k/L.

    r_c is the density of moves at the rigidity threshold, and r_min the least that can be rigid. k is the
    number of candidate moves per step, and L the sheet's side in quads.
    """
    excess: Floats = (1 + 7.8 * k_per_side) ** -1.4
    return excess


def fit_applies_to(series: Series) -> bool:
    """Return whether the runs are of the kind for which Li and Choi fitted the rigidity threshold.

    They are on square origami, start from an empty design, take the most efficient candidate move, and draw
    candidates without replacement.
    """
    setting = series.setting
    is_plain = setting.rule is Rule.MOST and not (setting.start or setting.replacement)
    return LI_AND_CHOI_STUDY in setting.definition.studies and is_plain and bool(setting.sheet.square_side)


def origami_fit_chart(context: PlotContext) -> Chart:
    """Plot origami's r_c − r_min against min(k/L, L), on top of Li and Choi's fitted curve.

    Here r_c is the first density of moves at which half of the runs are rigid, and r_min the least that can
    be rigid. k is the number of candidate moves per step, and L the sheet's side in quads.
    """
    points = []
    for plotted in context.shown:
        setting = plotted.series.setting
        side, _ = setting.sheet.size
        r_min, _ = thresholds.r_min(setting)
        at = np.array([(min(setting.k / side, side), thresholds.median_rigid_r(plotted.series) - r_min)])
        points.append(Trace(at, context.styles.point_style(plotted), series_name(plotted)))
    x = axis_around(X_LABEL, points, is_log=True, along=0)
    along = np.geomspace(x.low, x.high, CURVE_POINTS)
    style = Style(context.blank_chart.palette.ink)
    curve = Trace(np.column_stack([along, fitted_excess(along)]), style, NAME, role=TraceRole.FIT)
    highest = max(trace.points[:, 1].max() for trace in (curve, *points))
    chart = replace(context.blank_chart, x=x, y=Axis(f"{R_C} − {R_MIN}", 0, float(highest)))
    if not points:
        return chart
    return replace(
        chart,
        traces=(curve, *points),
        legend=(*context.styles.colour_legend(), (NAME, style)),
        note="r_c: first P ≥ ½.",
    )
