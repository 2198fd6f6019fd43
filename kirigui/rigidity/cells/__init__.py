"""The angle and coordinate methods, in which *cells* (tiles and holes) can shear until they are fixed.

A *local rule* makes further cells rigid in waves, which is bootstrap percolation. The *exact rule* finds
every cell that geometry determines, which is connectivity in a graph, as in the braced grid problem. That
graph's *nodes* are the ribbons of cells (for angles) or the grid lines (for coordinates).

Start with `rules.py`, which is all that differs between the two methods, and then `solver.py`.
"""
