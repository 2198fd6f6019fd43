"""`kirigui import`: another program's tiling saved as a design."""

from argparse import Namespace

from kirigui.commands.analyze import print_analysis
from kirigui.commands.terminal import print_json, say
from kirigui.files.designs import save_design
from kirigui.files.tilings import import_tiling
from kirigui.model.choices import Dialect
from kirigui.model.wording import parse_number
from kirigui.rigidity.solvers import analyze


def run(options: Namespace) -> None:
    dialect = Dialect.named(options.dialect) if options.dialect else None
    tolerance = parse_number("the tolerance", options.tolerance) if options.tolerance else None
    imported = import_tiling(options.vertices, options.constraints, dialect, tolerance)
    save_design(imported.design, options.out)
    for note in imported.notes:
        say(note)
    analysis = analyze(imported.design)
    if options.json:
        print_json(
            {
                "dialect": str(imported.dialect),
                "tiles": imported.design.sheet.tile_count,
                **analysis.summary(),
            }
        )
    else:
        print(f"Read as {imported.dialect.program}.")
        print_analysis(analysis)
