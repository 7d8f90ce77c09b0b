"""The minimum equilibrium of a large market, by the Hungarian method on numpy's arrays.

It keeps a surplus for each bidder and a price for each item, none negative, such that no value is
more than the two together, and every assigned value is just that. Such an assignment has the
greatest welfare once whoever is left out has no surplus, and whatever is unsold has no price.

The numbers are machine integers where no sum can overflow, and else Python's.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[Any]
_NONE = -1
_MACHINE_LIMIT = 1 << 58
"""A search adds up fewer than 32 numbers of the size of the values."""


class _Side(NamedTuple):
    """The bidders, or the items. The method treats the two alike."""

    values: Numbers
    """A row for each member of this side, with a column for each of the other."""
    shares: Numbers
    """The surpluses, or the prices."""
    partners: Numbers


def least_equilibrium(
    values: Sequence[Sequence[int]], reserve: Sequence[int]
) -> tuple[list[int], dict[int, int]]:
    """p^min − r, and the item of each bidder who gets one.

    >>> least_equilibrium([[5, 1], [4, 1], [0, 3]], [0, 0])
    ([4, 1], {0: 0, 2: 1})
    """
    net = net_values(values, reserve)
    prices, surpluses = _first_guess(net)
    bidders = _Side(net, surpluses, np.full(len(surpluses), _NONE))
    items = _Side(np.ascontiguousarray(net.T), prices, np.full(len(prices), _NONE))
    far = 8 * (int(net.max()) + 2)
    for side, other in ((bidders, items), (items, bidders)):
        for start in np.argsort(-side.shares, kind="stable").tolist():
            if side.partners[start] == _NONE and side.shares[start] > 0:
                _place(start, side, other, far)
    sold = {b: i for b, i in enumerate(bidders.partners.tolist()) if i != _NONE}
    return _least_prices(bidders, items, far).tolist(), sold


def net_values(values: Sequence[Sequence[int]], reserve: Sequence[int]) -> Numbers:
    """v − r, and −1 for whatever is less."""
    try:
        table = np.array([*values, reserve], np.int64)
        if max(int(table.max()), -int(table.min())) >= _MACHINE_LIMIT // 2:
            raise OverflowError
    except OverflowError:
        table = np.array([*values, reserve], object)
    return np.asarray(np.maximum(table[:-1] - table[-1], -1))


def _first_guess(net: Numbers) -> tuple[Numbers, Numbers]:
    """Prices to start from, and the surpluses there. Any would do, but good ones save searching.

    The guess with the least Lyapunov function is taken.
    """
    tops = net.max(axis=0)
    guesses = [np.zeros_like(tops), tops - tops.min(), _assortative_prices(net)]
    pairs = [(prices, (net - prices).max(axis=1, initial=0)) for prices in guesses]
    return min(pairs, key=lambda pair: sum(np.concatenate(pair).tolist()))


def _assortative_prices(net: Numbers) -> Numbers:
    """p^min of a position auction, where the k-th keenest bidder gets the k-th best item."""
    bidders, items = (np.argsort(-net.sum(axis=k, dtype=float), kind="stable") for k in (1, 0))
    prices: Numbers = np.zeros_like(net[0])
    top = int(net.max())
    for k in reversed(range(min(len(bidders) - 1, len(items)))):
        rival = net[bidders[k + 1]]
        surplus = rival[items[k + 1]] - prices[items[k + 1]] if k + 1 < len(items) else 0
        prices[items[k]] = max(0, min(top, rival[items[k]] - max(0, surplus)))
    return prices


def _place(start: int, side: _Side, other: _Side, far: int) -> None:
    """Give a member a partner, or else no share, by Dijkstra's search for an alternating path.

    The path ends at a free column, or at a row that gives up its column along with its share.
    """
    values, shares, holders = side.values, side.shares, other.partners
    rows, columns, distances = [start], [], [0]
    waiting = other.shares.copy()
    """Each column's share, and `far` once it is reached."""
    distance = waiting + (shares[start] - values[start])
    free = np.flatnonzero(holders == _NONE)
    leaving, limit = 0, shares[start]
    while True:
        column = distance.argmin()
        length = distance[column]
        if length >= limit:
            length, column = limit, _NONE
            break
        if length == distances[-1] and len(free):  # among ties, a free column ends the search
            nearest = free[distance[free].argmin()]
            column = nearest if distance[nearest] == length else column
        if (row := holders[column]) == _NONE:
            break
        rows.append(row)
        columns.append(column)
        distances.append(length)
        base = length + shares[row]
        if base < limit:
            leaving, limit = len(columns), base
        distance[column] = waiting[column] = far
        onward = waiting - values[row]
        onward += base
        np.minimum(distance, onward, out=distance)

    reached, lengths = np.array(rows), np.array(distances, values.dtype)
    bases = lengths + shares[reached]
    shares[reached] -= length - lengths
    other.shares[columns] += length - lengths[1:]
    count = len(rows)
    if column == _NONE:
        count, column = leaving, side.partners[rows[leaving]]
        side.partners[rows[leaving]] = _NONE
    while count:  # each column was reached from the best of the rows before it
        count = int((bases[:count] - values[reached[:count], column]).argmin())
        row = holders[column] = rows[count]
        side.partners[row], column = column, side.partners[row]


def _least_prices(bidders: _Side, items: _Side, far: int) -> Numbers:
    """Lower each price as far as no bidder comes to envy its buyer: Dijkstra's search again."""
    prices = items.shares.copy()
    waiting = prices.copy()
    fall = prices - bidders.values[bidders.partners == _NONE].max(axis=0, initial=0)
    fall[items.partners == _NONE] = waiting[items.partners == _NONE] = far
    for _ in range(np.count_nonzero(items.partners != _NONE)):
        item = fall.argmin()
        buyer = items.partners[item]
        prices[item] -= fall[item]
        surplus = bidders.shares[buyer] + fall[item]
        fall[item] = waiting[item] = far
        np.minimum(fall, waiting - bidders.values[buyer] + surplus, out=fall)
    return prices
