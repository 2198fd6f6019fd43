"""The icons, in the theme's ink. They are the symbols of `resources/icons.svg`."""

from functools import cache
from xml.etree import ElementTree

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtGui import QIcon, QPainter, QPalette, QPixmap
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QApplication, QToolButton

from kirigui.files.disk import read_text
from kirigui.files.locations import RESOURCES

ICON_SIZE = QSize(20, 20)
SIDES = (16, 20)  # in menus and on buttons
DENSE = 2  # for a screen that is plugged in later
PEN = 'fill="none" stroke="currentColor" stroke-width="1.7" stroke-linecap="round" stroke-linejoin="round"'


@cache
def _drawings() -> dict[str, str]:
    sprite = read_text(RESOURCES / "icons.svg").replace(' xmlns="http://www.w3.org/2000/svg"', "")
    return {
        symbol.attrib["id"]: "".join(ElementTree.tostring(shape, "unicode") for shape in symbol)
        for symbol in ElementTree.fromstring(sprite)
    }


def icon(name: str) -> QIcon:
    """For the present theme. Whoever shows it asks again when that changes."""
    palette = QApplication.palette()
    groups = (QPalette.ColorGroup.Active, QPalette.ColorGroup.Disabled)
    return _icon(name, *(palette.color(group, QPalette.ColorRole.WindowText).name() for group in groups))


@cache
def _icon(name: str, ink: str, faint: str) -> QIcon:
    made = QIcon()
    picture = f'<svg viewBox="0 0 24 24"><g {PEN}>{_drawings()[name]}</g></svg>'
    densities = {DENSE, *(screen.devicePixelRatio() for screen in QApplication.screens())}
    sides = {round(side * density) for side in SIDES for density in densities}
    for mode, colour in ((QIcon.Mode.Normal, ink), (QIcon.Mode.Disabled, faint)):
        renderer = QSvgRenderer(picture.replace("currentColor", colour).encode())
        for side in sides:
            pixmap = QPixmap(side, side)
            pixmap.fill(Qt.GlobalColor.transparent)
            with QPainter(pixmap) as painter:
                renderer.render(painter)
            made.addPixmap(pixmap, mode)
    return made


class IconButton(QToolButton):
    """A flat button whose icon follows the theme."""

    def __init__(self, name: str) -> None:
        super().__init__(autoRaise=True)
        self.setIconSize(ICON_SIZE)
        self.show_icon(name)

    def show_icon(self, name: str) -> None:
        self._name = name
        self.setIcon(icon(name))

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self.show_icon(self._name)
