"""Importing a tiling from the two text files of the simulators kirigami_sim and PyKirigami.

The *vertices* file has one tile on each line, and the *constraints* file one link: tile, corner, tile,
corner. The *dialect* is the program: kirigami_sim writes x y and counts from 1, and PyKirigami writes x y z
and counts from 0.

Start with reader.py. number_tables.py parses the text, interpretations.py works out which conventions it
follows, and padding.py removes filler corners.
"""
