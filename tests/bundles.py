"""The oracle for markets with quantities. It works from bundles alone, and knows of no bids.

It shares no code with the package. A valuation is a dict from bundles to values.
"""

from dataclasses import dataclass
from functools import cache
from itertools import combinations, combinations_with_replacement, product
from operator import ge, gt, le

from tests.literal import subsets


def cost(bundle, p):
    return sum(units * price for units, price in zip(bundle, p, strict=True))


def plus(x, y):
    return tuple(a + b for a, b in zip(x, y, strict=True))


def of_row(values, quantity, distinct=False):
    """Up to so many units, each at its value in the row."""
    items = [i for i, value in enumerate(values) if value is not None]
    choose = combinations if distinct else combinations_with_replacement
    return {
        tuple(map(chosen.count, range(len(values)))): sum(values[i] for i in chosen)
        for size in range(quantity + 1)
        for chosen in choose(items, size)
    }


def together(first, second):
    """The best way to split each bundle between two valuations."""
    best = {}
    for (x, u), (y, v) in product(first.items(), second.items()):
        best[plus(x, y)] = max(best.get(plus(x, y), u + v), u + v)
    return best


def is_of_substitutes(valuation):
    """The exchange property, between every two bundles."""

    def shifted(x, less, more):
        return tuple(units - (k == less) + (k == more) for k, units in enumerate(x))

    def exchanges(x, y, i):
        for j in [None, *(j for j in range(len(x)) if x[j] < y[j])]:
            a, b = shifted(x, i, j), shifted(y, j, i)
            if a in valuation and b in valuation:
                yield valuation[a] + valuation[b]

    return all(
        any(worth >= valuation[x] + valuation[y] for worth in exchanges(x, y, i))
        for x, y in product(valuation, repeat=2)
        for i in range(len(x))
        if x[i] > y[i]
    )


@dataclass(frozen=True, eq=False)
class Oracle:
    valuations: list
    supply: tuple
    reserve: tuple
    to_p_max: bool = False
    """Whether its families are those for p^max."""

    @cache  # noqa: B019
    def demand(self, p):
        found = []
        for valuation in self.valuations:
            surplus = {x: value - cost(x, p) for x, value in valuation.items()}
            best = max(surplus.values())
            found.append([x for x in surplus if surplus[x] == best])
        return found

    def excess(self, S, p):
        needed = sum(min(sum(x[i] for i in S) for x in own) for own in self.demand(p))
        return needed - sum(self.supply[i] for i in S)

    def slack(self, S, p):
        taken = sum(max(sum(x[i] for i in S) for x in own) for own in self.demand(p))
        return sum(self.supply[i] for i in S) - taken

    def clears(self, sold, p):
        sides = zip(sold, self.supply, p, self.reserve, strict=True)
        return all(x == s or (x < s and price == r) for x, s, price, r in sides)

    def is_walrasian(self, p):
        totals = {(0,) * len(p)}
        for own in self.demand(p):
            totals = {plus(total, x) for total in totals for x in own}
        return any(self.clears(sold, p) for sold in totals)

    def top_values(self):
        single = [
            tuple(int(k == i) for k in range(len(self.supply))) for i in range(len(self.supply))
        ]
        return tuple(
            max([r, *(v[x] for v in self.valuations if x in v)])
            for r, x in zip(self.reserve, single, strict=True)
        )

    def p_min(self):
        """The Walrasian prices of least sum."""
        box = product(
            *(range(r, top + 1) for r, top in zip(self.reserve, self.top_values(), strict=True))
        )
        return next(filter(self.is_walrasian, sorted(box, key=sum)))

    def box(self):
        """It reaches past each top value."""
        sides = zip(self.reserve, self.top_values(), strict=True)
        return list(product(*(range(r, top + 3) for r, top in sides)))

    def p_max(self):
        """Only an item that has no highest price can reach the edge of the box."""
        highest = map(max, zip(*filter(self.is_walrasian, self.box()), strict=True))
        return tuple(
            None if p == edge else p for p, edge in zip(highest, self.box()[-1], strict=True)
        )

    def welfare(self, without=None):
        """The best total value, less the reservation prices of what is sold."""
        best = {(0,) * len(self.supply): 0}
        for b, valuation in enumerate(self.valuations):
            if b != without:
                both = together(best, valuation).items()
                best = {x: value for x, value in both if all(map(le, x, self.supply))}
        return max(value - cost(x, self.reserve) for x, value in best.items())

    def vcg(self, allocation):
        pairs = enumerate(zip(self.valuations, allocation, strict=True))
        return tuple(v[x] - (self.welfare() - self.welfare(without=b)) for b, (v, x) in pairs)

    def family(self, rule, p, rising):
        beats = ge if rising == self.to_p_max else gt
        if rising:
            every = subsets(range(len(p)))
            f = {S: self.excess(S, p) for S in every}
            plain = [S for S in every if beats(f[S], 0)]
            sets = [S for S in plain if all(beats(f[S], f[T]) for T in every if T < S)]
        else:
            every = subsets(i for i in range(len(p)) if p[i] > self.reserve[i])
            g = {S: self.slack(S, p) for S in every}
            plain = [S for S in every if beats(g[S], 0)]
            sets = [S for S in plain if all(beats(g[S], g[T]) for T in every if T < S)]
        minimal = [S for S in plain if not any(T < S for T in plain)]
        return {"ed": sets, "mod": minimal, "largest": sets[-1:], "overdemanded": plain}[rule]

    def successor(self, p, S, step, rising):
        """A long step goes tick by tick, until the set's number changes or it meets a reserve."""
        number = self.excess if rising else self.slack
        q = p
        while True:
            q = tuple(x + (i in S) * (1 if rising else -1) for i, x in enumerate(q))
            if step == "unit" or any(q[i] == self.reserve[i] for i in S):
                return q
            if number(S, q) != number(S, p):
                return q

    def graph(self, rule, step, auction, start):
        """Each state, with the set of the arc to each of its successors."""
        arcs, waiting = {}, [start]
        while waiting:
            p = waiting.pop()
            if p not in arcs:
                rising = auction in ("ascending", "up-down")
                if "-" in auction and not self.family("ed", p, rising):
                    rising = not rising
                sets = self.family(rule, p, rising)
                arcs[p] = {self.successor(p, S, step, rising): S for S in sets}
                waiting += arcs[p]
        return arcs
