"""The bar along the top, the strip of tools beside the canvas, and the canvas's context menu."""

from collections.abc import Iterable
from itertools import groupby

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QSizePolicy, QToolBar, QToolButton, QWidget

from kirigui.gui.common.appearance.icons import ICON_SIZE, IconButton
from kirigui.gui.common.commands import Commands, Place
from kirigui.gui.common.widgets.controls import action_button, column, described, named, row

Group = Iterable[QAction] | QWidget


def top_bar(commands: Commands, sheet_controls: QWidget) -> QToolBar:
    spacer = QWidget()
    spacer.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
    bar = _bar("Toolbar", [commands.at(Place.MODES), sheet_controls, commands.at(Place.HISTORY)])
    bar.addWidget(spacer)
    files = row(action_button(action, has_text=True) for action in commands.at(Place.FILES))
    files.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Preferred)
    _add(bar, [files, commands.at(Place.WINDOW)])
    return named(bar, "tools")


def tool_strip(commands: Commands, menu_buttons: Iterable[QWidget]) -> QToolBar:
    strip = _bar("Tools", [commands.at(Place.TOOLS), column(menu_buttons), commands.at(Place.VIEW)])
    strip.setOrientation(Qt.Orientation.Vertical)
    return strip


def strip_menu(icon: str, menu: QMenu, tip: str) -> IconButton:
    """A click opens the menu, so only its owner lights it."""
    control = described(IconButton(icon), menu.title().replace("&", ""), tip)
    control.setCheckable(True)
    control.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    control.setMenu(menu)
    return control


def context_menu(parent: QWidget, commands: Commands, places: Place, submenus: Iterable[QMenu]) -> QMenu:
    """Only what can run just now, in groups by the first part of the id."""
    menu = QMenu(parent, toolTipsVisible=True)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    offered = [command for command in commands if places & command.place and not command.why_unavailable()]
    for _, group in groupby(offered, key=lambda command: command.id.partition(".")[0]):
        menu.addActions([commands.action(command.id) for command in group])
        menu.addSeparator()
    menu.addActions([submenu.menuAction() for submenu in submenus])  # addMenu would take them over
    return menu


def _bar(title: str, groups: Iterable[Group]) -> QToolBar:
    bar = QToolBar(title, movable=False, iconSize=ICON_SIZE)
    bar.toggleViewAction().setVisible(False)
    _add(bar, groups)
    return bar


def _add(bar: QToolBar, groups: Iterable[Group]) -> None:
    for number, group in enumerate(groups):
        if number:
            bar.addSeparator()
        for widget in [group] if isinstance(group, QWidget) else map(action_button, group):
            bar.addWidget(widget)
