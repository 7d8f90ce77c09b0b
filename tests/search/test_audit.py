"""`check_path` against the graphs of the oracle."""

import random
from decimal import Decimal
from functools import cache
from itertools import islice, pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import (
    ExplorerError,
    Market,
    Paths,
    RandomMarkets,
    check_path,
    explore,
    read_market,
    run,
)
from tests import literal
from tests.support import EXAMPLE, known, markets, started

RULES = ["ed", "mod", "largest", "overdemanded"]
SHORTEST = [(0, 0, 0), (33, 0, 0), (33, 0, 20), (45, 12, 32), (79, 46, 66)]
small = started(markets(bidders=4, items=3, top=4))
auctions = st.sampled_from(["ascending", "descending", "down-up", "up-down"])


class Oracle:
    """Which rows may follow which, from the literal definitions."""

    def __init__(self, market, rule, step, auction):
        self.market, self.rule, self.step, self.auction = market, rule, step, auction
        self.after = cache(self._after)

    def rounds(self, p):
        """Each set that may move, with its way and the ticks of its long step."""
        values, reserve = self.market.values, self.market.reserve
        D = literal.demand(values, p)
        rises = literal.family(self.rule, D, len(p))
        falls = literal.falling_family(self.rule, D, p, reserve)
        if {"descending": True, "down-up": falls, "up-down": not rises}.get(self.auction):
            ends = {S: literal.lowered(values, reserve, p, S, "long") for S in falls}
        else:
            ends = {S: literal.successor(values, p, S, "long") for S in rises}
        return {S: q[min(S)] - p[min(S)] for S, q in ends.items()}

    def _after(self, p, only=None):
        found = set()
        for S, change in self.rounds(p).items():
            way = 1 if change > 0 else -1
            if only not in (None, (S, way)):
                continue
            sizes = {"unit": [1], "long": [abs(change)], "any": range(1, abs(change) + 1)}
            for ticks in sizes[self.step]:
                q = tuple(x + way * ticks * (i in S) for i, x in enumerate(p))
                found |= {q, *(self.after(q, (S, way)) if self.step == "any" else ())}
        return found

    def first_bad_round(self, trace, start):
        if trace[0] != start:
            return 1
        bad = (k for k, (p, q) in enumerate(pairwise(trace), 1) if q not in self.after(p))
        return next(bad, len(trace) if self.after(trace[-1]) else None)

    def paths(self, p):
        for q in sorted(self.after(p)):
            yield from ([p, *rest] for rest in self.paths(q))
        if not self.after(p):
            yield [p]


def corruptions(trace):
    """Every change of one price by a tick, and every row left out, repeated or swapped."""
    for k, p in enumerate(trace):
        for i in range(len(p)):
            for change in (-1, 1):
                yield [*trace[:k], (*p[:i], p[i] + change, *p[i + 1 :]), *trace[k + 1 :]]
        yield [*trace[: k + 1], *trace[k:]]
        if len(trace) > 1:
            yield [*trace[:k], *trace[k + 1 :]]
            yield [*trace[:k], *trace[k : k + 2][::-1], *trace[k + 2 :]]


def illegal_round(audit):
    return audit.round if audit.fault and audit.fault.mistake.name != "MISS" else None


@settings(max_examples=150)
@given(small, st.sampled_from(RULES), st.sampled_from(["any", "unit", "long"]), auctions, st.data())
def test_every_path_is_accepted_and_every_corruption_gets_its_round(
    case, rule, step, auction, data
):
    market, start = case
    if auction == "ascending":
        start = market.reserve
    if rule == "overdemanded" and "-" in auction:
        return
    oracle = Oracle(market, rule, step, auction)
    rivals = {x: Oracle(market, x, step, auction) for x in RULES[: 3 if "-" in auction else 4]}
    how = {"rule": rule, "step": step, "auction": auction, "start": start}
    paths = [*islice(oracle.paths(start), 40)]
    for path in paths:
        audit = check_path(market, path, **how)
        assert illegal_round(audit) is None
        assert (audit.status == "verified") == (path[-1] == audit.p_min)
        allowing = [x for x in rivals if rivals[x].first_bad_round(path, start) is None]
        assert [*audit.rules] == allowing
    for trace in corruptions(data.draw(st.sampled_from(paths))):
        assert illegal_round(check_path(market, trace, **how)) == oracle.first_bad_round(
            trace, start
        )


def test_all_78_paths_of_example_1_are_accepted_and_one_is_sankarans():
    audits = [check_path(EXAMPLE, path, step="long") for path in Paths(explore(EXAMPLE))]
    assert [x.status for x in audits] == ["verified"] * 78
    assert sum("largest" in x.rules for x in audits) == 1
    assert sum("mod" in x.rules for x in audits) == explore(EXAMPLE, rule="dgs").paths


