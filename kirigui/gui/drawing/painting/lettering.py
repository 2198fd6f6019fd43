"""This module turns typed text into a silhouette, for a sheet whose outline is a letter."""

from PySide6.QtCore import QPointF
from PySide6.QtGui import QFont, QFontMetrics, QImage, QPainter

from kirigui.gui.drawing.painting.painters import pixels_of
from kirigui.gui.drawing.painting.surfaces import pixel_font
from kirigui.model.errors import InputError
from kirigui.model.sheets.outlines import Silhouette

HEIGHT = 400  # pixels
MARGIN = 50


def text_silhouette(text: str) -> Silhouette:
    """Return the pixel mask of `text` in the heaviest weight of the system's font.

    Raise `InputError` if the text is blank, or if no font has one of its letters.
    """
    font = pixel_font(HEIGHT)
    font.setWeight(QFont.Weight.Black)
    metrics = QFontMetrics(font)
    if not text.strip():
        raise InputError("type at least one letter")
    if missing := [letter for letter in text if not metrics.inFontUcs4(ord(letter))]:
        raise InputError(f"no font on this machine has the letter {missing[0]!r}")
    box = metrics.boundingRect(text).adjusted(-MARGIN, -MARGIN, MARGIN, MARGIN)
    image = QImage(box.size(), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setFont(font)
        painter.drawText(QPointF(-box.left(), -box.top()), text)
    return Silhouette(pixels_of(image) >> 24 > 127)
