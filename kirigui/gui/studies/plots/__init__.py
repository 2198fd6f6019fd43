"""Plots in the window, drawn by pyqtgraph from the charts of `figures`."""