@pytest.mark.parametrize(
    ("market", "how"),
    [
        (Market([[5, 2], [4, 3], [1, 3]]), {"target": "max"}),
        (EXAMPLE, {"auction": "descending", "target": "max"}),
        (known("quantities/negative.csv"), {}),
        (read_market("courses", distinct=True), {}),
        (read_market("houses"), {"rule": lambda state: state.excess_demand[-2:]}),
        (Market([[3, 1], [2, 2], [3, 0]]), {"auction": "increments"}),
        (Market([[3, 1], [2, 2], [3, 0]]), {"auction": "greedy", "start": [5, 0]}),
    ],
)
def test_any_auction_accepts_its_own_paths_and_no_others(market, how):
    has_rule = how.get("auction", "descending") == "descending"
    how = how | {"step": "long"} if has_rule else how
    paths = Paths(explore(market, **how))
    legal = {tuple(state.prices for state, _ in path) for path in islice(paths, 5000)}
    assert paths.count <= 5000
    for path in paths.sample(3):
        assert check_path(market, path, **how).status == "verified"
        for trace in corruptions([state.prices for state, _ in path]):
            assert (check_path(market, trace, **how).status == "verified") == (
                tuple(trace) in legal
            )


def test_a_row_may_span_long_steps_only_while_its_set_is_allowed():
    market = Market([[10**12], [10**11], [5]])
    assert check_path(market, [[0], [10**11]]).status == "verified"
    assert check_path(market, [[0], [10**11]], step="long").round == 1
    too_far = check_path(market, [[0], [3], [10**11 + 1]])
    assert too_far.round == 2 and f"must stop moving {{1}} at ({10**11})" in too_far.reason


@pytest.mark.parametrize(
    ("trace", "how", "round", "words"),
    [
        ([(0, 0, 0), (5, 5, 0)], {}, 1, "So {1, 2} is not in excess demand"),
        (SHORTEST, {"rule": "dgs"}, 3, "may raise only a minimal set, here {3}"),
        (SHORTEST, {"rule": "sankaran"}, 1, "only the largest set, here {1, 3}"),
        (SHORTEST, {"step": "unit"}, 1, "moves by 1, and not by 33"),
        (SHORTEST[:3], {}, 3, "stops at (33, 0, 20), before the end"),
        (SHORTEST[1:], {}, 1, "the first row must be the start"),
        ([*SHORTEST, (80, 46, 66)], {}, 5, "the auction has ended"),
        ([(0, 0, 0), (1, 0, 2)], {}, 1, "those of {1, 3} do not"),
        ([(0, 0, 0), (-1, 0, 0)], {}, 1, "cannot lower {1}"),
        ([(0, 0, 0), (1, 0, 0), (1.5, 0, 0)], {}, 2, "whole ticks of 1"),
        ([(90, 50, 70)], {"start": [90, 50, 70]}, None, "the start is above p^min"),
    ],
)
def test_each_fault_is_named(trace, how, round, words):
    audit = check_path(EXAMPLE, trace, **how)
    assert (audit.status, audit.round) == ("violated", round) and words in audit.reason
    assert [state.prices for state, _ in audit.path] == [(*map(Decimal, p),) for p in trace]


def test_a_legal_path_that_misses_the_target_names_the_round_that_passes_it():
    market, trace = Market([[2, 0]] * 3), [(0, 0), (1, 0), (2, 1)]
    audit = check_path(market, trace, rule="overdemanded")
    assert (audit.status, audit.round, audit.rules) == ("violated", 2, ("overdemanded",))
    assert check_path(market, trace, rule="overdemanded", target="none").status == "verified"


def test_a_memory_that_the_prices_hide_is_followed_in_each_of_its_forms():
    def decide_late(state):
        if state.memory is None:
            yield from (state.to([1], last) for last in (2, 3))
        elif state.prices[0] == 1:
            yield state.to([state.memory], "done")

    how = {"auction": decide_late, "target": "none"}
    rounds = [check_path(Market([[5]]), [[0], [1], [last]], **how).round for last in (2, 3, 4)]
    assert rounds == [None, None, 2]


def test_a_random_rule_is_refused_and_one_that_loops_is_cut_short():
    def loops(state):
        while True:
            pass

    with pytest.raises(ExplorerError, match="is random"):
        check_path(EXAMPLE, SHORTEST, rule=lambda x: [random.choice(x.excess_demand)])
    cut = check_path(EXAMPLE, SHORTEST, rule=loops, max_seconds=1)
    assert (cut.status, cut.round, cut.rules) == ("incomplete", None, ())


def test_a_large_market_lists_no_family():
    market = RandomMarkets(bidders=80, items=40, max_value=50)[0]
    audit = check_path(market, run(market, rule="sankaran"))
    assert (audit.status, audit.rules) == ("verified", ("ed", "largest", "overdemanded"))
