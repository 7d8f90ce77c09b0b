"""The solver on arrays, and markets that are made from arrays."""

import random
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from explorer import ExplorerError, Market, State, solve
from explorer.auction import assignment, enumeration, equilibrium
from explorer.auction.demand import Profile
from explorer.auction.families import canonical
from explorer.auction.market import Economy
from explorer.auction.rules import MOD
from explorer.auction.state import profile_of
from explorer.auction.steps import Direction
from explorer.search import compiled_sets
from tests import literal, multi_unit
from tests.support import markets, started


def with_quantities(seed):
    return multi_unit.drawn(seed, items=4)[0]


def assert_supported(values, reserve, p, sold):
    D = literal.demand(values, p)
    assert all(sold.get(b, -1) in wanted for b, wanted in enumerate(D))
    assert len(set(sold.values())) == len(sold)
    assert all(p[i] == r for i, r in enumerate(reserve) if i not in sold.values())


@given(markets(bidders=8, items=6), st.sampled_from([1, 2**54, 2**60, 10**25]), st.randoms())
@settings(max_examples=400)
def test_arrays_give_the_least_equilibrium_whatever_the_size_of_the_values(market, scale, chance):
    economy = Economy.of(market)
    values = [[x * scale + chance.randrange(min(scale, 3)) for x in row] for row in economy.values]
    reserve = [x * scale for x in economy.reserve]
    net, sold = assignment.least_equilibrium(values, reserve)
    p = Economy(values, reserve).gross(net)
    assert_supported(values, reserve, p, sold)
    assert not literal.weakly_underdemanded(literal.demand(values, p), p, reserve)
    assert {type(x) for x in (*p, *sold, *sold.values())} == {int}


@given(markets(bidders=8, items=6), st.randoms())
@settings(max_examples=200)
def test_any_first_guess_leads_to_the_same_prices(market, chance):
    economy = Economy.of(market)

    def guess(net):
        prices = np.array([chance.randint(0, max(0, net.max())) for _ in market.items])
        return prices, (net - prices).max(axis=1, initial=0)

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(assignment, "_first_guess", guess)
        net, _ = assignment.least_equilibrium(economy.values, economy.reserve)
    assert economy.gross(net) == equilibrium.minimum_equilibrium(economy)[0]


@pytest.mark.parametrize("shape", [(110, 110), (300, 40), (40, 300)])
@pytest.mark.parametrize("kind", ["uniform", "ties", "position", "noisy position"])
def test_a_large_market_is_solved_as_on_lists(shape, kind, monkeypatch):
    rng = np.random.default_rng(7)
    position = np.outer(*(rng.integers(1, 100, size) for size in shape))
    values = {
        "uniform": rng.integers(0, 10**6, shape),
        "ties": rng.integers(0, 4, shape),
        "position": position,
        "noisy position": position + rng.integers(0, 100, shape),
    }[kind]
    market = Market(values, reserve=rng.integers(0, 3, shape[1]))
    assert values.size > equilibrium.MAX_LISTED_VALUES
    found = solve(market)
    sold = {b: i for b, i in enumerate(found.allocation) if i is not None}
    assert_supported(market.values, market.reserve, found.p_min, sold)
    monkeypatch.setattr(equilibrium, "MAX_LISTED_VALUES", values.size)
    listed = solve(market)
    assert (found.p_min, found.welfare) == (listed.p_min, listed.welfare)
    assert found.surpluses == listed.surpluses


def test_a_position_auction_gets_its_vickrey_prices():
    chance = random.Random(1)
    worth, clicks = (sorted(chance.sample(range(1, 999), k), reverse=True) for k in (201, 200))
    drops = [(c - d) * w for c, d, w in zip(clicks, [*clicks[1:], 0], worth[1:], strict=True)]
    found = solve(Market(np.outer(worth, clicks)))
    assert found.p_min == tuple(sum(drops[k:]) for k in range(200))
    assert not State(found.market, found.p_min).largest_in_excess_demand


