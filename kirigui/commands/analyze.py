"""`kirigui analyze` prints the DOF, the rigidity and the counts of a design."""

from argparse import Namespace

from kirigui.commands.console.terminal import design_heading, print_json
from kirigui.files.native.designs import load_design
from kirigui.rigidity.core.analysis import Analysis
from kirigui.rigidity.solvers import analyze


def run(options: Namespace) -> None:
    """Carry out `kirigui analyze`: load the design, and print its analysis as text or JSON."""
    analysis = analyze(load_design(options.design))
    if options.json:
        print_json(analysis.summary())
    else:
        print_analysis(analysis)


def print_analysis(analysis: Analysis) -> None:
    """Print the analysis for a person to read: the sheet, the verdict, the details and any caveats."""
    design = analysis.design
    print(f"{design_heading(design)}, {design.method} method")
    print(f"{analysis.headline}: {analysis.verdict}")
    print(*analysis.details(), *analysis.caveats(), sep="\n")
