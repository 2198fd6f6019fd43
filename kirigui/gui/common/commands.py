"""This module defines commands as data, and the registry that turns them into `QAction`s.

The menus, toolbars, shortcuts and command search are all built from the registry.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Flag, auto
from functools import partial
from typing import TypeAlias

from PySide6.QtCore import QObject, QTimer
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QAbstractSpinBox, QApplication, QMenu, QWidget

from kirigui.gui.common.appearance.icons import themed_icon
from kirigui.model.wording import as_sentence

# A condition returns the reason why a command cannot run at present, or None if it can.
Condition: TypeAlias = Callable[[], str | None]
Keys: TypeAlias = str | Sequence[str] | QKeySequence.StandardKey


class Place(Flag):
    """Flags for the toolbar groups, panels and context menus that offer a command besides its own menu."""

    NOWHERE = 0
    MODES = auto()  # MODES, HISTORY, FILES and WINDOW are groups of the top toolbar.
    HISTORY = auto()
    FILES = auto()
    WINDOW = auto()
    TOOLS = auto()  # TOOLS and VIEW are groups of the toolbar beside the canvas.
    VIEW = auto()
    ADVICE = auto()  # below the read-out
    SWEEP = auto()  # beside the sweep panel's Run button
    CONTEXT = auto()  # in the canvas's context menu
    SELECTION = auto()  # in the canvas's context menu, but only while a block is selected


@dataclass(frozen=True)
class Command:
    """One thing that the user can ask for, as data: its menu text, tooltip, shortcut and callback.

    Each function in `needs` returns a reason to disable the command, or None. They are called after every
    click, so keep them quick.
    """

    id: str  # a stable key, by which code finds the command
    text: str  # the menu text, in which & marks the mnemonic
    tip: str
    run: Callable[[], object]
    keys: Keys = ()
    icon: str = ""  # a symbol of resources/icons.svg
    needs: Sequence[Condition] = ()  # The command is disabled while any of these gives a reason.
    is_checked: Callable[[], bool] | None = None  # None if the command is not checkable
    choice: str = ""  # Checkable commands that share this name are mutually exclusive.
    place: Place = Place.NOWHERE
    live_text: Callable[[], str] | None = None  # gives the menu text, if that changes
    menu: str = ""  # the path of menu titles, which the registry fills in
    edits_design: bool = False  # The registry fills this in too.

    @property
    def name(self) -> str:
        """Return the command's text without its mnemonic marker or trailing ellipsis."""
        return self.text.replace("&", "").removesuffix("…")

    @property
    def shortcuts(self) -> list[QKeySequence]:
        """Return the command's keyboard shortcuts, with a standard key resolved for this platform."""
        if isinstance(self.keys, QKeySequence.StandardKey):
            return QKeySequence.keyBindings(self.keys)
        keys = [self.keys] if isinstance(self.keys, str) else self.keys
        return [QKeySequence(key) for key in keys]

    @property
    def key_text(self) -> str:
        """Return the command's first shortcut as this platform writes it, or "" if it has none."""
        shortcuts = self.shortcuts
        return shortcuts[0].toString(QKeySequence.SequenceFormat.NativeText) if shortcuts else ""

    def why_unavailable(self) -> str | None:
        """Return the first reason why the command cannot run at present, or None if it can."""
        for condition in self.needs:
            if reason := condition():
                return reason
        return None


@dataclass(frozen=True)
class Submenu:
    """A `Submenu` describes a nested menu by its title and its entries."""

    title: str
    entries: Sequence["Entry"]


class Separator:
    """A `Separator` stands for a line between groups of menu entries."""


SEPARATOR = Separator()
Entry: TypeAlias = Command | Submenu | Separator | QMenu  # A QMenu is filled by its owner.


def requires(holds: Callable[[], object], otherwise: str) -> Condition:
    """Return a check for enabling a command: it gives None if `holds()`, or else the reason `otherwise`."""
    return lambda: None if holds() else otherwise


