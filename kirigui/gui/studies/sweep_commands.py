"""This module provides the commands that start, extend and cancel sweeps."""

from functools import partial

from kirigui.figures.plots.registry import PLOTS
from kirigui.gui.common.commands import Command, Entry, requires
from kirigui.gui.common.tasks import TaskRunner
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.controls import number_field, spin_box
from kirigui.gui.editor.document import Document
from kirigui.gui.studies.live_plots import LivePlots
from kirigui.gui.studies.open_sweeps import OpenSweep, OpenSweeps
from kirigui.gui.studies.sweep_panel import SweepPanel
from kirigui.model.errors import InputError
from kirigui.model.limits import MAX_RUNS
from kirigui.model.wording import parse_integers, parse_sizes, pluralize
from kirigui.percolation.execution.sweep_runner import check_can_finish
from kirigui.percolation.extend_and_merge import add_sizes_and_ks
from kirigui.percolation.results import Results
from kirigui.percolation.sweeps import Sweep


class SweepCommands:
    """`SweepCommands` provides the menu commands that start a sweep, extend one or cancel one."""

    def __init__(
        self, sweeps: OpenSweeps, panel: SweepPanel, plots: LivePlots, document: Document, tasks: TaskRunner
    ) -> None:
        self._sweeps = sweeps
        self._panel = panel
        self._plots = plots
        self._document = document
        self._tasks = tasks

    def entries(self) -> list[Entry]:
        """Return the menu entries that run, extend and cancel sweeps, and that rerun published studies."""
        sweeps = self._sweeps
        return [
            Command(
                "sweep.run",
                "&Run sweep",
                "Run the sweep that the panel describes",
                self._run_from_panel,
                keys="Ctrl+R",
                needs=[sweeps.why_busy],
            ),
            Command(
                "sweep.paper",
                "Reproduce the &paper",
                "Three methods, four sizes, five k and both rules, as published",
                partial(self._reproduce, Sweep.paper()),
                needs=[sweeps.why_busy],
            ),
            Command(
                "sweep.origami",
                "Reproduce the ori&gami study",
                "Li and Choi’s six sizes, six k and both rules, with the thresholds against their fit",
                self._reproduce_origami,
                needs=[sweeps.why_busy],
            ),
            Command(
                "sweep.add-runs",
                "&Add runs…",
                "Make more runs of the last sweep shown, or finish it",
                self._add_runs,
                needs=[sweeps.why_no_results, sweeps.why_busy],
            ),
            Command(
                "sweep.widen",
                "Add si&zes or k…",
                "Run the last sweep shown at further sizes or k too",
                self._add_sizes_or_ks,
                needs=[sweeps.why_no_results, sweeps.why_busy],
            ),
            Command(
                "sweep.cancel",
                "&Cancel sweep",
                "Stop, and keep the finished runs",
                sweeps.cancel,
                keys="Ctrl+.",
                needs=[requires(lambda: sweeps.is_running, "no sweep is running")],
            ),
        ]

    def _run_from_panel(self) -> None:
        """Start a new sweep with the settings in the sweep panel."""
        wanted = self._panel.read_sweep(self._document.design)
        planned = self._tasks.run("Preparing the sweep", lambda _: Results.planned(wanted))
        self._start_sweep(self._sweeps.add(planned, self._panel.overlay.isChecked()))

    def _reproduce(self, study: Sweep) -> None:
        """Fill the sweep panel with a published study's settings, and run it."""
        self._panel.fill(study)
        self._run_from_panel()

    def _reproduce_origami(self) -> None:
        """Run the sweep of Li and Choi's Miura-ori study, and plot the result against their fitted formula.

        The plot shows the thresholds: the density of moves at which half of the runs are rigid.
        """
        self._reproduce(Sweep.origami())
        self._plots.show(PLOTS["origami-fit"])

    def _add_runs(self) -> None:
        """Ask for a total number of runs per set of parameters, and extend the newest shown sweep to it."""
        sweep = self._sweeps.latest
        results = sweep.results
        if results.is_complete:
            suggested = 2 * results.runs
            is_even = results.finished_runs == results.runs * len(results.series)
            state = f"has {'' if is_even else 'up to '}{pluralize(results.runs, 'run')} of each setting"
        else:
            suggested = results.runs
            state = "is unfinished"
        runs = spin_box("Runs in all", "For each setting", results.runs, MAX_RUNS, suggested)
        intro = f"“{sweep.name}” {state}. Finished runs are kept."
        prompts.run_form(self._panel.window(), "Add runs", "Run", [runs], intro)
        self._extend_sweep(sweep, results.extended_to(runs.value()))

    def _add_sizes_or_ks(self) -> None:
        """Ask for more sheet sizes or k (candidates per move), and run the newest shown sweep at those too.

        Raise `InputError` if none of them is new.
        """
        sweep = self._sweeps.latest
        sizes = number_field("More sizes", "Sides, such as 40, 80, or rows by columns, such as 6x8", "")
        ks = number_field("More k", "Such as 3, 50", "")
        intro = f"Each rule and method of “{sweep.name}” is run at these too. Finished runs are kept."
        prompts.run_form(self._panel.window(), "Add sizes or k", "Run", [sizes, ks], intro)
        before = sweep.results
        widen = partial(add_sizes_and_ks, before, parse_sizes(sizes.text()), parse_integers("k", ks.text()))
        after = self._tasks.run("Preparing the sweep", lambda _: widen())
        if len(after.series) == len(before.series):
            raise InputError("that adds no size or k which the sweep does not have already")
        self._extend_sweep(sweep, after)

    def _extend_sweep(self, sweep: OpenSweep, results: Results) -> None:
        """Replace a sweep's results with `results`, which plan more runs, and start computing those."""
        check_can_finish(results)
        self._panel.show_extension(sweep.results, results)
        sweep.results = results
        self._start_sweep(sweep)

    def _start_sweep(self, sweep: OpenSweep) -> None:
        """Start a sweep's missing runs, on the threads or the Dask scheduler that the panel names."""
        jobs = self._panel.jobs.value() or None
        scheduler = self._panel.scheduler.text().strip() or None
        self._sweeps.run(sweep, jobs, scheduler)
