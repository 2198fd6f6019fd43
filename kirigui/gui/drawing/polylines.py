"""Many lines as one painter path, built without a Python loop."""

import numpy as np
from PySide6.QtGui import QPainterPath

# isort: split
# pyqtgraph takes whichever Qt binding is imported already.
import pyqtgraph

from kirigui.model.arrays import Floats

__all__ = ["polylines", "pyqtgraph"]


def polylines(points: Floats) -> QPainterPath:
    """From [line, point, xy]."""
    if not points.size:
        return QPainterPath()
    goes_on = np.ones(points.shape[:2], np.int32)
    goes_on[:, -1] = 0
    x, y = points.reshape(-1, 2).T
    path: QPainterPath = pyqtgraph.arrayToQPath(x, y, goes_on.ravel(), finiteCheck=False)
    return path
