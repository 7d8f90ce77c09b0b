"""The exact size of the unit-step graph, without walking it."""

import json
import os
from itertools import product

import pexpect
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import ExplorerError, Market, RandomMarkets, count, explore, load, prove, save, solve
from explorer.api.names import find_specification
from explorer.cli import forecast
from explorer.runtime.progress import Progress
from explorer.search.cells import closure, compiled, sizes
from explorer.search.cells.bounds import tightened
from tests import literal
from tests.support import (
    COMMAND,
    EXAMPLE,
    EXPECTED,
    MARKETS,
    known,
    market_file,
    markets,
    posix_only,
    started,
)

KNOWN = [
    (name, rule)
    for name, rule in product(EXPECTED, ("ed", "mod"))
    if f"{rule} unit" in EXPECTED[name] and "bids-31" not in name
]


@pytest.mark.parametrize(("name", "rule"), KNOWN)
def test_known_figures_are_met(name, rule):
    result, expected = count(known(name), rule=rule), EXPECTED[name][f"{rule} unit"]
    assert (result.states, result.arcs) == (expected["states"], expected["arcs"])
    assert result.shortest == expected.get("shortest", max(result.p_min))
    assert (result.status, result.cells) == ("complete", EXPECTED[name].get("cells", result.cells))


def test_known_figures_of_other_auctions_are_met(either_twin):
    for name, rows in json.loads((MARKETS / "auctions.json").read_text()).items():
        for row in (row for row in rows if row["step"] == "unit" and row["rule"] != "largest"):
            result = count(known(name), **{key: row[key] for key in ("rule", "auction", "start")})
            assert (result.states, result.arcs) == (row["states"], row["arcs"])
            assert result.shortest == row["shortest"]


@given(
    started(markets(bidders=6, items=4, top=9)),
    st.sampled_from(["ed", "mod"]),
    st.sampled_from(["ascending", "ascending", "descending", "down-up", "up-down"]),
)
@settings(max_examples=80)
def test_the_count_is_that_of_the_literal_graph(either_twin, case, rule, auction):
    market, start = case
    if auction == "ascending":
        start = market.reserve
    if auction == "descending":
        start = tuple(map(max, start, solve(market).p_min))
    graph = literal.auction_graph(market.values, market.reserve, rule, "unit", auction, start)
    result = count(market, rule=rule, auction=auction, start=start)
    assert (result.states, result.arcs) == (len(graph), sum(map(len, graph.values())))
    assert result.shortest == literal.figures_from(graph, start)[1]


@given(st.integers(1, 4), st.randoms(use_true_random=True), st.booleans())
def test_points_are_those_of_the_box_that_meet_the_bounds(monkeypatch, size, chance, by_vertices):
    d = [[6 * (i != j and i < size) for j in range(size + 1)] for i in range(size + 1)]
    for _ in range(2 * size):
        a, b = chance.sample(range(size + 1), 2)
        d = tightened(d, a, b, chance.randint(max(-d[b][a], d[a][b] - 3), d[a][b]))
    pairs = [*product(range(size + 1), repeat=2)]
    box = ((*p, 0) for p in product(range(7), repeat=size))
    monkeypatch.setattr(sizes, "NARROW", 0 if by_vertices else 99)
    sizes._points_of_part.cache_clear()
    assert sizes.points(d) == sum(all(p[i] - p[j] <= d[i][j] for i, j in pairs) for p in box)


@pytest.mark.parametrize("top", [40, 10**15])
def test_the_twins_agree_where_vertices_are_summed(monkeypatch, top):
    for k, market in enumerate(
        RandomMarkets(9, bidders=6, items=4, max_value=top, generator="mixed")
    ):
        results = []
        for arcs_before_compiling in (float("inf"), 0):
            monkeypatch.setattr(closure, "ARCS_BEFORE_COMPILING", arcs_before_compiling)
            results.append(count(market, auction="ascending" if k % 3 else "descending"))
        assert results[0] == results[1]


