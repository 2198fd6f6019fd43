"""Running sweeps, watching their runs, and exporting their results."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QMenu

from kirigui.files.result_tables import CSV_TABLES, write_mat
from kirigui.gui.common import prompts
from kirigui.gui.common.palette import LIGHT
from kirigui.gui.common.widgets import Chooser, spin_box
from kirigui.gui.drawing import painted_formats as formats
from kirigui.gui.shell.file_commands import FileActions
from kirigui.gui.shell.workbench import Workbench
from kirigui.gui.studies.open_sweeps import OpenSweep
from kirigui.gui.studies.plots.chart_data import Plotted
from kirigui.gui.studies.plots.figure_files import write_figure, write_figures
from kirigui.gui.studies.plots.plot_kinds import build_chart, every_chart
from kirigui.gui.studies.plots.plot_panel import PlotPanel
from kirigui.model import edits
from kirigui.model.choices import Rule
from kirigui.model.design import Design
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_K, MAX_RUNS
from kirigui.model.wording import counted, parse_whole
from kirigui.percolation.replay import Replay
from kirigui.percolation.results import Results
from kirigui.percolation.settings import Sweep, settings_of


class SweepActions:
    def __init__(self, bench: Workbench, menu: QMenu, files: FileActions) -> None:
        self._bench = bench
        self._files = files
        self._sweeps = bench.sweeps
        self._panel = bench.sweep_panel
        add = partial(bench.command, menu)
        self._starters = [
            add("&Run sweep", "Run the sweep that the panel describes", self.run, "Ctrl+R"),
            add(
                "Reproduce the &paper",
                "Three methods, four sizes, five k and both rules, as published",
                self.reproduce,
            ),
        ]
        self._adder = add("&Add runs…", "Make more runs of the last sweep shown, or finish it", self.add_runs)
        self._canceller = add(
            "&Cancel sweep", "Stop, and keep the finished runs", self._sweeps.cancel, "Ctrl+."
        )
        menu.addSeparator()
        add(
            "&Watch runs…",
            "Step through one run on this sheet, or two side by side",
            self.choose_runs,
            "Ctrl+W",
        )
        menu.addSeparator()
        self._users = [
            add(
                "&Save results…",
                "Keep the last sweep shown, to open later",
                lambda: files.save_study(self._latest),
            )
        ]
        export = partial(bench.command, menu.addMenu("&Export results"))
        for name, write in CSV_TABLES.items():
            self._users.append(
                export(f"CSV of the {name}…", "A tidy table", partial(self.export, write, ".csv", "CSV"))
            )
        self._users += [
            export(
                "MATLAB file…",
                "Runs, curves and fits as a .mat file",
                partial(self.export, write_mat, ".mat", "MATLAB"),
            ),
            export("All figures…", "Every plot as PNG, SVG and PDF", self.export_figures),
        ]
        self._forgetter = add("&Forget sweep", "Drop the last sweep shown", self.forget)
        menu.addSeparator()
        self._panel.run_asked.connect(lambda: bench.notices.attempt(self.run))
        for panel in bench.plots.panels:
            panel.save_asked.connect(partial(bench.notices.attempt, partial(self.save_plot, panel)))
            panel.run_clicked.connect(lambda *run: bench.notices.attempt(partial(self.replay, *run)))
        bench.player.taken_over.connect(
            lambda design: bench.notices.attempt(partial(self._take_over, design))
        )
        self._sweeps.changed.connect(self._refresh)
        self._refresh()

    def _refresh(self) -> None:
        is_running = self._sweeps.is_running
        has_results = self._sweeps.latest is not None
        for action in self._starters:
            action.setEnabled(not is_running)
        for action in self._users:
            action.setEnabled(has_results)
        for action in (self._adder, self._forgetter):
            action.setEnabled(has_results and not is_running)
        self._canceller.setEnabled(is_running)

    @property
    def _latest(self) -> OpenSweep:
        if not self._sweeps.latest:
            raise InputError("no sweep is shown")
        return self._sweeps.latest

    def run(self) -> None:
        if not self._sweeps.is_running:
            sweep = self._panel.sweep(self._bench.document.design)
            planned = self._bench.tasks.run("Preparing the sweep", lambda _: Results.planned(sweep))
            self._start(self._sweeps.add(planned, self._panel.overlay.isChecked()))

    def reproduce(self) -> None:
        self._panel.fill(Sweep.paper())
        self.run()

    def add_runs(self) -> None:
        study = self._latest
        results = study.results
        runs = spin_box(
            "Runs in all",
            "For each setting",
            results.runs,
            MAX_RUNS,
            results.runs * (1 + results.is_complete),
        )
        state = (
            f"has {counted(results.runs, 'run')} of each setting" if results.is_complete else "is unfinished"
        )
        prompts.form(
            self._bench.window, "Add runs", "Run", [runs], f"“{study.name}” {state}. Finished runs are kept."
        )
        study.results = results.extended_to(runs.value())
        self._start(study)

    def _start(self, study: OpenSweep) -> None:
        self._sweeps.run(
            study, self._panel.jobs.value() or None, self._panel.scheduler.text().strip() or None
        )

    def forget(self) -> None:
        self._files.settle_study(study := self._latest)
        self._sweeps.forget(study)

    def choose_runs(self) -> None:
        design = self._bench.document.design
        rules = {rule: f"{rule} efficient" for rule in Rule}
        k = spin_box("k", "Candidates at each step", 1, MAX_K, 5)
        other_k = spin_box("Beside it, k", "For a second run", 0, MAX_K, 0)
        other_k.setSpecialValueText("no second run")
        rule = Chooser("Rule", "Which candidate is taken", rules)
        other_rule = Chooser("Its rule", "For the second run", rules)
        number = spin_box("Run number", "Another number gives another run", 0, MAX_RUNS - 1, 0)
        intro = f"A run of the {design.method} method on {design.sheet.label}. Your design is not changed."
        prompts.form(self._bench.window, "Watch runs", "Watch", [k, rule, other_k, other_rule, number], intro)
        start = design if self._panel.from_design.isChecked() else edits.cleared(design)
        seed = parse_whole("the seed", self._panel.seed.text())
        run = number.value()
        base = Sweep(start=start, seed=seed, as_published=self._panel.variant.value)
        sweeps = [
            replace(base, ks=ks.value(), rules=by.value)
            for ks, by in ((k, rule), (other_k, other_rule))
            if ks.value()
        ]
        self._bench.watch(
            self._bench.tasks.run(
                "Running", lambda _: [Replay(settings_of(each)[0], seed, run) for each in sweeps]
            )
        )

    def replay(self, plotted: Plotted, number: int, r: float) -> None:
        setting = plotted.series.setting
        replay = self._bench.tasks.run("Running", lambda _: Replay(setting, plotted.seed, number))
        self._bench.watch([replay], round(r * setting.move_count))

    def _take_over(self, design: Design) -> None:
        """As an edit, so that Undo brings the user's own design back."""
        self._bench.document.edit("take over a run", design)
        self._bench.stop_watching()

    def export(self, write: Callable[[Results, Path], None], suffix: str, kind: str) -> None:
        study = self._latest
        results = study.results
        path = prompts.file_to_save(self._bench.window, "Export the results", study.name, {suffix: kind})
        self._bench.tasks.run("Exporting", lambda _: write(results, path), can_cancel=False)
        self._bench.status.setText(f"Exported {path}")

    def save_plot(self, panel: PlotPanel) -> None:
        build = partial(
            build_chart, panel.kind, self._sweeps.plotted, self._bench.plots.filter_bar.filter, LIGHT
        )
        chart = self._bench.tasks.run("Drawing", build)
        if not chart.traces:
            raise InputError("this plot is empty: run a sweep first")
        path = prompts.file_to_save(
            self._bench.window, "Save the plot", chart.name, formats.names(formats.PICTURES)
        )
        write_figure(chart, [path])
        self._bench.status.setText(f"Exported {path}")

    def export_figures(self) -> None:
        folder = prompts.folder(self._bench.window, "A folder for the figures")
        ignored = self._bench.plots.filter_bar.filter.ignored
        charts = self._bench.tasks.run("Drawing", partial(every_chart, self._sweeps.plotted, ignored))
        steps: Iterator[float] = write_figures(charts, folder, list(formats.PICTURES))
        self._bench.tasks.run_in_steps("Writing the figures", steps)
        self._bench.status.setText(f"Exported {counted(len(charts), 'figure')} to {folder}")
