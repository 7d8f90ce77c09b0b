"""Shrinking a counterexample: one order says what is simpler, and passes repeat while one helps."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple, TypeAlias, TypeVar

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.market import Economy, Market, feasible_prices, in_unit
from explorer.auction.submarkets import arguments_of, market_from, with_bidders, with_items
from explorer.runtime.errors import ExplorerError

_T = TypeVar("_T")
Amounts: TypeAlias = tuple[Amount, ...]


class Candidate(NamedTuple):
    """A market, with a start if the claim depends on one."""

    market: Market
    start: Amounts | None = None


class _Draft(NamedTuple):
    """A market in ticks. After the rows of its bids come the reservation prices, and any start."""

    rows: list[list[int | None]]
    owners: tuple[str, ...]
    items: tuple[str, ...]
    quantity: tuple[int, ...]
    supply: tuple[int, ...]


def weight(market: Market) -> tuple[int, int]:
    """Simpler markets weigh less: first by size, then by their numbers."""
    if market.valuations:
        return _weight_of_bundles(market)
    return _weight(_draft(Candidate(market)))


def shrink(
    first: Candidate,
    fails: Callable[[Candidate], bool],
    hints: Iterable[Economy] = (),
    *,
    keep_size: bool = False,
) -> Candidate:
    """One that still fails, while no single reduction of it does. The hints are tried first.

    With `keep_size`, only the amounts in a market of rows change.
    """
    market = first.market
    if market.valuations:
        return _with_fewer_bundles(first, fails)

    def built(draft: _Draft) -> Candidate:
        rows: list[Any] = [[x and in_unit(market, [x])[0] for x in row] for row in draft.rows]
        n = len(draft.owners)
        smaller = Market(
            rows[:n],
            reserve=rows[n],
            bidders=_renumbered(draft.owners, market.bidders),
            items=_renumbered(draft.items, market.items),
            tick=market.tick,
            unit=market.unit,
            supply=draft.supply,
            quantity=draft.quantity,
            distinct=market.distinct,
        )
        return Candidate(smaller, first.start and tuple(rows[-1]))

    def still_fails(draft: _Draft) -> bool:
        try:
            candidate = built(draft)
        except ExplorerError:  # a reduction may leave negative bids that are not valid
            return False
        return fails(candidate)

    best = _draft(first)
    leaps = [best._replace(rows=[[*row] for row in (*x.values, x.reserve)]) for x in hints]
    while True:
        reductions = _with_lower_values(best) if keep_size else _reductions(best)
        drafts = (d for d in chain(leaps, reductions) if _weight(d) < _weight(best))
        if (found := next(filter(still_fails, drafts), None)) is None:
            return built(best)
        best, leaps = found, []


def _renumbered(names: tuple[str, ...], at_first: tuple[str, ...]) -> tuple[str, ...]:
    """Names that only counted go on counting, without gaps."""
    if any(name != str(k + 1) for k, name in enumerate(at_first)):
        return names
    number = {name: str(k + 1) for k, name in enumerate(dict.fromkeys(names))}
    return tuple(number[name] for name in names)


def _with_fewer_bundles(best: Candidate, fails: Callable[[Candidate], bool]) -> Candidate:
    def simpler(market: Market, start: Amounts | None) -> Iterator[Candidate]:
        for arguments, kept in _bundle_reductions(market):
            with suppress(ExplorerError):
                if weight(smaller := market_from(arguments)) < weight(market):
                    yield Candidate(smaller, start and tuple(start[i] for i in kept))

    while found := next(filter(fails, simpler(*best)), None):
        best = found
    return best


def _draft(candidate: Candidate) -> _Draft:
    market, start = candidate
    own = Economy.of_rows(market)
    values, reserve = own.values, own.reserve
    rows = [
        [None if given is None else x for x, given in zip(row, given_row, strict=True)]
        for row, given_row in zip(values, market.values, strict=True)
    ]
    rows += [[*reserve], [*feasible_prices(market, start)]] if start else [[*reserve]]
    return _Draft(rows, market.owners, market.items, market.quantity, market.supply)


def _weight(draft: _Draft) -> tuple[int, int]:
    numbers = sum(1 if x is None else abs(x) for row in draft.rows for x in row)
    units = sum(abs(x - 1) for x in (*draft.quantity, *draft.supply))
    return len(draft.owners) + len(draft.items), numbers + units


def _reductions(draft: _Draft) -> Iterator[_Draft]:
    """The bolder ones come first."""
    yield from _with_less(draft)
    yield from _with_fewer_units(draft)
    yield from _with_lower_values(draft)


def _without(entries: Sequence[_T], places: Collection[int]) -> list[_T]:
    return [entry for k, entry in enumerate(entries) if k not in places]


def _with_less(draft: _Draft) -> Iterator[_Draft]:
    """Without a bidder, a bid or an item. Or without both, for code that needs a square market."""
    yield from _with_fewer_bids(draft)
    yield from _with_fewer_items(draft)
    if len(draft.owners) == len(draft.items):
        for smaller in _with_fewer_bids(draft):
            yield from _with_fewer_items(smaller)


def _with_fewer_bids(draft: _Draft) -> Iterator[_Draft]:
    owners = draft.owners
    bids = [tuple(b for b, x in enumerate(owners) if x == name) for name in dict.fromkeys(owners)]
    for places in dict.fromkeys([*bids, *((b,) for b in range(len(owners)))]):
        if len(places) < len(owners):
            yield draft._replace(
                rows=_without(draft.rows, places),
                owners=tuple(_without(owners, places)),
                quantity=tuple(_without(draft.quantity, places)),
            )


def _with_fewer_items(draft: _Draft) -> Iterator[_Draft]:
    for i in range(len(draft.items) if len(draft.items) > 1 else 0):
        yield draft._replace(
            rows=[_without(row, [i]) for row in draft.rows],
            items=tuple(_without(draft.items, [i])),
            supply=tuple(_without(draft.supply, [i])),
        )


def _with_fewer_units(draft: _Draft) -> Iterator[_Draft]:
    """Quantities and supplies nearer to 1: all together, a bidder's, two at a time, or one."""
    units = [*draft.quantity, *draft.supply]
    n = len(draft.quantity)
    large = [k for k, count in enumerate(units) if abs(count) > 1]

    def changed(new: dict[int, int]) -> _Draft:
        counts = tuple(new.get(k, count) for k, count in enumerate(units))
        return draft._replace(quantity=counts[:n], supply=counts[n:])

    groups = [large]
    groups += [
        [k for k in large if k < n and draft.owners[k] == x] for x in sorted({*draft.owners})
    ]
    groups += [[bid, item] for bid in large for item in large if bid < n <= item]
    groups += [[k] for k in large]
    for group in filter(None, groups):
        signs = {k: 1 if units[k] > 0 else -1 for k in group}
        yield changed({k: signs[k] * (abs(units[k]) // 2) for k in group})
        least = min(abs(units[k]) for k in group)
        for power in reversed(range((least - 1).bit_length())):
            yield changed({k: units[k] - signs[k] * 2**power for k in group})
    yield from (changed({k: 1}) for k, count in enumerate(units) if count == 0)


def _with_lower_values(draft: _Draft) -> Iterator[_Draft]:
    rows, bidders, items = draft.rows, draft.owners, draft.items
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


def _weight_of_bundles(market: Market) -> tuple[int, int]:
    """First its size, then its bundles and numbers."""
    values = [value for table in market.valuations or () for value in table.values()]
    ticks = (amounts.in_ticks(x, market.tick, "a value") for x in (*values, *market.reserve))
    size = len(market.bidders) + len(market.items)
    return size, len(values) + sum(map(abs, ticks)) + sum(market.supply)


def _bundle_reductions(market: Market) -> Iterator[tuple[dict[str, Any], list[int]]]:
    """The arguments of each, which may be refused, and the items that it keeps."""
    bidders, items = list(range(len(market.bidders))), list(range(len(market.items)))
    for b in bidders:
        yield with_bidders(market, [k for k in bidders if k != b]), items
    for i in items:
        kept = [k for k in items if k != i]
        yield with_items(market, kept), kept
    arguments = arguments_of(market)
    yield arguments | {"reserve": 0}, items
    for i, units in enumerate(market.supply):
        for fewer in (units // 2, units - 1):
            yield (
                arguments | {"supply": [*market.supply[:i], fewer, *market.supply[i + 1 :]]},
                items,
            )
    tables = market.valuations or ()
    for b, table in enumerate(tables):
        smaller = {x: value for x, value in table.items() if sum(x) < market.quantity[b]}
        yield arguments | {"valuations": [*tables[:b], smaller, *tables[b + 1 :]]}, items
    halved = [{x: _half(value, market.tick) for x, value in table.items()} for table in tables]
    yield arguments | {"valuations": halved}, items


def _half(value: amounts.Amount, tick: amounts.Amount) -> amounts.Amount:
    return amounts.times(amounts.in_ticks(value, tick, "a value") // 2, tick)
