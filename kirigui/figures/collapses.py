"""The curves of several sizes, against r rescaled so that they should fall together."""

from dataclasses import replace

import numpy as np

from kirigui.figures.against_r import share_points
from kirigui.figures.against_size import families
from kirigui.figures.chart_data import Axis, Chart, Trace
from kirigui.figures.drafts import R_C, Draft, estimate, series_name
from kirigui.figures.series_styles import as_html
from kirigui.model.wording import sentence
from kirigui.percolation import scaling
from kirigui.percolation.scaling import Event, UnsupportedFitError

SCALED_R = f"(<i>r</i> − {R_C}) <i>L</i><sup>1/ν</sup>"
SHOWN_SHARES = (0.005, 0.995)  # of the runs; the last few would leave no room for the rest
POOR_FIT = "* the curves differ by<br>more than their errors"


def rigid(draft: Draft) -> Chart:
    return _collapse(draft, Event.RIGID, "<i>P</i>, share rigid")


def jumped(draft: Draft) -> Chart:
    return _collapse(draft, Event.JUMP, "share past their largest jump")


def _collapse(draft: Draft, event: Event, name: str) -> Chart:
    traces = []
    fits = []
    refusals = []
    ends = []
    is_poor = False
    for label, family in families(draft).items():
        try:
            draft.check_can_fit()
            found = scaling.collapse([plotted.series for plotted in family], event, draft.report)
        except UnsupportedFitError as error:
            refusals.append(sentence(f"no collapse for {label}: {error}"))
            continue
        for plotted in family:
            setting = plotted.series.setting
            steps = scaling.steps_of(plotted.series, event)
            stretch = scaling.side_of(setting) ** (1 / found.nu)
            points = (share_points(steps, setting.move_count) - (found.r_c, 0)) * (stretch, 1)
            traces.append(Trace(points, draft.styles.of(plotted), series_name(plotted), is_curve=True))
            ends += list((np.quantile(steps, SHOWN_SHARES) / setting.move_count - found.r_c) * stretch)
        mark = "" if found.agrees else "*"
        fits += [
            (as_html(label), draft.styles.of_line(family[0])),
            draft.remark(f"{R_C} = {estimate(found.r_c, found.r_c_interval, digits=3)}"),
            draft.remark(f"ν = {estimate(found.nu, found.nu_interval)}{mark}"),
        ]
        is_poor |= not found.agrees
    blank = replace(draft.blank, x=Axis(SCALED_R), y=Axis(name))
    if not traces:
        return replace(blank, note=" ".join(refusals))
    remarks = [draft.remark(POOR_FIT)] if is_poor else []
    return replace(
        blank,
        x=Axis(SCALED_R, float(min(ends)), float(max(ends))),
        traces=tuple(traces),
        legend=(*draft.styles.colour_legend(), *fits, *remarks),
        note=draft.note(*refusals, "Intervals: 95% (bootstrap)."),
    )
