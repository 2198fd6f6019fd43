"""Designs, and the edits that turn one into another.

Start with `design.py`. An edit is a function that returns a new design; `edits.py` has those of the sheet.
"""
