"""The top toolbar, the strip of tools beside the canvas, and the canvas's context menu."""

from collections.abc import Iterable
from itertools import groupby

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from kirigui.gui.common.appearance.icons import ICON_SIZE, IconButton
from kirigui.gui.common.commands import CommandRegistry, Place
from kirigui.gui.common.widgets.controls import action_button, column, row, with_description, with_object_name

Group = Iterable[QAction] | QWidget  # the contents of a toolbar between two separators


def make_top_bar(commands: CommandRegistry, sheet_controls: QWidget) -> QToolBar:
    """Return the top toolbar.

    It holds the buttons for the kind of constraint, `sheet_controls`, Undo and Redo, and the file and window
    commands.
    """
    spacer = QWidget()
    spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar = _make_toolbar(
        "Toolbar", [commands.actions_at(Place.MODES), sheet_controls, commands.actions_at(Place.HISTORY)]
    )
    bar.addWidget(spacer)
    files = row(action_button(action, has_text=True) for action in commands.actions_at(Place.FILES))
    files.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
    _add_groups(bar, [files, commands.actions_at(Place.WINDOW)])
    return with_object_name(bar, "tools")


def make_tool_strip(commands: CommandRegistry, menu_buttons: Iterable[QWidget]) -> QToolBar:
    """Return the vertical toolbar beside the canvas, with the tools, `menu_buttons` and the view commands."""
    strip = _make_toolbar(
        "Tools", [commands.actions_at(Place.TOOLS), column(menu_buttons), commands.actions_at(Place.VIEW)]
    )
    strip.setOrientation(Qt.Orientation.Vertical)
    return strip


def make_menu_button(icon: str, menu: QMenu, tip: str) -> IconButton:
    """Return a checkable toolbar button that opens `menu`.

    `icon` is its icon's name, and `tip` its tooltip. A click only opens the menu, so it is up to the caller
    to check the button.
    """
    control = with_description(IconButton(icon), menu.title().replace("&", ""), tip)
    control.setCheckable(True)
    control.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    control.setMenu(menu)
    return control


def make_context_menu(
    parent: QWidget, commands: CommandRegistry, places: Place, submenus: Iterable[QMenu]
) -> QMenu:
    """Return a menu of the enabled commands that have any of the flags `places`, and then `submenus`.

    The commands are grouped by the part of their ids before the dot. The menu deletes itself when it closes.
    """
    menu = QMenu(parent, toolTipsVisible=True)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    offered = [command for command in commands if places & command.place and not command.why_unavailable()]
    for _, group in groupby(offered, key=lambda command: command.id.partition(".")[0]):
        menu.addActions([commands.action(command.id) for command in group])
        menu.addSeparator()
    menu.addActions([submenu.menuAction() for submenu in submenus])  # addMenu would take ownership
    return menu


def _make_toolbar(title: str, groups: Iterable[Group]) -> QToolBar:
    """Return a fixed toolbar that the user cannot hide, with separators between its `groups`.

    Each group is one widget, or several actions that become buttons.
    """
    bar = QToolBar(title, movable=False, iconSize=ICON_SIZE)
    bar.toggleViewAction().setVisible(False)
    _add_groups(bar, groups)
    return bar


def _add_groups(bar: QToolBar, groups: Iterable[Group]) -> None:
    """Append `groups` to a toolbar, with separators between them.

    Each group is one widget, or several actions that become buttons.
    """
    for number, group in enumerate(groups):
        if number:
            bar.addSeparator()
        for widget in [group] if isinstance(group, QWidget) else map(action_button, group):
            bar.addWidget(widget)
