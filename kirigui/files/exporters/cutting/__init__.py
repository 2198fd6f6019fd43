"""Turning a linked design into the paths that a laser or craft cutter follows.

Start with plan.py, which calls seams.py, joints.py, hinge_setbacks.py and paths.py in that order. writers.py
saves the plan.

seam     an edge, or part of one, that two tiles share; a cut along it is a slit
rim      the tile edges that are not shared: the sheet's outline, and those of its voids
hinge    the material left where a slit stops short of a vertex
setback  the distance by which a slit stops short
bypass   an arc cut around a vertex, to join two tiles that meet only at that vertex
pinch    a vertex that the rim passes more than once, where tiles touch in a point only
kerf     the width of material that the cutter removes
"""
