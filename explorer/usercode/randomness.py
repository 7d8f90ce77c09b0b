"""The random numbers that a user's code draws: noticing them, and making them repeat."""

import gc
import importlib
import os
import random
import sys
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from types import FrameType, FunctionType, ModuleType
from typing import Any

from explorer.usercode.loading import is_own

SHARED_GENERATORS = threading.RLock()
"""A process has one of each. So threads take turns at work that seeds them or watches them."""
_CLOCKS = {"time", "time_ns", "perf_counter", "perf_counter_ns", "monotonic", "monotonic_ns", "now"}


def is_shared_generator(value: object) -> bool:
    """Whether it is the generator behind the functions of `random` or of `numpy.random`.

    Its state differs in every process, and is no setting.
    """
    functions = [random.seed]
    if numpy_random := sys.modules.get("numpy.random"):
        functions.append(numpy_random.rand)
    return any(value is getattr(function, "__self__", None) for function in functions)


@contextmanager
def seeded(seed: str) -> Iterator[None]:
    """Seed `random` and `numpy.random` for a block, and leave them as they were before it."""
    import numpy.random

    with SHARED_GENERATORS:
        before = random.getstate(), numpy.random.get_state()
        random.seed(seed)
        numpy.random.seed(random.getrandbits(32))
        try:
            yield
        finally:
            random.setstate(before[0])
            numpy.random.set_state(before[1])


def names_a_source(names: Iterable[str]) -> bool:
    """Whether code with these names could make a generator of its own."""
    return any("random" in name or name in ("secrets", "uuid") for name in names)


def holds_a_generator(caches: Iterable[object]) -> bool:
    """Whether one of these holds a generator of random numbers, whose draws no hash would show."""
    waiting, met = list(caches), set[int]()
    while waiting:
        value = waiting.pop()
        if isinstance(value, random.Random) or type(value).__module__.startswith("numpy.random"):
            return True
        if id(value) not in met and not isinstance(value, type | ModuleType | FunctionType):
            met.add(id(value))
            waiting += gc.get_referents(value)
    return False


class Draws:
    """A block of code, after which `source` says what it drew from, if anything.

    The two shared generators are compared before and after. A generator that is made with no seed,
    or from the clock, leaves no such trace. So with `traced` each call in the block is looked at,
    which is slow.
    """

    def __init__(self, *, traced: bool) -> None:
        self.source: str | None = None
        self._traced = traced and sys.getprofile() is None  # a profiler keeps its place
        if traced:
            importlib.import_module("numpy.random")  # it seeds itself when it is first used

    def __enter__(self) -> "Draws":
        self._before = _shared_states()
        if self._traced:
            sys.setprofile(self._trace)
        return self

    def __exit__(self, *_: object) -> None:
        if self._traced:
            sys.setprofile(None)
        after = _shared_states()
        changed = (name for name, state in self._before.items() if after[name] != state)
        self.source = next(changed, self.source)

    def _trace(self, frame: FrameType, event: str, argument: Any) -> None:
        seeding = event == "call" and frame.f_code is random.Random.seed.__code__
        if argument is os.urandom or (seeding and frame.f_locals["a"] is None):
            self.source = "a generator with no seed"
        reads_clock = event == "c_call" and argument.__name__ in _CLOCKS
        if reads_clock and is_own(frame.f_globals.get("__name__")):
            self.source = "the clock"


def _shared_states() -> dict[str, object]:
    states: dict[str, object] = {"random": random.getstate()}
    if numpy_random := sys.modules.get("numpy.random"):
        state = numpy_random.get_state(legacy=False)
        inner = state.pop("state")
        states["numpy.random"] = state, [x if type(x) is int else bytes(x) for x in inner.values()]
    return states
