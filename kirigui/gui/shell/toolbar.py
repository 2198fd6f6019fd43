"""The row of buttons above the canvas."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton, QWidget

from kirigui.gui.common.commands import Commands, Toolbar
from kirigui.gui.common.widgets import menu_button, named


def make_toolbar(commands: Commands, sheet_controls: QWidget, overlay_menu: QMenu) -> QToolBar:
    bar = named(QToolBar("Tools", movable=False), "tools")
    groups: list[list[QAction] | QWidget] = [
        commands.on_toolbar(Toolbar.MODES),
        sheet_controls,
        commands.on_toolbar(Toolbar.TOOLS),
        menu_button("Overlays", "Show what is loose and what is wasted", overlay_menu),
        commands.on_toolbar(Toolbar.ADVICE),
        commands.on_toolbar(Toolbar.HISTORY),
        commands.on_toolbar(Toolbar.EXAMPLES),
    ]
    for group in groups:
        if isinstance(group, QWidget):
            bar.addWidget(group)
        else:
            bar.addActions(group)
        bar.addSeparator()
    for control in bar.findChildren(QToolButton):
        control.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    return bar
