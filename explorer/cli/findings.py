"""How the findings of campaigns are printed and kept."""

import hashlib
import re
import shlex
import textwrap
from pathlib import Path
from typing import Any

from explorer import files
from explorer.auction import amounts
from explorer.auction.notation import show_amounts, show_count, show_prices, show_set
from explorer.cli.terminal import coloured, say, say_json, table
from explorer.errors import ExplorerError, log
from explorer.formats import documents, reports
from explorer.verify.catalogue import GROUPS
from explorer.verify.claim import statement
from explorer.verify.report import MAX_STATES, Counterexample, Finding, Report
from explorer.verify.study import MEASURES, Study

_HEADINGS = {
    "numbered": "the paper's theorems, corollary and lemmas",
    "unnumbered": "what else the paper says or uses",
    "beyond": "true beyond the paper, as far as we know",
    "false": "plausible and false; run only when asked for",
}


def say_claims(as_json: bool) -> None:
    """The built-in claims in words."""
    if as_json:
        claims = {
            name: {"group": group, "statement": statement(predicate)}
            for group, members in GROUPS.items()
            for name, predicate in members.items()
        }
        say_json({"format": documents.FORMAT, "claims": claims})
        return
    for group, members in GROUPS.items():
        say(f"{group}: {_HEADINGS[group]}")
        for name, predicate in members.items():
            text = f"  {name:<27} {statement(predicate)}"
            say(textwrap.fill(text, 100, subsequent_indent=" " * 30))
        say("")


def keep(claim: str, example: Counterexample, how: dict[str, Any]) -> dict[str, str | None]:
    """Save a counterexample. Return its file, and the command that replays it."""
    text = documents.market_toml(example.market, {"claim": claim} | reports.of_fault(example))
    stem = re.sub(r"[^\w-]", "_", claim.rpartition(":")[2])
    digest = hashlib.sha256(text.encode()).hexdigest()[:6]
    file = str(Path(how["out"] or "counterexamples", f"{stem}-{digest}.toml"))
    command = ["explorer", "verify", file, "--claim", claim, *["--cells"] * how["cells"]]
    for key, default in {"rule": "ed", "step": "unit", "max_states": MAX_STATES}.items():
        command += [f"--{key.replace('_', '-')}", str(how[key])] * (how[key] != default)
    try:
        files.write(file, text)
    except ExplorerError as error:
        log.warning("The counterexample is not saved: %s.", error)
        return {"file": None, "replay": None}
    return {"file": file, "replay": shlex.join(command)}


def say_report(result: Report, document: dict[str, Any]) -> None:
    """A line for each claim, then each counterexample."""
    rows = [("claim", "status", "premise held", "")]
    for name, finding in result.claims.items():
        rows.append((name, coloured(finding.status), f"{finding.checked:,}", _markets(finding)))
    say(table(rows, "  >"))
    for name, finding in result.claims.items():
        if finding.counterexample:
            say(
                "", f"Counterexample to {name}, shrunk from market {finding.counterexample.origin}:"
            )
            replay = document["claims"][name]["counterexample"]["replay"]
            say(textwrap.indent(_counterexample(finding.counterexample, replay), "  "))
    summary = f"{show_count(result.markets, 'market')} in {result.seconds:.1f} seconds"
    if result.stopped:
        summary += f"; {result.stopped}"
    elif result.status == "incomplete":
        unsettled = [name for name, f in result.claims.items() if f.status == "incomplete"]
        summary += f"; never exercised, or left out on a market too large: {', '.join(unsettled)}"
    say("", f"{coloured(result.status)}: {summary}")


def _markets(finding: Finding) -> str:
    counts = {
        "fails on": finding.violated,
        "holds on": finding.held,
        "premise never held on": finding.unexercised,
        "too large:": finding.too_large,
    }
    parts = [f"{words} {count:,}" for words, count in counts.items() if count]
    never = not finding.checked and finding.unexercised
    return "never exercised; " * bool(never) + ", ".join(parts)


def _counterexample(example: Counterexample, replay: str | None) -> str:
    market = example.market
    values = [show_amounts(row, "-inf") for row in market.values]
    lines = table(values, ">" * len(market.items)).split("\n")
    rows = [("values" * (b == 0), line) for b, line in enumerate(lines)]
    rows += [("reserve", show_prices(market.reserve))] * any(market.reserve)
    rows += [("prices", show_prices(example.prices))] if example.prices else []
    rows += [(name, show_set(market, S)) for name, S in example.sets.items()]
    rows += [(key, text) for key, text in (("note", example.note), ("replay", replay)) if text]
    return table(rows)


def say_study(result: Study, words: str) -> None:
    """The means by size and rule."""

    def short(mean: amounts.Amount) -> str:
        return f"{mean:,.2f}" if mean < 10**7 else f"{mean:.2e}"

    rows: list[tuple[str, ...]] = [("bidders", "items", "rule", "markets", *MEASURES)]
    rows += [(*map(str, row[:4]), *map(short, row[4:])) for row in result.means]
    say(words, f"means with {result.step} steps", "", table(rows, ">> >>>>>>"), "")
    summary = show_count(result.markets, "market")
    summary += f", of which {result.too_large:,} too large and left out" * bool(result.too_large)
    summary += f"; {result.stopped}" if result.stopped else ""
    summary += "; some path does not end at p^min" * (result.status == "violated")
    say(f"{coloured(result.status)}: {summary}")