class CommandRegistry(QObject):
    """The registry makes a `QAction` for each command, and keeps its state and tooltip up to date."""

    def __init__(self, window: QWidget, attempt: Callable[[Callable[[], object]], object]) -> None:
        """Create an empty registry. Commands are run through `attempt`, which shows their errors."""
        super().__init__(window)
        self._window = window
        self._attempt = attempt
        self._commands: dict[str, Command] = {}
        self._actions: dict[str, QAction] = {}
        self._reasons: dict[str, str | None] = {}
        self._action_groups: dict[str, QActionGroup] = {}
        self._refresh_timer = QTimer(self, singleShot=True, interval=0)
        self._refresh_timer.timeout.connect(self.refresh)

    def __iter__(self) -> Iterator[Command]:
        """Iterate over the commands, in order of registration."""
        return iter(self._commands.values())

    def action(self, id: str) -> QAction:
        """Return the `QAction` of the command that has this id."""
        return self._actions[id]

    def actions_at(self, place: Place) -> list[QAction]:
        """Return the actions of the commands in the toolbar group or menu `place`, as registered."""
        return [self.action(command.id) for command in self if place in command.place]

    def command_for_shortcut(self, key: QKeySequence) -> Command | None:
        """Return the command that has `key` as a shortcut, or None."""
        return next((command for command in self if key in self.action(command.id).shortcuts()), None)

    def fill(self, menu: QMenu, entries: Iterable[Entry], design_needs: Sequence[Condition] = ()) -> QMenu:
        """Register the commands among `entries`, add all the entries to `menu`, and return the menu.

        `design_needs` are checks that each return a reason to disable a command, or None. If any are given,
        every command gets them before its own, and is marked as one that edits the design.
        """
        menu.setToolTipsVisible(True)
        for entry in entries:
            if isinstance(entry, Command):
                needs = (*design_needs, *entry.needs)
                command = replace(entry, needs=needs, menu=_menu_path(menu), edits_design=bool(design_needs))
                menu.addAction(self._register(command))
            elif isinstance(entry, Submenu):
                self.fill(menu.addMenu(entry.title), entry.entries, design_needs)
            elif isinstance(entry, QMenu):
                menu.addMenu(entry)
            else:
                menu.addSeparator()
        return menu

    def refresh_soon(self) -> None:
        """Update the actions' states on the next turn of the event loop, so that a repaint need not wait."""
        self._refresh_timer.start()

    def refresh(self, only: Place | None = None) -> None:
        """Update each action's enabled state, check mark and text.

        `only` limits this to the commands in one toolbar group or menu.
        """
        if only is None:
            self._refresh_timer.stop()
        for command in self if only is None else (each for each in self if only in each.place):
            action = self.action(command.id)
            reason = command.why_unavailable()
            if reason != self._reasons[command.id]:
                self._update_availability(command, reason)
            if command.is_checked:
                action.setChecked(command.is_checked())
            if command.live_text:
                action.setText(command.live_text())

    def update_icons(self) -> None:
        """Recolour every action's icon for the current theme."""
        for command in self:
            if command.icon:
                self.action(command.id).setIcon(themed_icon(command.icon))

    def _register(self, command: Command) -> QAction:
        """Create and return a command's `QAction`. Raise `ValueError` if its id is taken."""
        if command.id in self._commands:
            raise ValueError(f"two commands have the id {command.id!r}")
        action = QAction(command.text, self._window, checkable=command.is_checked is not None)
        action.setShortcuts(command.shortcuts)
        action.setStatusTip(command.tip)
        action.setIconText(command.name)  # A button keeps its width when the live text changes.
        if command.icon:
            action.setIcon(themed_icon(command.icon))
        if command.choice:
            if command.choice not in self._action_groups:
                self._action_groups[command.choice] = QActionGroup(self._window)
            self._action_groups[command.choice].addAction(action)
        action.setIconVisibleInMenu(command.is_checked is None)  # An icon would hide the check mark.
        action.triggered.connect(partial(self._on_triggered, command))
        self._window.addAction(action)  # The shortcuts then work while the menus are hidden.
        self._commands[command.id] = command
        self._actions[command.id] = action
        self._update_availability(command, None)
        return action

    def _on_triggered(self, command: Command, _is_checked: bool = False) -> None:
        """Run the command whose action was triggered, and then refresh all the actions."""
        if isinstance(box := QApplication.focusWidget(), QAbstractSpinBox):
            box.interpretText()  # What has been typed counts, even without Enter.
        try:
            is_about_to_be_disabled = self._refresh_timer.isActive() and command.why_unavailable()
            if not is_about_to_be_disabled:
                self._attempt(command.run)
        finally:
            self.refresh()  # The click has toggled the check mark, even if the command was refused.

    def _update_availability(self, command: Command, reason: str | None) -> None:
        """Enable a command's action if `reason` is None; otherwise disable it and add that to its tooltip."""
        self._reasons[command.id] = reason
        tip = f"{command.tip} ({command.key_text})" if command.key_text else command.tip
        action = self.action(command.id)
        action.setEnabled(reason is None)
        action.setToolTip(f"{tip}\n{as_sentence(reason)}" if reason else tip)


def _menu_path(menu: QMenu) -> str:
    """Return the titles of a menu and its parents, as in "File ▸ Export"."""
    parent = menu.parent()
    title = menu.title().replace("&", "")
    return f"{_menu_path(parent)} ▸ {title}" if isinstance(parent, QMenu) else title