def test_the_count_equals_the_sweep_on_many_threads(monkeypatch):
    monkeypatch.setattr(compiled, "_SLICE_SECONDS", 1e-9)
    monkeypatch.setattr(closure, "ARCS_BEFORE_COMPILING", 0)
    for market in RandomMarkets(6, bidders=9, items=5, max_value=80, max_reserve=9):
        result, swept = count(market, jobs=3), explore(market, step="unit", count_paths=False)
        assert (result.states, result.arcs, result.shortest) == (
            swept.states,
            swept.arcs,
            swept.shortest,
        )


def test_values_past_any_machine_word_and_markets_past_63_items_are_counted():
    big = 10**28
    assert count(Market([[big, 0], [big, 0], [0, big], [0, big]])).states == (big + 1) ** 2
    wide = Market([[5 * (i == j) for i in range(70)] for j in (0, 0, 69, 69)])
    assert (count(wide).states, count(wide).arcs) == (36, 85)


def test_a_cut_count_gives_no_total(run):
    ran = run("count", "example1", "--max-cells", 5, "--json")
    assert (ran.status, ran.json["status"], ran.json["cells"]) == (3, "incomplete", 5)
    assert ran.json["states"] is ran.json["arcs"] is ran.json["shortest"] is None
    assert "states" not in run("count", "example1", "--max-cells", 5).out
    assert "memory" in count(known("huge/16x8.csv"), max_memory=1).stopped


def test_the_command_gives_exact_strings_and_says_what_it_leans_on(run):
    ran = run("count", market_file("huge/8x5-trillions.csv"), "--json")
    assert (ran.status, ran.json["status"], ran.json["cells"]) == (0, "complete", 267)
    assert ran.json["states"] == "73635401190420677204714856369073520"
    assert "given the paper's theorems" in run("count", "example1").out
    with pytest.raises(ExplorerError, match="ed and mod"):
        count(EXAMPLE, rule="largest")


def test_the_sizes_of_cells_are_saved_and_add_up():
    save(prove(known("huge/8x5-trillions.csv"), sizes=True), "c.json")
    sizes = [size for _, size in load("c.json").to_networkx().nodes("size")]
    assert sum(sizes) == EXPECTED["huge/8x5-trillions.csv"]["ed unit"]["states"]


def test_a_run_that_cannot_finish_says_so_with_the_true_total(run, monkeypatch):
    monkeypatch.setattr(forecast, "_FIRST_SECONDS", 0)
    monkeypatch.setattr(closure, "ARCS_BEFORE_COMPILING", 0)
    count(EXAMPLE)
    flags = ["--step", "unit", "--max-states", 150_000]
    ran = run("explore", market_file("bench/10x6-small.csv"), *flags)
    assert "has 218,389 states, past --max-states" in ran.err and "explorer count" in ran.err


def test_the_time_spent_compiling_is_no_part_of_a_forecast(monkeypatch):
    future = forecast.Forecast(
        lambda: find_specification("ed", "unit", "ascending", None).apply(EXAMPLE), None
    )
    for seconds in (1, 100):
        assert future(Progress("states", 12, seconds, 1, 191, None, steady=False)).total is None
    now = future(Progress("states", 112, 110, 50, 191, None))
    assert (now.total, now.seconds_left) == (1012, 90)


@posix_only
@pytest.mark.slow
def test_the_bar_gets_the_true_total_and_a_time_left():
    flags = ["explore", str(market_file("huge/8x5-trillions.csv")), "--step", "unit"]
    setting = os.environ | {"TERM": "xterm", "COLUMNS": "80"}
    child = pexpect.spawn(COMMAND[0], [*COMMAND[1:], *flags], env=setting)
    child.expect(r"over 10\^\d+ years left, [\d,]+ of 73,635,401,190,420,677", timeout=60)
    child.sendintr()
    child.expect(pexpect.EOF)
    assert child.wait() == 3
