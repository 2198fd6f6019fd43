"""`kirigui analyze`: the DOF, rigidity and counts of a design."""

from argparse import Namespace

from kirigui.commands.terminal import print_json
from kirigui.files.designs import load_design
from kirigui.model.wording import printable
from kirigui.rigidity.analysis import Analysis
from kirigui.rigidity.solvers import analyze


def run(options: Namespace) -> None:
    analysis = analyze(load_design(options.design))
    if options.json:
        print_json(analysis.summary())
    else:
        print_analysis(analysis)


def print_analysis(analysis: Analysis) -> None:
    design = analysis.design
    title = f"{printable(design.title)}: " if design.title else ""
    print(f"{title}{design.sheet.label}, {design.method} method")
    print(f"{analysis.headline}: {analysis.verdict}")
    print(*analysis.details(), *analysis.caveats(), sep="\n")
