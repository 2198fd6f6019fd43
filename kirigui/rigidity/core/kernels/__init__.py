"""The kernels that all methods share. Start with `engine.py`, the interface that the others build on.

`runs.py` makes the runs of a sweep. `trackers.py`, `cell_tracker.py` and `clusters.py` follow rigid clusters.
`cascade.py` is the engine of the local rules, and `finite_field.py` has modular arithmetic and random
numbers.
"""
