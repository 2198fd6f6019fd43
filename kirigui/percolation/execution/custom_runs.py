"""A run whose moves a Python function chooses, from the same kind of draw as the built-in rules."""

import reprlib
from numbers import Integral

from kirigui.model.arrays import ABSENT, Ints
from kirigui.model.errors import InputError
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.percolation.execution.kernel_runs import rules_of
from kirigui.percolation.rules import OwnRule, why_no_function
from kirigui.percolation.settings import Setting
from kirigui.rigidity.core.kernels import runs
from kirigui.rigidity.stepper import Stepper


def own_order(
    setting: Setting,
    rule: OwnRule,
    run_seed: int,
    to_the_end: bool = False,
    report: ProgressCallback = ignore_progress,
) -> Ints:
    """Every move, in the order made. Once the sheet is rigid the rule is no longer asked."""
    rules = rules_of(setting)
    run = runs.new_run(rules)
    order = run.order
    order[:] = rules.opening
    run.drawn_at[:] = ABSENT
    state = Stepper(setting.design_with(order[: rules.given]), propagation=setting.propagation)
    for step in range(rules.given, len(order)):
        if state.rigid and not to_the_end:
            break
        report(0)
        runs.draw_all(run, setting.replacement, step, run_seed)
        places = run.candidates[: len(order) - step]
        place = places[0 if state.rigid else _ask(rule, state, order[places].tolist())]
        order[step], order[place] = order[place], order[step]
        state.make(order[step])
    return order


def _ask(rule: OwnRule, state: Stepper, candidates: list[int]) -> int:
    """The place of its choice among the candidates."""
    if rule.function is None:
        raise InputError(why_no_function(rule))
    step = state.step
    chosen = rule.function(state, candidates.copy())
    if state.step != step:
        raise InputError(f"the rule {rule} made a move itself; it should only return its choice")
    if not (isinstance(chosen, Integral) and chosen in candidates):
        offered = reprlib.repr(candidates)
        raise InputError(
            f"the rule {rule} must return one of its candidates, {offered}, not {reprlib.repr(chosen)}"
        )
    return candidates.index(chosen)
