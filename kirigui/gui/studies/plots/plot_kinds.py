"""Every kind of plot. The plots' choosers and the exports of all figures list them from here."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import product

from kirigui.gui.common.palette import LIGHT, Palette
from kirigui.gui.studies.plots import against_k, against_opening, against_r, against_size
from kirigui.gui.studies.plots.chart_data import Axis, Chart, Filter, Plotted
from kirigui.gui.studies.plots.drafts import Draft
from kirigui.gui.studies.plots.series_styles import SeriesStyles, size_label
from kirigui.mechanics.measures import Measures
from kirigui.model.choices import Method, Rule
from kirigui.model.methods import DEFINITIONS
from kirigui.model.progress import Report, unwatched
from kirigui.rigidity.analysis import Analysis


class Against(StrEnum):
    """What a plot has on its x axis, as the read-out names it."""

    R = "r"
    K = "k"
    SIZE = "L"
    OPENING = "opening"


@dataclass(frozen=True)
class Plot:
    """One kind of plot: its names, and how it is drawn."""

    id: str  # in the names of figure files, so it must stay
    text: str
    against: Against
    draw: Callable[[Draft], Chart]
    shows_runs: bool = False  # each as a curve, which a watched run joins
    height_of: Callable[[Analysis], float] | None = None  # where the user's design is marked
    needs: str = "run a sweep first"  # if it is empty

    def chart(
        self,
        every: Iterable[Plotted],
        chosen: Filter,
        palette: Palette = LIGHT,
        report: Report = unwatched,
        opening: Sequence[Measures] = (),
    ) -> Chart:
        of_method = [plotted for plotted in every if plotted.series.setting.method is chosen.method]
        shown = [plotted for plotted in of_method if self._passes(plotted, chosen)]
        styles = SeriesStyles(of_method, palette, with_size=self.against is not Against.SIZE)
        title = f"{DEFINITIONS[chosen.method].mode}, {chosen.rule} efficient"
        blank = Chart(self._file_name(chosen), title, Axis(""), Axis(""), palette)
        return self.draw(Draft(blank, shown, styles, chosen, report, opening))

    def _passes(self, plotted: Plotted, chosen: Filter) -> bool:
        setting = plotted.series.setting
        has_size = self.against is Against.SIZE or chosen.size in (None, setting.sheet.size)
        has_k = self.against is Against.K or chosen.k in (None, setting.k)
        return len(plotted.series) > 0 and setting.rule is chosen.rule and has_size and has_k

    def _file_name(self, chosen: Filter) -> str:
        name = f"{chosen.method}-{chosen.rule}-{self.id}"
        if self.against is Against.SIZE or chosen.size is None:
            return name
        size = size_label(chosen.size).replace("×", "x").replace(" ", "-")
        return f"{name}-{size}"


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
        Plot("excess", "r_c − r_min against k", Against.K, against_k.excess),
        Plot("remainder", "1 − r_c against k", Against.K, against_k.remainder),
        Plot("critical", "r_c against L", Against.SIZE, against_size.critical),
        Plot("width", "Width against L", Against.SIZE, against_size.width),
        Plot(
            "opening",
            "Your design’s opening",
            Against.OPENING,
            against_opening.measures,
            needs=against_opening.NEEDS,
        ),
    )
}


def every_chart(every: Sequence[Plotted], ignored: int, report: Report = unwatched) -> list[Chart]:
    """Curves against r one size at a time, and the others for all sizes together."""
    settings = [plotted.series.setting for plotted in every]
    charts = []
    for method, rule, plot in product(Method, Rule, PLOTS.values()):
        sizes = sorted({setting.sheet.size for setting in settings if setting.method is method})
        for size in sizes if plot.against is Against.R else [None]:
            charts.append(plot.chart(every, Filter(method, rule, size, ignored=ignored), report=report))
    return [chart for chart in charts if chart.traces]
