"""`kirigui merge` joins several results files into one."""

from argparse import Namespace
from pathlib import Path

from kirigui.commands.report import print_results
from kirigui.commands.sweep import check_safe_to_replace
from kirigui.files.native.results import load_results, save_results
from kirigui.percolation.extend_and_merge import merge_sweeps


def run(options: Namespace) -> None:
    """Carry out `kirigui merge`: merge the results files, save them to --out, and print their tables."""
    results = merge_sweeps(map(load_results, options.results))
    out = Path(options.out)
    is_one_of_them = out.exists() and any(map(out.samefile, options.results))
    check_safe_to_replace(out, is_resuming=is_one_of_them)
    save_results(results, out)
    print_results(results, as_json=options.json, with_intervals=False)