@pytest.mark.parametrize("holder", [np.array, lambda x, kind: pd.DataFrame(np.array(x, kind))])
@pytest.mark.parametrize(
    ("row", "kind", "expected"),
    [
        ([-128, 127], "int8", (-128, 127)),
        ([2**64 - 1, 0], "uint64", (2**64 - 1, 0)),
        ([3, -0.0], "float64", (3, 0)),
        ([1e23, 1], "float64", (10**23, 1)),
        ([3, -np.inf], "float64", (3, None)),
        ([3, 0.1], "float32", (3, Decimal("0.1"))),
    ],
)
def test_an_array_holds_the_numbers_that_it_prints(holder, row, kind, expected):
    (values,) = Market(holder([row], kind)).values
    assert values == expected
    assert [*map(type, values)] == [*map(type, expected)]


@pytest.mark.parametrize(
    "values",
    [np.array([[True, False]]), np.array([[1, np.nan]]), np.ma.array([[1, 2]], mask=[[0, 1]])],
)
def test_an_array_of_what_are_no_numbers_is_refused(values):
    with pytest.raises(ExplorerError, match="is not a number"):
        Market(values)


def test_the_minimal_sets_of_a_long_chain_take_few_matchings(monkeypatch):
    """Any mix of items that are not neighbours holds no set, and there are 2^30 such mixes."""
    alone, pairs = [{i} for i in range(60)], [{i, i + 1} for i in range(59)]
    polls = iter(range(2000))
    monkeypatch.setattr(enumeration, "poll", polls.__next__)
    profile = Profile(tuple(map(frozenset, alone + pairs)), frozenset(), 60)
    assert sorted(enumeration.minimal_overdemanded_sets(profile.demand), key=min) == pairs
    assert compiled_sets.listed(profile, MOD, Direction.UP) == pairs[::-1]


@given(started(markets(bidders=9, items=6) | st.integers(0, 999).map(with_quantities)))
@settings(max_examples=300)
def test_minimal_sets_are_the_same_when_found_part_by_part(case):
    state = State(*case)
    D, raised, _, q = profile = profile_of(state)
    supply = state.excess_supply
    minimal_supply = tuple(S for S in supply if not any(T < S for T in supply))
    assert canonical(enumeration.minimal_overdemanded_sets(D, q)) == state.minimal_overdemanded
    assert canonical(enumeration.minimal_in_excess_supply(D, raised, q)) == minimal_supply
    for S in literal.subsets(range(profile.items)):
        rises, falls = (enumeration.may_move(S, profile, x, minimal=True) for x in Direction)
        assert (rises, falls) == (S in state.minimal_overdemanded, S in minimal_supply)


@given(
    st.lists(st.decimals(-(10**29), 10**29, places=3) | st.integers(-9, 9), min_size=1, max_size=6),
    st.sampled_from([None, "0.001", "0.01", "0.005", "1e-30"]),
)
@example([Decimal("0.015"), 1], "0.01")
@example([Decimal("12.50"), Decimal("3.00")], None)
def test_a_row_of_decimals_is_put_in_ticks_as_each_would_be_alone(row, tick):
    exact = [*map(Fraction, row)]
    step = next(
        x
        for x in map(Fraction, [tick] if tick else ["1", ".1", ".01", ".001"])
        if tick or not any(v % x for v in exact)
    )
    if any(value % step for value in exact):
        with pytest.raises(ExplorerError, match="not a multiple of the tick"):
            Market([row], tick=tick)
        return
    market = Market([row], tick=tick)
    assert Fraction(market.tick) == step
    assert Economy.of(market).values == (tuple(value / step for value in exact),)
    assert [type(x) is int for x in market.values[0]] == [x.denominator == 1 for x in exact]


@pytest.mark.parametrize("value", ["1e30", "-1e30", "1e999999", "1e-31", "nan", "snan", "inf"])
def test_a_decimal_past_the_limits_is_refused_in_any_row(value):
    with pytest.raises(ExplorerError, match="row 1, column 2"):
        Market([[Decimal("0.5"), Decimal(value)]])
    largest = Decimal("9" * 30 + "." + "9" * 30)
    assert Market([[largest, 1]], tick="1e-30").values == ((largest, 1),)
