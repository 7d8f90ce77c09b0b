"""Compare rules over many markets: states, paths and rounds."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from explorer import files
from explorer.auction import amounts
from explorer.auction.market import Market
from explorer.auction.rules import Rule, RuleLike, find_rule
from explorer.auction.steps import STEPS
from explorer.errors import ExplorerError, require_choice, require_whole
from explorer.search.exploration import INCOMPLETE, VIOLATED, explore, graph_of, verdict
from explorer.search.graph import Graph
from explorer.verify.batches import Record
from explorer.verify.campaign import Campaign, Markets, Source

RULES = ("mod", "largest", "ed")
MAX_STATES = 100_000
MEASURES = ("states", "paths", "shortest", "longest", "expected")
COLUMNS = ("market", "bidders", "items", "rule", "step", "status", *MEASURES)
_PLACE = Decimal("1e-6")


class Means(NamedTuple):
    """One rule's means over the markets of one size, to six places."""

    bidders: int
    items: int
    rule: str
    markets: int
    states: amounts.Amount
    paths: amounts.Amount
    shortest: amounts.Amount
    longest: amounts.Amount
    expected: amounts.Amount


@dataclass(frozen=True)
class Study:
    """What `compare_rules` found."""

    status: str
    markets: int
    too_large: int
    """Markets that some rule did not finish. They are in no rule's means."""
    step: str
    means: tuple[Means, ...]
    stopped: str | None


def compare_rules(
    markets: Markets,
    rules: RuleLike | Iterable[RuleLike] = RULES,
    *,
    step: str = "long",
    max_states: int = MAX_STATES,
    jobs: int | None = None,
    out: files.PathLike | None = None,
    scheduler: str | None = None,
    each_row: Callable[[dict[str, Any]], object] | None = None,
) -> Study:
    """Explore every market under every rule. `each_row` gets the rows of the tidy table.

    `expected` is the mean number of rounds if each round picks one of the rule's sets uniformly.
    """
    require_choice("step", step, STEPS)
    require_whole("max_states", max_states)
    found: dict[str, Rule] = {}
    for rule in map(
        find_rule, rules if isinstance(rules, Iterable) and not isinstance(rules, str) else [rules]
    ):
        if found.setdefault(rule.name, rule) != rule:
            raise ExplorerError(f"two rules are named {rule.name}")
    if not found:
        raise ExplorerError("a study needs a rule")
    sums: dict[tuple[int, int, str], defaultdict[str, Fraction]] = {}
    seen = Counter[str]()

    def take(record: Record) -> None:
        size = {key: record[key] for key in COLUMNS[:3]}
        rows = [size | {"rule": name, "step": step} | record["rules"][name] for name in found]
        seen.update({row["status"] for row in rows})
        finished = all(row["expected"] is not None for row in rows)
        seen["too_large"] += not finished
        for row in rows:
            if finished:
                key = row["bidders"], row["items"], row["rule"]
                total = sums.setdefault(key, defaultdict(Fraction))
                total["markets"] += 1
                for measure in MEASURES:
                    total[measure] += Fraction(Decimal(row[measure]))
            if each_row:
                each_row(row)

    campaign = Campaign(Source(markets), jobs, out, scheduler)
    identities = {name: rule.identity for name, rule in found.items()}
    settings = {"kind": "study", "rules": identities, "step": step, "max_states": max_states}
    stopped = campaign.run(partial(_measure, [*found.values()], step, max_states), settings, take)
    means = (
        Means(
            *key, int(total["markets"]), *(_rounded(total[x] / total["markets"]) for x in MEASURES)
        )
        for key, total in sorted(sums.items(), key=lambda entry: entry[0][:2])
    )
    partly = stopped or (INCOMPLETE if seen["too_large"] else None)
    status = verdict(violated=seen[VIOLATED] > 0, stopped=partly)
    return Study(status, campaign.done, seen["too_large"], step, tuple(means), stopped)


def expected_rounds(graph: Graph) -> Fraction:
    """The mean length of a path on which each state's arcs are equally likely."""
    left = [Fraction(0)] * len(graph)
    for k in reversed(range(len(graph))):
        if after := graph.successors(k):
            left[k] = 1 + sum((left[t] for t in after), Fraction(0)) / len(after)
    return left[0]


def _measure(rules: list[Rule], step: str, max_states: int, market: Market) -> Record:
    def measures(rule: Rule) -> Record:
        result = explore(
            market,
            rule=rule,
            step=step,
            jobs=1,
            max_states=max_states,
            count_paths=True,
            keep_graph=True,
        )
        if result.paths is None:
            return {"status": result.status} | dict.fromkeys(MEASURES)
        return {
            "status": result.status,
            "states": result.states,
            "paths": amounts.text(result.paths),
            "shortest": result.shortest,
            "longest": result.longest,
            "expected": amounts.text(_rounded(expected_rounds(graph_of(result)))),
        }

    return {"rules": {rule.name: measures(rule) for rule in rules}}


def _rounded(number: Fraction) -> amounts.Amount:
    return amounts.times(round(number / Fraction(_PLACE)), _PLACE)
