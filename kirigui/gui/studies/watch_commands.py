"""This module provides the commands that choose runs to replay on the canvas."""

from dataclasses import replace

from kirigui.figures.charts.chart_data import PlottedSeries
from kirigui.gui.common.commands import Command, Entry, Place
from kirigui.gui.common.tasks import TaskRunner
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.controls import ValueComboBox, spin_box
from kirigui.gui.studies.canvas_area import CanvasArea
from kirigui.gui.studies.sweep_panel import SweepPanel
from kirigui.model.designs import edits
from kirigui.model.designs.design import Design
from kirigui.model.limits import MAX_K, MAX_RUNS
from kirigui.model.options.choices import Rule
from kirigui.model.wording import parse_integer
from kirigui.percolation.replay import Replay
from kirigui.percolation.settings import why_rule_unavailable
from kirigui.percolation.sweeps import Sweep, expand_sweep


class WatchCommands:
    """`WatchCommands` replays runs that the user picks in a dialog or on a plot, in place of the editor.

    It can also open the design that a run has reached for editing.
    """

    def __init__(self, area: CanvasArea, panel: SweepPanel, tasks: TaskRunner) -> None:
        self._area = area
        self._document = area.editor.document
        self._panel = panel
        self._tasks = tasks

    def entries(self) -> list[Entry]:
        """Return the menu entry "Watch runs", which computes one or two runs and replays them."""
        tip = "Watch one run on this sheet, step by step, or two side by side"
        return [
            Command(
                "sweep.watch", "&Watch runs…", tip, self._watch_new_runs, "Ctrl+W", "watch", place=Place.SWEEP
            )
        ]

    def replay(self, plotted: PlottedSeries, number: int, r: float) -> None:
        """Recompute run `number` of `plotted` (runs with the same parameters), and show it on the canvas.

        It is paused where the fraction `r` of all possible moves has been made.
        """
        setting = plotted.series.setting
        replay = self._tasks.run("Running", lambda _: Replay.from_series(plotted.series, number))
        self._area.watch([replay], round(r * setting.move_count))

    def edit_run_design(self, design: Design) -> None:
        """Close the replay, and open `design`, a step of its run, in the editor.

        This counts as an edit, so that Undo restores the user's own design.
        """
        self._document.edit("take over a run", design)
        self._area.stop_watching()

    def _watch_new_runs(self) -> None:
        """Ask for the settings of one or two runs on the design's sheet, compute them, and show them."""
        design = self._document.design
        choices, number = self._ask_for_runs(design)
        start = design if self._panel.from_design.isChecked() else edits.cleared(design)
        seed = parse_integer("the seed", self._panel.seed.text())
        base = Sweep(start=start, seed=seed, as_published=self._panel.variant.value)
        sweeps = [replace(base, ks=k, rules=rule) for k, rule in choices]

        def run(_: object) -> list[Replay]:
            """Compute each chosen run, on the worker's thread."""
            return [Replay(expand_sweep(sweep)[0], seed, number) for sweep in sweeps]

        self._area.watch(self._tasks.run("Running", run))

    def _ask_for_runs(self, design: Design) -> tuple[list[tuple[int, Rule]], int]:
        """Ask the user for one or two runs on the design's sheet, and return [(k, rule), ...] and a number.

        k counts the candidates for each move, and the rule picks among them. The number, shared by both runs,
        selects their random choices.
        """
        rules = {rule: rule.in_words for rule in Rule if not why_rule_unavailable(design.method, rule)}
        k = spin_box("k", "Candidates at each step", 1, MAX_K, 5)
        other_k = spin_box("Beside it, k", "For a second run", 0, MAX_K, 0)
        other_k.setSpecialValueText("no second run")
        rule = ValueComboBox("Rule", "Which candidate is taken", rules)
        other_rule = ValueComboBox("Its rule", "For the second run", rules)
        number = spin_box("Run number", "Another number gives another run", 0, MAX_RUNS - 1, 0)
        intro = f"{design.definition.mode} on {design.sheet.label}. Your design is not changed."
        prompts.run_form(
            self._area.window(), "Watch runs", "Watch", [k, rule, other_k, other_rule, number], intro
        )
        choices = [(k.value(), rule.value)]
        if other_k.value():
            choices.append((other_k.value(), other_rule.value))
        return choices, number.value()
