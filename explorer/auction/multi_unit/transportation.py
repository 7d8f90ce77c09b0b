"""p^min and an allocation from a transportation problem, without the auction.

It serves bids of positive quantity, and bidders who want different items. An allocation of greatest
welfare is found by successive shortest paths between items, and p^min is the least solution of its
no-envy inequalities. Values and prices are net, and the null item comes after the others.
"""

from collections import Counter, defaultdict, deque
from collections.abc import Sequence
from heapq import heapify, heappop, heappush
from typing import NamedTuple

from explorer.auction.quantities import Bundle


class _Step(NamedTuple):
    """A row takes an item, in place of another or as a further unit."""

    row: int
    taken: int
    given_up: int | None


class Transportation:
    """The best allocation to these rows. If they are `distinct`, none gets an item twice."""

    def __init__(
        self,
        values: list[list[int]],
        quantity: Sequence[int],
        supply: Sequence[int],
        *,
        distinct: bool,
    ) -> None:
        self._null = len(supply)
        self._values = [[*row, 0] for row in values]
        self._distinct = distinct
        self._spare = [*supply, sum(quantity)]
        self._duals = [0] * len(self._spare)
        self._units: list[Counter[int]] = [Counter() for _ in values]
        self._swaps: list[dict[int, list[tuple[int, int]]]] = [defaultdict(list) for _ in supply]
        """From item to item, a heap of the value that a row would lose, and the row."""
        self._cheapest: dict[int, list[tuple[int, int, int]]] = {}
        """The tops of those heaps, for the items whose holders have not changed."""
        # With the highest bids first, most of the others find at once that they get nothing.
        for row in sorted(range(len(values)), key=lambda row: -max(values[row])):
            left = quantity[row]
            while left:
                left -= self._augment(self._shortest_path(row), left)

    def bundles(self) -> list[Bundle]:
        """What each row gets."""
        return [tuple([units[i] for i in range(self._null)]) for units in self._units]

    def least_prices(self) -> list[int]:
        """The least at which no row would swap a unit: Bellman-Ford on longest paths."""
        items = range(self._null)
        prices = [0 for _ in items]
        for row, values in enumerate(self._values):
            if self._units[row][self._null]:
                prices = [
                    max(prices[i], values[i]) if self._may_take(row, i) else prices[i]
                    for i in items
                ]
        queue = deque(items)
        while queue:
            i = queue.popleft()
            for j, loss, _ in self._cheapest_swaps(i):
                if j != self._null and prices[i] - loss > prices[j]:
                    prices[j] = prices[i] - loss
                    if j not in queue:
                        queue.append(j)
        return prices

    def _may_take(self, row: int, item: int) -> bool:
        return not (self._distinct and self._units[row][item]) or item == self._null

    def _cheapest_swaps(self, i: int) -> list[tuple[int, int, int]]:
        """For each other item, the least loss of a row that takes it in place of i, and the row."""
        if i not in self._cheapest:
            for j, heap in self._swaps[i].items():
                while heap and not (self._units[heap[0][1]][i] and self._may_take(heap[0][1], j)):
                    heappop(heap)
            self._cheapest[i] = [(j, *heap[0]) for j, heap in self._swaps[i].items() if heap]
        return self._cheapest[i]

    def _shortest_path(self, row: int) -> list[_Step]:
        """Dijkstra's, from a further unit for the row to a spare one. The last step comes first."""
        duals, spare = self._duals, self._spare
        offers = {
            i: v for i, v in enumerate(self._values[row]) if v >= 0 and self._may_take(row, i)
        }
        distance = {i: duals[i] - value for i, value in offers.items()}
        via: dict[int, _Step] = {}
        # Of paths of one length the one with fewest steps is taken, which bounds their number.
        waiting: list[tuple[int, int, bool, tuple[int, int, int | None]]]
        waiting = [(length, 1, not spare[i], (row, i, None)) for i, length in distance.items()]
        heapify(waiting)
        while True:
            length, steps, is_full, step = heappop(waiting)
            if (i := step[1]) in via:
                continue
            via[i] = _Step(*step)
            if not is_full:
                break
            base = length - duals[i]
            for j, loss, holder in self._cheapest_swaps(i):
                onward = base + loss + duals[j]
                if onward <= distance.get(j, onward) and j not in via:
                    distance[j] = onward
                    heappush(waiting, (onward, steps + 1, not spare[j], (holder, j, i)))
        for j in via:
            duals[j] += length - distance[j]
        path = [via[i]]
        while (given_up := path[-1].given_up) is not None:
            path.append(via[given_up])
        return path

    def _augment(self, path: list[_Step], most: int) -> int:
        """Pass as many units along the path as it allows."""
        end = path[0].taken
        held = (self._units[row][i] for row, _, i in path if i is not None)
        units = min(most, self._spare[end], *held)
        if self._distinct and path[-1].taken != self._null:
            units = 1
        self._spare[end] -= units
        for row, taken, given_up in path:
            own = self._units[row]
            own[taken] += units
            for item in own:
                self._cheapest.pop(item, None)
            if own[taken] == units:
                self._offer_swaps(row, [taken], range(self._null + 1))
            if given_up is not None:
                own[given_up] -= units
                if self._distinct:
                    self._offer_swaps(row, list(+own), [given_up])
        return units

    def _offer_swaps(self, row: int, held: list[int], others: Sequence[int]) -> None:
        values = self._values[row]
        for i in held:
            for j in others:
                if i not in (j, self._null) and values[j] >= 0:
                    heappush(self._swaps[i][j], (values[i] - values[j], row))
