"""Every kind of plot. The plots' choosers and the exports of all figures list them from here."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from kirigui.figures.charts.chart_data import Axis, Chart, Filter, Plotted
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
from kirigui.mechanics.bodies.measures import Measures
from kirigui.model.methods.registry import DEFINITIONS
from kirigui.model.options.choices import ColourBy
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.model.wording import as_sentence
from kirigui.percolation.results import Series
from kirigui.rigidity.core.analysis import Analysis


class Against(StrEnum):
    """What a plot has on its x axis, as the read-out names it."""

    R = "r"
    CLUSTER_SIZE = "s"
    K = "k"
    SCALED_K = "k/L"
    SIZE = "L"
    SCALED_R = "scaled r"
    OPENING = "opening"


@dataclass(frozen=True)
class Need:
    """What a series must be, or have measured, to be in a plot; and what to say if none will do."""

    is_met: Callable[[Series], bool]
    advice: str


AWAITED = "the runs for this plot are not made yet"
RUNS = Need(lambda series: True, "run a sweep to fill this plot")
CLUSTERS = Need(lambda series: series.plan.clusters, "this plot needs a sweep that measures clusters")
JAMMING = Need(lambda series: series.plan.jamming, "this plot needs a sweep of links that measures jamming")
ORIGAMI = Need(
    origami_fit.is_covered, "this plot needs a sweep of square origami, by the most efficient rule"
)


@dataclass(frozen=True)
class Plot:
    """One kind of plot: its names, and how it is drawn."""

    id: str  # in the names of figure files, so it must stay
    text: str
    against: Against
    draw: Callable[[PlotContext], Chart]
    needs: Need = RUNS
    shows_runs: bool = False  # each as a curve, which a watched run joins
    height_of: Callable[[Analysis], float] | None = None  # where the user's design is marked

    @property
    def has_choice_of_colours(self) -> bool:
        return self.against in (Against.R, Against.CLUSTER_SIZE, Against.K)

    def chart(
        self,
        every: Iterable[Plotted],
        chosen: Filter,
        palette: Palette = LIGHT,
        report: ProgressCallback = ignore_progress,
        opening: Sequence[Measures] = (),
    ) -> Chart:
        of_method = [plotted for plotted in every if plotted.series.setting.method is chosen.method]
        chosen = self._applied(chosen, of_method)
        shown = [plotted for plotted in of_method if self._passes(plotted, chosen)]
        with_size = self.against is not Against.SIZE
        with_k = self.against not in (Against.K, Against.SCALED_R)
        styles = SeriesStyles(of_method, shown, palette, chosen.colour_by, with_size, with_k)
        title = f"{DEFINITIONS[chosen.method].mode}, {chosen.rule.in_words}"
        blank = Chart(self._file_name(chosen), title, Axis(""), Axis(""), palette)
        chart = self.draw(PlotContext(blank, shown, styles, chosen, report, opening))
        if chart.traces or chart.note:
            return chart
        is_awaited = any(self._suits(plotted, chosen) and not len(plotted.series) for plotted in of_method)
        return replace(chart, note=as_sentence(AWAITED if is_awaited else self.needs.advice))

    def _applied(self, chosen: Filter, every: list[Plotted]) -> Filter:
        """Without what does not apply to this plot. A collapse is of one k: unless told, the largest."""
        if self.against is Against.K:
            return replace(chosen, k=None)
        if self.against is Against.SCALED_K:
            return replace(chosen, k=None, size=None, colour_by=ColourBy.SIZE)
        if self.against is Against.SIZE:
            return replace(chosen, size=None, colour_by=ColourBy.K)
        if self.against is Against.SCALED_R:
            chosen = replace(chosen, size=None, colour_by=ColourBy.SIZE)
            ks = [plotted.series.setting.k for plotted in every if self._passes(plotted, chosen)]
            return replace(chosen, k=max(ks, default=None))
        return chosen

    def _passes(self, plotted: Plotted, chosen: Filter) -> bool:
        return len(plotted.series) > 0 and self._suits(plotted, chosen)

    def _suits(self, plotted: Plotted, chosen: Filter) -> bool:
        setting = plotted.series.setting
        is_chosen = chosen.size in (None, setting.sheet.size) and chosen.k in (None, setting.k)
        return setting.rule == chosen.rule and is_chosen and self.needs.is_met(plotted.series)

    def _file_name(self, chosen: Filter) -> str:
        parts = [chosen.method, chosen.rule, self.id]
        if chosen.size:
            parts.append(size_label(chosen.size).replace("×", "x").replace(" ", "-"))
        if chosen.k:
            parts.append(f"k{chosen.k}")
        return "-".join(parts)


PLOTS = {
    plot.id: plot
    for plot in (
        Plot(
            "curves",
            "Normalised curves",
            Against.R,
            against_r.curves,
            shows_runs=True,
            height_of=lambda analysis: analysis.normalised,
        ),
        Plot(
            "p", "P(r): rigid", Against.R, against_r.rigid, height_of=lambda analysis: float(analysis.rigid)
        ),
        Plot("p-prime", "P′(r): nearly rigid", Against.R, against_r.nearly_rigid),
        Plot("jammed", "P(r): jammed, rigid", Against.R, against_r.jammed, JAMMING),
        Plot("largest", "S(r): largest cluster", Against.R, cluster_plots.largest, CLUSTERS),
        Plot("jumps", "Each run’s jump", Against.R, cluster_plots.jumps, CLUSTERS),
        Plot("susceptibility", "χ(r): susceptibility", Against.R, cluster_plots.susceptibility, CLUSTERS),
        Plot("cluster-sizes", "Cluster sizes", Against.CLUSTER_SIZE, cluster_plots.sizes, CLUSTERS),
        Plot("excess", "r_c − r_min against k", Against.K, against_k.excess),
        Plot("remainder", "1 − r_c against k", Against.K, against_k.remainder),
        Plot("origami-fit", "Li and Choi’s fit", Against.SCALED_K, origami_fit.scaled_thresholds, ORIGAMI),
        Plot("critical", "r_c against L", Against.SIZE, against_size.critical),
        Plot("width", "Width against L", Against.SIZE, against_size.width),
        Plot("mean-jump", "Mean jump against L", Against.SIZE, against_size.jump, CLUSTERS),
        Plot("peak", "Peak χ against L", Against.SIZE, against_size.peak, CLUSTERS),
        Plot("collapse", "Collapse of P(r)", Against.SCALED_R, collapses.rigid),
        Plot("jump-collapse", "Collapse of the jumps", Against.SCALED_R, collapses.jumped, CLUSTERS),
        Plot("opening", "Your design’s opening", Against.OPENING, against_opening.measures),
    )
}


def every_chart(
    every: Sequence[Plotted],
    ignored: int,
    colour_by: ColourBy = ColourBy.K,
    report: ProgressCallback = ignore_progress,
) -> list[Chart]:
    """For each method and rule. Curves come a size at a time, or a k at a time if colour tells the size."""
    settings = [plotted.series.setting for plotted in every]
    charts = []
    for method, rule in dict.fromkeys((setting.method, setting.rule) for setting in settings):
        base = Filter(method, rule, ignored=ignored, colour_by=colour_by)
        for plot in PLOTS.values():
            charts += [plot.chart(every, each, report=report) for each in _filters(plot, base, every)]
    return [chart for chart in charts if chart.traces]


def _filters(plot: Plot, base: Filter, every: Sequence[Plotted]) -> Iterator[Filter]:
    settings = [plotted.series.setting for plotted in every if plotted.series.setting.method is base.method]
    is_of_curves = plot.against in (Against.R, Against.CLUSTER_SIZE)
    if is_of_curves and base.colour_by is ColourBy.K:
        yield from (replace(base, size=size) for size in sorted({each.sheet.size for each in settings}))
    elif is_of_curves or plot.against is Against.SCALED_R:
        yield from (replace(base, k=k) for k in sorted({each.k for each in settings}))
    else:
        yield base
