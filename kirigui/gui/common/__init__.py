"""This package holds what every part of the window uses, and knows nothing of the editor or of sweeps.

Start with `commands.py`, from which all menus and toolbars are built. `workers.py` runs jobs off the GUI
thread, and `tasks.py` runs one behind a progress dialog. `qt_startup.py` checks that Qt can start.
`appearance` has the theme and the icons, and `widgets` has the small controls and dialogs.
"""
