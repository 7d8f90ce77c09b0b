"""Results as JSON objects: what `--json` prints, and what saved files start with."""

from typing import Any

from explorer.auction import amounts
from explorer.auction.demand import Items
from explorer.auction.equilibrium import Equilibrium
from explorer.auction.market import Market
from explorer.auction.notation import item_names
from explorer.auction.rules import Path
from explorer.auction.state import State
from explorer.auction.survey import explain
from explorer.formats.documents import FORMAT, market_document
from explorer.search.exploration import Exploration
from explorer.search.proof import Proof
from explorer.verify.report import Counterexample, Report


def about(market: Market) -> dict[str, Any]:
    """What was read."""
    return {
        "format": FORMAT,
        "bidders": market.bidders,
        "items": market.items,
        "tick": market.tick,
        "unit": market.unit,
    }


def of_exploration(result: Exploration) -> dict[str, Any]:
    """The figures of an exploration, without its timing."""
    keys = ("status", "stopped", "rule", "step", "states", "arcs", "sinks", "p_min")
    return {key: getattr(result, key) for key in (*keys, "shortest", "longest")} | {
        "paths": None if result.paths is None else amounts.text(result.paths)
    }


def of_proof(proof: Proof) -> dict[str, Any]:
    """The figures of a proof, without its timing."""
    keys = ("status", "stopped", "rule", "cells", "arcs", "p_min")
    violation = proof.violation and proof.violation._asdict()
    return {key: getattr(proof, key) for key in keys} | {"violation": violation}


def of_equilibrium(equilibrium: Equilibrium) -> dict[str, Any]:
    """The equilibrium. The allocation has each bidder's item by name, or null."""
    items = equilibrium.market.items
    return {
        "p_min": equilibrium.p_min,
        "welfare": equilibrium.welfare,
        "allocation": [None if i is None else items[i] for i in equilibrium.allocation],
        "surpluses": equilibrium.surpluses,
    }


def of_path(path: Path) -> list[dict[str, Any]]:
    """Each round's prices, and the names of the items raised there."""
    return [{"prices": state.prices, "set": item_names(state.market, S)} for state, S in path]


def of_why(state: State, S: Items) -> dict[str, Any]:
    """Whether a set is in excess demand, and if not, the subset that fails and its bidders."""
    market, (only, T, backers, minimal) = state.market, explain(state, S)
    return {
        "set": item_names(market, S),
        "in_excess_demand": not T,
        "minimal_overdemanded": minimal,
        "demanding_only": [market.bidders[b] for b in sorted(only)],
        "failing_subset": item_names(market, T),
        "failing_bidders": [market.bidders[b] for b in sorted(backers)],
    }


def of_campaign(report: Report) -> dict[str, Any]:
    """Each claim's finding, without the timing."""
    claims = {
        name: vars(finding) | {"counterexample": _of_counterexample(finding.counterexample)}
        for name, finding in report.claims.items()
    }
    head = {"format": FORMAT, "status": report.status, "stopped": report.stopped}
    return head | {"markets": report.markets, "claims": claims}


def of_fault(example: Counterexample) -> dict[str, Any]:
    """The prices and sets at fault in a counterexample."""
    sets = {name: item_names(example.market, S) for name, S in example.sets.items()}
    return {"prices": example.prices, "sets": sets, "note": example.note, "origin": example.origin}


def _of_counterexample(example: Counterexample | None) -> dict[str, Any] | None:
    return market_document(example.market) | of_fault(example) if example else None
