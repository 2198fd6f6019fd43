"""The kernels of the origami method, which are all in `elimination.py`."""
