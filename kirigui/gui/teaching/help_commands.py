"""This module provides the Help menu's reference pages: Terms, Shortcuts and About."""

from collections.abc import Iterable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout, QWidget

from kirigui.files.disk import read_text
from kirigui.files.locations import RESOURCES
from kirigui.gui.common.commands import Command, Entry
from kirigui.gui.common.widgets.controls import with_description
from kirigui.model.version import VERSION

CANVAS_KEYS = {
    "Arrows": "Move the canvas's cursor",
    "Space": "Click at the cursor",
    "Shift+arrows": "Drag from the cursor",
    "Ctrl+arrows, right drag, two fingers": "Pan",
    "Wheel, pinch": "Zoom",
    "Right click, Menu": "What can be done here",
    "Click on a curve": "Replay that run",
    "Right click on a plot": "Undo its zoom",
}
ABOUT = f"""## kirigui {VERSION}

Design kirigami patterns and explore their rigidity.

It implements G. P. T. Choi, L. Liu and L. Mahadevan, *Explosive rigidity percolation in kirigami*,
Proc. R. Soc. A 479, 20220798 (2023).
"""


def help_entries(window: QWidget, commands: Iterable[Command]) -> list[Entry]:
    """Return the menu entries that open the help pages. The Shortcuts page lists the keys of `commands`."""
    return [
        Command(
            "help.terms",
            "T&erms",
            "What DOF, gain, cluster, wave and r_c mean",
            lambda: _show_page(window, "Terms", read_text(RESOURCES / "terms.md")),
            keys="F1",
        ),
        Command(
            "help.shortcuts",
            "&Shortcuts",
            "Every key",
            lambda: _show_page(window, "Shortcuts", _shortcuts_table(commands)),
            keys="?",
        ),
        Command(
            "help.about", "&About", "The version, and the paper", lambda: _show_page(window, "About", ABOUT)
        ),
    ]


def _shortcuts_table(commands: Iterable[Command]) -> str:
    """Return a Markdown table of the canvas's keys and gestures, and of every command's first shortcut."""
    meanings = CANVAS_KEYS | {command.key_text: command.name for command in commands if command.key_text}
    rows = [f"| `{key}` | {meaning} |" for key, meaning in meanings.items()]
    return "\n".join(["| Key | What it does |", "| --- | --- |", *rows])


def _show_page(parent: QWidget, title: str, markdown: str) -> None:
    """Show Markdown text in a modeless dialog, which can stay open beside the work."""
    dialog = QDialog(parent)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.setWindowTitle(title)
    page = with_description(QTextBrowser(), title, "")
    page.setMarkdown(markdown)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    layout = QVBoxLayout(dialog)
    layout.addWidget(page)
    layout.addWidget(buttons)
    dialog.resize(640, 560)
    dialog.show()
