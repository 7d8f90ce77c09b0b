"""When a search changes from its plain twin to its kernel. The result is the same whenever."""

import math
import time

from explorer.runtime.limits import Limits
from explorer.search.native.kernel import Kernel

_SETUP_WORK = 12
"""Setting up a kernel's arrays takes as long as so much work does in plain Python."""
_LOAD_SECONDS = 0.008
_COMPILE_SECONDS = 0.3


class Handover:
    """Loading pays after `work_before_loading` or a moment, and compiling after ten times as much.

    Work is counted in the search's smallest steps. With a threshold of 0 the kernel is waited for,
    and with one of inf it is never called for.
    """

    def __init__(self, kernel: Kernel, limits: Limits, work_before_loading: float) -> None:
        self._kernel = kernel
        self._limits = limits
        self._work_before_loading = work_before_loading
        self._start = limits.seconds
        self._required = False

    @property
    def is_possible(self) -> bool:
        """Whether the kernel may yet take over."""
        return self._work_before_loading < math.inf and not self._kernel.failed

    def is_due(self, work: int, share: float = 1) -> bool:
        """Whether to change over, after so much work, which is at most this share of the whole."""
        if self._work_before_loading == 0:
            self._kernel.wait(self._limits)
            return True
        if not self.is_possible:
            return False
        spent = math.inf if self._required else self._limits.seconds - self._start
        threshold = _SETUP_WORK if self._kernel.loaded else self._work_before_loading
        if work < threshold and spent < share * _LOAD_SECONDS:
            return False
        compiling = work >= 10 * self._work_before_loading or spent >= _COMPILE_SECONDS
        return self._kernel.ready(self._limits, compiling=compiling)

    def require_kernel(self) -> None:
        """Plain Python can go no further. Calls after the first rest while the kernel is made."""
        if self._required:
            time.sleep(0.02)
        self._required = True
