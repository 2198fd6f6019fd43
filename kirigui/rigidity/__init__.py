"""Analysis, completion and motion of designs, on top of compiled kernels."""
