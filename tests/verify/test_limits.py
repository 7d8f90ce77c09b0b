"""A campaign that meets a limit of size or time is no pass."""

import itertools
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import pytest

from explorer import (
    AllMarkets,
    Market,
    RandomMarkets,
    check_claims,
    compare_rules,
)
from explorer.verify.checking import settings
from tests.support import EXAMPLE, finding, known, posix_only, start


@pytest.mark.parametrize(
    "how", [{"step": "long"}, {"cells": True}, {}], ids=["sweep", "proof", "both"]
)
def test_a_search_that_was_cut_short_is_no_pass(how):
    found = finding(EXAMPLE, "theorem-4", max_states=9, **how)
    assert (found.status, found.coverage, found.held) == ("incomplete", "sampled", 0)
    ((market, rule, limit),) = found.too_large_markets
    assert (market, rule) == (0, "ed") and "the limit of 9 " in limit


@pytest.mark.parametrize(
    ("rule", "status"),
    [
        (lambda state: state.excess_demand[-1:], "verified"),
        (lambda state: state.overdemanded[-1:], "violated"),
        (lambda state: state.excess_demand if state.prices else [], "incomplete"),
    ],
)
def test_a_users_rule_goes_by_cells_where_the_graph_is_too_large(rule, status):
    market = Market([[10**9, 10**6], [10**8, 0], [10**8, 0], [0, 10**7]])
    assert finding(market, "theorem-4", rule=rule, max_states=200).status == status


def test_a_cut_graph_with_a_wrong_sink_refutes_theorem_4_but_gives_no_figures():
    how = {"rule": "overdemanded", "step": "long", "max_states": 437}
    assert finding(EXAMPLE, "theorem-4", **how).status == "violated"
    assert finding(EXAMPLE, lambda trial: trial.explore().states > 0, **how).too_large == 1


def test_the_markets_that_were_too_large_are_named(run):
    flags = ["houses", "example1", "--max-states", 20]
    for command in (["verify", "--claim", "theorem-4", "--step", "long"], ["study", "-o", "s.csv"]):
        ran = run(*command, *flags)
        assert ran.status == 3
        assert "example1 (under rule ed, the limit of 20 states was reached)" in ran.out
    listed = {"market": 1, "rule": "ed", "limit": "the limit of 20 states was reached"}
    assert listed in run(*command, *flags, "--json").json["too_large_markets"]


@pytest.fixture
def clock(monkeypatch):
    """The campaigns' clock, which moves only when it is told to."""
    now = SimpleNamespace(seconds=time.time())
    monkeypatch.setattr(settings, "time", SimpleNamespace(time=lambda: now.seconds))
    return now


def test_a_campaign_stops_on_time_keeps_a_violation_and_resumes(clock):
    def slow(trial):
        clock.seconds += 1
        return True

    report = check_claims(RandomMarkets(30), slow, max_seconds=10, jobs=1)
    assert (report.status, report.markets, report.claims["slow"].held) == ("incomplete", 9, 9)
    assert report.stopped == "the limit of 10 seconds was reached"
    report = check_claims(EXAMPLE, ["theorem-1", "ed-is-minimal", slow], max_seconds=1, out="o")
    assert [x.status for x in report.claims.values()] == ["incomplete", "violated", "incomplete"]
    assert report.markets == 0 and not Path("o/markets.jsonl").read_text()


def test_a_study_stops_on_time_with_whole_markets_only(clock):
    def slow(state):
        clock.seconds += 0.01
        return state.excess_demand

    study = compare_rules(RandomMarkets(300), ["ed", slow], max_seconds=3, jobs=1, trust_code=True)
    assert (study.status, study.too_large) == ("incomplete", 0) and "3 seconds" in study.stopped
    assert 0 < study.markets == len(study.rows) / 2 < 300


def test_the_time_limit_reaches_into_one_markets_sweep():
    market = known("huge/12x6-millions.csv")
    report = check_claims(market, "shortest-path", max_states=10**15, max_seconds=1)
    assert (report.status, report.claims["shortest-path"].too_large) == ("incomplete", 0)
    assert report.stopped == "the limit of 1 second was reached"


LOOPS = """
import time
from explorer import each_round, each_state
def spins(*_):
    while True: pass
def sleeps(*_): time.sleep(1000)
def swallows(*_):
    while True:
        try: sum(range(1000))
        except Exception: pass
def endless(trial):
    while True: yield None
at_states = each_state(lambda state: spins())
"""


@posix_only
@pytest.mark.slow
def test_max_seconds_ends_a_users_code_that_loops():
    Path("own.py").write_text(LOOPS)
    commands = [
        *(
            f"verify example1 --claim own.py:{x}"
            for x in ("spins", "sleeps", "swallows", "endless")
        ),
        "verify --all-profiles --bidders 2 --items 2 --claim own.py:at_states",
        "verify --all-profiles --bidders 2 --items 2 --claim own.py:spins",
        "verify --all-profiles --bidders 2 --items 2 --rule own.py:sleeps",
        "study example1 --measure own.py:sleeps -o s.csv",
        *(f"{x} example1 --rule own.py:sleeps" for x in ("run", "explore", "prove")),
    ]
    with ExitStack() as stack:
        running = [stack.enter_context(start(*x.split(), "--max-seconds", 1)) for x in commands]
        for process in running:
            stack.callback(process.kill)
        for command, process in zip(commands, running, strict=True):
            out, err = process.communicate(timeout=90)
            assert process.returncode == 3 and "Traceback" not in err, command
            assert "the limit of 1 second was reached" in out + err, command


@pytest.mark.slow
def test_the_time_limit_ends_a_loop_in_any_thread():
    def claim(trial):
        while True:
            pass

    with ThreadPoolExecutor(1) as pool:
        report = pool.submit(check_claims, EXAMPLE, claim, max_seconds=1).result(60)
    assert (report.status, report.markets) == ("incomplete", 0)


def test_a_claim_that_fails_since_it_caught_the_time_limit_is_not_violated():
    def claim(trial):
        time.sleep(float(Path("pause").read_text()))
        try:
            return bool(trial.states())
        except Exception:
            return False

    for pause, limit, status in (("1.1", 1, "incomplete"), ("0", None, "verified")):
        Path("pause").write_text(pause)
        assert check_claims(Market([[3], [2]]), claim, max_seconds=limit, out="d").status == status


def test_the_time_limit_holds_while_the_rows_of_one_class_of_markets_are_given(monkeypatch):
    monkeypatch.setattr("explorer.runtime.limits._GRACE", 0)
    rows = itertools.count()
    study = compare_rules(
        AllMarkets(bidders=30, items=1, max_value=1),
        ["dgs"],
        max_seconds=1,
        each_row=lambda row: next(rows),
        keep_rows=False,
    )
    assert study.stopped == "the limit of 1 second was reached"
    assert next(rows) == study.markets == sum(x.markets for x in study.means) < 2**30
