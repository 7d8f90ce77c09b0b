"""How the findings of verify are printed."""

import textwrap
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any

from explorer.auction.market import Market, has_quantities
from explorer.auction.notation import show_prices
from explorer.cli import views
from explorer.cli.terminal import coloured, filled, say, say_assumed, say_json, table, verdict
from explorer.reading import documents
from explorer.reports import campaign_results
from explorer.reports.labels import are_numbered, show_amounts
from explorer.runtime.wording import plural, show_count
from explorer.verify.campaigns.campaign import Oversize
from explorer.verify.campaigns.report import NOT_APPLICABLE, Counterexample, Finding, Report
from explorer.verify.checking.case import Coverage
from explorer.verify.claims.catalogue import CLAIMS, GROUPS, RULE_CLAIM

_NAMED = 5
"""So many of the markets that met one limit are named."""

_HEADINGS = {
    "numbered": "the paper's theorems, corollary and lemmas",
    "unnumbered": "what else the paper says or uses",
    "beyond": "true beyond the paper",
    "anywhere": "other starts, and falling prices; run by default only with --auction or --start",
    "lattice": "p^max, all Walrasian prices and Vickrey payments; run by default with --target max",
    "auctions": "greedy, min-max and increments; run by default only with that --auction",
    "false": "plausible and false; run only when asked for",
}


def say_claims(as_json: bool) -> None:
    """The built-in claims in words."""
    if as_json:
        claims = {
            name: {"group": group, "statement": claim.statement}
            for group, members in GROUPS.items()
            for name, claim in members.items()
        }
        say_json({"format": documents.FORMAT, "claims": claims})
        return
    for group, members in GROUPS.items():
        say(f"{group}: {_HEADINGS[group]}")
        for name, claim in members.items():
            text = f"  {name:<27} {claim.statement}"
            say(textwrap.fill(text, 100, subsequent_indent=" " * 30))
        say("")


def say_report(result: Report, document: dict[str, Any], size: str, names: list[str]) -> None:
    """A line for each claim, then what the passes cover, then each counterexample."""
    noun = "market" if result.profiles is None else "profile"
    rows = [("claim", "status", "checked", "result")]
    for name, finding in result.claims.items():
        sampled = finding.status == "verified" and finding.coverage == "sampled"
        status = "sampled" if sampled else coloured(finding.status)
        rows.append((name, status, show_count(finding.checked, "case"), _result(finding, noun)))
    say(table(rows, "  >"), "", *map(filled, campaign_results.units(result)))
    notes = [f"{name}: {finding.note}" for name, finding in result.claims.items() if finding.note]
    lines = [*_covered(result, size), *_too_large(result, names), *notes]
    if lines or result.assumptions:
        say("", *map(filled, lines))
        say_assumed(result.assumptions)
    for name, finding in result.claims.items():
        if example := finding.counterexample:
            is_market = result.profiles is None
            origin = some_markets([example.origin], names) if is_market else "a profile"
            say("", f"Counterexample to {name}, shrunk from {origin}:")
            replay = document["claims"][name]["counterexample"]["replay"]
            say(textwrap.indent(_counterexample(example, replay), "  "))
    summary = f"{result.size} in {result.seconds:.1f} seconds"
    if result.status == "violated":  # or it would read as the number that failed
        summary = f"found in a check of {summary}"
    if result.stopped:
        summary += f"; {result.stopped}"
    elif result.status == "incomplete":
        summary += "".join(f"; {why}: {', '.join(x)}" for why, x in _unsettled(result).items())
    elif result.status == "verified" and (k := sum(row[1] == "sampled" for row in rows)):
        summary += f"; {show_count(k, 'claim')} only on a sample"
    boxed = sum(finding.coverage == Coverage.BOX for finding in result.claims.values())
    if result.status == "verified" and boxed:
        summary += f"; {show_count(boxed, 'claim')} only for {result.box}"
    if result.status == "verified" and (k := sum(row[1] == NOT_APPLICABLE for row in rows)):
        summary += f"; {show_count(k, 'claim')} not applicable"
    say("", verdict(result.status, summary, result.step))


