"""Results as JSON objects: what `--json` prints, and what saved files start with."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import chain, islice, pairwise
from typing import Any

from explorer.auction import amounts, memories
from explorer.auction.demand import Items
from explorer.auction.equilibrium import Equilibrium
from explorer.auction.excerpts import Excerpt
from explorer.auction.lattice import Inequality
from explorer.auction.market import Market, has_quantities
from explorer.auction.notation import item_names
from explorer.auction.path import Path, Round
from explorer.auction.state import State
from explorer.auction.steps import Direction
from explorer.reading.documents import FORMAT
from explorer.reports.demand_text import bundles_by_bidder, demands_bundles, units_by_name
from explorer.reports.labels import show_fraction
from explorer.reports.why import facts
from explorer.search.cells.count import Count
from explorer.search.cells.revealed import Revealed
from explorer.search.graphs.exploration import End
from explorer.search.result import Gap, Result


def about(market: Market) -> dict[str, Any]:
    """What was read. Supplies and quantities are given where they are not all 1."""
    entries = {
        "format": FORMAT,
        "bidders": market.bidders,
        "items": market.items,
        "tick": market.tick,
        "unit": market.unit,
    }
    if set(market.supply) != {1}:
        entries["supply"] = market.supply
    if set(market.quantity) != {1}:
        entries["quantity"] = market.quantity
    if market.owners != market.bidders:
        entries["owners"] = market.owners
    return entries | {"distinct": True} if market.distinct else entries


def of_result(result: Result) -> dict[str, Any]:
    """Its figures, without its timing. Counts that can be of any length are text."""
    figures: dict[str, Any] = result.figures()
    for name in ("states", "arcs") if isinstance(result, Count) else ("paths",):
        if figures.get(name) is not None:
            figures[name] = amounts.text(figures[name])
    if figures.get("violation"):
        figures["violation"] = figures["violation"]._asdict()
    return figures


def of_search(result: Result, **more: object) -> dict[str, Any]:
    """The report of a command: the market, the figures, any `more`, and the timing."""
    return about(result.market) | of_result(result) | more | {"seconds": result.seconds}


def of_equilibrium(equilibrium: Equilibrium) -> dict[str, Any]:
    """The equilibrium. The allocation has each bidder's item by name or null, or their bundle."""
    market = equilibrium.market
    allocation: list[object]
    if has_quantities(market):
        allocation = [units_by_name(market, bundle) for bundle in equilibrium.bundles]
    else:
        allocation = [
            market.items[i] if isinstance(i, int) else None for i in equilibrium.allocation
        ]
    vickrey = {"vcg": equilibrium.vcg} if equilibrium.vcg else {}
    return {
        "p_min": equilibrium.p_min,
        "p_max": equilibrium.p_max,
        "welfare": equilibrium.welfare,
        "allocation": allocation,
        "surpluses": equilibrium.surpluses,
        **vickrey,
    }


def of_inequalities(market: Market, inequalities: Iterable[Inequality]) -> list[dict[str, Any]]:
    """Bounds on prices or on values, with the items by name."""
    items = market.items
    return [
        x._asdict() | {"item": items[x.item], "other": None if x.other is None else items[x.other]}
        for x in inequalities
    ]


def of_revealed(revealed: Revealed) -> dict[str, Any]:
    """What each bidder has given away. The counts can be of any length, and so are text."""
    return {
        "top": revealed.top,
        "total": revealed.total,
        "bits": revealed.bits,
        "possible": [*map(amounts.text, revealed.possible)],
        "bounds": [of_inequalities(revealed.market, bounds) for bounds in revealed.bounds],
    }


def of_ends(ends: Iterable[End], wrong: Fraction | None, gap: Gap | None) -> dict[str, Any]:
    """Where paths end, the chance of a `wrong` end, and how far the ends are from the goal."""

    def text(chance: Fraction | None) -> str | None:
        return None if chance is None else show_fraction(chance)

    listed = [{"prices": prices, "chance": text(chance)} for prices, chance in ends]
    return {"ends": listed, "chance_wrong": text(wrong), "gap": gap and gap._asdict()}


def of_rounds(rounds: Iterable[Round]) -> Iterator[dict[str, Any]]:
    """Each round's prices and the names of the items moved there, and any memory and label."""
    for now, later in pairwise(chain(rounds, [None])):
        assert now
        entry: dict[str, Any] = {"prices": now.state.prices}
        entry["set"] = item_names(now.state.market, now.items)
        if now.state.memory is not None:
            entry["memory"] = memory_as_json(now.state.memory)
        if later and later.state.label:
            entry["label"] = later.state.label
        yield entry


def memory_as_json(memory: object) -> object:
    """A tuple is a list, and a frozenset has a list under the key set."""

    def encoded(value: object) -> object:
        if isinstance(value, frozenset):
            return {"set": [*map(encoded, memories.in_order(value))]}
        return [*map(encoded, value)] if isinstance(value, tuple) else value

    return encoded(memories.plain(memory))


def memory_from_json(value: Any) -> Hashable:
    """The other way."""
    if isinstance(value, list):
        return tuple(map(memory_from_json, value))
    if isinstance(value, dict):
        return frozenset(map(memory_from_json, value["set"]))
    return memories.plain(value)


def of_path(path: Path) -> list[dict[str, Any]]:
    """All of them at once."""
    return list(of_rounds(path))


def of_sets(state: State, families: Mapping[str, Excerpt | None], limit: int) -> dict[str, Any]:
    """The demand, and at most `limit` sets of each family. A largest set stands by itself."""
    market = state.market
    entries: dict[str, Any] = {"prices": state.prices, "walrasian": state.is_walrasian}
    entries["demand"] = [item_names(market, wanted) for wanted in state.demand]
    if demands_bundles(market):
        entries["bundles"] = [
            [units_by_name(market, bundle) for bundle in islice(bundles, limit)]
            for bundles in bundles_by_bidder(state)
        ]
    for name, family in families.items():
        listed = None if family is None else [item_names(market, S) for S in family.sets[:limit]]
        entries[name] = listed[0] if listed and name.startswith("largest") else listed
    return entries


def of_why(state: State, S: Items) -> dict[str, Any]:
    """Whether a set is in excess demand or supply; if not, a subset that fails and its bidders."""
    market, (rise, fall) = state.market, (facts(state, S, way) for way in Direction)
    numbers = {"excess": state.excess(S), "slack": state.slack(S)} if has_quantities(market) else {}
    return numbers | {
        "set": item_names(market, S),
        "in_excess_demand": not rise.failing,
        "minimal_overdemanded": rise.minimal,
        "demanding_only": [market.bidders[b] for b in rise.bidders],
        "failing_subset": item_names(market, rise.failing),
        "failing_bidders": [market.bidders[b] for b in rise.its_bidders],
        "in_excess_supply": not fall.floor and not fall.failing,
        "minimal_in_excess_supply": fall.minimal,
        "at_reserve": item_names(market, fall.floor),
        "crowded_subset": item_names(market, fall.failing),
        "crowding_bidders": [market.bidders[b] for b in fall.its_bidders],
    }
