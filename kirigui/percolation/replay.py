"""One run of a sweep made again, to be looked at step by step."""

from dataclasses import dataclass

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Propagation
from kirigui.percolation.execution.kernel_runs import Outcome, make_runs, rules_of
from kirigui.percolation.plans import Plan
from kirigui.percolation.results import Series
from kirigui.percolation.rules import OwnRule
from kirigui.percolation.settings import Setting
from kirigui.rigidity.core import driver
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.core.kernels import runs
from kirigui.rigidity.core.kernels.cascade import UNLIMITED
from kirigui.rigidity.core.kernels.clusters import labels_of
from kirigui.rigidity.solvers import analyze


@dataclass(frozen=True, eq=False)
class Draw:
    """The candidates of one step, in the order drawn. Moves of a starting design are their own draw."""

    candidates: Ints
    scores: Ints  # the progress that each would add; under the product rule, its product
    chosen: int


class Replay:
    """A run with all its moves. Unlike the sweep, it goes on to the last move once the sheet is rigid."""

    def __init__(self, setting: Setting, seed: int | Plan, number: int) -> None:
        if isinstance(setting.canonical.rule, OwnRule):
            raise InputError(
                f"the rule {setting.rule} is a Python function; replay its runs with kirigui.replay"
            )
        plan = seed if isinstance(seed, Plan) else Plan.of(seed)
        self.setting = setting
        self.number = number
        self._seeds = plan.run_seeds(setting, np.array([number]))
        self._rules = rules_of(setting)._replace(goal=UNLIMITED)
        run = self._run_until(setting.move_count).run
        self.moves: Ints = run.order
        self.progress: Ints = run.progress_at
        counts = setting.solver.rigid_counts(self.design_at(0), self.moves, self.progress)
        self.largest_step = int(np.argmax(np.diff(counts))) + 1  # the first with the largest cascade

    @classmethod
    def of(cls, series: Series, number: int) -> "Replay":
        return cls(series.setting, series.plan, number)

    @property
    def score_name(self) -> str:
        return "product" if self._rules.by_product else "gain"

    @property
    def rigid_at(self) -> int:
        return int(np.argmax(self.progress == self.setting.goal))

    @property
    def curve(self) -> Floats:
        curve: Floats = self.setting.definition.normalised(self.progress, self.setting.goal)
        return curve

    def design_at(self, step: int) -> Design:
        return self.setting.design_with(self.moves[:step])

    def analysis_at(self, step: int) -> Analysis:
        """As the run sees it: under one-wave, some cells have yet to follow."""
        analysis = analyze(self.design_at(step))
        if self.setting.propagation is not Propagation.ONE_WAVE:
            return analysis
        return analysis.as_seen_by(self._run_until(step).engine)

    def draw_at(self, step: int) -> Draw:
        """What the run chose from to reach this step, counted from 1."""
        before = self._run_until(step - 1)
        run = before.run
        candidates = self.moves[step - 1 : step]
        if step > len(self.setting.start):
            runs.draw_all(run, self.setting.replacement, step - 1, int(self._seeds[0]))
            moves_left = len(self.moves) - step + 1
            drawn_places = run.candidates[:moves_left]
            candidates = run.order[drawn_places]
        chosen = int(self.moves[step - 1])
        if before.watch:
            clusters = before.watch.watcher.clusters
            roots = labels_of(clusters)[self.setting.sheet.site_tiles[candidates]]
            return Draw(candidates, clusters.size[roots].prod(axis=1, dtype=np.int64), chosen)
        scores = driver.gains_of(before.engine, candidates)
        # Under one-wave, cells that were already due follow whichever candidate is taken.
        added = self.progress[step] - self.progress[step - 1]
        chosen_score = scores[candidates == chosen][0]
        scores += added - chosen_score
        return Draw(candidates, scores, chosen)

    def _run_until(self, step: int) -> Outcome:
        return make_runs(self.setting, self._rules._replace(last_step=step), self._seeds)
