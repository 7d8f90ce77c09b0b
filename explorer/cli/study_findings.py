"""How the findings of study are printed."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator

from explorer.auction.market import Market
from explorer.cli.campaign_findings import oversize_lines, some_markets
from explorer.cli.terminal import coloured, filled, say, say_assumed, table
from explorer.cli.views import count
from explorer.reports import study_results
from explorer.reports.labels import show_amounts
from explorer.runtime.wording import show_count
from explorer.verify.studies.comparing import TOO_LARGE_HINT
from explorer.verify.studies.study import Study, method, printed_name, sides_of
from explorer.verify.studies.worst_case import WorstCase

_SHOWN_VALUES = 150
_OF_PATHS = {
    "shortest": "rounds on the shortest path",
    "longest": "rounds on the longest path",
    "expected": "expected rounds",
}


def say_study(result: Study, words: str, names: list[str], first_wrong: str | None) -> None:
    """The means by size and rule, or by auction and distance. `first_wrong` shows that market."""
    say(words, f"means with {result.step} steps, and standard errors in brackets", *method(result))
    if result.means:
        say("", table(result.table, result.sides))
    if result.paired:
        lines = study_results.paired_lines(result)
        say("", filled(study_results.paired_caption(result)), "", table(lines, sides_of(lines[0])))
    say("")
    oversize = [
        x._replace(rule=printed_name(result, x.rule or "")) for x in result.too_large_markets
    ]
    too_large = oversize_lines(oversize, result.too_large, names)
    notes = [f"too large: {line}" for line in too_large]
    if result._details.of_graphs and (result.too_large or (result.stopped and not result.markets)):
        notes.append(f"For markets this large, {TOO_LARGE_HINT}.")
    if notes:
        say(*map(filled, notes), "")
    if first_wrong:
        say(f"The first market that goes wrong: {first_wrong}", "")
    say_assumed(result.assumptions)
    summary = [show_count(result.markets, "market")]
    if result.too_large:
        summary[0] += f", of which {result.too_large:,} too large and left out"
    summary += [*filter(None, [result.stopped]), *_wrong_ends(result, names)]
    if result.status == "verified" and not result._details.of_graphs:
        summary.append("each run ends at p^min, and no other path was tried")
    say(filled(f"{coloured(result.status)}: {'; '.join(summary)}"))


def _wrong_ends(result: Study, names: list[str]) -> Iterator[str]:
    markets = defaultdict(list)
    for market, rule, auction in result.violations:
        markets[rule, auction].append(market)
    for (rule, auction), numbers in markets.items():
        under = f"rule {printed_name(result, rule)}"
        if auction != "ascending":
            under += f" in the {auction} auction"
        where = some_markets(numbers, names)
        if (wrong := result._details.wrong[rule, auction]) > 1:
            where += f", {wrong:,} in all"
        yield f"under {under}, some path does not end at p^min in {where}"


def say_worst(worst: WorstCase, words: str) -> None:
    """The market with the most, and whether that is the maximum."""
    way = "" if worst.auction == "ascending" else f"{worst.auction}, "
    say(words, f"{way}rule {worst.rule}, {worst.step} steps", "")
    if worst.market is not None and worst.value is not None:
        kind = "maximum" if worst.coverage == "all" else "most found"
        value = count(worst.value) if isinstance(worst.value, int) else str(worst.value)
        say(f"{kind}: {value} {_measured(worst)}", *_values(worst.market), "")
    say(filled(worst.summary))
    if worst.too_large:
        say(filled(f"too large: {show_count(worst.too_large, 'market')} ({worst.limit})"))
    say_assumed(worst.assumptions)
    if worst.counterexample:
        say("", "Here a path does not end at p^min:", *_values(worst.counterexample))
    summary = [*filter(None, [worst.stopped])]
    if worst.counterexample:
        summary.append(f"rule {worst.rule} goes wrong")
    elif worst.status == "verified":
        summary.append(f"each {'run' if worst.runs else 'path'} that was tried ends at p^min")
    say("", f"{coloured(worst.status)}: {'; '.join(summary) or 'some markets were too large'}")


def _measured(worst: WorstCase) -> str:
    words = _OF_PATHS.get(worst.measure, worst.measure)
    if worst.runs == 1:
        return f"{words}, in the run that takes the first sets"
    return f"{words}, as the mean of {worst.runs:,} runs" if worst.runs else words


def _values(market: Market) -> list[str]:
    """The table, unless it is too large to take in."""
    if len(market.bidders) * len(market.items) > _SHOWN_VALUES:
        return []
    rows = table(map(show_amounts, market.values), ">" * len(market.items))
    return [textwrap.indent(rows, "  ")]
