"""Code for numba, which also runs as plain Python. Kernels take index tables, and never allocate.

Everything that a kernel calls lives in this folder, because the cache is keyed on its contents.
"""
