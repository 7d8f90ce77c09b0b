"""From Python source to machine code. Nothing here knows what the code is for.

A `Kernel` stands for one module's `run`. numba compiles it in a child process, and a run only
loads the result. That keeps numba's start-up out of every run, and lets the plain twin work, and
stop, meanwhile. A `Handover` says when to change from the twin to the kernel.

Those two are all that a search calls. Kernels themselves are written with `language`.
"""

from explorer.search.native.handover import Handover
from explorer.search.native.kernel import Kernel

__all__ = ["Handover", "Kernel"]
