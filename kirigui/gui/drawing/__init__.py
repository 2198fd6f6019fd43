"""This package turns designs into scenes, and paints scenes on the screen and into files.

A *scene* is plain data: layers of polygons, marks and lines, with a legend. It is built off the GUI thread
and without Qt. Scene coordinates are in tile edges, with y downwards, and colours are 0xRRGGBB integers.

Start with `scene.py`, and then `design_scene.py`. `artists` builds the layers for each method, `painting`
paints them with Qt, and `export` writes them to files.
"""
