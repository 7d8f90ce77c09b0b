"""From profiles at which a rule is at fault to a market in which one of its paths goes wrong."""

import random
from collections.abc import Iterator
from itertools import cycle, islice
from typing import NamedTuple

from explorer.auction.demand import NULL, Items, Profile
from explorer.auction.market import Market, Prices
from explorer.auction.specification import Specification
from explorer.auction.steps import Direction
from explorer.runtime.errors import ExplorerError, ImpureRule, Incomplete
from explorer.verify.checking.context import MarketContext
from explorer.verify.checking.judging import Verdict, judge
from explorer.verify.checking.points import realise_profile
from explorer.verify.checking.settings import CheckSettings
from explorer.verify.claims.catalogue import CLAIMS, RULE_CLAIM

_DRAWN, _RUN = 48, 12
"""How many markets are drawn for some faults, and how many of those that suit are run."""


class RuleFault(NamedTuple):
    """A profile at which the rule's answer is not known to be safe."""

    profile: Profile
    items: Items
    """The set at fault, or none if the rule stops or raises an error."""
    words: str


class IllegalMove(ExplorerError):
    """In some market, a rule chooses a set that the auction cannot move."""


def failing_market(faults: list[RuleFault], settings: CheckSettings) -> Market | None:
    """A market with one of these profiles at some prices, in which theorem-4 fails.

    If there is none, but one in which the rule cannot be run, that error is raised.
    """
    if not faults:
        return None
    errors = []
    for market in islice(_candidates(faults, settings), _RUN):
        try:
            outcome = judge(RULE_CLAIM, CLAIMS[RULE_CLAIM], MarketContext(market, settings))
        except (ImpureRule, Incomplete):
            raise
        except ExplorerError as error:
            values = "; ".join(" ".join(map(str, row)) for row in market.values)
            errors.append(f'in the market "{values}", {error}')
            continue
        if outcome.verdict is Verdict.VIOLATED:
            return market
        settings.deadline.check_time()
    if errors:
        raise (IllegalMove if faults[0].items else ExplorerError)(errors[0])
    return None


def _candidates(faults: list[RuleFault], settings: CheckSettings) -> Iterator[Market]:
    """Markets in which a path could meet such a profile before it has passed p^min."""
    rng, direction = random.Random(0), settings.specification.directions.legs[0]
    if direction is Direction.UP and not faults[0].profile.raised:
        yield from _starting_at(faults[0])
    for fault in islice(cycle(faults), _DRAWN):
        market, p = _drawn(fault.profile, rng)
        auction = Specification(directions=settings.specification.directions).of_sets(market)
        ends = zip(auction.start, p, auction.p_min, strict=True)
        if all(
            direction * start <= direction * price <= direction * end for start, price, end in ends
        ):
            yield market


def _starting_at(fault: RuleFault) -> Iterator[Market]:
    """Two markets that have the profile at r. One of them shows any fault of a rule that rises.

    In the first, p^min is 1 on the largest set in excess demand and 0 elsewhere. In the second the
    bidders of O(S, p) have a lead of 2, so that a long step of a set S outside ED(p) passes p^min.
    """
    values = realise_profile(fault.profile).economy.values
    yield Market(values)
    leads = (2 if wanted <= fault.items else 1 for wanted in fault.profile.demand)
    yield Market([[lead * x for x in row] for lead, row in zip(leads, values, strict=True)])


def _drawn(profile: Profile, rng: random.Random) -> tuple[Market, Prices]:
    """A market with this profile at the prices given, and gaps of 1 to 3 where there is no tie."""
    p = tuple(rng.randint(1, 3) if i in profile.raised else 0 for i in range(profile.items))
    rows = []
    for wanted in profile.demand:
        surplus = 0 if NULL in wanted else rng.randint(1, 3)
        gaps = (0 if i in wanted else rng.randint(1, 3) for i in range(profile.items))
        rows.append([price + surplus - gap for price, gap in zip(p, gaps, strict=True)])
    return Market(rows), p
