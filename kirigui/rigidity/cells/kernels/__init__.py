"""The kernels of the cell methods. Start with `ribbons.py`, the engine of the exact rule.

`search.py` finds spare moves and small rigid designs. The local rule's engine is `core/kernels/cascade.py`.
"""
