"""Runs under a custom rule, whose candidates are drawn in the same way as for the built-in rules."""

import reprlib
from numbers import Integral

from kirigui.model.arrays import ABSENT, Ints
from kirigui.model.errors import InputError
from kirigui.model.progress import ProgressCallback, ignore_progress
from kirigui.percolation.custom_rules import CustomRule, why_rule_cannot_run
from kirigui.percolation.execution.kernel_runs import kernel_parameters
from kirigui.percolation.settings import Setting
from kirigui.rigidity.core.kernels import runs
from kirigui.rigidity.jit.entry_points import bind_arguments
from kirigui.rigidity.stepper import Stepper


def run_custom_rule(
    setting: Setting,
    rule: CustomRule,
    run_seed: int,
    to_the_end: bool = False,
    report: ProgressCallback = ignore_progress,
) -> Ints:
    """Make one run in which a user's function picks each move, and return all the move indices in order.

    The function is not asked once the sheet is rigid. With `to_the_end`, each later step takes its first
    random candidate; without it, the remaining moves are listed in no meaningful order. `report` is called at
    every step, so that it can cancel by raising.
    """
    rules = kernel_parameters(setting)
    run = runs.new_run(rules)
    order = run.order
    order[:] = rules.initial_order
    run.drawn_at[:] = ABSENT
    stepper = Stepper(setting.design_with(order[: rules.given_count]), propagation=setting.propagation)
    draw_candidates = bind_arguments(runs.draw_candidates, run, setting.replacement)
    for step in range(rules.given_count, len(order)):
        if stepper.rigid and not to_the_end:
            break
        report(0)
        draw_candidates(step, run_seed)
        places = run.candidates[: len(order) - step]
        place = places[0 if stepper.rigid else _ask_rule(rule, stepper, order[places].tolist())]
        order[step], order[place] = order[place], order[step]
        stepper.make(order[step])
    return order


def _ask_rule(rule: CustomRule, stepper: Stepper, candidates: list[int]) -> int:
    """Call the user's function on the run's state and candidate moves, and return its choice's index.

    The index is into `candidates`. Raises InputError if the function is unknown, makes a move itself, or
    returns anything but a candidate.
    """
    if rule.function is None:
        raise InputError(why_rule_cannot_run(rule))
    step = stepper.step
    chosen = rule.function(stepper, candidates.copy())
    if stepper.step != step:
        raise InputError(f"the rule {rule} made a move itself; it should only return its choice")
    if not (isinstance(chosen, Integral) and chosen in candidates):
        offered = reprlib.repr(candidates)
        raise InputError(
            f"the rule {rule} must return one of its candidates, {offered}, not {reprlib.repr(chosen)}"
        )
    return candidates.index(chosen)
