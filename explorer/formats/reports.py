"""Results as JSON objects: what `--json` prints, and what saved files start with."""

from typing import Any

from explorer.auction import amounts
from explorer.auction.equilibrium import Equilibrium
from explorer.auction.market import Market
from explorer.auction.notation import item_names
from explorer.auction.rules import Path
from explorer.formats.documents import FORMAT
from explorer.search.exploration import Exploration
from explorer.search.proof import Proof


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
