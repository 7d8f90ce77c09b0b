"""Demand, the families, steps and p^min, against the literal definitions."""

import random
from decimal import Decimal
from itertools import product

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from explorer import NULL, ExplorerError, Market, State, solve
from explorer.auction import enumeration
from explorer.auction.demand import Profile
from explorer.auction.families import canonical
from explorer.auction.ford_fulkerson import ford_fulkerson
from explorer.auction.steps import Direction
from tests import literal
from tests.support import EXAMPLE, markets

profiles = st.lists(st.frozensets(st.integers(-1, 4), min_size=1, max_size=3), max_size=9).map(
    tuple
)


def test_example_1_starts_as_the_paper_says():
    start = State(EXAMPLE)
    assert start.demand == ({2}, {2}, {0}, {0}, {2})
    assert start.excess_demand == ({0}, {2}, {0, 2})
    assert start.minimal_overdemanded == ({0}, {2})
    assert start.raised({2}).prices == (0, 0, 8)


def test_a_bidder_with_no_surplus_demands_the_null_item_too():
    state = State(Market([[3], [3]]), [3])
    assert state.demand == ({0, NULL}, {0, NULL})
    assert (state.demanding_only({0}), state.demanding_some({0})) == (set(), {0, 1})


@given(markets(), st.randoms())
def test_families_and_steps_follow_the_definitions_at_any_feasible_prices(market, chance):
    p, m = tuple(r + chance.randint(0, 4) for r in market.reserve), len(market.items)
    state, D = State(market, p), literal.demand(market.values, p)
    assert state.demand == D
    assert [*state.excess_demand] == literal.family("ed", D, m)
    assert [*state.overdemanded] == literal.family("overdemanded", D, m)
    assert [*state.minimal_overdemanded] == literal.family("mod", D, m)
    assert [*state.weakly_underdemanded] == literal.weakly_underdemanded(D, p, market.reserve)
    for S, step in product(state.overdemanded, ("long", "unit")):
        assert state.raised(S, step).prices == literal.successor(market.values, p, S, step)


@given(profiles)
@settings(max_examples=400)
def test_the_matching_method_lists_each_set_once(D):
    ED, MOD = literal.family("ed", D, 5), literal.family("mod", D, 5)
    assert [*canonical(enumeration.sets_in_excess_demand(D))] == ED
    assert [*canonical(enumeration.minimal_overdemanded_sets(D))] == MOD
    assert enumeration.largest_in_excess_demand(D) == frozenset().union(*ED)
    for S in literal.subsets(range(5)):
        question = S, Profile(D, frozenset(), 5), Direction.UP
        T = enumeration.failing_subset(*question)
        assert (S in ED, S in MOD) == (not T, enumeration.may_move(*question, minimal=True))
        assert T <= S and len(literal.some(T, D) & literal.only(S, D)) <= len(T)


@given(profiles)
def test_ford_fulkerson_leaves_out_as_few_bidders_as_halls_theorem_allows(D):
    X, _ = ford_fulkerson(dict(enumerate(D)))
    real = [i for i in X.values() if i != NULL]
    assert all(i in D[b] for b, i in X.items()) and len(real) == len(set(real))
    excess = max(0, *(len(literal.only(S, D)) - len(S) for S in literal.subsets(range(5))))
    assert len(X) == len(D) - excess


def welfare(gains):
    return int(gains[linear_sum_assignment(gains, maximize=True)].sum())


def assert_agrees_with_scipy(market):
    """The minimum prices are Vickrey's: a buyer keeps what the market would lose without them."""
    found, r = solve(market), market.reserve
    gains = np.array(
        [
            [max(0, (v or 0) - x) * (v is not None) for v, x in zip(row, r, strict=True)]
            for row in market.values
        ]
    )
    assert found.welfare == welfare(gains)
    D, sold = (
        literal.demand(market.values, found.p_min),
        [i for i in found.allocation if i is not None],
    )
    assert len(sold) == len(set(sold))
    assert all(found.p_min[i] == r[i] for i in range(len(r)) if i not in sold)
    for b, i in enumerate(found.allocation):
        assert (NULL if i is None else i) in D[b]
        assert found.surpluses[b] == found.welfare - welfare(np.delete(gains, b, axis=0))


@given(markets(bidders=8, items=8, top=30))
@settings(max_examples=300)
def test_p_min_agrees_with_scipy(market):
    assert_agrees_with_scipy(market)


def test_200_by_200_is_solved():
    assert_agrees_with_scipy(Market(np.random.default_rng(0).integers(0, 10**6, (200, 200))))


def test_values_that_no_float_holds_are_exact():
    big, chance = 10**28, random.Random(0)
    small = [[chance.randint(1, 9) for _ in range(2)] for _ in range(4)]
    lifted = Market([[big + v for v in row] for row in small])
    assert solve(lifted).p_min == tuple(big + p for p in solve(Market(small)).p_min)
    long = Decimal("12345678901234567890.123456789012345678901234567891")
    assert solve(Market([[long], [long]])).p_min == (long,)


def test_arrays_and_frames_keep_their_short_decimals_and_names():
    assert Market(np.array([[0.1, 2.4]], np.float32)).values == ((Decimal("0.1"), Decimal("2.4")),)
    market = Market(pd.DataFrame({"x": [1, 2], "y": [0.5, -np.inf]}, index=["a", "b"]))
    assert (market.bidders, market.items, market.values[1]) == (("a", "b"), ("x", "y"), (2, None))


@pytest.mark.parametrize(
    ("values", "options", "message"),
    [
        ([], {}, "holds no values"),
        ([[1, 2], [3]], {}, "row 2 has length 1"),
        ([[1, float("nan")]], {}, "row 1, column 2"),
        ([[True]], {}, "not a number"),
        ([[10**30]], {}, "limit"),
        ([[1, 2]], {"reserve": [1, 2, 3]}, "or 2, not 3"),
        ([[1, 2]], {"items": ["a", "a"]}, "both named"),
        ([[1]], {"items": ["\x1b[2J"]}, "control character"),
        ([[3]], {"tick": 2}, "not a multiple"),
        ([[3]], {"tick": 0}, "positive"),
    ],
)
def test_a_bad_market_is_refused(values, options, message):
    with pytest.raises(ExplorerError, match=message):
        Market(values, **options)
