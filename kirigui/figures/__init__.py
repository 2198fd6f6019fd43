"""Plots as plain data, free of Qt, and their printing by matplotlib.

A `Plot` in `plots` turns a sweep's series into a `Chart`, which `charts` defines. The window draws a chart
with pyqtgraph, and `printing` draws the same chart with matplotlib.

Start with `plots/registry.py`.
"""
