"""What the commands share for output: tables, JSON, progress bars, text encodings and exit codes.

Start with terminal.py.
"""
