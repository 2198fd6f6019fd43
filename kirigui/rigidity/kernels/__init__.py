"""Compiled code. Kernels release the GIL, take index tables, and never allocate.

Everything that a kernel calls lives in this folder, because the cache is keyed on its contents.
"""
