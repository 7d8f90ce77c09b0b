"""How the findings of study are printed."""

import textwrap
from collections import defaultdict
from collections.abc import Iterator

from explorer.auction.market import Market
from explorer.cli import views
from explorer.cli.campaign_findings import oversize_lines, some_markets
from explorer.cli.terminal import coloured, filled, say, say_assumed, table
from explorer.reports import study_results
from explorer.reports.labels import show_amounts
from explorer.runtime.wording import show_count
from explorer.verify.studies.comparing import TOO_LARGE_HINT
from explorer.verify.studies.study import Study, cause_of, method, printed_name
from explorer.verify.studies.worst_case import WorstCase

_SHOWN_VALUES = 150


def say_study(result: Study, words: str, names: list[str], first_wrong: str | None) -> None:
    """The means by size and rule, or by auction and distance. `first_wrong` shows that market."""
    means = f"Means over the markets, with {result.step} steps. Standard errors are in brackets."
    say(words, means, *method(result), *study_results.units(result))
    if result.means:
        say("", table(result.table, result.sides))
    if result.paired:
        pairs = study_results.of_pairs(result)
        say("", *map(filled, pairs.notes), "", table([pairs.head, *pairs.body()], pairs.sides))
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
    if lines_to_repeat := list(_to_repeat(result, first_wrong)):
        say(*lines_to_repeat, "")
    say_assumed(result.assumptions)
    summary = [show_count(result.markets, "market")]
    if result.too_large:
        summary[0] += f", of which {result.too_large:,} too large and left out"
    summary += [*filter(None, [result.stopped]), *_wrong_ends(result, names)]
    if result.status == "verified" and not result._details.of_graphs:
        summary.append("each run ends at p^min, and no other path was tried")
    say(f"{coloured(result.status)}: {'; '.join(summary)}")


def _to_repeat(result: Study, first_wrong: str | None) -> Iterator[str]:
    """How to see the first violation again."""
    if first_wrong:
        yield f"The first market that goes wrong: {first_wrong}"
    if result.violations and (seed := result.violations[0].seed) is not None:
        choice = "" if result.runs == 1 else " --choose random"
        yield f"To repeat the first run that goes wrong, give explorer run{choice} --seed {seed}"


def _wrong_ends(result: Study, names: list[str]) -> Iterator[str]:
    markets = defaultdict(list)
    for end in result.violations:
        markets[cause_of(end)].append(end.market)
    for (rule, auction), numbers in markets.items():
        where = some_markets(numbers, names)
        if (count := result._details.wrong[rule, auction]) > 1:
            where += f" ({show_count(count, 'market')} in all)"
        if rule is None:
            yield f"the {auction} auction starts on the wrong side of p^min in {where}"
            continue
        under = f"rule {printed_name(result, rule)}"
        if auction != "ascending":
            under += f" in the {auction} auction"
        yield f"under {under}, some path does not end at p^min in {where}"


def say_worst(worst: WorstCase, words: str) -> None:
    """The market with the most, and whether that is the maximum."""
    way = "" if worst.auction == "ascending" else f"{worst.auction}, "
    say(words, f"{way}rule {worst._printed}, {worst.step} steps", "")
    if worst.market is not None and worst.value is not None:
        kind = "the maximum" if worst.coverage == "all" else "the most found"
        value = views.count(worst.value) if isinstance(worst.value, int) else str(worst.value)
        measured = study_results.what_was_measured(worst)
        say(f"{measured}: {value} ({kind})", *_values(worst.market), "")
    say(filled(worst.summary))
    if worst.too_large:
        say(filled(f"too large: {show_count(worst.too_large, 'market')} ({worst.limit})"))
    say_assumed(worst.assumptions)
    if worst.counterexample:
        say("", f"Here a path does not end at p^min: {values_flag(worst.counterexample)}")
    summary = [*filter(None, [worst.stopped])]
    if worst.counterexample:
        start = "the start is on the wrong side of p^min in some markets"
        summary.append(start if worst.wrong_side else f"rule {worst._printed} goes wrong")
    elif worst.status == "verified":
        summary.append(f"each {'run' if worst.runs else 'path'} that was tried ends at p^min")
    say("", f"{coloured(worst.status)}: {'; '.join(summary) or 'some markets were too large'}")


def values_flag(market: Market) -> str:
    """The option that gives a command this market, if it has no reservation prices."""
    return f'--values "{"; ".join(" ".join(show_amounts(row)) for row in market.values)}"'


def _values(market: Market) -> list[str]:
    """The table, unless it is too large to take in."""
    if len(market.bidders) * len(market.items) > _SHOWN_VALUES:
        return []
    rows = table(map(show_amounts, market.values), ">" * len(market.items))
    return ["in the market with these values, a row for each bidder:", textwrap.indent(rows, "  ")]
