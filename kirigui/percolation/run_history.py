"""The DOF and the largest cluster at every step of one run, for `kirigui replay` and `kirigui.replay`.

The window uses replay.py instead, which also shows the candidates of each step but takes no custom rule.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.limits import check_range
from kirigui.percolation.custom_rules import CustomRule, RuleFunction, why_rule_cannot_run
from kirigui.percolation.execution.custom_runs import run_custom_rule
from kirigui.percolation.replay import Replay
from kirigui.percolation.results import Results, Series
from kirigui.percolation.settings import Setting
from kirigui.rigidity.stepper import Stepper


@dataclass(frozen=True, eq=False)
class RunHistory:
    """A `RunHistory` holds all the moves of one run, and the state of the sheet after each.

    `order` has the move indices. `dof` and `largest` (the size of the largest rigid cluster) are indexed by
    the number of moves made, and `rigid_at` is the first step at which the sheet is rigid.
    """

    setting: Setting
    number: int  # of the run within its series
    order: Ints  # the numbers of all the moves, in the order made
    dof: Ints | None  # by step, from 0; None for a sheet of cells around a void
    largest: Ints  # by step, from 0: the number of tiles or cells in the largest cluster
    rigid_at: int  # the first step at which the sheet is rigid

    def __repr__(self) -> str:
        return f"<Run {self.number} of {self.setting.label}: rigid at step {self.rigid_at:,}>"

    @property
    def moves(self) -> list[Any]:
        """The moves in the order made, as JSON values, such as [tile, corner, tile, corner] for a link."""
        return self.setting.definition.moves.written(self.setting.sheet, self.order)

    def design_at(self, step: int) -> Design:
        """Return the design after the first `step` moves. Raises InputError if there is no such step."""
        return self.setting.design_with(self.order[: check_range("the step", step, 0, len(self.order))])

    def summary(self) -> dict[str, Any]:
        """Return the "moves", the "dof" and "largest" cluster size by step, and the step "rigid_at".

        This is the dictionary that `kirigui replay --json` prints.
        """
        return {
            "moves": self.moves,
            "dof": None if self.dof is None else self.dof.tolist(),
            "largest": self.largest.tolist(),
            "rigid_at": self.rigid_at,
        }


def replay_history(
    results: Results, series_index: int, number: int, function: RuleFunction | None = None
) -> RunHistory:
    """Make run `number` of `results.series[series_index]` again from its seed, and return its history.

    `function` supplies a user's rule for picking moves, if the results know it only by name. Raises
    InputError if there is no such run, or if the run does not turn rigid at the step that was stored for it.
    """
    series = results.series[check_range("the series", series_index, 0, len(results.series) - 1)]
    check_range("the run", number, 0, series.plan.runs - 1)
    if number not in series.numbers:
        raise InputError(f"run {number} of that series is not made yet; resume the sweep first")
    history = _record_history(series.setting, number, _replay_moves(series, number, function))
    stored = series.rigid_at[np.searchsorted(series.numbers, number)]
    if history.rigid_at != stored:
        is_custom = isinstance(series.setting.rule, CustomRule)
        cause = "the rule has changed, or draws random numbers" if is_custom else "the file has been altered"
        raise InputError(f"the run was rigid at step {stored}, and now is at {history.rigid_at}: {cause}")
    return history


def _replay_moves(series: Series, number: int, function: RuleFunction | None) -> Ints:
    """Make run `number` again from its seed, and return the indices of all its moves in the order made.

    If the run picked its moves by a user's Python function, `function` stands in for that. It is required if
    the results were loaded from a file.
    """
    setting = series.setting
    rule = setting.canonical.rule
    if not isinstance(rule, CustomRule):
        return Replay.from_series(series, number).moves
    if function:
        rule = CustomRule.from_function(function)
    if reason := why_rule_cannot_run(rule):
        raise InputError(f"{reason}; in Python, hand it to kirigui.replay as `rule`")
    (run_seed,) = series.plan.run_seeds(setting, np.array([number])).tolist()
    return run_custom_rule(setting, rule, run_seed, to_the_end=True)


def _record_history(setting: Setting, number: int, order: Ints) -> RunHistory:
    """Make the moves in `order` one at a time, and return the history of the DOF and the largest cluster.

    `setting` gives the sheet and the method, and `number` only labels the run.
    """
    stepper = Stepper(setting.design_with(order[:0]), propagation=setting.propagation)
    states = [(stepper.dof, stepper.largest, stepper.rigid)]
    for move in order.tolist():
        stepper.make(move)
        states.append((stepper.dof, stepper.largest, stepper.rigid))
    dofs, largest, is_rigid = zip(*states, strict=True)
    dof = None if stepper.dof is None else np.array(dofs)
    return RunHistory(setting, number, order, dof, np.array(largest), is_rigid.index(True))
