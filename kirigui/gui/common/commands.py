"""The registry of commands. Menus, toolbars, keys and the list of shortcuts are all made from it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import partial
from typing import TypeAlias

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction, QActionGroup, QIcon, QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from kirigui.files.places import RESOURCES
from kirigui.model.wording import sentence

Condition: TypeAlias = Callable[[], str | None]  # gives why a command cannot run just now, or else None
Keys: TypeAlias = str | Sequence[str] | QKeySequence.StandardKey


class Toolbar(Enum):
    """The groups of buttons on the window's toolbar."""

    MODES = auto()
    TOOLS = auto()
    ADVICE = auto()
    HISTORY = auto()
    EXAMPLES = auto()


@dataclass(frozen=True)
class Command:
    """One thing that the user can ask for. Its conditions are asked after every click, so keep them quick."""

    id: str  # what code finds it by, whatever its text
    text: str  # & marks its letter in the menu
    tip: str
    run: Callable[[], object]
    keys: Keys = ()
    icon: str = ""  # a file in the resources
    needs: Sequence[Condition] = ()
    is_checked: Callable[[], bool] | None = None  # None if it takes no tick
    choice: str = ""  # of the commands that share this, one is ticked
    toolbar: Toolbar | None = None
    live_text: Callable[[], str] | None = None  # if its menu entry changes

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

    def refusal(self) -> str | None:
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
        self._refusals: dict[str, str | None] = {}
        self._choices: dict[str, QActionGroup] = {}

    def __iter__(self) -> Iterator[Command]:
        return iter(self._commands.values())

    def action(self, id: str) -> QAction:
        return self._actions[id]

    def on_toolbar(self, group: Toolbar) -> list[QAction]:
        return [self.action(command.id) for command in self if command.toolbar is group]

    def fill(self, menu: QMenu, entries: Iterable[Entry], needs: Sequence[Condition] = ()) -> QMenu:
        """Register the entries' commands, and list them in the menu. All of them need `needs` too."""
        menu.setToolTipsVisible(True)
        for entry in entries:
            if isinstance(entry, Command):
                menu.addAction(self._register(replace(entry, needs=(*needs, *entry.needs))))
            elif isinstance(entry, Submenu):
                self.fill(menu.addMenu(entry.title), entry.entries, needs)
            elif isinstance(entry, QMenu):
                menu.addMenu(entry)
            else:
                menu.addSeparator()
        return menu

    def refresh(self) -> None:
        for command in self:
            action = self.action(command.id)
            refusal = command.refusal()
            if refusal != self._refusals[command.id]:
                self._show_refusal(command, refusal)
            if command.is_checked:
                action.setChecked(command.is_checked())
            if command.live_text:
                action.setText(command.live_text())

    def refusal_of_key(self, key: QKeySequence) -> str | None:
        """Why nothing happened, if the key is that of a disabled command."""
        for command in self:
            if (refusal := self._refusals[command.id]) and key in command.shortcuts:
                return sentence(refusal)
        return None

    def _register(self, command: Command) -> QAction:
        if command.id in self._commands:
            raise ValueError(f"two commands have the id {command.id!r}")
        action = QAction(command.text, self._window, checkable=command.is_checked is not None)
        action.setShortcuts(command.shortcuts)
        action.setStatusTip(command.tip)
        action.setIconText(command.name)  # so that its button keeps its width, whatever the live text
        if command.icon:
            action.setIcon(QIcon(str(RESOURCES / command.icon)))
        if command.choice:
            if command.choice not in self._choices:
                self._choices[command.choice] = QActionGroup(self._window)
            self._choices[command.choice].addAction(action)
        action.triggered.connect(partial(self._run, command))
        self._window.addAction(action)  # so that its keys work while the menus are hidden
        self._commands[command.id] = command
        self._actions[command.id] = action
        self._show_refusal(command, None)
        return action

    def _run(self, command: Command, _is_checked: bool = False) -> None:
        try:
            self._attempt(command.run)
        finally:
            self.refresh()  # the click has moved the tick, even if the command was refused

    def _show_refusal(self, command: Command, refusal: str | None) -> None:
        self._refusals[command.id] = refusal
        tip = f"{command.tip} ({command.key_text})" if command.key_text else command.tip
        action = self.action(command.id)
        action.setEnabled(refusal is None)
        action.setToolTip(f"{tip}\n{sentence(refusal)}" if refusal else tip)
