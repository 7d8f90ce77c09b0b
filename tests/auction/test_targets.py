"""Walrasian prices, targets, and states below the reserve, against their definitions."""

from decimal import Decimal
from itertools import product
from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import ExplorerError, Market, State, explore, solve
from tests import literal, literal_auctions, multi_unit
from tests.support import EXAMPLE, markets


def ending_at(prices):
    return lambda state: [] if state.memory else [state.to(prices, "done")]


def near(market, rng):
    """Prices around p^min, now and then below the reserve."""
    return tuple(p + rng.choice([-2, -1, 0, 0, 0, 1, 1, 2]) for p in solve(market).p_min)


@given(markets(4, 3, 4))
@settings(max_examples=60)
def test_a_state_is_walrasian_exactly_if_some_assignment_clears_the_market(market):
    for p in product(*(range(r - 1, r + 5) for r in market.reserve)):
        right = literal_auctions.is_walrasian(market.values, market.reserve, p)
        assert State(market).to(p).is_walrasian == right, p


@given(markets(4, 3, 5), st.integers(0, 2), st.randoms(use_true_random=True))
@settings(max_examples=200)
def test_an_end_meets_a_target_within_its_tolerance(market, tolerance, rng):
    p = near(market, rng)
    walrasian = literal_auctions.walrasian_prices(market.values, market.reserve)
    for target, goals in (("walrasian", walrasian), ("min", [min(walrasian, key=sum)])):
        distance = min(max(abs(x - y) for x, y in zip(p, q, strict=True)) for q in goals)
        result = explore(market, auction=ending_at(p), target=target, tolerance=tolerance)
        assert result.status == ("verified" if distance <= tolerance else "violated")
        assert (result.target, result.tolerance) == (target, tolerance)


@pytest.mark.parametrize("seed", range(60))
def test_with_quantities_walrasian_prices_are_those_of_the_bundles(seed):
    market, oracle = multi_unit.drawn(seed)
    rng = Random(seed)
    for p in (tuple(map(max, near(market, rng), market.reserve)) for _ in range(6)):
        assert State(market, p).is_walrasian == oracle.is_walrasian(p)
        box = product(
            *(range(max(r, x - 1), x + 2) for r, x in zip(market.reserve, p, strict=True))
        )
        for tolerance, right in enumerate(
            [oracle.is_walrasian(p), any(map(oracle.is_walrasian, box))]
        ):
            result = explore(market, auction=ending_at(p), target="walrasian", tolerance=tolerance)
            assert (result.status == "verified") == right


@given(markets(4, 3), st.lists(st.integers(-40, 8), min_size=3, max_size=3))
def test_below_the_reserve_nobody_demands_what_they_never_take(market, prices):
    p = prices[: len(market.items)]
    assert State(market).to(p).demand == literal.demand(market.values, p)


@pytest.mark.parametrize("kind", ["seats", "bids", "distinct", "tables"])
def test_below_the_reserve_excess_is_that_of_the_bundles(kind):
    for seed in range(15):
        market, oracle = multi_unit.drawn(seed, kind)
        rng = Random(seed)
        p = tuple(r + rng.randint(-6, 3) for r in market.reserve)
        state = State(market).to(p)
        for S in literal.subsets(range(len(p))):
            assert (state.excess(S), state.slack(S)) == (oracle.excess(S, p), oracle.slack(S, p))


def test_the_papers_auction_takes_any_target():
    market = Market([[1, 0], [1, 0], [1, 0]])
    statuses = [
        explore(market, rule="overdemanded", **how).status
        for how in ({}, {"tolerance": 1}, {"target": "walrasian"}, {"target": "none"})
    ]
    assert statuses == ["violated", "verified", "violated", "verified"]
    assert explore(EXAMPLE, start=[80, 47, 67], target="walrasian").status == "verified"
    result = explore(EXAMPLE, target=lambda state: state.prices[0] < 79)
    assert (result.status, result.witness[-1].state.prices) == ("violated", (79, 46, 66))


def test_a_tolerance_is_in_the_markets_unit():
    market, end = Market([["0.5"], ["0.3"]]), ending_at([Decimal("0.5")])
    statuses = [explore(market, auction=end, tolerance=x).status for x in ("0.19", 0.2, 1)]
    assert statuses == ["violated", "verified", "verified"]


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ({"target": "maximum"}, "unknown target"),
        ({"target": lambda state: state.prices}, "not True or False"),
        ({"target": lambda state: None}, "not True or False"),
        ({"target": "none", "tolerance": 1}, "only with the targets"),
        ({"tolerance": -1}, "0 or more"),
    ],
)
def test_a_target_that_means_nothing_is_refused(how, words):
    with pytest.raises(ExplorerError, match=words):
        explore(EXAMPLE, **how)
