"""Dragging a sheet with the mouse, one step at a time.

The *grab point* is the point of a tile that follows the mouse, and the *target* is where the mouse is. The
user *pins* tiles; the *held* tiles are those, plus any that the drag keeps still to pull against.

Start with `motions.py`, which gives each method's way of moving. Linked tiles are dragged by `link_drag.py`,
along directions from `directions.py`, or by `sliding.py` if their only motion is known. The angle method's
cells are dragged by `shear.py`.
"""
