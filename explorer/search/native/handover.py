"""When a search changes from its plain twin to its kernel. The result is the same whenever."""

import math
import time

from explorer.runtime.limits import Limits
from explorer.search.native.kernel import Kernel

WIDE = 500
_SETUP_WORK = 12
"""Setting up a kernel's arrays takes as long as so many arcs do in plain Python."""
_LOAD_SECONDS, _COMPILE_SECONDS = 0.008, 0.3


class Handover:
    """Loading pays after `arcs_before_compiling` arcs or a moment, and compiling after far more.

    A patience of 0 waits for the kernel, and one of inf never calls for it.
    """

    def __init__(self, unit: Kernel, limits: Limits, arcs_before_compiling: float) -> None:
        self._kernel, self._limits, self._arcs_before_compiling = (
            unit,
            limits,
            arcs_before_compiling,
        )
        self._start, self._required = limits.seconds, False

    @property
    def is_possible(self) -> bool:
        """Whether the kernel may yet serve."""
        return self._arcs_before_compiling < math.inf and not self._kernel.failed

    @property
    def most_sets(self) -> float:
        """A state with more sets than this is left to the kernel."""
        return WIDE if self.is_possible else math.inf

    def is_due(self, arcs: int, share: float = 1) -> bool:
        """Whether to change over, after so many arcs that are at most this share of the work."""
        if not self._arcs_before_compiling:
            self._kernel.wait(self._limits)
            return True
        if not self.is_possible:
            return False
        spent = math.inf if self._required else self._limits.seconds - self._start
        few = arcs < (_SETUP_WORK if self._kernel.loaded else self._arcs_before_compiling)
        if few and spent < share * _LOAD_SECONDS:
            return False
        compiling = arcs >= 10 * self._arcs_before_compiling or spent >= _COMPILE_SECONDS
        return self._kernel.ready(self._limits, compiling=compiling)

    def require_kernel(self) -> None:
        """Plain Python can go no further, so rest while the kernel is made."""
        time.sleep(0.02 * self._required)
        self._required = True
