"""Assembly of the Edit and Design menus from the editor's commands."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import QMenu, QMenuBar

from kirigui.gui.common.commands import SEPARATOR, CommandRegistry, Condition
from kirigui.gui.common.tasks import TaskRunner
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
class WindowCallbacks:
    """`WindowCallbacks` holds the main window's functions through which menu commands show their results.

    They show a passing message, show a lasting one, explain why the cut sheet opens or jams, and plot its
    opening motion.
    """

    show_status: Callable[[str], None]  # shows a passing message in the status bar
    show_outcome: Callable[[str], None]  # also shows it in the read-out, until the design changes
    explain_verdict: Callable[[], None]
    plot_opening: Callable[[], None]


def add_design_menus(
    bar: QMenuBar,
    commands: CommandRegistry,
    editor: Editor,
    tasks: TaskRunner,
    callbacks: WindowCallbacks,
    needs: Sequence[Condition],
) -> QMenu:
    """Add the Edit and Design menus to `bar`, and register their commands in `commands`.

    `needs` are further conditions for any of them to be enabled. Return the Symmetry submenu, which the
    toolbar beside the canvas and the context menu offer too.
    """
    fill = commands.fill
    editing = EditCommands(editor)
    clipboard = ClipboardCommands(editor, tasks, callbacks.show_status)
    edit_entries = [
        *editing.undo_entries(),
        SEPARATOR,
        *clipboard.entries(),
        SEPARATOR,
        *editing.block_entries(),
    ]
    fill(bar.addMenu("&Edit"), edit_entries, needs)

    advice = AdviceCommands(editor, tasks, callbacks.show_status, callbacks.show_outcome)
    design = fill(bar.addMenu("&Design"), [*mode_entries(editor), SEPARATOR], needs)
    symmetry = fill(
        design.addMenu("S&ymmetry"), SymmetryCommands(editor, callbacks.show_status).entries(), needs
    )
    fill(design, [*advice.entries(), *starting_entries(editor, advice.minimal_command())], needs)
    motion = MotionCommands(
        editor, tasks, callbacks.show_outcome, callbacks.explain_verdict, callbacks.plot_opening
    )
    fill(design, [fill(editor.opening_player.menu, motion.entries(), needs)])
    sheet = SheetCommands(editor, callbacks.show_outcome)
    fill(design, [SEPARATOR, *sheet.entries(), *DesignCommands(editor).entries()], needs)
    return symmetry
