"""Definitions 1 to 4, and ES(p), literally: every subset is tried, and no theorem is used.

As in the paper, the sets S and T are never empty. In the paper's case `q` is `ONES`, and both q.w
and q.s are the size of a set.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import TypeAlias

from explorer.auction.demand import Demand, Items, demanding_only, demanding_some, merged
from explorer.auction.quantities import ONES, Quantities

Family: TypeAlias = tuple[Items, ...]
"""Sets of items in canonical order: by size, then lexicographically."""

MAX_SCANNED_ITEMS = 16
"""The most items of which every subset is tried on a user's behalf."""

_REMEMBERED = 1 << 14
"""So many of each family are kept, since the same few profiles keep coming."""


def canonical(sets: Iterable[Items]) -> Family:
    """The sets in canonical order."""
    return tuple(sorted(sorted(sets, key=sorted), key=len))


def subsets(items: Iterable[int]) -> Iterator[Items]:
    """The non-empty subsets, in canonical order."""
    ordered = tuple(sorted(items))
    return iter(_few_subsets(ordered)) if len(ordered) <= 8 else _subsets(ordered)


def _subsets(items: tuple[int, ...]) -> Iterator[Items]:
    return (frozenset(S) for size in range(len(items)) for S in combinations(items, size + 1))


@lru_cache(maxsize=1 << 10)
def _few_subsets(items: tuple[int, ...]) -> Family:
    return tuple(_subsets(items))


def is_overdemanded(S: Items, D: Demand, q: Quantities = ONES) -> bool:
    """Definition 1: |O(S, p)| > |S|."""
    return q.w(demanding_only(S, D, q)) > q.s(S)


def is_weakly_underdemanded(S: Items, D: Demand, raised: Items, q: Quantities = ONES) -> bool:
    """Definition 2: S ⊆ I⁺(p) and |U(S, p)| ≤ |S|."""
    return S.issubset(raised) and q.w(demanding_some(S, D, q)) <= q.s(S)


def is_in_excess_demand(S: Items, D: Demand, q: Quantities = ONES) -> bool:
    """Definition 3: |U(T, p) ∩ O(S, p)| > |T| for each T ⊆ S, of which S itself goes first."""
    only = demanding_only(S, D)
    return q.w(only) > q.s(S) and all(
        q.w([b for b in only if D[b] & T]) > q.s(T) for T in subsets(S)
    )


def is_minimal_overdemanded(S: Items, D: Demand, q: Quantities = ONES) -> bool:
    """Definition 4: S is overdemanded, and no proper subset is."""
    return is_overdemanded(S, D, q) and not any(
        is_overdemanded(T, D, q) for T in subsets(S) if T != S
    )


def is_in_excess_supply(S: Items, D: Demand, raised: Items, q: Quantities = ONES) -> bool:
    """Not in the paper: S ⊆ I⁺(p) and |U(T, p) ∖ U(S ∖ T, p)| ≤ |T| for each T ⊆ S."""
    return S.issubset(raised) and all(
        q.w(demanding_some(T, D) - demanding_some(S - T, D)) <= q.s(T) for T in subsets(S)
    )


@lru_cache(maxsize=_REMEMBERED)
def overdemanded(D: Demand, m: int, q: Quantities = ONES) -> Family:
    """OD(p), among m items."""
    return tuple(S for S in subsets(range(m)) if is_overdemanded(S, D, q))


@lru_cache(maxsize=_REMEMBERED)
def weakly_underdemanded(D: Demand, raised: Items, q: Quantities = ONES) -> Family:
    """WUD(p), where `raised` is I⁺(p)."""
    return tuple(S for S in subsets(raised) if is_weakly_underdemanded(S, D, raised, q))


@lru_cache(maxsize=_REMEMBERED)
def excess_demand(D: Demand, m: int, q: Quantities = ONES) -> Family:
    """ED(p), among m items."""
    return tuple(S for S in subsets(range(m)) if is_in_excess_demand(S, D, q))


@lru_cache(maxsize=_REMEMBERED)
def minimal_overdemanded(D: Demand, m: int, q: Quantities = ONES) -> Family:
    """MOD(p), among m items."""
    return tuple(S for S in subsets(range(m)) if is_minimal_overdemanded(S, D, q))


@lru_cache(maxsize=_REMEMBERED)
def excess_supply(D: Demand, raised: Items, q: Quantities = ONES) -> Family:
    """ES(p), where `raised` is I⁺(p)."""
    return tuple(S for S in subsets(raised) if is_in_excess_supply(S, D, raised, q))


def anonymous(D: Demand, q: Quantities = ONES) -> tuple[Demand, Quantities]:
    """The demand sets in a fixed order, since no family depends on who demands which."""
    if q.are_ones:
        return tuple(sorted(D, key=hash)), q
    if q.slots:  # it matters which are of one row
        return D, q
    totals = merged(D, q)
    ordered = tuple(sorted(totals, key=hash))
    return ordered, Quantities(tuple([totals[wanted] for wanted in ordered]), q.supply)
