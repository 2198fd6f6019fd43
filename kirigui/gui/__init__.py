"""The graphical interface, which is the only package that imports Qt.

- `shell` assembles the main window. Start with `shell/main_window.py`.
- `editor` holds the open design, its undo stack, and the canvas with its tools.
- `studies` runs sweeps, plots their results and replays their runs.
- `teaching` holds the lessons, the gallery of examples and the help pages.
- `drawing` turns designs into scenes, and paints scenes on screen or into files.
- `common` holds the commands, workers and widgets that the other folders share.
"""
