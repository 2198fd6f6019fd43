"""Charts as PDF, SVG and PNG figures for print, drawn by matplotlib.

Start with `figure_files.py`, which writes the files; `rendering.py` does the drawing. Only `rendering.py` and
`matplotlib_setup.py` import matplotlib, so other modules import them late.
"""
