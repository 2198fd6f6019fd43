"""The plots against L, the size of the sheet."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from kirigui.gui.studies.plots.chart_data import Axis, Chart, Plotted, Trace
from kirigui.gui.studies.plots.drafts import R_C, Draft, axis_around, log_axis_through
from kirigui.model.arrays import Floats
from kirigui.percolation import statistics
from kirigui.percolation.results import Series


def critical(draft: Draft) -> Chart:
    traces = _lines(draft, statistics.r_c, draft.r_c_errors)
    return _chart(draft, axis_around(R_C, traces, is_log=False), traces, draft.about_bars)


def width(draft: Draft) -> Chart:
    traces = _lines(draft, statistics.width)
    y = axis_around("width in <i>r</i>", traces, is_log=True)
    return _chart(draft, y, traces, "From P = 0.1 to P = 0.9.")


def _lines(
    draft: Draft,
    measure: Callable[[Series], float],
    errors_of: Callable[[list[Series]], Floats] | None = None,
) -> list[Trace]:
    """One for each k and each kind of sheet."""
    families: dict[tuple[str, int], list[Plotted]] = defaultdict(list)
    for plotted in sorted(draft.shown, key=_side):
        families[draft.styles.label(plotted), plotted.series.setting.k].append(plotted)
    traces = []
    for (label, k), family in families.items():
        points = np.array([(_side(plotted), measure(plotted.series)) for plotted in family])
        errors = errors_of([plotted.series for plotted in family]) if errors_of else None
        traces.append(Trace(points, draft.styles.of(family[0]), f"k = {k}, {label}", errors=errors))
    return traces


def _chart(draft: Draft, y: Axis, traces: list[Trace], note: str) -> Chart:
    shown = draft.shown
    x = log_axis_through("size, <i>L</i>", [_side(plotted) for plotted in shown])
    legend = (*draft.styles.k_legend(shown), *draft.styles.line_legend(shown))
    return replace(draft.blank, x=x, y=y, traces=tuple(traces), legend=legend, note=draft.note(note))


def _side(plotted: Plotted) -> float:
    """L, or its like for a sheet that is not square."""
    rows, cols = plotted.series.setting.sheet.size
    return float((rows * max(cols, 1)) ** 0.5)
