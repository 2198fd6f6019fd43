"""The picture of a design, and the ways to handle it.

A scene is plain data, built off the GUI thread; the widget and the exports only paint it.
"""
