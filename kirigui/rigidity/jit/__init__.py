"""Runs the inner loops of the rigidity code, either compiled by numba or interpreted as plain Python.

A *kernel* is a function of arrays that ordinary Python calls, and a *subroutine* is one that only kernels
call. Neither allocates memory, and the same source serves both ways of running.

Start with `entry_points.py`, which marks kernels and chooses how each call runs. Authors of kernels also use
`subroutines.py`, `memory.py` and `machine_words.py`. Only `compiler.py`, `wrappers.py` and `intrinsics.py`
import numba, through its documented interface. `cache.py` keeps the machine code between processes.
"""
