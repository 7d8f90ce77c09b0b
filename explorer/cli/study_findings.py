"""How the findings of study are printed."""

from collections import defaultdict
from collections.abc import Iterator

from explorer.auction.market import Market
from explorer.cli.campaign_findings import oversize_lines, some_markets
from explorer.cli.terminal import filled, say, say_assumed, table, verdict
from explorer.reports import study_results
from explorer.reports.labels import show_amounts
from explorer.runtime.wording import show_count
from explorer.verify.studies.comparing import TOO_LARGE_HINT
from explorer.verify.studies.study import Study, cause_of, culprit, method, printed_name, with_steps
from explorer.verify.studies.worst_case import WorstCase


def say_study(result: Study, words: str, names: list[str], first_wrong: str | None) -> None:
    """The means by size and rule, or by auction and distance. `first_wrong` shows that market."""
    means = (
        f"Means over the markets{with_steps(result, ', with')}. Standard errors are in brackets."
    )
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
    if result.of_graphs and (result.too_large or (result.stopped and not result.markets)):
        notes.append(f"For markets this large, {TOO_LARGE_HINT}.")
    if notes:
        say(*map(filled, notes), "")
    if lines_to_repeat := list(_to_repeat(result, first_wrong)):
        say(*lines_to_repeat, "")
    say_assumed(result.assumptions)
    summary = [show_count(result.markets, "market")]
    if result.too_large:
        summary[0] += f", of which {result.too_large:,} too large and left out"
    if result.endless:
        summary[0] += f", {result.endless:,} left out as a path never ends"
    summary += [*filter(None, [result.stopped]), *_wrong_ends(result, names)]
    if result.status == "verified" and not result.of_graphs:
        summary.append(f"each run ends {_goals(result)}, and no other path was tried")
    elif result.status == "verified":
        summary.append(f"every path ends {_goals(result)}")
    say(verdict(result.status, "; ".join(summary), result.step))


def _goals(result: Study) -> str:
    """The target, or that of each auction."""
    first, *others = set(result.goals.values())
    each = (f"{goal} in {auction}" for auction, goal in result.goals.items())
    return ", and ".join(each) if others else first


def _to_repeat(result: Study, first_wrong: str | None) -> Iterator[str]:
    """How to see the first violation again."""
    if first_wrong:
        yield f"The first market that goes wrong: {first_wrong}"
    if result.violations and (seed := result.violations[0].seed) is not None:
        choice = "" if result.runs == 1 else " --choose random"
        yield f"To repeat the first run that goes wrong, give explorer run{choice} --seed {seed}"
        yield "and the same rule, auction and target."


def _wrong_ends(result: Study, names: list[str]) -> Iterator[str]:
    markets = defaultdict(list)
    for end in result.violations:
        markets[cause_of(end)].append(end.market)
    for (rule, auction), numbers in markets.items():
        where = some_markets(numbers, names)
        if (count := result.wrong[rule, auction]) > 1:
            where += f" ({show_count(count, 'market')} in all)"
        if rule is None:
            yield f"the {auction} auction starts on the wrong side of {result.extreme} in {where}"
            continue
        under, goal = culprit(result, rule, auction), result.goals[auction]
        yield f"under {under}, some path does not end {goal} in {where}"


def is_whole(result: Study | WorstCase) -> bool:
    """Whether no limit has cut it short, or left a market out."""
    return not result.stopped and not result.too_large


def values_flag(market: Market) -> str:
    """The option that gives a command this market, if it has no reservation prices."""
    return f'--values "{"; ".join(" ".join(show_amounts(row)) for row in market.values)}"'
