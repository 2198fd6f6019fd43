from argparse import Namespace

from kirigui.commands.terminal import print_json
from kirigui.files.designs import load_design
from kirigui.model.wording import printable
from kirigui.rigidity.analysis import Analysis, analyze
from kirigui.rigidity.description import caveats, headline, lines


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
    print(f"{headline(analysis)}: {analysis.verdict}", *lines(analysis), *caveats(analysis), sep="\n")
