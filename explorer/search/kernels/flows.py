"""The largest set that may move, in a market of any size. Here a set is a list, and not a word.

It is found by a maximum flow from bids to items, which for single units is a matching. The twins
are `auction.enumeration` and `auction.multi_unit.flows`.
"""

import numpy as np

from explorer.auction.market import Economy
from explorer.runtime.limits import Limits
from explorer.search.native.language import (
    Struct,
    Words,
    after,
    call_python,
    compiled,
    inlined,
    scratch,
)

_EDGE = 4
_BID, _ITEM, _UNITS, _NEXT = range(_EDGE)
"""An edge: a bid, an item that it demands, the units that it has, and the item's next edge."""
_NO_EDGE = -1
_POLL_INTERVAL = 1 << 22


class Network(Struct):
    """Who demands what, and the room to give out items. The seller comes last, as in `Bids`."""

    items: int
    bidders: int
    quantity: Words
    supply: Words
    demand: Words
    """For each bid a row of items + 2 words: how many items it demands, and those."""
    last_given: Words
    """By bid: the item that it last got. Most bids can keep theirs from one flow to the next."""
    allowed: Words
    """By item: whether a set may hold it. `fill` leaves only the items of the largest set."""
    part: Words
    part_size: int
    """The bids that counted towards the allowed items in the last flow."""
    unmet: int
    """The units that they lacked. In a rise this is the excess of the largest set."""
    edges: Words
    bid_edges: Words
    lacks: Words
    """By bid: where its edges start and end, and the units that it still wants."""
    item_edges: Words
    spare: Words
    """By item: its first edge, and the units that nobody has."""
    taken_by: Words
    given_up: Words
    """By item: the edge that labelled it, and that by which its bid would give up another."""
    queue: Words
    until_poll: int
    """Edges left before Python may look at the run's limits."""

    def __init__(self, economy: Economy, limits: Limits) -> None:
        n, m, q = len(economy.values), len(economy.reserve), economy.quantities
        super().__init__(items=m, bidders=n, limits=limits, until_poll=_POLL_INTERVAL)
        self.quantity = np.array(q.of_bids or (1,) * n, np.int64)
        self.supply = np.array(q.supply or (1,) * m, np.int64)
        self.demand = scratch((n + 1) * (m + 2))
        self.last_given = scratch(n)
        self.allowed = scratch(m + 1)
        self.part = scratch(n)
        self.edges = scratch(_EDGE * n * m)
        self.bid_edges = scratch(2 * n)
        self.lacks = scratch(n)
        self.item_edges = scratch(m)
        self.spare = scratch(m)
        self.taken_by = scratch(m)
        self.given_up = scratch(m)
        self.queue = scratch(m)

    def on_request(self, request: int) -> None:
        """See whether the run goes on."""
        self.limits.poll()


@inlined
def demand_of(network: Network, bid: int) -> Words:
    """How many items it demands, and then those."""
    return after(network.demand, bid * (network.items + 2))


@compiled
def fill(
    network: Network, direction: int, items: Words, size: int, bids: Words, count: int
) -> None:
    """Algorithms 1 and 2, among `count` bids. `size` items include all that are allowed.

    In ED(p) the largest set is what the bids that are left short can reach, and in ES(p) the rest.
    """
    for k in range(size):
        i = items[k]
        network.item_edges[i] = network.taken_by[i] = _NO_EDGE
        network.spare[i] = network.supply[i]
    _connect(network, direction, bids, count)
    network.unmet = 0
    for k in range(network.part_size):
        b = network.part[k]
        while network.lacks[b]:
            labelled = _search(network, b)
            if not labelled:
                break
            _augment(network, b, labelled)
        network.unmet += network.lacks[b]
    for k in range(size):
        i = items[k]
        network.allowed[i] &= (network.taken_by[i] != _NO_EDGE) == (direction > 0)


@inlined
def _connect(network: Network, direction: int, bids: Words, count: int) -> None:
    """Give edges to the bids that take part, and to each what is left of the item it last got."""
    allowed, spare, item_edges = network.allowed, network.spare, network.item_edges
    place = part_size = 0
    for k in range(count):
        b = bids[k]
        wanted = demand_of(network, b)
        inside = 0
        for j in range(1, wanted[0] + 1):
            inside += allowed[wanted[j]]
        if inside < (wanted[0] if direction > 0 else 1):
            continue
        network.part[part_size] = b
        part_size += 1
        lacks = network.quantity[b]
        network.bid_edges[2 * b] = place
        for j in range(1, wanted[0] + 1):
            i = wanted[j]
            if allowed[i]:
                units = min(lacks, spare[i]) * (i == network.last_given[b])
                lacks -= units
                spare[i] -= units
                edge = after(network.edges, place)
                edge[_BID], edge[_ITEM], edge[_UNITS], edge[_NEXT] = b, i, units, item_edges[i]
                item_edges[i] = place
                place += _EDGE
        network.bid_edges[2 * b + 1] = place
        network.lacks[b] = lacks
    network.part_size = part_size
    network.until_poll -= count + place
    if network.until_poll <= 0:
        network.until_poll = _POLL_INTERVAL
        call_python(network, 0)


@inlined
def _search(network: Network, start: int) -> int:
    """Breadth-first search for an item with units to spare. It returns how many it labelled, or 0.

    The labels of a search that fails stay, since no later augmenting path can pass those items.
    """
    edges, queue = network.edges, network.queue
    done = 0
    labelled = _label(network, start, _NO_EDGE, 0)
    while done < labelled and not network.spare[queue[labelled - 1]]:
        edge = network.item_edges[queue[done]]
        done += 1
        while edge != _NO_EDGE and not network.spare[queue[labelled - 1]]:
            if edges[edge + _UNITS]:
                labelled = _label(network, edges[edge + _BID], edge, labelled)
            edge = edges[edge + _NEXT]
    return labelled if labelled and network.spare[queue[labelled - 1]] else 0


@inlined
def _label(network: Network, bid: int, given_up: int, labelled: int) -> int:
    """Queue a bid's items that have no label, up to one with units to spare. Return the length."""
    for edge in range(network.bid_edges[2 * bid], network.bid_edges[2 * bid + 1], _EDGE):
        i = network.edges[edge + _ITEM]
        if network.taken_by[i] == _NO_EDGE:
            network.taken_by[i] = edge
            network.given_up[i] = given_up
            network.queue[labelled] = i
            labelled += 1
            if network.spare[i]:
                break
    return labelled


@inlined
def _augment(network: Network, start: int, labelled: int) -> None:
    """Pass on as many units as the path to the last labelled item allows, and drop the labels."""
    edges, given_up = network.edges, network.given_up
    i = end = network.queue[labelled - 1]
    units = min(network.lacks[start], network.spare[end])
    while given_up[i] != _NO_EDGE:
        units = min(units, edges[given_up[i] + _UNITS])
        i = edges[given_up[i] + _ITEM]
    network.lacks[start] -= units
    network.spare[end] -= units
    i = end
    while True:
        edges[network.taken_by[i] + _UNITS] += units
        network.last_given[edges[network.taken_by[i] + _BID]] = i
        if given_up[i] == _NO_EDGE:
            break
        edges[given_up[i] + _UNITS] -= units
        i = edges[given_up[i] + _ITEM]
    for k in range(labelled):
        network.taken_by[network.queue[k]] = _NO_EDGE
    network.until_poll -= labelled
