"""This package shows the charts of `kirigui.figures` in the window, with pyqtgraph.

Start with `plot_panel.py`. It imports pyqtgraph, through `chart_view.py`, only for its first chart.
"""

import PySide6.QtWidgets  # noqa: F401 - first, since pyqtgraph takes whichever Qt binding is imported already
