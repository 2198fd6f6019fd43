"""The "Start from" submenu, which replaces the design's moves with a ready-made pattern."""

from functools import partial

from kirigui.gui.common.commands import Command, Entry, Submenu
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.controls import spin_box
from kirigui.gui.editor.editor import Editor
from kirigui.model.designs import edits, patterns
from kirigui.model.sheets.sheet import Sheet


def starting_entries(editor: Editor, minimal: Command) -> list[Entry]:
    """Return the "Start from" submenu, as a list of one entry.

    Its commands replace the design's constraints with a ready-made pattern. The command `minimal` is put
    last.
    """
    edit = editor.edit
    document = editor.document
    starts = [
        Command("start.empty", "Empty", "No moves", partial(edit, "start from empty", edits.cleared)),
        Command(
            "start.full", "Full", "Every move", partial(edit, "start from full", patterns.with_all_moves)
        ),
        Command(
            "start.alternating",
            Sheet.alternating_name,
            "One link at each corner",
            partial(edit, "start from a pattern", patterns.with_alternating_links),
            needs=[document.condition(patterns.why_no_alternation)],
            live_text=lambda: document.design.sheet.alternating_name,
        ),
        Command(
            "start.random", "Random…", "A share of the moves, at random", partial(_start_from_random, editor)
        ),
        minimal,
    ]
    return [Submenu("&Start from", starts)]


def _start_from_random(editor: Editor) -> None:
    """Ask for a percentage, and replace the design's constraints with that share of all possible ones.

    They are drawn at random, and then made to keep the symmetry that the user has chosen.
    """
    density = spin_box("Density", "The share of all moves to make", 0, 100, 40)
    density.setSuffix("%")
    prompts.run_form(editor.window(), "Start from random", "Scatter", [density])
    fraction = density.value() / 100
    scope = editor.symmetry.scope
    editor.edit(
        "start from random", lambda design: scope.symmetrized(patterns.with_random_moves(design, fraction))
    )
