"""The Edit and Design menus."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import QMenu, QMenuBar

from kirigui.gui.common.commands import SEPARATOR, Commands, Condition
from kirigui.gui.common.tasks import Tasks
from kirigui.gui.editor.commands.advice_commands import AdviceCommands
from kirigui.gui.editor.commands.clipboard_commands import ClipboardCommands
from kirigui.gui.editor.commands.design_commands import DesignCommands
from kirigui.gui.editor.commands.edit_commands import EditCommands
from kirigui.gui.editor.commands.mode_commands import mode_entries
from kirigui.gui.editor.commands.motion_commands import MotionCommands
from kirigui.gui.editor.commands.sheet_commands import SheetCommands
from kirigui.gui.editor.commands.starting_commands import starting_entries
from kirigui.gui.editor.commands.symmetry_commands import SymmetryCommands
from kirigui.gui.editor.editor import Editor


@dataclass(frozen=True)
class Outlets:
    """Where the design's commands show what they have to show."""

    say: Callable[[str], None]  # a passing word
    remark: Callable[[str], None]  # an outcome
    explain_verdict: Callable[[], None]
    plot_opening: Callable[[], None]


def add_design_menus(
    bar: QMenuBar,
    commands: Commands,
    editor: Editor,
    tasks: Tasks,
    outlets: Outlets,
    needs: Sequence[Condition],
) -> QMenu:
    """Returns the Symmetry menu, which other places offer too."""
    fill = commands.fill
    editing = EditCommands(editor)
    clipboard = ClipboardCommands(editor, tasks, outlets.say)
    edit_entries = [*editing.history(), SEPARATOR, *clipboard.entries(), SEPARATOR, *editing.block_edits()]
    fill(bar.addMenu("&Edit"), edit_entries, needs)

    advice = AdviceCommands(editor, tasks, outlets.say, outlets.remark)
    design = fill(bar.addMenu("&Design"), [*mode_entries(editor), SEPARATOR], needs)
    symmetry = fill(design.addMenu("S&ymmetry"), SymmetryCommands(editor, outlets.say).entries(), needs)
    fill(design, [*advice.entries(), *starting_entries(editor, advice.minimal())], needs)
    motion = MotionCommands(editor, tasks, outlets.remark, outlets.explain_verdict, outlets.plot_opening)
    fill(design, [fill(editor.opening_player.menu, motion.entries(), needs)])
    sheet = SheetCommands(editor, outlets.remark)
    fill(design, [SEPARATOR, *sheet.entries(), *DesignCommands(editor).entries()], needs)
    return symmetry
