"""The description of a chart as plain values, with its colours, styles and markup.

A *chart* is everything that one plot shows, and a *trace* is one line or set of points in it.

Start with `chart_data.py`.
"""
