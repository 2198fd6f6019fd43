"""The commands that choose the light, dark or system theme."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QGuiApplication

from kirigui.gui.common.appearance.theme import Theme, apply_theme
from kirigui.gui.common.commands import Command, Entry, Submenu
from kirigui.gui.common.preferences import load_preference, save_preference
from kirigui.gui.editor.presenter import Presenter


def remembered_theme() -> Theme:
    """Return the theme that the preferences hold, or the system theme if they hold no valid one."""
    saved = load_preference("theme", "system")
    return Theme(saved) if saved in list(Theme) else Theme.SYSTEM


class ThemeCommands(QObject):
    """`ThemeCommands` provides the Theme submenu, and keeps the chosen light, dark or system theme applied.

    It applies the remembered theme when it is created, and again whenever the user or the system changes it.
    `on_change` is called each time.
    """

    def __init__(self, presenter: Presenter, on_change: Callable[[], None]) -> None:
        super().__init__(presenter)
        self._on_change = on_change
        self._presenter = presenter
        self._theme = remembered_theme()
        self._apply_chosen_theme()
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._apply_chosen_theme)

    def entries(self) -> list[Entry]:
        """Return the Theme submenu, as a list of one entry."""
        return [Submenu("&Theme", [self._theme_command(theme) for theme in Theme])]

    def _theme_command(self, theme: Theme) -> Command:
        """Return the checkable command that chooses `theme`."""
        return Command(
            f"theme.{theme}",
            theme.capitalize(),
            f"Use the {theme} colours",
            partial(self._choose, theme),
            is_checked=lambda: self._theme is theme,
            choice="theme",
        )

    def _choose(self, theme: Theme) -> None:
        """Apply `theme`, and store it in the preferences."""
        self._theme = theme
        save_preference("theme", str(theme))
        self._apply_chosen_theme()

    def _apply_chosen_theme(self) -> None:
        """Apply the chosen theme to the application and the canvas, and call `on_change`."""
        self._presenter.update_view_options(palette=apply_theme(self._theme))
        self._on_change()
