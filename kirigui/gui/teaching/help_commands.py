"""The reference pages."""

from collections.abc import Iterable

from PySide6.QtWidgets import QWidget

from kirigui.files.disk import read_text
from kirigui.files.locations import RESOURCES
from kirigui.gui.common.commands import Command, Entry
from kirigui.gui.teaching.help_page import show_page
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
    return [
        Command(
            "help.terms",
            "T&erms",
            "What DOF, gain, cluster, wave and r_c mean",
            lambda: show_page(window, "Terms", read_text(RESOURCES / "terms.md")),
            keys="F1",
        ),
        Command(
            "help.shortcuts",
            "&Shortcuts",
            "Every key",
            lambda: show_page(window, "Shortcuts", _table_of_keys(commands)),
            keys="?",
        ),
        Command(
            "help.about", "&About", "The version, and the paper", lambda: show_page(window, "About", ABOUT)
        ),
    ]


def _table_of_keys(commands: Iterable[Command]) -> str:
    meanings = CANVAS_KEYS | {command.key_text: command.name for command in commands if command.key_text}
    rows = [f"| `{key}` | {meaning} |" for key, meaning in meanings.items()]
    return "\n".join(["| Key | What it does |", "| --- | --- |", *rows])
