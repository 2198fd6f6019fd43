"""This package holds the small widgets and dialogs that the window's panels share.

Start with `controls.py`, whose factories give each control a tooltip and an accessible name. `prompts.py` has
the modal dialogs, and `notices.py` the messages that do not block the window.
"""
