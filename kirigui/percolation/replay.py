"""One run of a sweep made again for the window, with the candidates and the analysis at any step.

The command line and the Python API use run_history.py instead, which also takes custom rules.
"""

from dataclasses import dataclass

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.options.choices import Propagation
from kirigui.percolation.custom_rules import CustomRule
from kirigui.percolation.execution.kernel_runs import KernelOutcome, kernel_parameters, make_runs
from kirigui.percolation.plans import RunPlan
from kirigui.percolation.results import Series
from kirigui.percolation.settings import Setting
from kirigui.rigidity.core import driver
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.core.kernels import runs
from kirigui.rigidity.core.kernels.clusters import cluster_labels
from kirigui.rigidity.core.kernels.engine import UNLIMITED
from kirigui.rigidity.solvers import analyze


@dataclass(frozen=True, eq=False)
class CandidateDraw:
    """A `CandidateDraw` holds the random `candidates` of one step of a run, and the move `chosen`.

    `scores` has the DOF that each candidate would remove or the tiles and holes that it would make rigid;
    under the product rule, it has the product of the sizes of the two clusters that the link joins. A move of
    the starting design is the only candidate of its step.
    """

    candidates: Ints  # moves, in the order drawn
    scores: Ints  # the progress that each would add; under the product rule, the product of its cluster sizes
    chosen: int  # a move, not an index


class Replay:
    """A `Replay` makes one run of a built-in rule again from its seed, so that any step can be inspected.

    Unlike the run in a sweep, it goes on to the last move after the sheet is rigid. `moves` holds the move
    indices in the order made, and `progress` the DOF removed (or the number of rigid tiles and holes) by
    step, from 0. `largest_step` is the first step that adds the most to that count, or for origami to the
    flat quads.
    """

    def __init__(self, setting: Setting, seed: int | RunPlan, number: int) -> None:
        """Make run `number` of the setting, under a sweep's seed or under the seeds of a plan."""
        if isinstance(setting.canonical.rule, CustomRule):
            raise InputError(
                f"the rule {setting.rule} is a Python function; replay its runs with kirigui.replay"
            )
        plan = seed if isinstance(seed, RunPlan) else RunPlan.for_seed(seed)
        self.setting = setting
        self.number = number
        self._seeds = plan.run_seeds(setting, np.array([number]))
        self._rules = kernel_parameters(setting)._replace(goal=UNLIMITED)
        run = self._run_until(setting.move_count).run
        self.moves: Ints = run.order
        self.progress: Ints = run.progress_at
        counts = setting.solver.rigid_counts(self.design_at(0), self.moves, self.progress)
        self.largest_step = int(np.argmax(np.diff(counts))) + 1

    @classmethod
    def from_series(cls, series: Series, number: int) -> "Replay":
        """Return the replay of run `number` (from 0) of `series`, the runs of one parameter combination."""
        return cls(series.setting, series.plan, number)

    @property
    def score_name(self) -> str:
        """The word for the scores by which the run compares candidate moves.

        It is "product" (of the sizes of the clusters that a link joins) or "gain" (the rigidity added).
        """
        return "product" if self._rules.by_product else "gain"

    @property
    def rigid_at(self) -> int:
        """The first step at which the sheet is rigid."""
        return int(np.argmax(self.progress == self.setting.goal))

    @property
    def curve(self) -> Floats:
        """The run's measure of rigidity from 0 to 1, after 0, 1, 2… moves.

        It is the share of the tiles and holes that are rigid, or for links and origami the share of the
        removable DOF that is left.
        """
        curve: Floats = self.setting.definition.normalised(self.progress, self.setting.goal)
        return curve

    def design_at(self, step: int) -> Design:
        """Return the design after the first `step` moves."""
        return self.setting.design_with(self.moves[:step])

    def analysis_at(self, step: int) -> Analysis:
        """Return the rigidity analysis of the design after `step` moves, as the run sees it.

        If the run spreads rigidity by only one round of neighbours per move ("one-wave"), tiles and holes
        that it has not reached yet count as floppy.
        """
        analysis = analyze(self.design_at(step))
        if self.setting.propagation is not Propagation.ONE_WAVE:
            return analysis
        return analysis.with_engine_state(self._run_until(step).engine)

    def draw_at(self, step: int) -> CandidateDraw:
        """Return the candidate moves of a step (counted from 1), with their scores and the one chosen."""
        before = self._run_until(step - 1)
        run = before.run
        candidates = self.moves[step - 1 : step]
        if step > len(self.setting.start):
            runs.draw_candidates(run, self.setting.replacement, step - 1, int(self._seeds[0]))
            moves_left = len(self.moves) - step + 1
            drawn_places = run.candidates[:moves_left]
            candidates = run.order[drawn_places]
        chosen = int(self.moves[step - 1])
        if before.tracking:
            clusters = before.tracking.tracker.clusters
            roots = cluster_labels(clusters)[self.setting.sheet.site_tiles[candidates]]
            return CandidateDraw(candidates, clusters.size[roots].prod(axis=1, dtype=np.int64), chosen)
        scores = driver.gains_of(before.engine, candidates)
        # Under one-wave, cells that were already due follow whichever candidate is taken.
        added = self.progress[step] - self.progress[step - 1]
        chosen_score = scores[candidates == chosen][0]
        scores += added - chosen_score
        return CandidateDraw(candidates, scores, chosen)

    def _run_until(self, step: int) -> KernelOutcome:
        """Make the run again from its start, and return the kernel's state after `step` moves."""
        return make_runs(self.setting, self._rules._replace(last_step=step), self._seeds)
