"""Choosing between light and dark."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication

from kirigui.gui.common.appearance.theme import Theme, apply_theme
from kirigui.gui.common.commands import Command, Entry, Submenu
from kirigui.gui.common.preferences import recall, remember
from kirigui.gui.editor.presenter import Presenter


def remembered_theme() -> Theme:
    saved = recall("theme", "system")
    return Theme(saved) if saved in list(Theme) else Theme.SYSTEM


class ThemeCommands(QObject):
    """Applies the remembered theme at once, and again whenever the user or the system changes it."""

    def __init__(self, presenter: Presenter, on_change: Callable[[], None]) -> None:
        super().__init__(presenter)
        self._on_change = on_change
        self._presenter = presenter
        self._theme = remembered_theme()
        self._apply()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply)

    def entries(self) -> list[Entry]:
        return [Submenu("&Theme", [self._command(theme) for theme in Theme])]

    def _command(self, theme: Theme) -> Command:
        return Command(
            f"theme.{theme}",
            theme.capitalize(),
            f"Use the {theme} colours",
            partial(self._choose, theme),
            is_checked=lambda: self._theme is theme,
            choice="theme",
        )

    def _choose(self, theme: Theme) -> None:
        self._theme = theme
        remember("theme", str(theme))
        self._apply()

    def _apply(self) -> None:
        self._presenter.restyle(palette=apply_theme(self._theme))
        self._on_change()
