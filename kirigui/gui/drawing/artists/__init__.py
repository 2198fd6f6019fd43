"""This package holds one *artist* for each method, which builds the layers of that method's scenes.

An artist is a list of *render passes*: functions that take a `DrawContext`, and return layers and legend
entries. Start with `artist.py`. `link_artist.py` draws linked designs, `cell_artist.py` the angle and
coordinate methods, and `origami_artist.py` origami. Nothing here imports Qt.
"""
