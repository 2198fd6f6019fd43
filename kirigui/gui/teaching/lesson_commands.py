"""The tour and the lessons."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from kirigui.files import formats
from kirigui.files.lessons import TOUR, built_in_lessons
from kirigui.gui.common import prompts
from kirigui.gui.common.commands import SEPARATOR, Command, Entry, Submenu, requires
from kirigui.gui.common.notices import NOTE, Notices
from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.common.tasks import Tasks
from kirigui.gui.teaching.lesson_panel import LessonPanel

WELCOME = "welcome"


class LessonCommands:
    """Starts lessons and steps through them. One replaces the design, so `settle_design` is called first."""

    def __init__(
        self, panel: LessonPanel, tasks: Tasks, notices: Notices, settle_design: Callable[[], None]
    ) -> None:
        self._panel = panel
        self._tasks = tasks
        self._notices = notices
        self._settle_design = settle_design

    def entries(self) -> list[Entry]:
        panel = self._panel
        in_a_lesson = requires(lambda: panel.lesson, "no lesson is open")
        built_in = [
            Command(f"lesson.{path.stem}", title, "A short guided lesson", partial(self._start, path))
            for title, path in built_in_lessons().items()
        ]
        others = [
            Command("lesson.open", "Open a lesson…", "One that you or your instructor wrote", self._open),
            Command(
                "lesson.next",
                "Next lesson step",
                "Once this one is done",
                panel.next,
                keys="PgDown",
                needs=[in_a_lesson, requires(lambda: panel.is_done, "this step's goal is not met yet")],
            ),
            Command(
                "lesson.back",
                "Previous lesson step",
                "Start that step again",
                panel.back,
                keys="PgUp",
                needs=[in_a_lesson, requires(lambda: panel.number > 0, "this is the first step")],
            ),
        ]
        return [
            Command(
                "help.tour", "Take the &tour", "Two minutes on what is where", partial(self._start, TOUR)
            ),
            Submenu("&Lessons", [*built_in, SEPARATOR, *others]),
        ]

    def offer_tour(self) -> None:
        if not recall("welcomed", False):
            remember("welcomed", True)
            text = "Welcome. Press Play to open the sheet. Then click the small rings until it is rigid."
            self._notices.post(WELCOME, text, {"Take the tour": partial(self._start, TOUR)})

    def _open(self) -> None:
        paths = prompts.files_to_open(self._panel.window(), "Open a lesson", "Lessons", [formats.LESSON])
        self._start(paths[0])

    def _start(self, path: Path) -> None:
        lesson = self._tasks.run("Opening", lambda _: formats.LESSON.read(path))
        self._settle_design()
        for topic in (WELCOME, NOTE):
            self._notices.dismiss(topic)
        self._panel.start(lesson)
