"""`kirigui replay` shows one run of a results file, move by move."""

import json
from argparse import Namespace
from pathlib import Path

from kirigui.commands.console.terminal import print_json, print_notice, print_table
from kirigui.files.native.designs import save_design
from kirigui.files.native.results import is_results_file, load_results
from kirigui.model.errors import InputError
from kirigui.model.wording import parse_integer
from kirigui.percolation.run_history import RunHistory, replay_history
from kirigui.percolation.statistics.text_tables import without_empty_columns


def run(options: Namespace) -> None:
    """Carry out `kirigui replay`: make the run again, and print it or save the design at one step."""
    if options.step and not options.out:
        raise InputError("--step chooses the design that --out saves, and there is no --out")
    series_index = parse_integer("the series", options.series)
    number = parse_integer("the run", options.run)
    history = replay_history(load_results(options.results), series_index, number)
    if options.out:
        _save_step(history, options.out, options.step)
    if options.json:
        print_json(history.summary())
    elif not options.out:
        _print_history(history)


def _save_step(history: RunHistory, path: str, typed_step: str | None) -> None:
    """Save the run's design after `typed_step` moves (the text of --step), or else when it is first rigid.

    Raises InputError rather than overwrite a results file.
    """
    step = parse_integer("the step", typed_step) if typed_step else history.rigid_at
    if Path(path).is_file() and is_results_file(path):
        raise InputError(f"{path} holds results; choose another name for the design")
    save_design(history.design_at(step), path)
    print_notice(f"wrote step {step:,} to {path}")


def _print_history(history: RunHistory) -> None:
    """Print a table of the run's steps, each with its move, its DOF and its largest cluster."""
    print(f"{history.setting.label}, run {history.number}: rigid at step {history.rigid_at:,}")
    moves = ["", *map(json.dumps, history.moves)]
    dofs = [""] * len(moves) if history.dof is None else history.dof.tolist()
    columns = zip(range(len(moves)), moves, dofs, history.largest.tolist(), strict=True)
    rows = [list(map(str, row)) for row in columns]
    print_table(*without_empty_columns((["step", "move", "DOF", "largest cluster"], rows)))
