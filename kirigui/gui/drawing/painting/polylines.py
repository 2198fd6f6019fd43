"""Many lines as one painter path, built without a Python loop."""

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream
from PySide6.QtGui import QPainterPath

from kirigui.model.arrays import Floats

ELEMENT = np.dtype([("is_line", "<i4"), ("point", "<f8", 2)])
ENDING = bytes(8)  # where the last line starts, which only closing it would need, and the odd-even rule


def polylines(points: Floats) -> QPainterPath:
    """From [line, point, xy]. Qt reads it as a saved path: pyqtgraph can, but is too slow to import."""
    path = QPainterPath()
    if points.size:
        elements = np.empty(points.shape[:2], ELEMENT)
        elements["point"] = points
        elements["is_line"] = np.arange(points.shape[1]) > 0
        saved = QByteArray(elements.size.to_bytes(4, "little") + elements.tobytes() + ENDING)
        stream = QDataStream(saved)
        stream.setByteOrder(QDataStream.ByteOrder.LittleEndian)
        stream >> path
    return path
