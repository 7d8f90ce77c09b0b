"""Compiled inner loops. Importing this package loads numba, so callers import it late.

Kernels never allocate. One that lacks room returns a `Need`, and goes on where it stopped when it
is called again, so Python decides how much memory a run may take.
"""
