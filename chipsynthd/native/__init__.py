"""Turns the numba kernels into cached machine code, and loads it without numba."""
