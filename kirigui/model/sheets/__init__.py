"""Sheets: tiles and link sites, with no move made.

Start with `sheet.py`, the interface. `topology.py` numbers a sheet's tiles, corners and sites, apart from
their coordinates. A `Lattice` has rows and columns, in one of the `grids` and `outlines`; a `Tiling` has
arbitrary polygons.
"""
