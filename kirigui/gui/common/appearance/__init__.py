"""This package sets the window's colours, widget style and icons. Start with `theme.py`."""
