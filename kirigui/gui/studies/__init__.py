"""This package runs sweeps from the window, and shows their results as plots, a table and replayed runs.

Start with `open_sweeps.py`, which holds the results and runs a sweep in the background. `sweep_panel.py` is
the form that describes a sweep, and `live_plots.py` keeps the plots up to date. To *watch* a run is to replay
it on the canvas, in place of the design. The `*_commands.py` files supply the menu entries.
"""
