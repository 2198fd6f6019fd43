"""Tracing a cut drawing: finding the tiles and hinges that its lines leave.

Start with pipeline.py. It reduces the lines to slits without width (cutter_features.py, slots.py), builds
their planar graph (planar_graph.py), extends each slit to where it would meet another cut (hinges.py), finds
the faces of that arrangement (faces.py), and makes them tiles (tiles.py). Points are complex numbers, in
millimetres with y upwards.

tip      the free end of a slit: a node of degree 1
gap      the stretch from a tip to the cut that it stops short of; material there is a hinge
slot     a slit that is drawn with a width, as a thin closed outline
spacing  the mean distance between lines, which is about a tile's edge
"""
