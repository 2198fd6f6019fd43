"""The registry of every kind of plot. The window's plot choosers and the figure exports list it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from kirigui.figures.charts.chart_data import Axis, Chart, PlottedSeries, SeriesFilter
from kirigui.figures.charts.palette import LIGHT, Palette
from kirigui.figures.charts.series_styles import SeriesStyles, size_label
from kirigui.figures.plots import (
    against_k,
    against_opening,
    against_r,
    against_size,
    cluster_plots,
    collapses,
    origami_fit,
)
from kirigui.figures.plots.context import PlotContext
from kirigui.mechanics.bodies.measures import PoseMeasures
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import ColourBy
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.model.wording import as_sentence
from kirigui.percolation.results import Series
from kirigui.rigidity.core.analysis import Analysis


class XQuantity(StrEnum):
    """The quantity on a plot's x axis. Each value is its name in the read-out of the cursor's position.

    r is the density of moves, s a rigid cluster's size, k the number of candidate moves per step, and L the
    sheet's linear size. Scaled r is (r − r_c) L^(1/ν), and the opening is the share of a motion completed.
    """

    R = "r"
    CLUSTER_SIZE = "s"
    K = "k"
    SCALED_K = "k/L"
    SIZE = "L"
    SCALED_R = "scaled r"
    OPENING = "opening"


@dataclass(frozen=True)
class Requirement:
    """A condition that a series of runs must meet to appear in a plot, and advice to show if none does."""

    is_met: Callable[[Series], bool]
    advice: str


PENDING_NOTE = "the runs for this plot are not made yet"
RUNS = Requirement(lambda series: True, "run a sweep to fill this plot")
CLUSTERS = Requirement(lambda series: series.plan.clusters, "this plot needs a sweep that measures clusters")
JAMMING = Requirement(
    lambda series: series.plan.jamming, "this plot needs a sweep of links that measures jamming"
)
ORIGAMI = Requirement(
    origami_fit.fit_applies_to, "this plot needs a sweep of square origami, by the most efficient rule"
)


@dataclass(frozen=True)
class Plot:
    """One kind of plot: its names, its x axis, and the function that makes its chart."""

    id: str  # appears in the names of figure files, so it must not change
    text: str  # its name in the plot chooser
    against: XQuantity
    draw: Callable[[PlotContext], Chart]
    needs: Requirement = RUNS
    shows_runs: bool = False  # whether single runs are drawn as curves, to which a watched run is added
    height_of: Callable[[Analysis], float] | None = None  # the y at which to mark the user's design

    @property
    def has_choice_of_colours(self) -> bool:
        """Whether the user can choose to colour by sheet size or by k, the candidate moves per step."""
        return self.against in (XQuantity.R, XQuantity.CLUSTER_SIZE, XQuantity.K)

    def chart(
        self,
        all_series: Iterable[PlottedSeries],
        series_filter: SeriesFilter,
        palette: Palette = LIGHT,
        report: ProgressCallback = ignore_progress,
        opening: Sequence[PoseMeasures] = (),
    ) -> Chart:
        """Return this plot's chart of the series of runs that pass the filter.

        If there is nothing to show, the chart's note says why. `opening` holds the measurements of the user's
        design in each pose as it opens, and only the plot of those uses it.
        """
        of_method = [
            plotted for plotted in all_series if plotted.series.setting.method is series_filter.method
        ]
        series_filter = self._effective_filter(series_filter, of_method)
        shown = [plotted for plotted in of_method if self._is_shown(plotted, series_filter)]
        with_size = self.against is not XQuantity.SIZE
        with_k = self.against not in (XQuantity.K, XQuantity.SCALED_R)
        styles = SeriesStyles(of_method, shown, palette, series_filter.colour_by, with_size, with_k)
        title = f"{DEFINITIONS[series_filter.method].mode}, {series_filter.rule.in_words}"
        blank_chart = Chart(self._file_name(series_filter), title, Axis(""), Axis(""), palette)
        chart = self.draw(PlotContext(blank_chart, shown, styles, series_filter, report, opening))
        if chart.traces or chart.note:
            return chart
        is_pending = any(
            self._matches(plotted, series_filter) and not len(plotted.series) for plotted in of_method
        )
        return replace(chart, note=as_sentence(PENDING_NOTE if is_pending else self.needs.advice))

    def _effective_filter(self, series_filter: SeriesFilter, all_series: list[PlottedSeries]) -> SeriesFilter:
        """Return the filter, overriding choices of size, k and colouring that do not apply to this plot.

        A finite-size scaling collapse shows a single k (candidate moves per step), which is the largest in
        `all_series` unless the filter names one.
        """
        if self.against is XQuantity.K:
            return replace(series_filter, k=None)
        if self.against is XQuantity.SCALED_K:
            return replace(series_filter, k=None, size=None, colour_by=ColourBy.SIZE)
        if self.against is XQuantity.SIZE:
            return replace(series_filter, size=None, colour_by=ColourBy.K)
        if self.against is XQuantity.SCALED_R:
            series_filter = replace(series_filter, size=None, colour_by=ColourBy.SIZE)
            ks = [
                plotted.series.setting.k for plotted in all_series if self._is_shown(plotted, series_filter)
            ]
            return replace(series_filter, k=max(ks, default=None))
        return series_filter

    def _is_shown(self, plotted: PlottedSeries, series_filter: SeriesFilter) -> bool:
        """Return whether the series has runs, passes the filter and is of a kind that this plot shows."""
        return len(plotted.series) > 0 and self._matches(plotted, series_filter)

    def _matches(self, plotted: PlottedSeries, series_filter: SeriesFilter) -> bool:
        """Return whether the series of runs passes the filter and is of a kind that this plot can show.

        The filter's sheet size, number of candidates k, and rule for picking one are compared, but not its
        method.
        """
        setting = plotted.series.setting
        is_chosen = series_filter.size in (None, setting.sheet.size) and series_filter.k in (None, setting.k)
        return setting.rule == series_filter.rule and is_chosen and self.needs.is_met(plotted.series)

    def _file_name(self, series_filter: SeriesFilter) -> str:
        """Return the stem of the figure's file name, such as "angle-least-p-3x4"."""
        parts = [series_filter.method, series_filter.rule, self.id]
        if series_filter.size:
            parts.append(size_label(series_filter.size).replace("×", "x").replace(" ", "-"))
        if series_filter.k:
            parts.append(f"k{series_filter.k}")
        return "-".join(parts)


