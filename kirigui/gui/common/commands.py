"""The registry of commands. Menus, toolbars, keys and the list of shortcuts are all made from it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Flag, auto
from functools import partial
from typing import TypeAlias

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QMenu, QWidget

from kirigui.gui.common.appearance.icons import icon
from kirigui.model.wording import as_sentence

Condition: TypeAlias = Callable[[], str | None]  # gives why a command cannot run just now, or else None
Keys: TypeAlias = str | Sequence[str] | QKeySequence.StandardKey


class Place(Flag):
    """Where a command is offered, besides its menu and the search."""

    NOWHERE = 0
    MODES = auto()  # these four are on the top bar
    HISTORY = auto()
    FILES = auto()
    WINDOW = auto()
    TOOLS = auto()  # these two on the strip beside the canvas
    VIEW = auto()
    ADVICE = auto()  # below the read-out
    SWEEP = auto()  # beside Run
    CONTEXT = auto()  # in the canvas's context menu
    SELECTION = auto()  # there too, but only while a block is selected


@dataclass(frozen=True)
class Command:
    """One thing that the user can ask for. Its conditions are asked after every click, so keep them quick."""

    id: str  # what code finds it by, whatever its text
    text: str  # & marks its letter in the menu
    tip: str
    run: Callable[[], object]
    keys: Keys = ()
    icon: str = ""  # a symbol of resources/icons.svg
    needs: Sequence[Condition] = ()
    is_checked: Callable[[], bool] | None = None  # None if it takes no tick
    choice: str = ""  # of the commands that share this, one is ticked
    place: Place = Place.NOWHERE
    live_text: Callable[[], str] | None = None  # if its menu entry changes
    menu: str = ""  # this and the next are filled in as it is registered
    edits_design: bool = False

    @property
    def name(self) -> str:
        return self.text.replace("&", "").removesuffix("…")

    @property
    def shortcuts(self) -> list[QKeySequence]:
        if isinstance(self.keys, QKeySequence.StandardKey):
            return QKeySequence.keyBindings(self.keys)
        keys = [self.keys] if isinstance(self.keys, str) else self.keys
        return [QKeySequence(key) for key in keys]

    @property
    def key_text(self) -> str:
        """Its first shortcut, as this platform writes it."""
        shortcuts = self.shortcuts
        return shortcuts[0].toString(QKeySequence.SequenceFormat.NativeText) if shortcuts else ""

    def why_unavailable(self) -> str | None:
        """The first reason why it cannot run, if there is one."""
        for condition in self.needs:
            if reason := condition():
                return reason
        return None


@dataclass(frozen=True)
class Submenu:
    """Entries under a title of their own."""

    title: str
    entries: Sequence["Entry"]


class Separator:
    """A line between groups of entries."""


SEPARATOR = Separator()
Entry: TypeAlias = Command | Submenu | Separator | QMenu  # a QMenu is filled by its owner


def requires(holds: Callable[[], object], otherwise: str) -> Condition:
    return lambda: None if holds() else otherwise


class Commands(QObject):
    """Makes an action of each command, and keeps its tick, its tip and whether it is enabled up to date."""

    def __init__(self, window: QWidget, attempt: Callable[[Callable[[], object]], object]) -> None:
        super().__init__(window)
        self._window = window
        self._attempt = attempt
        self._commands: dict[str, Command] = {}
        self._actions: dict[str, QAction] = {}
        self._reasons: dict[str, str | None] = {}
        self._choices: dict[str, QActionGroup] = {}
        self._after_painting = QTimer(self, singleShot=True, interval=0)
        self._after_painting.timeout.connect(self.refresh)

    def __iter__(self) -> Iterator[Command]:
        return iter(self._commands.values())

    def action(self, id: str) -> QAction:
        return self._actions[id]

    def at(self, place: Place) -> list[QAction]:
        return [self.action(command.id) for command in self if place in command.place]

    def with_key(self, key: QKeySequence) -> Command | None:
        return next((command for command in self if key in self.action(command.id).shortcuts()), None)

    def fill(self, menu: QMenu, entries: Iterable[Entry], design_needs: Sequence[Condition] = ()) -> QMenu:
        """Register the entries' commands, and list them. Those that edit the design get its conditions."""
        menu.setToolTipsVisible(True)
        for entry in entries:
            if isinstance(entry, Command):
                needs = (*design_needs, *entry.needs)
                command = replace(entry, needs=needs, menu=_path_to(menu), edits_design=bool(design_needs))
                menu.addAction(self._register(command))
            elif isinstance(entry, Submenu):
                self.fill(menu.addMenu(entry.title), entry.entries, design_needs)
            elif isinstance(entry, QMenu):
                menu.addMenu(entry)
            else:
                menu.addSeparator()
        return menu

    def refresh_soon(self) -> None:
        """Once the window is painted, so that an edit's figures do not wait for it."""
        self._after_painting.start()

    def refresh(self, only: Place | None = None) -> None:
        if only is None:
            self._after_painting.stop()
        for command in self if only is None else (each for each in self if only in each.place):
            action = self.action(command.id)
            reason = command.why_unavailable()
            if reason != self._reasons[command.id]:
                self._show_availability(command, reason)
            if command.is_checked:
                action.setChecked(command.is_checked())
            if command.live_text:
                action.setText(command.live_text())

    def follow_theme(self) -> None:
        for command in self:
            if command.icon:
                self.action(command.id).setIcon(icon(command.icon))

    def _register(self, command: Command) -> QAction:
        if command.id in self._commands:
            raise ValueError(f"two commands have the id {command.id!r}")
        action = QAction(command.text, self._window, checkable=command.is_checked is not None)
        action.setShortcuts(command.shortcuts)
        action.setStatusTip(command.tip)
        action.setIconText(command.name)  # so that its button keeps its width, whatever the live text
        if command.icon:
            action.setIcon(icon(command.icon))
        if command.choice:
            if command.choice not in self._choices:
                self._choices[command.choice] = QActionGroup(self._window)
            self._choices[command.choice].addAction(action)
        action.setIconVisibleInMenu(command.is_checked is None)  # or it would hide the tick
        action.triggered.connect(partial(self._run, command))
        self._window.addAction(action)  # so that its keys work while the menus are hidden
        self._commands[command.id] = command
        self._actions[command.id] = action
        self._show_availability(command, None)
        return action

    def _run(self, command: Command, _is_checked: bool = False) -> None:
        if isinstance(box := QApplication.focusWidget(), QAbstractSpinBox):
            box.interpretText()  # what has been typed counts, even without Enter
        try:
            if not (
                self._after_painting.isActive() and command.why_unavailable()
            ):  # it is about to be disabled
                self._attempt(command.run)
        finally:
            self.refresh()  # the click has moved the tick, even if the command was refused

    def _show_availability(self, command: Command, reason: str | None) -> None:
        self._reasons[command.id] = reason
        tip = f"{command.tip} ({command.key_text})" if command.key_text else command.tip
        action = self.action(command.id)
        action.setEnabled(reason is None)
        action.setToolTip(f"{tip}\n{as_sentence(reason)}" if reason else tip)


def _path_to(menu: QMenu) -> str:
    above = menu.parent()
    title = menu.title().replace("&", "")
    return f"{_path_to(above)} ▸ {title}" if isinstance(above, QMenu) else title
