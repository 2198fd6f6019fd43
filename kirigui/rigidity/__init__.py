"""Analysis and completion of designs, on top of compiled kernels. `solvers.py` is the way in."""
