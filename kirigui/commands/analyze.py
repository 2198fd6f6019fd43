"""`kirigui analyze`: the DOF, rigidity and counts of a design."""

from argparse import Namespace

from kirigui.commands.console.terminal import heading, print_json
from kirigui.files.native.designs import load_design
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.solvers import analyze


def run(options: Namespace) -> None:
    analysis = analyze(load_design(options.design))
    if options.json:
        print_json(analysis.summary())
    else:
        print_analysis(analysis)


def print_analysis(analysis: Analysis) -> None:
    design = analysis.design
    print(f"{heading(design)}, {design.method} method")
    print(f"{analysis.headline}: {analysis.verdict}")
    print(*analysis.details(), *analysis.caveats(), sep="\n")
