"""The families among a few items, from a table of f(S) or g(S) for every subset.

These are the definitions rearranged: |U(T, p) ∩ O(S, p)| − |T| is f(S) − f(S ∖ T), and likewise
for g. So no theorem is used, and they take a small part of the time of `families`.
"""

from functools import cache, lru_cache
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from explorer.auction.demand import Demand, Items
from explorer.auction.families import Family, subsets
from explorer.auction.quantities import Quantities

MAX_ITEMS = 8
"""Each pair of sets is compared."""
_remembered = lru_cache(maxsize=1 << 12)


class _Subsets(NamedTuple):
    """The empty set and then all others, in canonical order."""

    sets: Family
    members: NDArray[np.int64]
    """By set and item."""
    inside: NDArray[np.bool_]
    """By S and T: whether T is a proper subset of S."""

    def chosen(self, marks: Any) -> Family:
        """The marked sets, but never the empty one."""
        return tuple(compress(self.sets[1:], marks[1:].tolist()))


@cache
def _subsets(m: int) -> _Subsets:
    sets = (frozenset[int](), *subsets(range(m)))
    members = np.array([[i in S for i in range(m)] for S in sets], np.int64)
    return _Subsets(sets, members, np.array([[T < S for T in sets] for S in sets]))


@lru_cache(maxsize=1 << 12)
def _only(wanted: Items, m: int) -> bytes:
    """By set S: whether a bid with this demand is in O(S, p)."""
    return bytes(wanted <= S for S in _subsets(m).sets)


@lru_cache(maxsize=1 << 12)
def _some(wanted: Items, m: int) -> bytes:
    """The same for U(S, p)."""
    return bytes(not wanted.isdisjoint(S) for S in _subsets(m).sets)


def _over_supply(rows: list[bytes], m: int, q: Quantities) -> NDArray[Any]:
    """By set: the quantity of the bids whose rows mark it, less its supply."""
    marks = np.frombuffer(b"".join(rows), np.uint8).reshape(len(rows), 2**m)
    quantity = np.array([1] * len(rows) if q.are_ones else q.of_bids, np.int64)
    return np.asarray(quantity @ marks - _supply(m, q.supply))


@lru_cache(maxsize=16)
def _supply(m: int, supply: tuple[int, ...]) -> NDArray[Any]:
    return np.asarray(_subsets(m).members @ (supply or (1,) * m))


def _f(D: Demand, m: int, q: Quantities) -> NDArray[Any]:
    return _over_supply([_only(wanted, m) for wanted in D], m, q)


def _g(D: Demand, m: int, q: Quantities) -> NDArray[Any]:
    return -_over_supply([_some(wanted, m) for wanted in D], m, q)


@_remembered
def overdemanded(D: Demand, m: int, q: Quantities) -> Family:
    """OD(p): f(S) > 0."""
    return _subsets(m).chosen(_f(D, m, q) > 0)


@_remembered
def minimal_overdemanded(D: Demand, m: int, q: Quantities) -> Family:
    """MOD(p): f(S) > 0, and that holds for no proper subset."""
    every, over = _subsets(m), _f(D, m, q) > 0
    return every.chosen(over & ~(every.inside @ over))


@_remembered
def excess_demand(D: Demand, m: int, q: Quantities) -> Family:
    """ED(p): f(S) > f(T) for each proper subset T."""
    every, f = _subsets(m), _f(D, m, q)
    return every.chosen(~(every.inside & (f >= f[:, None])).any(axis=1))


@_remembered
def weakly_underdemanded(raised: Items, D: Demand, m: int, q: Quantities) -> Family:
    """WUD(p): S ⊆ I⁺(p) and g(S) ≥ 0."""
    return tuple(filter(raised.issuperset, _subsets(m).chosen(_g(D, m, q) >= 0)))


@_remembered
def excess_supply(raised: Items, D: Demand, m: int, q: Quantities) -> Family:
    """ES(p): S ⊆ I⁺(p) and g(S) ≥ g(T) for each subset T."""
    every, g = _subsets(m), _g(D, m, q)
    sets = every.chosen(~(every.inside & (g > g[:, None])).any(axis=1))
    return tuple(filter(raised.issuperset, sets))
