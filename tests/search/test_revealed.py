"""What bidders reveal, against trying every row of values."""

import math
from decimal import Decimal
from itertools import pairwise, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import (
    AllMarkets,
    ExplorerError,
    Market,
    Paths,
    RandomMarkets,
    compare_rules,
    explore,
    find_worst,
    read_market,
    revealed,
    run,
)
from explorer.search.cells.revealed import along
from explorer.search.cells.sizes import points
from tests import literal
from tests.support import EXAMPLE

TOP = 4


@st.composite
def valued(draw):
    m = draw(st.integers(1, 3))
    row = st.lists(st.integers(0, TOP), min_size=m, max_size=m)
    reserve = draw(st.lists(st.integers(-1, 1), min_size=m, max_size=m))
    return Market(draw(st.lists(row, min_size=1, max_size=5)), reserve=reserve)


def every_tick(route):
    yield route[0]
    for p, q in pairwise(route):
        changes = {y - x for x, y in zip(p, q, strict=True)} - {0}
        ticks = abs(changes.pop()) if len(changes) == 1 else 1
        for k in range(1, ticks + 1):
            yield tuple(x + (y - x) * k // ticks for x, y in zip(p, q, strict=True))


def meets(row, bounds):
    for item, other, low, high in bounds:
        x = row[item] - (0 if other is None else row[other])
        if (low is not None and x < low) or (high is not None and x > high):
            return False
    return True


def assert_as_by_brute_force(found, market, route, top):
    seen, rows = {*every_tick(route)}, [*product(range(top + 1), repeat=len(market.items))]
    said = {row: [literal.demand([row], p) for p in seen] for row in rows}
    for b, values in enumerate(market.values):
        alike = [row for row in rows if said[row] == said[values]]
        assert [row for row in rows if meets(row, found.bounds[b])] == alike
        assert found.possible[b] == len(alike)
        assert found.bits[b] == pytest.approx(math.log2(len(rows) / len(alike)))


@settings(max_examples=80)
@given(
    valued(),
    st.sampled_from(["ascending", "descending", "down-up", "up-down"]),
    st.sampled_from(["unit", "long"]),
    st.integers(0, 2),
)
def test_bounds_and_bits_are_those_of_brute_force(market, auction, step, more):
    result = run(market, auction=auction, step=step, choose="random")
    route = [state.prices for state, _ in result.path]
    assert revealed(result, TOP + more) == revealed(result.path, TOP + more)
    assert_as_by_brute_force(revealed(result, TOP + more), market, route, TOP + more)


@settings(max_examples=120)
@given(valued(), st.data())
def test_so_they_are_where_prices_jump_stay_or_turn(market, data):
    prices = st.tuples(*[st.integers(-2, 6)] * len(market.items))
    route = data.draw(st.lists(prices, min_size=1, max_size=4))
    assert_as_by_brute_force(along(market, route, TOP), market, route, TOP)


def test_a_wide_range_is_counted_without_going_through_it():
    market = Market([[17, 3, 9], [12, 1, 9], [3, 9, 20]], reserve=[0, 7, 2])
    result = run(market)
    route = [state.prices for state, _ in result.path]
    assert_as_by_brute_force(revealed(result, 24), market, route, 24)
    # Whoever wants item 1 alone at zero prices has any values with 0 ≤ v2 < v1.
    top = 10**15
    assert revealed(run(Market([[9, 2]])), top).possible == (top * (top + 1) // 2,)


def test_adding_up_slices_gives_what_the_vertices_give():
    for market in RandomMarkets(10, bidders=5, items=5, max_value=10**6, max_reserve=10**5):
        found = revealed(run(market, rule="sankaran"), 10**6)
        assert [*found.possible] == [points([*map(list, d)]) for d in found._matrices]


def test_the_paths_of_example_1_reveal_from_41_to_51_bits():
    totals = [revealed(path, 100).total for path in Paths(explore(EXAMPLE))]
    assert (round(min(totals), 1), round(max(totals), 1)) == (41.1, 50.7)


def test_values_are_counted_in_ticks_and_bounded_in_money():
    tenths = Market([[Decimal(x) / 10 for x in row] for row in EXAMPLE.values])
    found, whole = revealed(run(tenths), 10), revealed(run(EXAMPLE), 100)
    assert found.bits == whole.bits and found.bounds[0][0] == (0, None, *[Decimal("2.4")] * 2)


@pytest.mark.parametrize(
    ("market", "top", "words"),
    [
        (EXAMPLE, 98, "bidder 3 values item 1 at 99"),
        (Market([[3, None]]), 5, "values item 2 at -inf"),
        (Market([[3, -1]]), 5, "values item 2 at -1"),
        (EXAMPLE, 100.5, "not a multiple of the tick"),
        (Market([[1] * 11]), 5, "at most 10 items"),
        (read_market("courses"), 100, "each bidder wants one unit"),
    ],
)
def test_what_cannot_be_counted_is_refused(market, top, words):
    with pytest.raises(ExplorerError, match=words):
        revealed(run(market), top)


def test_a_study_measures_the_bits_of_all_bidders():
    markets = RandomMarkets(6, bidders=4, items=3, max_value=20)
    for top, how in ((20, {}), (50, {"revealed": 50})):
        study = compare_rules(markets, "dgs", measures="revealed", jobs=1, **how)
        expected = [revealed(run(market, rule="dgs"), top).total for market in markets]
        assert [row["revealed"] for row in study.rows] == pytest.approx(expected, abs=1e-6)
        assert f"from 0 to {top}." in study.notes[1]
    assert compare_rules([EXAMPLE], "dgs", measures="revealed").top == 99
    every = AllMarkets(bidders=2, items=1, max_value=1)
    assert compare_rules(every, "dgs", measures="revealed").means[0].revealed == 2
    assert find_worst("revealed", bidders=2, items=1, max_value=3).value == 4


def test_a_study_refuses_at_once_and_resumes_only_with_its_top():
    for markets, words in [
        (RandomMarkets(items=(2, 11)), "at most 10 items"),
        (RandomMarkets(max_quantity=2), "wants one unit"),
    ]:
        with pytest.raises(ExplorerError, match=f"^what bidders.*{words}"):
            compare_rules(markets, measures="revealed")
    compare_rules(RandomMarkets(2), measures="revealed", out="run")
    with pytest.raises(ExplorerError, match="differs in top"):
        compare_rules(RandomMarkets(2), measures="revealed", revealed=11, out="run")
