"""This module writes files for the user, and keeps the list of recent files."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from kirigui.files.formats import Format
from kirigui.gui.common.preferences import load_preference, save_preference
from kirigui.gui.common.tasks import TaskRunner
from kirigui.model.progress import ProgressCallback

MAX_RECENT_FILES = 8


def recent_files() -> list[str]:
    """Return the paths of the recently used files, newest first."""
    return [name for name in load_preference("recent", list[Any]()) if isinstance(name, str)]


def add_recent_file(path: Path) -> None:
    """Put a file at the top of the list of recent files."""
    name = str(path.resolve())
    others = [other for other in recent_files() if other != name]
    save_preference("recent", [name, *others][:MAX_RECENT_FILES])


class FileWriter:
    """A `FileWriter` writes a file off the GUI thread, and shows a status message when it is done."""

    def __init__(self, tasks: TaskRunner, show_status: Callable[[str], None]) -> None:
        self._tasks = tasks
        self._show_status = show_status

    def save(self, file_format: Format, content: object, path: Path) -> None:
        """Write `content` to `path` off the GUI thread, wait for that, and add it to the recent files."""
        self._tasks.run("Saving", lambda _: file_format.write(content, path), can_cancel=False)
        add_recent_file(path)
        self._show_status(f"Saved {path}")

    def export(self, file_format: Format, content: object, path: Path) -> None:
        """Write `content` to `path` off the GUI thread, and wait for that.

        The user cannot cancel it, and it is not added to the recent files.
        """
        self._tasks.run("Exporting", lambda _: file_format.write(content, path), can_cancel=False)
        self._show_status(f"Exported {path}")

    def export_with_progress(
        self, file_format: Format, make_content: Callable[[], object], path: Path
    ) -> None:
        """Write what `make_content` returns to `path`, behind a progress dialog that the user can cancel.

        Both steps run off the GUI thread. The format's writer must take a progress callback.
        """

        def work(report: ProgressCallback) -> None:
            """Build and write the content on the background thread, passing the share done to `report`."""
            file_format.write(make_content(), path, report)

        self._tasks.run("Exporting", work)
        self._show_status(f"Exported {path}")
