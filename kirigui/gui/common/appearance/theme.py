"""This module applies the light or dark theme, so that the widgets' colours match the canvas's."""

from enum import StrEnum

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from kirigui.figures.charts.palette import DARK, LIGHT, Palette, css_colour


class Theme(StrEnum):
    """A `Theme` is the user's choice of light colours, dark colours, or whichever the desktop uses."""

    SYSTEM = "system"
    LIGHT = "light"
    DARK = "dark"


def apply_theme(theme: Theme) -> Palette:
    """Set the application's `QPalette` for a theme, and return the matching colours for canvas and plots."""
    system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
    is_dark = theme is Theme.DARK or (theme is Theme.SYSTEM and system_is_dark)
    colours = DARK if is_dark else LIGHT
    window = 0x343A42 if is_dark else 0xF1F3F5
    button = 0x454E59 if is_dark else 0xF7F8FA
    palette = QPalette(QColor(button), QColor(window))
    role = QPalette.ColorRole
    for text in (role.WindowText, role.Text, role.ButtonText, role.ToolTipText):
        palette.setColor(text, QColor(colours.ink))
        palette.setColor(QPalette.ColorGroup.Disabled, text, QColor(colours.faint))
    for name, colour in {
        role.Base: colours.background,
        role.ToolTipBase: colours.background,
        role.AlternateBase: window,
        role.PlaceholderText: colours.faint,
        role.Highlight: colours.hues[0],
        role.Accent: colours.hues[0],
        role.Link: colours.hues[0],
        role.HighlightedText: colours.background,
    }.items():
        palette.setColor(name, QColor(colour))
    QApplication.setPalette(palette)
    return colours


def tint_badge(badge: QWidget, palette: Palette, colour: int) -> None:
    """Style a label or push button as a rounded badge whose background is a pale tint of `colour`."""
    colours = f"background: {css_colour(palette.tint(colour, 0.3))}; color: {css_colour(palette.ink)}"
    style = f"QLabel, QPushButton {{ {colours}; border-radius: 4px; padding: 2px 8px }}"
    if style != badge.styleSheet():  # Setting a style sheet is slow, even an unchanged one.
        badge.setStyleSheet(style)
