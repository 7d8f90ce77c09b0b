"""What checking claims found, as JSON objects and in words."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from typing import Any

from explorer.auction.memories import show_memory
from explorer.auction.notation import item_names, show_prices, show_set
from explorer.reading.documents import FORMAT
from explorer.reports.claim_details import as_json, as_text
from explorer.reports.json_objects import memory_as_json, of_path
from explorer.reports.market_files import market_document
from explorer.verify.campaigns.campaign import Oversize
from explorer.verify.campaigns.finding import Found
from explorer.verify.campaigns.report import Counterexample, Finding, Report


def _fields(result: Finding) -> dict[str, Any]:
    """Unlike `asdict`, it leaves the values as they are."""
    entries = {field.name: getattr(result, field.name) for field in fields(result)}
    if not result.not_applicable:
        del entries["not_applicable"]
    return entries


def of_campaign(report: Report) -> dict[str, Any]:
    """Each claim's finding, without the timing."""
    claims = {
        name: _fields(finding)
        | {"counterexample": _of_counterexample(finding.counterexample)}
        | of_oversize(finding.too_large_markets)
        for name, finding in report.claims.items()
    }
    head = {"format": FORMAT, "status": report.status, "stopped": report.stopped}
    head |= {"assumptions": report.assumptions, "target": report.target, "step": report.step}
    size = {"markets": report.markets} if report.profiles is None else {"profiles": report.profiles}
    return head | size | {"claims": claims}


def of_found(result: Found, files: Sequence[str | None]) -> dict[str, Any]:
    """Each market with the prices at which it happens, and the file that it was written to."""
    found = []
    for market, states, origin, file in zip(
        result.found, result.states, result.origins, files, strict=True
    ):
        prices, after, *_ = *(state.prices for state in states), None, None
        where = {"prices": prices, "after": after, "origin": origin, "file": file}
        found.append(market_document(market) | where)
    names = ("status", "stopped", "markets", "note", "too_large", "assumptions", "seconds")
    head = {"format": FORMAT} | {name: getattr(result, name) for name in names}
    return head | of_oversize(result.too_large_markets) | {"found": found}


def units(report: Report) -> list[str]:
    """What the counts of a report are counts of."""
    case = "A case is one test of a claim in which its premise held."
    if report.profiles is None:
        return [case]
    return [
        "A profile is a demand set for each bidder, together with the items priced above reserve.",
        f"{case} One case may settle several profiles.",
    ]


def of_fault(example: Counterexample) -> dict[str, Any]:
    """The prices, sets and auction at fault in a counterexample."""
    sets = {name: item_names(example.market, S) for name, S in example.sets.items()}
    rest = ("note", "origin", "rule", "step", "auction", "start")
    return {"prices": example.prices, "sets": sets} | {key: getattr(example, key) for key in rest}


def facts(example: Counterexample) -> list[tuple[str, str]]:
    """What is at fault in a counterexample, in words."""
    market = example.market
    rows = [("start", show_prices(example.start))] if example.needs_start else []
    if example.prices:
        rows.append(("prices", show_prices(example.prices)))
    if example.memory is not None:
        rows.append(("memory", show_memory(example.memory)))
    shown = {name: show_set(market, S) for name, S in example.sets.items()}
    shown |= {name: as_text(market, value) for name, value in example.details.items()}
    rows += shown.items()
    if example.path:
        rows.append(("path", as_text(market, example.path)))
    return [*rows, ("note", example.note)] if example.note else rows


def _of_counterexample(example: Counterexample | None) -> dict[str, Any] | None:
    if example is None:
        return None
    market = example.market
    details = {name: as_json(market, value) for name, value in example.details.items()}
    more: dict[str, object] = {"details": details, "path": example.path and of_path(example.path)}
    if example.memory is not None:
        more["memory"] = memory_as_json(example.memory)
    return market_document(market) | of_fault(example) | more


def of_oversize(markets: Iterable[Oversize]) -> dict[str, Any]:
    return {"too_large_markets": [market._asdict() for market in markets]}
