"""This package writes scenes as pictures and animations, and cut patterns as PDF.

Start with `painted_formats.py`, which registers the file formats and names the writer of each.
"""
