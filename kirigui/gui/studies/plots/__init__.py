"""Plots in the window, drawn by pyqtgraph from the charts of `figures`."""

import PySide6.QtWidgets  # noqa: F401 - first, since pyqtgraph takes whichever Qt binding is imported already
