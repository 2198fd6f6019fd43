"""This module provides the commands that save, export, merge and forget the results of sweeps."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from kirigui.figures.charts.chart_data import Chart
from kirigui.figures.charts.palette import LIGHT
from kirigui.figures.plots.registry import PLOTS, all_charts
from kirigui.figures.printing.figure_files import data_path, write_figures
from kirigui.figures.printing.figure_formats import FIGURES
from kirigui.files import formats
from kirigui.files.formats import Format, Kind
from kirigui.gui.common.commands import Command, Entry, Submenu, requires
from kirigui.gui.common.saving import FileWriter
from kirigui.gui.common.tasks import TaskRunner
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.controls import ValueComboBox
from kirigui.gui.common.workers import Worker
from kirigui.gui.studies.figure_dialog import FigureDialog
from kirigui.gui.studies.live_plots import LivePlots
from kirigui.gui.studies.open_sweeps import OpenSweep, OpenSweeps
from kirigui.gui.studies.plots.plot_panel import PlotPanel
from kirigui.model.errors import InputError
from kirigui.model.options.choices import ColourBy
from kirigui.model.progress import ProgressCallback
from kirigui.model.wording import pluralize
from kirigui.percolation.extend_and_merge import merge_sweeps

NOTHING_TO_MERGE = "show two sweeps or more first, with Compare sweeps"


class ResultCommands:
    """`ResultCommands` provides the menu commands that save, export, merge and close sweeps' results.

    Exports cover all the sweeps that are shown in the plots.
    """

    def __init__(
        self,
        window: QWidget,
        sweeps: OpenSweeps,
        plots: LivePlots,
        tasks: TaskRunner,
        show_status: Callable[[str], None],
    ) -> None:
        self._window = window
        self._sweeps = sweeps
        self._plots = plots
        self._tasks = tasks
        self._show_status = show_status
        self._writer = FileWriter(tasks, show_status)
        self._preview_worker = Worker(window)

    def entries(self) -> list[Entry]:
        """Return the menu entries that save, export, merge and close the results of sweeps."""
        sweeps = self._sweeps
        command = partial(Command, needs=[sweeps.why_no_results])
        exports = [
            command(
                f"results.export.{table.id}", f"{table.name}…", table.tip, partial(self._export_table, table)
            )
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
                lambda: self._save_sweep(self._ask_which_sweep()),
            ),
            Submenu("&Export results", exports),
            Command(
                "results.merge",
                "&Merge shown sweeps",
                "Make one sweep of them, and pool the runs of different seeds",
                self._merge_shown_sweeps,
                needs=[requires(lambda: len(sweeps.shown) > 1, NOTHING_TO_MERGE), sweeps.why_busy],
            ),
            Command(
                "results.forget",
                "&Forget sweep",
                "Drop the last sweep shown",
                self._forget_latest_sweep,
                needs=[sweeps.why_no_results, sweeps.why_busy],
            ),
        ]

    def ask_to_save(self, sweep: OpenSweep) -> None:
        """Ask whether to save a sweep before it is lost, if its unsaved runs took long to compute.

        Raise `CancelledError` if the user neither saves nor discards it.
        """
        if sweep.is_worth_saving:
            question = f"The results of “{sweep.name}” took a while to make, and are not saved."
            if prompts.ask_question(self._window, question, ["Save", "Discard"]) == "Save":
                self._save_sweep(sweep)

    def save_plot(self, panel: PlotPanel) -> None:
        """Ask for a print size and a file, and write a panel's plot there, with its data beside it as CSV.

        Raise `InputError` if the plot is empty.
        """
        plot = panel.plot
        shown = panel.view.chart
        if shown and not shown.traces:
            raise InputError(f"this plot is empty. {shown.note}")
        colour_by = self._plots.filter_bar.filter.colour_by if plot.has_choice_of_colours else None

        def chart_factory(colour_by: ColourBy) -> Callable[[ProgressCallback], Chart]:
            """Return a job that builds this plot's chart in print colours."""
            return self._plots.chart_job(plot, LIGHT, colour_by=colour_by)

        dialog = FigureDialog(
            self._window, "Save the plot", self._preview_worker, chart_factory, colour_by, panel.view.zoom
        )
        prompts.run_dialog(dialog)
        chart = dialog.chart
        options = dialog.options
        assert chart
        path, chosen = prompts.file_to_save(self._window, "Save the plot", chart.name, FIGURES)
        # A data file without its figure belongs to something else, so ask before replacing it.
        if data_path(path).exists() and not path.exists():
            prompts.ask_question(
                self._window, f"{data_path(path).name}, for its data, exists already.", ["Replace"]
            )
        self._tasks.run("Exporting", lambda _: chosen.write(chart, path, options), can_cancel=False)
        self._show_status(f"Exported {path} and {data_path(path).name}")

    def _ask_which_sweep(self) -> OpenSweep:
        """Return the sweep to save, and ask the user which if several are shown, since a file holds one."""
        shown = self._sweeps.shown
        if len(shown) < 2:
            return self._sweeps.latest
        chooser = ValueComboBox(
            "Sweep", "One of those shown", {sweep: sweep.name for sweep in reversed(shown)}
        )
        intro = "A file holds one sweep. To keep them together, use Merge shown sweeps first."
        prompts.run_form(self._window, "Save the results", "Save…", [chooser], intro)
        sweep: OpenSweep = chooser.value
        return sweep

    def _merge_shown_sweeps(self) -> None:
        """Combine the shown sweeps into a new one, which is shown in their place."""
        shown = self._sweeps.shown
        parts = [sweep.results for sweep in shown]
        results = self._tasks.run("Merging", lambda _: merge_sweeps(parts))
        self._sweeps.add(results, overlay=False, kind="merged")
        self._show_status(f"Merged {pluralize(len(shown), 'sweep')}. They are still under Compare sweeps.")

    def _save_sweep(self, sweep: OpenSweep) -> None:
        """Ask for a file name, and save a sweep's results there."""
        path, chosen = prompts.file_to_save(self._window, "Save the results", sweep.name, [formats.RESULTS])
        self._writer.save(chosen, sweep.results, path)
        self._sweeps.mark_saved(sweep, path)

    def _forget_latest_sweep(self) -> None:
        """Close the newest shown sweep, after offering to save it."""
        sweep = self._sweeps.latest
        self.ask_to_save(sweep)
        self._sweeps.forget(sweep)

    def _export_table(self, table: Format) -> None:
        """Ask for a file name, and export the shown sweeps in the format `table`."""
        sweep = self._sweeps.latest
        by_name = {each.name: each.results for each in self._sweeps.shown}
        is_one = len(by_name) == 1
        path, _ = prompts.file_to_save(
            self._window, "Export the results", sweep.name if is_one else "sweeps", [table]
        )
        self._writer.export(table, sweep.results if is_one else by_name, path)

    def _export_figures(self) -> None:
        """Ask for a print size and a folder, and write every plot of the shown sweeps there."""
        plotted = self._sweeps.plotted
        chosen = self._plots.filter_bar.filter

        def chart_factory(colour_by: ColourBy) -> Callable[[ProgressCallback], Chart]:
            """Return a job that builds the plot of P(r), which stands for all the figures in the preview."""
            return self._plots.chart_job(PLOTS["p"], LIGHT, colour_by=colour_by)

        dialog = FigureDialog(
            self._window, "Save all figures", self._preview_worker, chart_factory, chosen.colour_by
        )
        prompts.run_dialog(dialog)
        options = dialog.options
        colour_by = dialog.colours.value
        folder = prompts.ask_for_folder(self._window, "A folder for the figures")

        def write(report: ProgressCallback) -> int:
            """Build and write every chart, and return how many there are."""
            charts = all_charts(plotted, chosen.ignored, colour_by, report)
            write_figures(charts, folder, options, report=report)
            return len(charts)

        count = self._tasks.run("Writing the figures", write)
        self._show_status(f"Exported {pluralize(count, 'figure')} to {folder}")