PLOTS = {
    plot.id: plot
    for plot in (
        Plot(
            "curves",
            "Normalised curves",
            XQuantity.R,
            against_r.curves_chart,
            shows_runs=True,
            height_of=lambda analysis: analysis.normalised,
        ),
        Plot(
            "p",
            "P(r): rigid",
            XQuantity.R,
            against_r.rigid_chart,
            height_of=lambda analysis: float(analysis.rigid),
        ),
        Plot("p-prime", "P′(r): nearly rigid", XQuantity.R, against_r.nearly_rigid_chart),
        Plot("jammed", "P(r): jammed, rigid", XQuantity.R, against_r.jammed_chart, JAMMING),
        Plot("largest", "S(r): largest cluster", XQuantity.R, cluster_plots.largest_cluster_chart, CLUSTERS),
        Plot("jumps", "Each run’s jump", XQuantity.R, cluster_plots.jumps_chart, CLUSTERS),
        Plot(
            "susceptibility",
            "χ(r): susceptibility",
            XQuantity.R,
            cluster_plots.susceptibility_chart,
            CLUSTERS,
        ),
        Plot(
            "cluster-sizes",
            "Cluster sizes",
            XQuantity.CLUSTER_SIZE,
            cluster_plots.size_distribution_chart,
            CLUSTERS,
        ),
        Plot("excess", "r_c − r_min against k", XQuantity.K, against_k.excess_chart),
        Plot("remainder", "1 − r_c against k", XQuantity.K, against_k.remainder_chart),
        Plot("origami-fit", "Li and Choi’s fit", XQuantity.SCALED_K, origami_fit.origami_fit_chart, ORIGAMI),
        Plot("critical", "r_c against L", XQuantity.SIZE, against_size.critical_chart),
        Plot("width", "Width against L", XQuantity.SIZE, against_size.width_chart),
        Plot("mean-jump", "Mean jump against L", XQuantity.SIZE, against_size.jump_chart, CLUSTERS),
        Plot("peak", "Peak χ against L", XQuantity.SIZE, against_size.peak_chart, CLUSTERS),
        Plot("collapse", "Collapse of P(r)", XQuantity.SCALED_R, collapses.rigid_collapse_chart),
        Plot(
            "jump-collapse",
            "Collapse of the jumps",
            XQuantity.SCALED_R,
            collapses.jump_collapse_chart,
            CLUSTERS,
        ),
        Plot("opening", "Your design’s opening", XQuantity.OPENING, against_opening.opening_chart),
    )
}


def all_charts(
    all_series: Sequence[PlottedSeries],
    ignored: int,
    colour_by: ColourBy = ColourBy.K,
    report: ProgressCallback = ignore_progress,
) -> list[Chart]:
    """Return every non-empty chart of the runs, for each kind of constraint and rule for picking moves.

    A plot of curves gives one chart for each sheet size, or one for each k (candidate moves per step) if
    colour shows the size. `ignored` is how many cells (tiles or holes) or DOF a run may be short of rigid and
    still count as nearly rigid.
    """
    settings = [plotted.series.setting for plotted in all_series]
    charts = []
    for method, rule in dict.fromkeys((setting.method, setting.rule) for setting in settings):
        base = SeriesFilter(method, rule, ignored=ignored, colour_by=colour_by)
        for plot in PLOTS.values():
            charts += [
                plot.chart(all_series, each, report=report)
                for each in _export_filters(plot, base, all_series)
            ]
    return [chart for chart in charts if chart.traces]


def _export_filters(
    plot: Plot, base: SeriesFilter, all_series: Sequence[PlottedSeries]
) -> Iterator[SeriesFilter]:
    """Yield a filter for each chart that an export makes of this plot.

    Each is `base` narrowed to one sheet size or to one k (candidate moves per step), or `base` itself if one
    chart shows all.
    """
    settings = [
        plotted.series.setting for plotted in all_series if plotted.series.setting.method is base.method
    ]
    is_of_curves = plot.against in (XQuantity.R, XQuantity.CLUSTER_SIZE)
    if is_of_curves and base.colour_by is ColourBy.K:
        yield from (replace(base, size=size) for size in sorted({each.sheet.size for each in settings}))
    elif is_of_curves or plot.against is XQuantity.SCALED_R:
        yield from (replace(base, k=k) for k in sorted({each.k for each in settings}))
    else:
        yield base
