"""The application's shell: the main window, with its menus, toolbars, docks, layouts and key routing.

`app.py` starts the application. Start with `main_window.py`, which creates every part and connects their
signals.
"""
