"""Importing other tools' patterns as designs, and pictures as outlines.

Start with options.py, which has what every importer takes and returns. meshes.py reads OBJ files, and
`tilings` the text files of two simulators; both use corners.py. `drawings` reads the lines of SVG and DXF
files, and `tracing` finds the tiles and hinges that those lines leave. silhouettes.py reads a sheet's outline
from a picture.
"""
