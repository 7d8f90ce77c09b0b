"""Results as JSON objects: what `--json` prints, and what saved files start with."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import islice, pairwise
from typing import TYPE_CHECKING, Any

from explorer.auction import amounts
from explorer.auction.auction import Auction
from explorer.auction.demand import Items
from explorer.auction.equilibrium import Equilibrium
from explorer.auction.excerpts import Excerpt
from explorer.auction.market import Market, Prices, has_quantities
from explorer.auction.notation import item_names
from explorer.auction.path import Path
from explorer.auction.state import State
from explorer.auction.steps import moved_between
from explorer.reading.documents import FORMAT
from explorer.reports.demand_text import bundles_by_bidder, demands_bundles, units_by_name
from explorer.reports.explanations import explain, explain_fall
from explorer.search.cells.count import CountResult
from explorer.search.cells.proof import ProofResult
from explorer.search.sweep.exploration import SweepResult

if TYPE_CHECKING:  # most commands make no run, and need not load that code
    from explorer.search.runs.run import RunResult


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


def of_exploration(swept: SweepResult) -> dict[str, Any]:
    """The figures of an exploration, without its timing."""
    auction = swept.auction
    return _of_search(swept) | {
        "step": auction.step.value,
        "states": swept.states,
        "arcs": swept.arcs,
        "sinks": tuple(map(auction.amounts, swept.sinks)),
        "p_min": auction.amounts(auction.target),
        "shortest": swept.shortest,
        "longest": swept.longest,
        "paths": None if swept.paths is None else amounts.text(swept.paths),
    }


def of_proof(proof: ProofResult) -> dict[str, Any]:
    """The figures of a proof, without its timing."""
    return _of_search(proof) | {
        "cells": proof.cells,
        "arcs": proof.arcs,
        "p_min": proof.auction.amounts(proof.auction.target),
        "violation": proof.violation and proof.violation._asdict(),
    }


def of_count(counted: CountResult) -> dict[str, Any]:
    """The figures of a count, without its timing."""
    auction, stop = counted.auction, counted.stop
    head = {"status": "incomplete" if stop else "complete", "stopped": stop and str(stop)}
    figures = {
        "states": None if counted.states is None else amounts.text(counted.states),
        "arcs": None if counted.arcs is None else amounts.text(counted.arcs),
        "shortest": counted.shortest,
        "cells": counted.cells,
        "p_min": auction.amounts(auction.target),
    }
    return head | of_auction(auction) | figures


def of_run(result: "RunResult") -> dict[str, Any]:
    """The figures of a run, without its path and its timing."""
    auction, stop = result.auction, result.stop
    head = {"status": result.status.value, "stopped": stop and str(stop)}
    figures = {
        "step": auction.step.value,
        "rounds": result.rounds,
        "end": auction.amounts(result.end),
        "p_min": auction.amounts(auction.target),
    }
    return head | of_auction(auction) | figures


def _of_search(result: SweepResult | ProofResult) -> dict[str, Any]:
    stopped = result.stop and str(result.stop)
    head = {"status": result.status.value, "stopped": stopped, "assumptions": result.assumptions}
    return head | of_auction(result.auction)


def of_auction(auction: Auction) -> dict[str, Any]:
    """The rule, the auction's name and its start."""
    start = auction.amounts(auction.start)
    return {"rule": auction.rule.name, "auction": str(auction.directions), "start": start}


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
    return {
        "p_min": equilibrium.p_min,
        "welfare": equilibrium.welfare,
        "allocation": allocation,
        "surpluses": equilibrium.surpluses,
    }


def of_path(path: Path) -> list[dict[str, Any]]:
    """Each round's prices, and the names of the items raised there."""
    return [{"prices": state.prices, "set": item_names(state.market, S)} for state, S in path]


def of_route(auction: Auction, route: Iterable[Prices]) -> Iterator[dict[str, Any]]:
    """The same for a path that may be long, a round at a time."""
    last = auction.start
    for p, last in pairwise(route):
        yield {
            "prices": auction.amounts(p),
            "set": item_names(auction.market, moved_between(p, last)),
        }
    yield {"prices": auction.amounts(last), "set": []}


def of_sets(state: State, families: Mapping[str, Excerpt | None], limit: int) -> dict[str, Any]:
    """The demand, and at most `limit` sets of each family. A largest set stands by itself."""
    market = state.market
    entries: dict[str, Any] = {"prices": state.prices}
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
    fall = explain_fall(state, S)
    market, (only, T, backers, minimal) = state.market, explain(state, S)
    numbers = {"excess": state.excess(S), "slack": state.slack(S)} if has_quantities(market) else {}
    return numbers | {
        "set": item_names(market, S),
        "in_excess_demand": not T,
        "minimal_overdemanded": minimal,
        "demanding_only": [market.bidders[b] for b in sorted(only)],
        "failing_subset": item_names(market, T),
        "failing_bidders": [market.bidders[b] for b in sorted(backers)],
        "in_excess_supply": not fall.floor and not fall.crowded,
        "minimal_in_excess_supply": fall.minimal,
        "at_reserve": item_names(market, fall.floor),
        "crowded_subset": item_names(market, fall.crowded),
        "crowding_bidders": [market.bidders[b] for b in sorted(fall.crowd)],
    }
