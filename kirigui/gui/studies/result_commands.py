"""Saving, exporting, merging and forgetting the results of sweeps."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from kirigui.figures.charts.chart_data import Chart
from kirigui.figures.charts.palette import LIGHT
from kirigui.figures.plots.registry import PLOTS, every_chart
from kirigui.figures.printing.figure_files import data_path, write_figures
from kirigui.figures.printing.figure_formats import FIGURES
from kirigui.files import formats
from kirigui.files.formats import Format, Kind
from kirigui.gui.common.commands import Command, Entry, Submenu, requires
from kirigui.gui.common.saving import Writer
from kirigui.gui.common.tasks import Tasks
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.controls import Chooser
from kirigui.gui.common.workers import Worker
from kirigui.gui.studies.figure_dialog import FigureDialog
from kirigui.gui.studies.live_plots import LivePlots
from kirigui.gui.studies.open_sweeps import OpenSweep, OpenSweeps
from kirigui.gui.studies.plots.plot_panel import PlotPanel
from kirigui.model.errors import InputError
from kirigui.model.options.choices import ColourBy
from kirigui.model.progress import ProgressCallback
from kirigui.model.wording import pluralize
from kirigui.percolation.combining import merged

NOTHING_TO_MERGE = "show two sweeps or more first, with Compare sweeps"


class ResultCommands:
    """Exports are of all the sweeps that are shown."""

    def __init__(
        self,
        window: QWidget,
        sweeps: OpenSweeps,
        plots: LivePlots,
        tasks: Tasks,
        say: Callable[[str], None],
    ) -> None:
        self._window = window
        self._sweeps = sweeps
        self._plots = plots
        self._tasks = tasks
        self._say = say
        self._writer = Writer(tasks, say)
        self._previewer = Worker(window)

    def entries(self) -> list[Entry]:
        sweeps = self._sweeps
        command = partial(Command, needs=[sweeps.none_is_shown])
        exports = [
            command(f"results.export.{table.id}", f"{table.name}…", table.tip, partial(self._export, table))
            for table in formats.of_kind(Kind.TABLE)
        ]
        exports.append(
            command(
                "results.figures",
                "All figures…",
                "Every plot as PDF, SVG and PNG, with its data",
                self._export_figures,
            )
        )
        return [
            command(
                "results.save",
                "&Save results…",
                "Keep a sweep, to open later",
                lambda: self._save(self._chosen_sweep()),
            ),
            Submenu("&Export results", exports),
            Command(
                "results.merge",
                "&Merge shown sweeps",
                "Make one sweep of them, and pool the runs of different seeds",
                self._merge,
                needs=[requires(lambda: len(sweeps.shown) > 1, NOTHING_TO_MERGE), sweeps.one_is_running],
            ),
            Command(
                "results.forget",
                "&Forget sweep",
                "Drop the last sweep shown",
                self._forget,
                needs=[sweeps.none_is_shown, sweeps.one_is_running],
            ),
        ]

    def settle(self, sweep: OpenSweep) -> None:
        """Returns once its results are saved, given up or cheap to make again; CancelledError otherwise."""
        if sweep.is_precious:
            question = f"The results of “{sweep.name}” took a while to make, and are not saved."
            if prompts.choose(self._window, question, ["Save", "Discard"]) == "Save":
                self._save(sweep)

    def save_plot(self, panel: PlotPanel) -> None:
        plot = panel.plot
        shown = panel.view.chart
        if shown and not shown.traces:
            raise InputError(f"this plot is empty. {shown.note}")
        colour_by = self._plots.filter_bar.filter.colour_by if plot.has_choice_of_colours else None

        def charting(colour_by: ColourBy) -> Callable[[ProgressCallback], Chart]:
            return self._plots.charting(plot, LIGHT, colour_by=colour_by)

        dialog = FigureDialog(
            self._window, "Save the plot", self._previewer, charting, colour_by, panel.view.zoom
        )
        prompts.run(dialog)
        chart = dialog.chart
        options = dialog.options
        assert chart
        path, chosen = prompts.file_to_save(self._window, "Save the plot", chart.name, FIGURES)
        if data_path(path).exists() and not path.exists():  # so it is not this figure's own
            prompts.choose(
                self._window, f"{data_path(path).name}, for its data, exists already.", ["Replace"]
            )
        self._tasks.run("Exporting", lambda _: chosen.write(chart, path, options), can_cancel=False)
        self._say(f"Exported {path} and {data_path(path).name}")

    def _chosen_sweep(self) -> OpenSweep:
        """A results file holds one."""
        shown = self._sweeps.shown
        if len(shown) < 2:
            return self._sweeps.latest
        chooser = Chooser("Sweep", "One of those shown", {sweep: sweep.name for sweep in reversed(shown)})
        intro = "A file holds one sweep. To keep them together, use Merge shown sweeps first."
        prompts.form(self._window, "Save the results", "Save…", [chooser], intro)
        sweep: OpenSweep = chooser.value
        return sweep

    def _merge(self) -> None:
        shown = self._sweeps.shown
        parts = [sweep.results for sweep in shown]
        results = self._tasks.run("Merging", lambda _: merged(parts))
        self._sweeps.add(results, overlay=False, kind="merged")
        self._say(f"Merged {pluralize(len(shown), 'sweep')}. They are still under Compare sweeps.")

    def _save(self, sweep: OpenSweep) -> None:
        path, chosen = prompts.file_to_save(self._window, "Save the results", sweep.name, [formats.RESULTS])
        self._writer.save(chosen, sweep.results, path)
        self._sweeps.mark_saved(sweep, path)

    def _forget(self) -> None:
        sweep = self._sweeps.latest
        self.settle(sweep)
        self._sweeps.forget(sweep)

    def _export(self, table: Format) -> None:
        sweep = self._sweeps.latest
        by_name = {each.name: each.results for each in self._sweeps.shown}
        is_one = len(by_name) == 1
        path, _ = prompts.file_to_save(
            self._window, "Export the results", sweep.name if is_one else "sweeps", [table]
        )
        self._writer.export(table, sweep.results if is_one else by_name, path)

    def _export_figures(self) -> None:
        plotted = self._sweeps.plotted
        chosen = self._plots.filter_bar.filter

        def charting(colour_by: ColourBy) -> Callable[[ProgressCallback], Chart]:
            return self._plots.charting(PLOTS["p"], LIGHT, colour_by=colour_by)

        dialog = FigureDialog(self._window, "Save all figures", self._previewer, charting, chosen.colour_by)
        prompts.run(dialog)
        options = dialog.options
        colour_by = dialog.colours.value
        folder = prompts.folder(self._window, "A folder for the figures")

        def write(report: ProgressCallback) -> int:
            charts = every_chart(plotted, chosen.ignored, colour_by, report)
            write_figures(charts, folder, options, report=report)
            return len(charts)

        count = self._tasks.run("Writing the figures", write)
        self._say(f"Exported {pluralize(count, 'figure')} to {folder}")
