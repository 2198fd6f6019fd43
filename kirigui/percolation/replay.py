"""One run of a sweep made again, to be looked at step by step."""

from dataclasses import dataclass

import numpy as np

from kirigui.model.arrays import Floats, Ints
from kirigui.model.choices import Propagation
from kirigui.model.design import Design
from kirigui.percolation.batches import new_summaries, rules_of, run_seeds
from kirigui.percolation.settings import Setting
from kirigui.rigidity import engines
from kirigui.rigidity.analysis import Analysis
from kirigui.rigidity.kernels import runs
from kirigui.rigidity.kernels.cascade import UNLIMITED
from kirigui.rigidity.kernels.engine import Engine
from kirigui.rigidity.solvers import analyze


@dataclass(frozen=True, eq=False)
class Draw:
    """The candidates of one step, in the order drawn. Moves of a starting design are their own draw."""

    candidates: Ints
    scores: Ints  # the progress that each would add
    chosen: int


class Replay:
    """A run with all its moves. Unlike the sweep, it goes on to the last move once the sheet is rigid."""

    def __init__(self, setting: Setting, seed: int, number: int) -> None:
        self.setting = setting
        self.seed = seed
        self.number = number
        self._seeds = run_seeds(setting, seed, np.array([number]))
        self._rules = rules_of(setting)._replace(goal=UNLIMITED)
        _, run = self._run_until(setting.move_count)
        self.moves: Ints = run.order
        self.progress: Ints = run.progress_at

    @property
    def rigid_at(self) -> int:
        return int(np.argmax(self.progress == self.setting.goal))

    @property
    def largest_step(self) -> int:
        """The step that added the most; the first such."""
        return int(np.argmax(np.diff(self.progress))) + 1

    @property
    def curve(self) -> Floats:
        curve: Floats = self.setting.definition.normalised(self.progress, self.setting.goal)
        return curve

    def design_at(self, step: int) -> Design:
        setting = self.setting
        return Design(setting.sheet, setting.method, setting.design_propagation).with_moves(self.moves[:step])

    def analysis_at(self, step: int) -> Analysis:
        """As the run sees it: under one-wave, some cells have yet to follow."""
        analysis = analyze(self.design_at(step))
        if self.setting.propagation is not Propagation.ONE_WAVE:
            return analysis
        engine, _ = self._run_until(step)
        return analysis.as_seen_by(engine)

    def draw_at(self, step: int) -> Draw:
        """What the run chose from to reach this step, counted from 1."""
        engine, run = self._run_until(step - 1)
        candidates = self.moves[step - 1 : step]
        if step > len(self.setting.start):
            runs.draw_all(run, self.setting.replacement, step - 1, int(self._seeds[0]))
            moves_left = len(self.moves) - step + 1
            drawn_places = run.candidates[:moves_left]
            candidates = run.order[drawn_places]
        scores = engines.gains_of(engine, candidates)
        # Under one-wave, cells that were already due follow whichever candidate is taken.
        chosen = int(self.moves[step - 1])
        added = self.progress[step] - self.progress[step - 1]
        chosen_score = scores[candidates == chosen][0]
        scores += added - chosen_score
        return Draw(candidates, scores, chosen)

    def _run_until(self, step: int) -> tuple[Engine, runs.Run]:
        setting = self.setting
        rules = self._rules._replace(last_step=step)

        def attempt(roominess: int) -> tuple[Engine, runs.Run]:
            engine = setting.solver.new_engine(setting.sheet, setting.propagation, roominess)
            run = runs.new_run(rules)
            never_stop = np.zeros(1, bool)
            runs.run_batch(engine, rules, run, self._seeds, new_summaries(setting, 1), never_stop)
            return engine, run

        return engines.with_enough_room(attempt)
