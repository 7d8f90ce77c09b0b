"""Users' claims that a few states, a caught limit or a kept answer could mislead."""

import random
import shlex
from itertools import product
from pathlib import Path

import pytest

from explorer import ExplorerError, Market, RandomMarkets, check_claims, holds
from explorer.verify.claims import trial as hearing
from tests import literal
from tests.support import EXAMPLE, finding

WIDE = RandomMarkets(6, bidders=3, items=3, max_value=20)
PAIR = Market([[30, 20], [25, 10]])
CAVEAT = "only some prices were tried"


def some_tie(trial):
    """At prices equal to the first bidder's values, that bidder is indifferent to everything."""
    return any(len(state.demand[0]) == 4 for state in trial.states())


def each_bidder_can_match_each_other(trial):
    wanted = [{state.demand[b] for state in trial.states()} for b in (0, 1)]
    return min(trial.market.values[0] + trial.market.values[1]) < 1 or wanted[0] == wanted[1]


def test_a_claim_does_not_fail_because_the_sample_lacks_a_state(monkeypatch):
    found = finding(WIDE, some_tie)
    assert (found.status, found.held) == ("verified", 6)
    monkeypatch.setattr(hearing.Hearing, "widest", property(lambda self: self.sample))
    assert finding(WIDE, some_tie).violated


def test_a_counterexample_that_may_rest_on_the_sample_says_so():
    found = finding(WIDE, each_bidder_can_match_each_other)
    assert found.coverage == "sampled" and CAVEAT in found.counterexample.note
    found = finding(WIDE, each_bidder_can_match_each_other, exhaustive=True)
    assert (found.status, found.coverage) == ("verified", "all")


@pytest.mark.parametrize("names_its_state", [True, False])
@pytest.mark.parametrize("pick", [lambda x: x[::7], lambda x: random.Random(0).choices(x, k=5)])
def test_a_failure_stands_though_other_states_would_be_picked_from_more(pick, names_its_state):
    def claim(trial):
        for state in pick(trial.states()):
            if len(state.excess_demand) > 1:
                failed.add(trial.market)
                return holds(False, state if names_its_state else None)
        return True

    failed, markets = set(), RandomMarkets(20, bidders=5, items=3)
    assert finding(markets, claim).violated == len(failed & {*markets}) > 0


def test_a_claim_about_every_state_is_not_run_again_on_each_cell(monkeypatch):
    def claim(trial):
        return not [state for state in trial.states() if state.overdemanded]

    searched, real = set(), hearing.Hearing._by_cells
    monkeypatch.setattr(hearing.Hearing, "_by_cells", lambda x: searched.add(x.market) or real(x))
    found = finding(markets := RandomMarkets(6, bidders=5, items=2, max_value=50), claim)
    assert (found.violated, found.counterexample.note) == (6, "")
    assert not searched & {*markets}


def test_a_failure_is_not_lost_to_a_claim_that_passes_over_what_it_has_seen():
    def claim(trial):
        new = [state for state in trial.states() if state.demand not in seen]
        seen.update(state.demand for state in new)
        return bool(trial.states()) and not any(state.overdemanded for state in new[:1])

    seen = set()
    assert finding(Market([[30, 20], [30, 10], [25, 5]]), claim).status == "violated"


def test_a_search_for_some_price_is_told_that_it_had_a_sample():
    def claim(trial):
        return trial.market != PAIR or any(state.prices == (13, 8) for state in trial.states())

    assert CAVEAT in finding(PAIR, claim).counterexample.note


def test_a_share_of_the_cells_is_not_taken_for_a_share_of_the_prices():
    def ties(trial):
        states = trial.states()
        return sum(any(len(D) > 1 for D in state.demand) for state in states), len(states)

    def common(trial):
        return 2 * ties(trial)[0] > ties(trial)[1]

    def rare(trial):
        return 2 * ties(trial)[0] < ties(trial)[1]

    def divides(trial):
        return trial.market != PAIR or ties(trial)[0] / ties(trial)[1] < 0.5

    demands = [literal.demand(PAIR.values, p) for p in product(range(32), range(22))]
    assert 10 * sum(any(len(D) > 1 for D in demand) for demand in demands) < len(demands)
    passed, failed, divided = (finding(PAIR, claim) for claim in (common, rare, divides))
    assert (passed.coverage, failed.status) == ("sampled", "incomplete")
    assert "counts states" in failed.too_large_markets[0].limit
    assert CAVEAT in divided.counterexample.note
    assert finding(WIDE[0], some_tie).coverage == "all"


@pytest.mark.parametrize(
    ("market", "ask"),
    [(EXAMPLE, "explore"), (EXAMPLE, "reachable"), (Market([[1] * 11] * 2), "states")],
)
@pytest.mark.parametrize("fallback", [None, True])
def test_a_limit_counts_though_the_claim_catches_it(market, ask, fallback):
    def claim(trial):
        yield True
        try:
            yield not getattr(trial, ask)()
        except ExplorerError:
            yield fallback

    report = check_claims(market, [claim, lambda trial: True], max_states=50)
    found = [(x.status, x.too_large) for x in report.claims.values()]
    assert found == [("incomplete", 1), ("verified", 0)]


def test_a_rule_that_the_claim_changes_is_swept_again():
    def claim(trial):
        def rule(state):
            return [S for S in state.excess_demand if len(S) <= cap]

        for cap in (3, 1):
            yield holds(trial.explore(rule).status == "verified", note=f"cap {cap}")

    assert finding(EXAMPLE, claim).counterexample.note == "cap 1"


def test_states_that_one_claim_leaves_to_another_are_still_a_sample(run):
    Path("both.py").write_text(
        "kept = {}\n"
        "def states(trial):\n"
        "    if trial.market not in kept:\n"
        "        kept[trial.market] = trial.states()\n"
        "    return kept[trial.market]\n"
        "def first(trial): return all(state.demand for state in states(trial))\n"
        "def second(trial): return all(state.demand for state in states(trial))\n"
        "def third(trial): return trial.explore().status == 'verified'\n"
    )
    claims = "--claim both.py:first --claim both.py:second --claim both.py:third"
    ran = run(*shlex.split(f"verify --markets 2 --items 3 --max-value 50 {claims} -j 1 --json"))
    assert [x["coverage"] for x in ran.json["claims"].values()] == ["sampled", "sampled", "all"]
