"""Dialogs that show a live preview beside their form: exporting a cut file, and importing a cut drawing.

Start with their base class, in `preview_dialog.py`.
"""
