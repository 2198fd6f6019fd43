"""Writing files for the user, and the list of recent ones."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from kirigui.files.formats import Format
from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.common.tasks import Tasks
from kirigui.model.progress import ProgressCallback

MOST_RECENT = 8


def recent_files() -> list[str]:
    return [name for name in recall("recent", list[Any]()) if isinstance(name, str)]


def note_recent(path: Path) -> None:
    name = str(path.resolve())
    others = [other for other in recent_files() if other != name]
    remember("recent", [name, *others][:MOST_RECENT])


class Writer:
    """Writes a file off the GUI thread, and says so when it is done."""

    def __init__(self, tasks: Tasks, say: Callable[[str], None]) -> None:
        self._tasks = tasks
        self._say = say

    def save(self, file_format: Format, content: object, path: Path) -> None:
        """For what can be opened again."""
        self._tasks.run("Saving", lambda _: file_format.write(content, path), can_cancel=False)
        note_recent(path)
        self._say(f"Saved {path}")

    def export(self, file_format: Format, content: object, path: Path) -> None:
        self._tasks.run("Exporting", lambda _: file_format.write(content, path), can_cancel=False)
        self._say(f"Exported {path}")

    def export_slowly(self, file_format: Format, make_content: Callable[[], object], path: Path) -> None:
        """For a format that reports its progress, and so can be cancelled."""

        def work(report: ProgressCallback) -> None:
            file_format.write(make_content(), path, report)

        self._tasks.run("Exporting", work)
        self._say(f"Exported {path}")
