"""The geometry and linear algebra that the rest of `mechanics` is built on.

A *body* is a group of tiles that moves as one. A *pose* gives (x, y, angle) for each tile, or for each body.
A *gap* is the signed distance between two bodies at a point, negative where they overlap. Points of the plane
are often complex numbers.

Start with `poses.py`, and then `rigid_bodies.py` and `equations.py`.
"""
