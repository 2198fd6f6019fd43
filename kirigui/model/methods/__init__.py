"""The methods of making a sheet rigid: what a move is, and what each method brings with it.

Start with `definition.py`. `links.py`, `cells.py` and `origami.py` each define their moves, file keys,
exports and studies, and `registry.py` lists them. The mathematics is in `kirigui.rigidity`.
"""
