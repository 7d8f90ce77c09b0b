"""The lengths and the costs of all paths, against the paths when they are listed."""

import math
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from explorer import ExplorerError, Paths, explore
from explorer.runtime.progress import with_progress
from explorer.search.graphs import lengths
from tests import literal
from tests.support import EXAMPLE, markets, started

AUCTIONS = st.sampled_from(
    [("ed", "ascending"), ("overdemanded", "descending"), ("mod", "up-down")]
)


def listed(case, kind, step, place):
    """Our paths and the literal ones, through some state if there is a `place`."""
    (market, start), (rule, auction) = case, kind
    graph = literal.auction_graph(market.values, market.reserve, rule, step, auction, start)
    assume(literal.figures_from(graph, start)[0] <= 3000)
    through = [] if place is None else [sorted(graph)[place % len(graph)]]
    result = explore(market, rule=rule, step=step, auction=auction, start=start)
    routes = [route for route in literal.paths(graph, start) if set(through) <= set(route)]
    return Paths(result, through=through), routes


CASES = started(markets()), AUCTIONS, st.sampled_from(["long", "unit"]), st.none() | st.integers(0)


@pytest.mark.parametrize("twin", [0, math.inf], ids=["compiled", "plain"])
@given(*CASES)
def test_lengths_match_the_listed_paths(monkeypatch, twin, case, kind, step, place):
    monkeypatch.setattr(lengths, "STATES_BEFORE_COMPILING", twin)
    paths, routes = listed(case, kind, step, place)
    assert paths.lengths == Counter(len(route) - 1 for route in routes)
    assert list(paths.lengths) == sorted(paths.lengths)


@given(*CASES)
def test_totals_match_the_listed_paths(case, kind, step, place):
    def of_prices(p, q):
        moved = sum(a != b for a, b in zip(p, q, strict=True))
        return Fraction((7 * p[0] + 3 * q[-1]) % 5 - 2, moved)

    def total(route):
        return sum(of_prices(p, q) for p, q in pairwise(route))

    def cost(state, items, after):
        return Fraction((7 * state.prices[0] + 3 * after.prices[-1]) % 5 - 2, len(items))

    paths, routes = listed(case, kind, step, place)
    totals, each = paths.totals(cost), [*map(total, routes)]
    assert totals[:3] == (min(each), max(each), Fraction(sum(each), len(each)))
    for path, figure in (totals.least_path, totals.least), (totals.greatest_path, totals.greatest):
        route = [state.prices for state, _ in path]
        assert route in map(list, routes) and total(route) == figure


@pytest.mark.parametrize("rule", ["ed", "dgs", "overdemanded"])
def test_the_twins_agree_on_counts_of_many_limbs_and_report_their_progress(monkeypatch, rule):
    result, found = explore(EXAMPLE, rule=rule, step="unit", keep_graph=True), []
    monkeypatch.setattr(lengths, "_COMPILED_STATES", 100)
    for twin in (0, math.inf):
        monkeypatch.setattr(lengths, "STATES_BEFORE_COMPILING", twin)
        reports = []
        with with_progress(reports.append):
            found.append(Paths(result).lengths)
        assert reports[0].position < 100 and 0 <= result.states - reports[-1].position <= 100
    assert found[0] == found[1] and sum(found[0].values()) == result.paths > 2**64


def test_lengths_and_totals_of_more_paths_than_could_be_listed_agree():
    paths = Paths(explore(EXAMPLE, step="unit"))
    totals = paths.totals(lambda state, items, after: 1)
    assert sum(paths.lengths.values()) == paths.count > 10**27
    assert (totals.least, totals.greatest) == (min(paths.lengths), max(paths.lengths)) == (79, 111)
    assert totals.mean == Fraction(sum(k * n for k, n in paths.lengths.items()), paths.count)


@pytest.mark.parametrize("tenth", [0.1, Decimal("0.1"), Fraction(1, 10), np.float32(0.1)])
def test_a_cost_is_taken_exactly(tenth):
    assert Paths(explore(EXAMPLE)).totals(lambda *_: tenth).greatest == Fraction(11, 10)


@pytest.mark.parametrize("answer", [None, "1", float("nan"), float("inf"), [1], 1j])
def test_a_cost_that_is_no_number_is_refused(answer):
    with pytest.raises(ExplorerError, match=r"cost <lambda> at prices \(.*not a finite number"):
        Paths(explore(EXAMPLE)).totals(lambda *_: answer)


def test_the_command_gives_lengths_as_text_json_tables_and_a_plot(run):
    expected = Counter(len(path) - 1 for path in Paths(explore(EXAMPLE)))
    ran = run("paths", "example1", "--lengths", "--json", "-ol.csv", "-ol.tex", "-ol.svg")
    assert ran.json["lengths"] == {str(k): str(n) for k, n in expected.items()}
    assert Path("l.csv").read_text().splitlines()[:2] == ["format,rounds,paths", "1,4,2"]
    assert r"8 & 18 & 23.1\%" in Path("l.tex").read_text() and Path("l.svg").exists()
    assert "     8     18  23.1%" in run("paths", "example1", "--lengths").out
    assert "either" in run("paths", "example1", "--lengths", "--shortest", "-ox.md").refusal
    cut = run("paths", "example1", "--lengths", "--max-states", 5, "--json")
    assert (cut.status, cut.json["lengths"]) == (3, None) and "explorer run" in cut.err
    none = run(
        "paths", "example1", "--lengths", "--through", "33,0,0", "--through", "0,0,8", "--json"
    )
    assert none.json["lengths"] == {}
