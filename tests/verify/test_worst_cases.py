"""The worst market of a size, against trying every table of values."""

import random
import time
from collections import Counter
from fractions import Fraction
from itertools import product
from pathlib import Path

import pytest

import explorer
from explorer import ExplorerError, Market, explore, find_worst, read_market
from tests import literal
from tests.support import ROOT

SIZE = {"bidders": 3, "items": 2, "max_value": 2, "jobs": 1}
EVERY = [Market([v[:2], v[2:4], v[4:]]) for v in product(range(3), repeat=6)]
FIVE_BY_THREE = {"bidders": 5, "items": 3, "max_value": 20}


def literally(market, measure, rule, step):
    graph = literal.graph(market.values, market.reserve, rule, step)
    paths, shortest, longest = literal.path_figures(graph)
    return {"states": len(graph), "paths": paths, "shortest": shortest, "rounds": longest}[measure]


@pytest.mark.parametrize("measure", ["states", "paths", "shortest", "rounds"])
@pytest.mark.parametrize(("rule", "step"), [("ed", "long"), ("mod", "unit")])
def test_where_markets_are_few_the_value_is_the_maximum(measure, rule, step):
    worst = find_worst(measure, rule=rule, step=step, **SIZE)
    assert (worst.coverage, worst.method, worst.markets) == ("all", "all markets", 92)
    assert worst.value == max(literally(market, measure, rule, step) for market in EVERY)
    assert worst.value == literally(worst.market, measure, rule, step)


@pytest.mark.parametrize("target", [EVERY[200], EVERY[500], EVERY[700]])
def test_a_users_measure_meets_every_naming(target):
    worst = find_worst(lambda exploration: exploration.market == target, **SIZE)
    assert (worst.value, worst.market, worst.coverage, worst.markets) == (1, target, "all", 729)
    assert worst.assumptions == ("measure <lambda> depends only on what it is given",)


@pytest.mark.parametrize("start", [(0, 2), (2, 0)])
def test_a_start_and_the_first_set_meet_every_order_of_the_items(start):
    options = {"step": "unit", "auction": "up-down", "start": start}
    worst = find_worst("states", **options, **SIZE)
    assert worst.value == max(explore(market, **options).states for market in EVERY)
    by_runs = find_worst("rounds", runs=1, **SIZE)
    assert by_runs.value == max(explorer.run(market).rounds for market in EVERY)
    assert worst.markets == by_runs.markets == 165  # the ways to pick 3 of 9 rows


@pytest.mark.parametrize(
    ("options", "status"),
    [
        ({"markets": 91}, "verified"),
        ({"runs": 2}, "verified"),
        ({"max_states": 2}, "incomplete"),
        ({"markets": 300, "rule": lambda state: state.excess_demand}, "verified"),
    ],
)
def test_nothing_else_is_called_the_maximum(options, status):
    worst = find_worst("rounds", **SIZE, **options)
    assert (worst.coverage, worst.status) == ("sampled", status)
    assert "may" in worst.summary and worst.summary in worst._repr_html_()


@pytest.mark.slow
def test_a_few_climbs_reach_the_known_bad_markets():
    rounds = find_worst("rounds", rule="dgs", markets=3000, jobs=1, **FIVE_BY_THREE)
    assert rounds.value == literally(rounds.market, "rounds", "mod", "long") >= 40
    paths = find_worst("paths", markets=3000, jobs=1, **FIVE_BY_THREE)
    assert paths.value == literally(paths.market, "paths", "ed", "long") >= 2_555_875
    assert all(0 <= value <= 20 for row in paths.market.values for value in row)


def test_a_search_is_the_same_with_two_jobs_and_when_it_is_resumed(monkeypatch):
    monkeypatch.setattr("explorer.verify.studies.worst_case.CLIMB_LENGTH", 20)
    monkeypatch.setattr("explorer.verify.campaigns.batches._SERIAL_SECONDS", -1)
    options = {"measure": "states", **FIVE_BY_THREE}
    whole = find_worst(markets=200, jobs=1, **options)
    assert find_worst(markets=200, jobs=2, **options) == whole
    assert find_worst(markets=200, jobs=1, seed=1, **options).market != whole.market
    find_worst(markets=60, jobs=1, out="w", **options)
    assert find_worst(markets=200, jobs=1, out="w", **options) == whole
    with pytest.raises(ExplorerError, match="differs in worst"):
        find_worst(markets=200, out="w", **options | {"measure": "paths"})
    journal = Path("w/markets.jsonl")
    journal.write_text(journal.read_text().replace('"tried":20', '"tried":"x"', 1))
    with pytest.raises(ExplorerError, match="line 1, is damaged"):
        find_worst(markets=200, out="w", **options)


