"""This module provides the commands that start the tour and the lessons, and move between steps."""

from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from kirigui.files import formats
from kirigui.files.native.lessons import TOUR, built_in_lessons
from kirigui.gui.common.commands import SEPARATOR, Command, Entry, Submenu, requires
from kirigui.gui.common.preferences import load_preference, save_preference
from kirigui.gui.common.tasks import TaskRunner
from kirigui.gui.common.widgets import prompts
from kirigui.gui.common.widgets.notices import WELCOME, Notices
from kirigui.gui.teaching.guide import Guide

GREETING = "Welcome. Press Play to open this sheet. Click near the end of a slit to link two tiles there."


class LessonCommands:
    """`LessonCommands` provides the menu commands that start lessons and step through them."""

    def __init__(self, window: QWidget, guide: Guide, tasks: TaskRunner, notices: Notices) -> None:
        self._window = window
        self._guide = guide
        self._tasks = tasks
        self._notices = notices

    def entries(self) -> list[Entry]:
        """Return the menu entries for the tour and for the Lessons submenu."""
        guide = self._guide
        in_a_lesson = requires(lambda: guide.lesson, "no lesson is open")
        built_in = [
            Command(f"lesson.{path.stem}", title, "A short guided lesson", partial(self._start_lesson, path))
            for title, path in built_in_lessons().items()
        ]
        others = [
            Command(
                "lesson.open",
                "Open a lesson…",
                "One that you or your instructor wrote",
                self._open_lesson_file,
            ),
            Command(
                "lesson.next",
                "Next lesson step",
                "Whether or not this one is done",
                guide.next,
                keys="PgDown",
                needs=[in_a_lesson],
            ),
            Command(
                "lesson.back",
                "Previous lesson step",
                "Start that step again",
                guide.back,
                keys="PgUp",
                needs=[in_a_lesson, requires(lambda: guide.number > 0, "this is the first step")],
            ),
        ]
        return [
            Command(
                "help.tour",
                "Take the &tour",
                "Two minutes on what is where",
                partial(self._start_lesson, TOUR),
            ),
            Submenu("&Lessons", [*built_in, SEPARATOR, *others]),
        ]

    def offer_tour(self) -> None:
        """Show the welcome notice with its button for the tour, on the program's first start only."""
        if not load_preference("welcomed", False):
            save_preference("welcomed", True)
            self._notices.post(WELCOME, GREETING, {"Take the tour": partial(self._start_lesson, TOUR)})

    def _open_lesson_file(self) -> None:
        """Ask the user for a lesson file, and start that lesson."""
        paths = prompts.files_to_open(self._window, "Open a lesson", "Lessons", [formats.LESSON])
        self._start_lesson(paths[0])

    def _start_lesson(self, path: Path) -> None:
        """Read the lesson file at `path`, and start the lesson."""
        self._guide.start(self._tasks.run("Opening", lambda _: formats.LESSON.read(path)))
