"""Shrinking a counterexample: one order says what is simpler, and passes repeat while one helps."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain
from typing import Any, NamedTuple, TypeAlias

from explorer.auction.amounts import Amount
from explorer.auction.market import Economy, Market, feasible_prices, in_unit

Amounts: TypeAlias = tuple[Amount, ...]


class Candidate(NamedTuple):
    """A market, with a start if the claim depends on one."""

    market: Market
    start: Amounts | None = None


class _Draft(NamedTuple):
    """A market in ticks. After the bidders' rows come the reservation prices, and any start."""

    rows: list[list[int | None]]
    bidders: tuple[str, ...]
    items: tuple[str, ...]


def weight(market: Market) -> tuple[int, int]:
    """Simpler markets weigh less: first by size, then by their numbers."""
    return _weight(_draft(Candidate(market)))


def shrink(
    first: Candidate, fails: Callable[[Candidate], bool], hints: Iterable[Economy] = ()
) -> Candidate:
    """One that still fails, while no single reduction of it does. The hints are tried first."""
    market = first.market
    numbered = Market(market.values, tick=market.tick)

    def built(draft: _Draft) -> Candidate:
        rows: list[Any] = [[x and in_unit(market, [x])[0] for x in row] for row in draft.rows]
        n = len(draft.bidders)
        smaller = Market(
            rows[:n],
            reserve=rows[n],
            bidders=None if market.bidders == numbered.bidders else draft.bidders,
            items=None if market.items == numbered.items else draft.items,
            tick=market.tick,
            unit=market.unit,
        )
        return Candidate(smaller, first.start and tuple(rows[-1]))

    best = _draft(first)
    leaps = [best._replace(rows=[[*row] for row in (*v, r)]) for v, r in hints]
    while True:
        drafts = (d for d in chain(leaps, _reductions(best)) if _weight(d) < _weight(best))
        if (found := next((d for d in drafts if fails(built(d))), None)) is None:
            return built(best)
        best, leaps = found, []


def _draft(candidate: Candidate) -> _Draft:
    market, start = candidate
    values, reserve = Economy.of(market)
    rows = [
        [None if given is None else x for x, given in zip(row, given_row, strict=True)]
        for row, given_row in zip(values, market.values, strict=True)
    ]
    rows += [[*reserve], [*feasible_prices(market, start)]] if start else [[*reserve]]
    return _Draft(rows, market.bidders, market.items)


def _weight(draft: _Draft) -> tuple[int, int]:
    numbers = sum(1 if x is None else abs(x) for row in draft.rows for x in row)
    return len(draft.bidders) + len(draft.items), numbers


def _reductions(draft: _Draft) -> Iterator[_Draft]:
    """The bolder ones come first."""
    rows, bidders, items = draft
    for b in range(len(bidders) if len(bidders) > 1 else 0):
        yield _Draft(rows[:b] + rows[b + 1 :], bidders[:b] + bidders[b + 1 :], items)
    for i in range(len(items) if len(items) > 1 else 0):
        yield _Draft([row[:i] + row[i + 1 :] for row in rows], bidders, items[:i] + items[i + 1 :])

    numbers = {(b, i): x for b, row in enumerate(rows) for i, x in enumerate(row) if x is not None}

    def changed(new: dict[tuple[int, int], int]) -> _Draft:
        table = [[new.get((b, i), x) for i, x in enumerate(row)] for b, row in enumerate(rows)]
        return draft._replace(rows=table)

    yield changed({(b, i): x - numbers[len(bidders), i] for (b, i), x in numbers.items()})
    rank = {x: k for k, x in enumerate(sorted({0, *numbers.values()}))}
    yield changed({place: rank[x] - rank[0] for place, x in numbers.items()})
    yield changed({place: x // 2 for place, x in numbers.items()})
    for b, row in enumerate(rows):
        yield from (changed({(b, i): 0}) for i, x in enumerate(row) if x != 0)
    # Ties are what most counterexamples rest on, and numbers that move together keep them.
    groups = [[place for place, x in numbers.items() if x >= least] for least in rank if least > 0]
    groups += [[place for place in numbers if place[0] == b] for b in range(len(bidders))]
    groups += [[place for place in numbers if place[1] == i] for i in range(len(items))]
    groups += [[place] for place in numbers]
    for power in reversed(range(max(map(abs, rank)).bit_length())):
        for group in groups:
            large = [place for place in group if abs(numbers[place]) >> power]
            yield changed({k: numbers[k] - ((1 if numbers[k] > 0 else -1) << power) for k in large})
