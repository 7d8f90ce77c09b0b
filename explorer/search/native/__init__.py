"""From kernels to machine code: numba compiles them in a child process, and a run only loads them.

That keeps numba's start-up out of every run, and lets the plain search work, and stop, meanwhile.
"""
