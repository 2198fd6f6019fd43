"""The tour, the lessons, and the reference pages."""

from functools import partial
from pathlib import Path

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu

from kirigui.files.disk import read_text
from kirigui.files.lessons import TOUR, built_in_lessons, load_lesson
from kirigui.files.places import RESOURCES
from kirigui.gui.common import prompts
from kirigui.gui.common.notices import NOTE
from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.shell.file_commands import FileActions
from kirigui.gui.shell.workbench import Workbench
from kirigui.gui.teaching.help_page import show_page
from kirigui.model.version import VERSION

WELCOME = "welcome"
CANVAS_KEYS = {
    "Arrows": "Move the canvas's cursor",
    "Space": "Click at the cursor",
    "Shift+arrows": "Drag from the cursor",
    "Ctrl+arrows, or right drag": "Pan",
    "Click on a curve": "Replay that run",
    "Right click on a plot": "Undo its zoom",
}
ABOUT = f"""## kirigui {VERSION}

Design kirigami patterns and explore their rigidity.

It implements G. P. T. Choi, L. Liu and L. Mahadevan, *Explosive rigidity percolation in kirigami*,
Proc. R. Soc. A 479, 20220798 (2023).
"""


class HelpActions:
    def __init__(self, bench: Workbench, menu: QMenu, files: FileActions) -> None:
        self._bench = bench
        self._files = files
        add = partial(bench.command, menu)
        add("Take the &tour", "Two minutes on what is where", partial(self.start, TOUR))
        lessons = menu.addMenu("&Lessons")
        lesson = partial(bench.command, lessons)
        for title, path in built_in_lessons().items():
            lesson(title, "A short guided lesson", partial(self.start, path))
        lessons.addSeparator()
        lesson("Open a lesson…", "One that you or your instructor wrote", self.open_lesson)
        lesson("Next lesson step", "Once this one is done", bench.lesson.next, "PgDown")
        lesson("Previous lesson step", "Start that step again", bench.lesson.back, "PgUp")
        menu.addSeparator()
        add("T&erms", "What DOF, gain, cluster, wave and r_c mean", self.show_terms, "F1")
        add("&Shortcuts", "Every key", self.show_shortcuts, "?")
        add("&About", "The version, and the paper", partial(show_page, bench.window, "About", ABOUT))

    def offer_tour(self) -> None:
        if not recall("welcomed", False):
            remember("welcomed", True)
            text = "Welcome. Click the small rings between tiles to link them, until the sheet is rigid."
            self._bench.notices.post(WELCOME, text, {"Take the tour": partial(self.start, TOUR)})

    def open_lesson(self) -> None:
        self.start(prompts.files_to_open(self._bench.window, "Open a lesson", "Lessons (*.json)")[0])

    def start(self, path: Path) -> None:
        lesson = self._bench.tasks.run("Opening", lambda _: load_lesson(path))
        self._files.settle_design()
        for topic in (WELCOME, NOTE):
            self._bench.notices.dismiss(topic)
        self._bench.lesson.start(lesson)

    def show_terms(self) -> None:
        show_page(self._bench.window, "Terms", read_text(RESOURCES / "terms.md"))

    def show_shortcuts(self) -> None:
        keys = CANVAS_KEYS | {
            action.shortcut().toString(QKeySequence.SequenceFormat.NativeText): name
            for name, action in self._bench.actions.items()
            if not action.shortcut().isEmpty()
        }
        rows = [f"| `{key}` | {meaning} |" for key, meaning in keys.items()]
        show_page(
            self._bench.window, "Shortcuts", "\n".join(["| Key | What it does |", "| --- | --- |", *rows])
        )
