"""The variables in which users' claims may have kept a sample of some market's states.

A claim that caches by market could use such a sample in a later run, which is meant to be of every
price vector. So this is remembered for as long as the process lives.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager

from explorer.usercode.variables import Snapshot, Variables
from explorer.verify.forms.loop_variables import is_immutable

_holders: dict[int, tuple[object, set[int]]] = {}
"""By id: a value that changed while a claim had a sample, and hashes of the markets sampled."""


class KeptSamples:
    """Those of the values that one claim can reach. It travels to workers with the claim."""

    def __init__(self, reach: Snapshot) -> None:
        self._earlier: dict[str, frozenset[int]] = {}
        self._known_to_keep: list[int] = []
        self._look(reach)

    def _look(self, reach: Snapshot) -> None:
        self._process, self._known_to_keep = os.getpid(), []
        for name, value in reach.data.items():
            if id(value) in _holders and isinstance(value, dict | list | set) and not value:
                del _holders[id(value)]
            elif id(value) in _holders:
                self._earlier[name] = self._earlier.get(name, frozenset()) | _holders[id(value)][1]
                self._known_to_keep.append(id(value))

    def holder(self, claim: object, market: int) -> str | None:
        """A variable that may hold a sample of this market from an earlier run."""
        self._arrive(claim)
        return next((name for name, markets in self._earlier.items() if market in markets), None)

    def _arrive(self, claim: object) -> None:
        """A worker may have had a sample of its own, in an earlier campaign."""
        if self._process != os.getpid():
            self._look(Snapshot(claim))

    @contextmanager
    def sampling(self, claim: object, market: int) -> Iterator[None]:
        """A run of the claim on a sample. A cache grows, so it is hashed only until it is found."""
        self._arrive(claim)
        variables = None if self._known_to_keep else Variables(claim)
        try:
            yield
        finally:
            changed = variables.changed_values() if variables else []
            for value in changed:
                if not is_immutable(value):
                    _holders.setdefault(id(value), (value, set()))
                    self._known_to_keep.append(id(value))
            for key in _holders.keys() & self._known_to_keep:
                _holders[key][1].add(market)