def _covered(result: Report, size: str) -> Iterator[str]:
    groups = defaultdict(list)
    for name, finding in result.claims.items():
        if finding.sample_of and finding.held and not finding.violated:
            groups[f"no counterexample in a sample of {finding.sample}"].append(name)
        elif result.profiles is None or finding.status != "verified":
            continue
        elif name == RULE_CLAIM:
            words = f"proved for every market of this size, {size}, whatever the values"
            groups[words].append(name)
        else:
            where = "in each round" if name in result.of_rounds else "at each price vector"
            own = "" if name in CLAIMS else f", {where} and in every order of bidders and items"
            groups[f"proved for all markets of {size}, whatever the values{own}"].append(name)
    return (f"{words}: {', '.join(claims)}" for words, claims in groups.items())


def _too_large(result: Report, names: list[str]) -> Iterator[str]:
    groups = defaultdict(list)
    for name, finding in result.claims.items():
        for line in oversize_lines(finding.too_large_markets, finding.too_large, names):
            groups[line].append(name)
    return (f"too large for {', '.join(claims)}: {line}" for line, claims in groups.items())


def oversize_lines(markets: Iterable[Oversize], count: int, names: list[str]) -> Iterator[str]:
    """The first markets that met each limit."""
    groups, listed = defaultdict(list), {market for market, _, _ in markets}
    for market, rule, limit in markets:
        why = f"under rule {rule}, {limit}" if rule else limit
        groups[why].append(market)
    for why, group in groups.items():
        yield f"{some_markets(group, names, has_more=len(listed) < count)} ({why})"


def some_markets(numbers: list[int], names: list[str], *, has_more: bool = False) -> str:
    """The first of these markets, by name if the user named them."""
    noun = "" if names else f"{plural('market', len(numbers))} "
    shown = (names[k] if names else str(k) for k in numbers[:_NAMED])
    more = " and others" if len(numbers) > _NAMED or has_more else ""
    return f"{noun}{', '.join(shown)}{more}"


def _unsettled(result: Report) -> dict[str, list[str]]:
    groups = defaultdict(list)
    for name, finding in result.claims.items():
        if finding.status == "incomplete":
            why = "only sampled" if finding.checked else "never tested, as the premise never held"
            if finding.note and not finding.sample_of:
                why = "not settled"
            groups["a market was too large for" if finding.too_large else why].append(name)
        elif finding.status == NOT_APPLICABLE:
            groups["not applicable"].append(name)
    return groups


def _result(finding: Finding, noun: str) -> str:
    """In how many markets, or profiles, the claim had each outcome."""
    counts = {
        "fails in": finding.violated,
        "holds in": finding.held,
        "premise never held in": finding.unexercised,
        "met a limit in": finding.too_large,
        "does not apply to": finding.not_applicable,
    }
    parts: list[str] = []
    for words, count in counts.items():
        if count:
            parts.append(f"{words} {count:,}" if parts else f"{words} {show_count(count, noun)}")
    return ", ".join(parts)


def _counterexample(example: Counterexample, replay: str | None) -> str:
    rows = [*market_rows(example.market), *campaign_results.facts(example)]
    return table([*rows, ("replay", replay)] if replay else rows)


def market_rows(market: Market) -> list[tuple[str, str]]:
    """A small market as lines of a table of facts, each with its label."""
    if has_quantities(market):
        lines = views.market_table(market).split("\n")
        rows = [("market" if k == 0 else "", line) for k, line in enumerate(lines)]
        if market.distinct:
            rows.append(("", "each bidder wants different items"))
    else:
        values = [show_amounts(row, "-inf") for row in market.values]
        labels = [views.money_label(market, "values"), *[""] * (len(values) - 1)]
        if not are_numbered(market.items):
            labels, values = ["items", *labels], [[*market.items], *values]
        lines = table(values, ">" * len(market.items)).split("\n")
        rows = [*zip(labels, lines, strict=True)]
        if any(market.reserve):
            rows.append(("reserve", show_prices(market.reserve)))
    return rows
