"""The options that users choose, in files, flags and dialogs.

Nothing here imports NumPy, so that the command line's help is instant. Start with `choices.py`.
"""
