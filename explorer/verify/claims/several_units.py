"""Whether lying pays in a market with quantities.

Whatever lie gets a bidder the bundle x, the others then demand the rest of the supply. So it costs
at least the p^min of the others with that rest, and to ask for x at any price costs just that.
These are therefore the only lies to try at p^min. For Vickrey payments, the like argument is the
claim itself, so there lies are really told, and are a sample.
"""

import math
from collections.abc import Container, Iterable, Iterator, Sequence
from itertools import product
from operator import mul, sub

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.equilibrium import Equilibrium, minimum_prices, solve, vickrey_payments
from explorer.auction.market import Economy, Market, owner_numbers
from explorer.auction.notation import show_bundle, show_prices
from explorer.auction.quantities import Bundle, changed
from explorer.auction.submarkets import arguments_of, market_from, with_bidders
from explorer.runtime.errors import TooLarge
from explorer.verify.checking.case import Case, Coverage, holds
from explorer.verify.checking.context import MarketContext

_MOST_VALUES = 1000
_MOST_BUNDLES = 64
"""A bidder's bundles are all tried if they are so few, or else if the campaign is exhaustive."""
_TOLD_LIES = 6
STATES_PER_LIE = 20
"""A lie takes an equilibrium, and counts as so many states towards the limit."""


def strategy_proof_units(context: MarketContext) -> Iterator[Case]:
    """No bidder who wants several units gains by misreporting, when they are sold at p^min."""
    return no_better_bundle(context)


def vcg_strategy_proof(context: MarketContext) -> Iterator[Case]:
    """No bidder gains by misreporting under Vickrey payments, however many units they want."""
    market = context.market
    require_few_values(context.paper_auction.economy)
    context.sampled.add(Coverage.LIES)
    reserve = context.paper_auction.economy.reserve

    def surplus(b: int, outcome: Equilibrium) -> int:
        bundle, (payment,) = outcome.bundles[b], vickrey_payments(outcome, [b])
        return _worth(market, b, bundle) + sum(map(mul, bundle, reserve)) - _ticks(market, payment)

    rng, top = context.rng("lies"), 2 + max(map(max, context.paper_auction.economy.net_values()))
    for b, name in enumerate(market.bidders):
        honest = surplus(b, context.equilibrium)
        bundles = [*_bundles_to_try(context, context.equilibrium, b)]
        for bundle in rng.sample(bundles, min(len(bundles), _TOLD_LIES)):
            margin = rng.choice([top, rng.randrange(top)])
            offers = context.paper_auction.amounts(r + margin for r in reserve)
            gained = surplus(b, solve(_asking_for(market, b, bundle, offers)))
            before, after = map(amounts.text, context.paper_auction.amounts([honest, gained]))
            note = (
                f"bidder {name} has a surplus of {before}, but of {after} by asking for just "
                f"{show_bundle(market, bundle)} at the prices {show_prices(offers)}"
            )
            yield holds(gained <= honest, note=note)


def _asking_for(market: Market, b: int, bundle: Bundle, offers: Sequence[Amount]) -> Market:
    """The market in which a bidder wants only these units, and offers so much for one of each."""
    arguments, name = arguments_of(market), market.bidders[b]
    if tables := market.valuations:
        parts = product(*(range(units + 1) for units in bundle))
        table = {x: sum(map(mul, x, offers)) for x in parts}
        return market_from(arguments | {"valuations": [*tables[:b], table, *tables[b + 1 :]]})

    def row(items: Container[int]) -> list[Amount | None]:
        return [offer if i in items else None for i, offer in enumerate(offers)]

    items = [i for i, units in enumerate(bundle) if units]
    own = [(name, row([i]), units) for i, units in enumerate(bundle)]
    rows = [*zip(market.owners, market.values, market.quantity, strict=True)]
    first, others = market.owners.index(name), [x for x in rows if x[0] != name]
    lies = [(name, row(items), len(items))] if market.distinct else own
    columns = zip(*others[:first], *lies, *others[first:], strict=True)
    bids = dict(zip(("bidders", "values", "quantity"), columns, strict=True))
    return market_from(arguments | bids)


def require_few_values(economy: Economy) -> None:
    """Count a market as too large if its lies would take long."""
    if len(economy.values) * len(economy.reserve) > _MOST_VALUES:
        raise TooLarge(
            f"each misreport takes an equilibrium, so at most {_MOST_VALUES:,} values are served"
        )


def no_better_bundle(context: MarketContext) -> Iterator[Case]:
    """For each bidder and bundle, that asking for it at any price gains nothing."""
    market = context.market
    require_few_values(context.paper_auction.economy)
    truthful = context.equilibrium
    for b, name in enumerate(market.bidders):
        honest = _ticks(market, truthful.surpluses[b])
        for bundle in _bundles_to_try(context, truthful, b):
            surplus = _worth(market, b, bundle) - _cost(market, b, bundle)
            before, after = map(amounts.text, context.paper_auction.amounts([honest, surplus]))
            note = (
                f"bidder {name} has a surplus of {before}, but of {after} by asking for just "
                f"{show_bundle(market, bundle)}"
            )
            yield holds(surplus <= honest, note=note)


def _bundles_to_try(context: MarketContext, truthful: Equilibrium, b: int) -> Iterable[Bundle]:
    """All that are no larger than the bidder wants, or else less of each item that they get."""
    market, settings = context.market, context.settings
    rows = zip(owner_numbers(market), market.quantity, strict=True)
    wanted = sum(quantity for owner, quantity in rows if owner == b and quantity > 0)
    nothing = (0,) * len(market.items)
    if wanted <= 1:
        return [changed(nothing, i) for i, units in enumerate(market.supply) if units]
    sides = [min(units, wanted) + 1 for units in market.supply]
    most = _MOST_BUNDLES
    if settings.exhaustive:
        most = settings.max_states // (STATES_PER_LIE * len(market.bidders))
    if math.prod(sides) <= most:
        return (x for x in product(*map(range, sides)) if 0 < sum(x) <= wanted)
    context.sampled.add(Coverage.LIES)
    got = truthful.bundles[b]
    return [
        changed(got, i, -fewer)
        for i, units in enumerate(got)
        for fewer in sorted({1, units // 2, units})
        if 0 < fewer <= units
    ]


def _worth(market: Market, b: int, bundle: Bundle) -> int:
    """In ticks, less the reservation prices of the units that the bidder has a use for."""
    return _ticks(
        market, solve(market_from(with_bidders(market, [b]) | {"supply": bundle})).welfare
    )


def _cost(market: Market, b: int, bundle: Bundle) -> int:
    """In ticks above the reservation prices."""
    others = [k for k in range(len(market.bidders)) if k != b]
    if not others:
        return 0
    supply = list(map(sub, market.supply, bundle))
    rest = market_from(with_bidders(market, others) | {"supply": supply})
    economy = Economy.of(rest)
    return sum(map(mul, bundle, economy.net(minimum_prices(rest, economy))))


def _ticks(market: Market, amount: amounts.Amount) -> int:
    return amounts.in_ticks(amount, market.tick, "a surplus")
