"""A stored run made again, with its DOF and its largest cluster at every step."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from kirigui.model.arrays import Ints
from kirigui.model.designs.design import Design
from kirigui.model.errors import InputError
from kirigui.model.limits import check_range
from kirigui.percolation.execution.custom_runs import own_order
from kirigui.percolation.replay import Replay
from kirigui.percolation.results import Results, Series
from kirigui.percolation.rules import Chooser, OwnRule, why_no_function
from kirigui.percolation.settings import Setting
from kirigui.rigidity.stepper import Stepper


@dataclass(frozen=True, eq=False)
class History:
    """All the moves of one run. `dof` and `largest` go by step, from 0."""

    setting: Setting
    number: int
    order: Ints
    dof: Ints | None  # None around a void
    largest: Ints
    rigid_at: int

    def __repr__(self) -> str:
        return f"<Run {self.number} of {self.setting.label}: rigid at step {self.rigid_at:,}>"

    @property
    def moves(self) -> list[Any]:
        return self.setting.definition.moves.written(self.setting.sheet, self.order)

    def design_at(self, step: int) -> Design:
        return self.setting.design_with(self.order[: check_range("the step", step, 0, len(self.order))])

    def summary(self) -> dict[str, Any]:
        """What `kirigui replay --json` prints."""
        return {
            "moves": self.moves,
            "dof": None if self.dof is None else self.dof.tolist(),
            "largest": self.largest.tolist(),
            "rigid_at": self.rigid_at,
        }


def history_of(results: Results, place: int, number: int, function: Chooser | None = None) -> History:
    series = results.series[check_range("the series", place, 0, len(results.series) - 1)]
    check_range("the run", number, 0, series.plan.runs - 1)
    if number not in series.numbers:
        raise InputError(f"run {number} of that series is not made yet; resume the sweep first")
    history = _stepped(series.setting, number, _order(series, number, function))
    stored = series.rigid_at[np.searchsorted(series.numbers, number)]
    if history.rigid_at != stored:
        is_own = isinstance(series.setting.rule, OwnRule)
        cause = "the rule has changed, or draws random numbers" if is_own else "the file has been altered"
        raise InputError(f"the run was rigid at step {stored}, and now is at {history.rigid_at}: {cause}")
    return history


def _order(series: Series, number: int, function: Chooser | None) -> Ints:
    setting = series.setting
    rule = setting.canonical.rule
    if not isinstance(rule, OwnRule):
        return Replay.of(series, number).moves
    if function:
        rule = OwnRule.of(function)
    if reason := why_no_function(rule):
        raise InputError(f"{reason}; in Python, hand it to kirigui.replay as `rule`")
    (run_seed,) = series.plan.run_seeds(setting, np.array([number])).tolist()
    return own_order(setting, rule, run_seed, to_the_end=True)


def _stepped(setting: Setting, number: int, order: Ints) -> History:
    state = Stepper(setting.design_with(order[:0]), propagation=setting.propagation)
    states = [(state.dof, state.largest, state.rigid)]
    for move in order.tolist():
        state.make(move)
        states.append((state.dof, state.largest, state.rigid))
    dofs, largest, is_rigid = zip(*states, strict=True)
    dof = None if state.dof is None else np.array(dofs)
    return History(setting, number, order, dof, np.array(largest), is_rigid.index(True))
