"""Saving, exporting and forgetting the results of sweeps."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QWidget

from kirigui.files import formats
from kirigui.files.formats import Format, Kind
from kirigui.gui.common import prompts
from kirigui.gui.common.commands import Command, Entry, Submenu
from kirigui.gui.common.palette import LIGHT
from kirigui.gui.common.saving import Writer
from kirigui.gui.common.tasks import Tasks
from kirigui.gui.studies.live_plots import LivePlots
from kirigui.gui.studies.open_sweeps import OpenSweep, OpenSweeps
from kirigui.gui.studies.plots.figure_files import write_figure, write_figures
from kirigui.gui.studies.plots.plot_kinds import Plot, every_chart
from kirigui.model.errors import InputError
from kirigui.model.wording import counted


class ResultCommands:
    """Tables are of the last sweep shown. Figures are of all that are shown, under the plots' filter."""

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

    def entries(self) -> list[Entry]:
        sweeps = self._sweeps
        command = partial(Command, needs=[sweeps.none_is_shown])
        exports = [
            command(f"results.export.{table.id}", f"{table.name}…", table.tip, partial(self._export, table))
            for table in formats.of_kind(Kind.TABLE)
        ]
        exports.append(
            command("results.figures", "All figures…", "Every plot as PNG, SVG and PDF", self._export_figures)
        )
        return [
            command(
                "results.save",
                "&Save results…",
                "Keep the last sweep shown, to open later",
                lambda: self._save(sweeps.latest),
            ),
            Submenu("&Export results", exports),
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

    def save_plot(self, plot: Plot) -> None:
        chart = self._tasks.run("Drawing", self._plots.charting(plot, LIGHT))
        if not chart.traces:
            raise InputError(f"this plot is empty: {plot.needs}")
        path, _ = prompts.file_to_save(
            self._window, "Save the plot", chart.name, formats.of_kind(Kind.PICTURE)
        )
        write_figure(chart, [path])
        self._say(f"Exported {path}")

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
        results = sweep.results
        path, _ = prompts.file_to_save(self._window, "Export the results", sweep.name, [table])
        self._writer.export(table, results, path)

    def _export_figures(self) -> None:
        folder = prompts.folder(self._window, "A folder for the figures")
        charts = self._tasks.run(
            "Drawing", partial(every_chart, self._sweeps.plotted, self._plots.filter_bar.filter.ignored)
        )
        steps = write_figures(charts, folder, list(formats.by_suffix(Kind.PICTURE)))
        self._tasks.run_in_steps("Writing the figures", steps)
        self._say(f"Exported {counted(len(charts), 'figure')} to {folder}")
