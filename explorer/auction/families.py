"""Definitions 1 to 4, and ES(p), literally: every subset is tried, and no theorem is used.

As in the paper, the sets S and T are never empty.
"""

from collections.abc import Iterable, Iterator
from functools import lru_cache
from itertools import combinations
from typing import TypeAlias

from explorer.auction.demand import Demand, Items, demanding_only, demanding_some

Family: TypeAlias = tuple[Items, ...]
"""Sets of items in canonical order: by size, then lexicographically."""

MAX_SCANNED_ITEMS = 16
"""The most items of which every subset is tried on a user's behalf."""

_REMEMBERED = 1 << 14
"""So many of each family are kept, since the same few profiles keep coming."""


def canonical(sets: Iterable[Items]) -> Family:
    """The sets in canonical order."""
    return tuple(sorted(sets, key=lambda S: (len(S), sorted(S))))


def subsets(items: Iterable[int]) -> Iterator[Items]:
    """The non-empty subsets, in canonical order."""
    ordered = tuple(sorted(items))
    return iter(_few_subsets(ordered)) if len(ordered) <= 8 else _subsets(ordered)


def _subsets(items: tuple[int, ...]) -> Iterator[Items]:
    return (frozenset(S) for size in range(len(items)) for S in combinations(items, size + 1))


@lru_cache(maxsize=1 << 10)
def _few_subsets(items: tuple[int, ...]) -> Family:
    return tuple(_subsets(items))


def is_overdemanded(S: Items, D: Demand) -> bool:
    """Definition 1: |O(S, p)| > |S|."""
    return len(demanding_only(S, D)) > len(S)


def is_weakly_underdemanded(S: Items, D: Demand, raised: Items) -> bool:
    """Definition 2: S ⊆ I⁺(p) and |U(S, p)| ≤ |S|."""
    return S.issubset(raised) and len(demanding_some(S, D)) <= len(S)


def is_in_excess_demand(S: Items, D: Demand) -> bool:
    """Definition 3: |U(T, p) ∩ O(S, p)| > |T| for each T ⊆ S, of which S itself goes first."""
    only = tuple([D[b] for b in demanding_only(S, D)])
    return len(only) > len(S) and all(len(demanding_some(T, only)) > len(T) for T in subsets(S))


def is_minimal_overdemanded(S: Items, D: Demand) -> bool:
    """Definition 4: S is overdemanded, and no proper subset is."""
    return is_overdemanded(S, D) and not any(is_overdemanded(T, D) for T in subsets(S) if T != S)


def is_in_excess_supply(S: Items, D: Demand, raised: Items) -> bool:
    """Not in the paper: S ⊆ I⁺(p) and |U(T, p) ∖ U(S ∖ T, p)| ≤ |T| for each T ⊆ S."""
    return S.issubset(raised) and all(
        len(demanding_some(T, D) - demanding_some(S - T, D)) <= len(T) for T in subsets(S)
    )


@lru_cache(maxsize=_REMEMBERED)
def overdemanded(D: Demand, m: int) -> Family:
    """OD(p), among m items."""
    return tuple(S for S in subsets(range(m)) if is_overdemanded(S, D))


@lru_cache(maxsize=_REMEMBERED)
def weakly_underdemanded(D: Demand, raised: Items) -> Family:
    """WUD(p), where `raised` is I⁺(p)."""
    return tuple(S for S in subsets(raised) if is_weakly_underdemanded(S, D, raised))


@lru_cache(maxsize=_REMEMBERED)
def excess_demand(D: Demand, m: int) -> Family:
    """ED(p), among m items."""
    return tuple(S for S in subsets(range(m)) if is_in_excess_demand(S, D))


@lru_cache(maxsize=_REMEMBERED)
def minimal_overdemanded(D: Demand, m: int) -> Family:
    """MOD(p), among m items."""
    return tuple(S for S in subsets(range(m)) if is_minimal_overdemanded(S, D))


@lru_cache(maxsize=_REMEMBERED)
def excess_supply(D: Demand, raised: Items) -> Family:
    """ES(p), where `raised` is I⁺(p)."""
    return tuple(S for S in subsets(raised) if is_in_excess_supply(S, D, raised))


def anonymous(D: Demand) -> Demand:
    """The demand sets in a fixed order, since no family depends on who demands which."""
    return tuple(sorted(D, key=hash))
