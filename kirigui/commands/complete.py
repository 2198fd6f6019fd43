"""`kirigui complete` makes a design rigid with as few more moves as can be found."""

from argparse import Namespace

from kirigui.commands.console.terminal import print_json, progress_bar
from kirigui.files.disk import check_writable
from kirigui.files.native.designs import load_design, save_design
from kirigui.model.wording import parse_integer
from kirigui.rigidity.completion.advice import complete


def run(options: Namespace) -> None:
    """Carry out `kirigui complete`: make the design rigid with as few more moves as can be found.

    It saves the result to --out, and prints how many moves were added.
    """
    design = load_design(options.design)
    seed = parse_integer("the seed", options.seed)
    check_writable(options.out)
    with progress_bar("Completing") as report:
        done = complete(design, seed, report)
    save_design(done.design, options.out)
    if options.json:
        record = {
            "added": done.added,
            "lower_bound": done.lower_bound,
            "is_minimum": done.is_minimum,
            "moves": len(done.design.user_moves),
        }
        print_json(record)
    else:
        print(done)
