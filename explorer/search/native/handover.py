"""When a search changes from its plain twin to its kernel. The result is the same whenever."""

import math
import time

from explorer.runtime.limits import Watch
from explorer.search.native.units import Unit

WIDE = 500
_TRIVIAL = 12
"""Setting up a kernel's arrays takes as long as so many arcs do in plain Python."""
_LOAD_SECONDS, _COMPILE_SECONDS = 0.008, 0.3


class Handover:
    """Loading pays after `patience` arcs or a moment, and compiling after far more.

    A patience of 0 waits for the kernel, and one of inf never calls for it.
    """

    def __init__(self, unit: Unit, watch: Watch, patience: float) -> None:
        self._unit, self._watch, self._patience = unit, watch, patience
        self._start, self._insists = watch.seconds, False

    @property
    def is_possible(self) -> bool:
        """Whether the kernel may yet serve."""
        return self._patience < math.inf and not self._unit.failed

    @property
    def most_sets(self) -> float:
        """A state with more sets than this is left to the kernel."""
        return WIDE if self.is_possible else math.inf

    def is_due(self, arcs: int, share: float = 1) -> bool:
        """Whether to change over, after so many arcs that are at most this share of the work."""
        if not self._patience:
            self._unit.wait(self._watch)
            return True
        if not self.is_possible:
            return False
        spent = math.inf if self._insists else self._watch.seconds - self._start
        few = arcs < (_TRIVIAL if self._unit.loaded else self._patience)
        if few and spent < share * _LOAD_SECONDS:
            return False
        compiling = arcs >= 10 * self._patience or spent >= _COMPILE_SECONDS
        return self._unit.ready(self._watch, compiling=compiling)

    def insist(self) -> None:
        """Plain Python can go no further, so rest while the kernel is made."""
        time.sleep(0.02 * self._insists)
        self._insists = True