def test_a_search_that_runs_out_of_time_gives_its_best_so_far():
    def slow(exploration):
        time.sleep(0.02)
        return exploration.states

    worst = find_worst(slow, max_seconds=1, jobs=1, **FIVE_BY_THREE)
    assert (worst.status, worst.coverage) == ("incomplete", "sampled")
    assert worst.value == explore(worst.market).states and worst.markets < 1000


def test_the_command_says_which_it_did_and_saves_the_market(run):
    small = ["--sizes", "3x2", "--max-value", 2]
    assert "(the maximum)" in run("study", "--worst", "paths", *small).out
    searched = run("study", "--worst", "paths", *small, "--markets", 50, "-o", "w.csv")
    assert "local search" in searched.out and "maximum" not in searched.out
    worst = run("study", "--worst", "states", *small, "--json").json["worst"]
    market = read_market(worst["file"])
    assert [*map(list, market.values)] == worst["values"] and worst["coverage"] == "all"
    assert explore(market).states == worst["value"] and len([*Path("outputs").iterdir()]) == 2
    rule = f"{ROOT}/configs/rules.py:single_items"
    wrong = run("study", "--worst", "states", *small, "--rule", rule, "--json")
    assert wrong.status == 1
    assert explore(Market(wrong.json["counterexample"]["values"]), rule=rule).status == "violated"


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ([], "needs one size"),
        (["--sizes", "3x2,4x2"], "needs one size"),
        (["example1"], "takes no MARKET"),
        (["--sizes", "3x2", "--rule", "ed", "--rule", "dgs"], "one --rule"),
        (["--sizes", "3x2", "--median"], "--median does not go with --worst"),
        (["--sizes", "3x2", "--max-reserve", 1], "--max-reserve does not go"),
        (["--sizes", "3x2", "--runs", 1], "runs do not measure states"),
        (["--sizes", "3x2", "-o", "w.png"], "must end in"),
        (["--sizes", "9x9", "--all-markets"], "too many"),
    ],
)
def test_what_does_not_apply_to_a_search_is_refused(run, flags, words):
    assert words in run("study", "--worst", "states", *flags).refusal


def draws(path):
    return random.random()


def coin(state):
    yield from state.excess_demand[: 1 + random.randrange(2)]


CALLS = Counter()


def counts(state):
    CALLS["all"] += 1
    return state.excess_demand


@pytest.mark.parametrize(
    ("measure", "rule", "blamed"),
    [
        (draws, "ed", "measure draws"),
        ("rounds", coin, "rule coin"),
        ("rounds", counts, "rule counts"),
    ],
)
def test_code_that_is_random_or_keeps_state_has_no_maximum_unless_it_is_trusted(
    measure, rule, blamed
):
    options = {"rule": rule, "runs": 1, "bidders": 2, "items": 2, "max_value": 1, "jobs": 1}
    worst = find_worst(measure, **options)
    assert worst.coverage == "sampled" and f"{blamed} is random or keeps state" in worst.summary
    assert worst == find_worst(measure, **options)
    trusted = find_worst(measure, trust_code=True, **options)
    assert trusted.coverage == "all" and blamed in trusted.assumptions[0]
    assert find_worst("rounds", **options | {"rule": lambda s: s.excess_demand}).coverage == "all"


def test_markets_are_compared_exactly():
    worst = find_worst(lambda path: Fraction(len(path) - 1, 3 * 10**9), **SIZE)
    assert (explorer.run(worst.market).rounds, str(worst.value)) == (2, "6.66666666666667E-10")


def test_a_search_tries_no_more_than_it_may_and_blames_a_start_on_the_wrong_side(run):
    assert (
        find_worst("states", rule="sankaran", markets=1999, jobs=1, **FIVE_BY_THREE).markets == 1000
    )
    flags = "--worst", "states", "--sizes", "3x2", "--max-value", 2, "--rule", "Mine=dgs"
    ran = run("study", *flags, "--start", "1,1")
    assert ran.status == 1 and "wrong side" in ran.out and "rule Mine, long steps" in ran.out
    assert "goes wrong" not in ran.out


def test_trust_that_is_given_on_resuming_counts():
    options = {"bidders": 2, "items": 2, "max_value": 1, "jobs": 1, "out": "w"}
    assert "--trust-code" in find_worst(draws, **options).summary
    trusted = find_worst(draws, trust_code=True, **options)
    assert trusted.coverage == "all" and "measure draws" in trusted.assumptions[0]
    assert find_worst(draws, **options).coverage == "sampled"
