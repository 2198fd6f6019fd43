"""`kirigui` with no command opens the window, on any files that are named."""

from argparse import Namespace
from pathlib import Path

from kirigui.gui.common.qt_startup import check_can_open_window


def run(options: Namespace) -> int:
    """Read the named files, check that a window can open, run the window, and return its exit code."""
    from kirigui.files.open_files import open_any

    opened = open_any([Path(name) for name in options.files]) if options.files else None
    check_can_open_window()
    from kirigui.gui.shell.app import run_window

    return run_window(opened)
