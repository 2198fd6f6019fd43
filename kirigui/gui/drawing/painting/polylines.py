"""This module builds one `QPainterPath` from many polylines, without a Python loop."""

import numpy as np
from PySide6.QtCore import QByteArray, QDataStream
from PySide6.QtGui import QPainterPath

from kirigui.model.arrays import Floats

ELEMENT = np.dtype([("is_line", "<i4"), ("point", "<f8", 2)])
# A serialised path ends with the start of its last subpath, which only closing it needs, and its fill rule.
ENDING = bytes(8)


def polylines(points: Floats) -> QPainterPath:
    """Return one painter path that holds all the polylines of a [line, point, xy] array.

    The points are packed in Qt's serialised form, and read through a `QDataStream`. pyqtgraph can do the
    same, but is too slow to import.
    """
    path = QPainterPath()
    if points.size:
        elements = np.empty(points.shape[:2], ELEMENT)
        elements["point"] = points
        elements["is_line"] = np.arange(points.shape[1]) > 0
        serialised = QByteArray(elements.size.to_bytes(4, "little") + elements.tobytes() + ENDING)
        stream = QDataStream(serialised)
        stream.setByteOrder(QDataStream.ByteOrder.LittleEndian)
        stream >> path
    return path
