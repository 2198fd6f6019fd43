"""This module renders the symbols of `resources/icons.svg` as icons in the theme's text colour."""

from functools import cache
from xml.etree import ElementTree

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QToolButton

from kirigui.files.disk import read_text
from kirigui.files.locations import RESOURCES

ICON_SIZE = QSize(20, 20)
PIXMAP_SIDES = (16, 20)  # in pixels, for menus and for buttons
HIGH_DPI_RATIO = 2  # Icons are rendered at this ratio too, as such a screen may be plugged in later.
SVG_STROKE = (
    'fill="none" stroke="currentColor" stroke-width="1.7" stroke-linecap="round" stroke-linejoin="round"'
)


@cache
def _svg_symbols() -> dict[str, str]:
    """Return the SVG markup of each symbol in `resources/icons.svg`, by its id."""
    sprite = read_text(RESOURCES / "icons.svg").replace(' xmlns="http://www.w3.org/2000/svg"', "")
    return {
        symbol.attrib["id"]: "".join(ElementTree.tostring(shape, "unicode") for shape in symbol)
        for symbol in ElementTree.fromstring(sprite)
    }


def themed_icon(name: str) -> QIcon:
    """Return the named icon in the current theme's colours. Callers ask again when the theme changes."""
    palette = QApplication.palette()
    groups = (QPalette.ColorGroup.Active, QPalette.ColorGroup.Disabled)
    return _render_icon(
        name, *(palette.color(group, QPalette.ColorRole.WindowText).name() for group in groups)
    )


@cache
def _render_icon(name: str, normal_colour: str, disabled_colour: str) -> QIcon:
    """Render the named symbol, enabled and disabled, at each size and device pixel ratio in use."""
    icon = QIcon()
    picture = f'<svg viewBox="0 0 24 24"><g {SVG_STROKE}>{_svg_symbols()[name]}</g></svg>'
    pixel_ratios = {HIGH_DPI_RATIO, *(screen.devicePixelRatio() for screen in QApplication.screens())}
    sides = {round(side * ratio) for side in PIXMAP_SIDES for ratio in pixel_ratios}
    for mode, colour in ((QIcon.Mode.Normal, normal_colour), (QIcon.Mode.Disabled, disabled_colour)):
        renderer = QSvgRenderer(picture.replace("currentColor", colour).encode())
        for side in sides:
            pixmap = QPixmap(side, side)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                renderer.render(painter)
            icon.addPixmap(pixmap, mode)
    return icon


class IconButton(QToolButton):
    """An `IconButton` is a flat tool button whose icon is recoloured when the theme changes."""

    def __init__(self, name: str) -> None:
        super().__init__(autoRaise=True)
        self.setIconSize(ICON_SIZE)
        self.show_icon(name)

    def show_icon(self, name: str) -> None:
        """Set the button's icon to the named symbol of `resources/icons.svg`."""
        self._name = name
        self.setIcon(themed_icon(name))

    def changeEvent(self, event: QEvent) -> None:
        """Recolour the icon when the application's palette changes."""
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self.show_icon(self._name)
