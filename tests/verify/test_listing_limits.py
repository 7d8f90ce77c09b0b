"""Limits hold while a user's code lists a family, and what they cut short gives no verdict."""

import time
from pathlib import Path

import pytest

import explorer
from explorer import ExplorerError, Market, check_claims, compare_rules, explore

PAIRS = Market([[int(i == b // 2) for i in range(17)] for b in range(34)])
"""Each of the 131,071 sets of items is in excess demand."""


@pytest.fixture(autouse=True)
def _slow_matching(monkeypatch):
    """Unless a limit holds, a listing takes longer than a test may."""
    within = explorer.auction.enumeration.Largest.within

    def slowly(self, allowed):
        time.sleep(0.01)
        return within(self, allowed)

    monkeypatch.setattr("explorer.auction.enumeration.Largest.within", slowly)
    monkeypatch.setattr("explorer.runtime.limits._GRACE", 0)


def lists(state):
    return state.excess_demand


def hides_errors(state):
    try:
        return state.excess_demand
    except Exception:
        return []


SEARCHES = {
    "explore": lambda rule: explore(PAIRS, rule=rule, max_seconds=1),
    "prove": lambda rule: explorer.prove(PAIRS, rule=rule, max_seconds=1),
    "run": lambda rule: explorer.run(PAIRS, rule=rule, max_seconds=1),
    "study": lambda rule: compare_rules(PAIRS, rule, max_seconds=1),
    "runs": lambda rule: compare_rules(PAIRS, rule, runs=1, max_seconds=1),
    "measure": lambda rule: compare_rules(
        PAIRS, "sankaran", measures=lambda path: len(rule(path[0].state)), max_seconds=1
    ),
    "claim": lambda rule: check_claims(
        PAIRS, lambda trial: bool(rule(explorer.State(trial.market))), max_seconds=1
    ),
}


@pytest.mark.timeout(60)
@pytest.mark.parametrize(
    ("search", "rule"), [("run", lists), ("study", lists), *((x, hides_errors) for x in SEARCHES)]
)
@pytest.mark.slow
def test_the_time_limit_ends_a_listing(search, rule):
    result = SEARCHES[search](rule)
    assert (result.status, result.stopped) == ("incomplete", "the limit of 1 second was reached")


@pytest.mark.parametrize("command", ["run", "explore", "study"])
def test_a_limit_inside_a_rule_names_the_rule_its_line_and_the_way_on(run, command):
    Path("r.py").write_text("def every(state):\n    sets = state.overdemanded\n    return sets")
    explorer.save(PAIRS, "m.csv")
    ran = run(command, "m.csv", "--rule", "r.py:every")
    said = ran.err.splitlines()[-1]
    assert ran.status == 2
    assert "rule r.py:every met a limit (r.py, line 2): every subset is tried" in said
    assert "first_in_excess_demand" in said


def test_so_does_a_family_that_is_too_large_for_a_rule_or_a_measure(monkeypatch):
    monkeypatch.setattr("explorer.auction.state._MAX_LISTED", 2)
    with pytest.raises(ExplorerError, match=r"rule lists met a limit \(.*line \d+\).* 2 sets"):
        explorer.run(PAIRS, rule=lists)
    with pytest.raises(ExplorerError, match=r"measure <lambda> met a limit \(.*line \d+\)"):
        compare_rules(PAIRS, "sankaran", measures=lambda path: len(lists(path[0].state)))
