"""One market of a study: each rule's graph or runs, in each auction and from each start."""

from dataclasses import replace
from fractions import Fraction
from random import Random

from explorer.auction import amounts
from explorer.auction.auction import Auction
from explorer.auction.frozen import frozen_text
from explorer.auction.market import Prices
from explorer.runtime.errors import ExplorerError
from explorer.verify.campaigns.jobs import Record
from explorer.verify.checking.settings import OutOfTime
from explorer.verify.markets.source import SeededMarket
from explorer.verify.studies.means import rounded
from explorer.verify.studies.one_auction import measure_auction
from explorer.verify.studies.settings import StudySettings


def measure(settings: StudySettings, drawn: SeededMarket) -> Record:
    """The measures of one market, by start and by rule."""
    found, known = [], None
    try:
        for specification, distance in settings.starts:
            auction = known = specification.apply(drawn.market, known)
            if distance is not None:
                rng = Random(f"guess {drawn.seed} {distance} {frozen_text(auction.economy)}")
                auction = replace(auction, start=guess(auction, distance, rng))
            rules = {
                name: _entry(settings, auction.under(rule), drawn.seed)
                for name, rule in settings.rules.items()
            }
            furthest = max(abs(s - t) for s, t in zip(auction.start, auction.target, strict=True))
            start = [*map(amounts.text, auction.amounts(auction.start))]
            found.append({"start": start, "distance": furthest, "rules": rules})
    except OutOfTime:
        return {"overdue": True}
    except ExplorerError as error:
        if drawn.number is None:
            raise
        raise type(error)(f"in market {drawn.number}, {error}") from error.__cause__
    return {"rules": found[0]["rules"]} if settings.is_the_papers else {"runs": found}


def guess(auction: Auction, distance: int, rng: Random) -> Prices:
    """Feasible prices drawn within `distance` of p^min, and one of them exactly that far."""
    pairs = [*zip(auction.economy.reserve, auction.target, strict=True)]
    prices = [rng.randint(max(r, p - distance), p + distance) for r, p in pairs]
    r, p = pairs[i := rng.randrange(len(pairs))]
    prices[i] = rng.choice([x for x in (p - distance, p + distance) if x >= r])
    return tuple(prices)


def _entry(settings: StudySettings, auction: Auction, market_seed: str) -> Record:
    """One rule's part of a record. Long numbers are text, and a limit leaves no figures."""
    found = measure_auction(settings, auction, market_seed)
    entry: Record = {"status": found.status.value}
    for name in (x.name for x in settings.measures):
        entry[name] = None if found.limit else _stored(name, found.figures[name])
    if found.limit:
        entry["limit"] = found.limit
    if found.went_wrong and auction.wrong_side:
        entry["_wrong_side"] = True  # no measure's name starts like these
    elif found.wrong_run is not None:
        entry["_wrong_run"] = found.wrong_run
    return entry


def _stored(name: str, figure: Fraction) -> int | str:
    """To six places, which only `expected` has when it is whole."""
    if name in ("states", "shortest", "longest"):
        return int(figure)
    is_whole = figure.denominator == 1 and name != "expected"
    return amounts.text(int(figure) if is_whole else rounded(figure))
