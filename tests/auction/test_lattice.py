"""p^max, the inequalities and Vickrey payments, against the oracle of bundles."""

from dataclasses import replace
from decimal import Decimal
from operator import mul
from random import Random

import numpy as np
import pytest
from scipy.optimize import linear_sum_assignment, linprog

from explorer import ExplorerError, Market, State, solve
from tests import multi_unit
from tests.support import EXAMPLE, mostly_slow


def meets(p, inequalities):
    def is_met(item, other, at_least, at_most):
        x = p[item] - (0 if other is None else p[other])
        return (at_least is None or at_least <= x) and (at_most is None or x <= at_most)

    return all(is_met(*inequality) for inequality in inequalities)


def test_example_1():
    found = solve(EXAMPLE, vcg=True)
    assert (found.p_min, found.p_max) == ((79, 46, 66), (85, 52, 72))
    assert found.vcg == (0, 0, 46, 79, 66) and solve(EXAMPLE).vcg is None


@pytest.mark.parametrize("kind", mostly_slow(multi_unit.WITH_THE_PAPERS))
def test_p_max_and_vickrey_payments_are_the_oracles(kind):
    unbounded = cheaper = 0
    for seed in range(120):
        market, oracle = multi_unit.drawn(seed, kind)
        found = solve(market, vcg=True)
        assert found.p_max == oracle.p_max(), seed
        assert (found.welfare, found.vcg) == (oracle.welfare(), oracle.vcg(found.bundles)), seed
        unbounded += None in found.p_max
        cheaper += found.vcg != tuple(sum(map(mul, x, found.p_min)) for x in found.bundles)
    assert bool(unbounded) == (kind != "ones")
    assert bool(cheaper) == (kind not in ("ones", "seats"))


@pytest.mark.parametrize("kind", mostly_slow(multi_unit.WITH_THE_PAPERS))
def test_the_inequalities_cut_out_the_walrasian_prices_and_each_difference_is_needed(kind):
    differences = 0
    for seed in range(120):
        market, oracle = multi_unit.drawn(seed, kind)
        found, box = solve(market).inequalities, oracle.box()
        walrasian = [*filter(oracle.is_walrasian, box)]
        assert [p for p in box if meets(p, found)] == walrasian, seed
        for k, inequality in enumerate(found[len(market.items) :], len(market.items)):
            differences += 1
            for side in ("at_least", "at_most"):
                if getattr(inequality, side) is not None and all(market.supply):
                    rest = *found[:k], inequality._replace(**{side: None}), *found[k + 1 :]
                    assert sum(meets(p, rest) for p in box) > len(walrasian), seed
    assert differences > 3


def test_amounts_keep_their_unit_and_any_size():
    values, more = [[9, 6, 4], [8, 7, 2], [3, 5, 9]], {"quantity": [2, 1, 2], "supply": [1, 2, 1]}
    plain = solve(Market(values, reserve=1, distinct=True, **more), vcg=True)
    for factor in (Decimal("0.25"), 10**25):
        rows = [[factor * x for x in row] for row in values]
        found = solve(Market(rows, reserve=factor, distinct=True, **more), vcg=True)
        for name in ("p_min", "p_max", "vcg"):
            assert getattr(found, name) == tuple(factor * x for x in getattr(plain, name))
        assert [x.at_most for x in found.inequalities] == [
            x.at_most and factor * x.at_most for x in plain.inequalities
        ]


def test_millions_of_units_take_no_longer():
    market, _ = multi_unit.drawn(2, "bids")
    big = replace(
        market,
        bidders=market.owners,
        supply=[10**11 * s for s in market.supply],
        quantity=[10**11 * w for w in market.quantity],
    )
    small, large = solve(market, vcg=True), solve(big, vcg=True)
    assert large.p_max == small.p_max and large.welfare == 10**11 * small.welfare > 0


@pytest.mark.parametrize("shape", [(150, 120), (90, 130)])
def test_a_highest_price_in_a_large_market_is_what_its_item_adds(shape):
    values = np.random.default_rng(3).integers(0, 300, shape)

    def best(table):
        return table[linear_sum_assignment(table, True)].sum()

    added = [best(values) - best(np.delete(values, i, axis=1)) for i in range(shape[1])]
    assert list(solve(Market(values)).p_max) == added


@pytest.mark.parametrize("distinct", [False, True])
def test_many_courses_against_a_linear_programme(distinct):
    rng, n, m = Random(5), 30, 20
    values = np.array([[rng.randint(0, 30) for _ in range(m)] for _ in range(n)])
    quantity, supply = ([rng.randint(1, 4) for _ in range(k)] for k in (n, m))
    sums = np.vstack([np.kron(np.eye(n), np.ones(m)), np.kron(np.ones(n), np.eye(m))])

    def best(changed=0, by=0):
        limits = quantity + supply
        limits[changed] += by
        return round(-linprog(-values.ravel(), sums, limits, bounds=(0, distinct or None)).fun)

    found = solve(Market(values, quantity=quantity, supply=supply, distinct=distinct), vcg=True)
    assert found.welfare == (welfare := best())
    assert list(found.p_min) == [best(n + i, 1) - welfare for i in range(m)]
    assert list(found.p_max) == [welfare - best(n + i, -1) for i in range(m)]
    worth = (values * found.bundles).sum(axis=1)
    assert list(found.vcg) == [worth[b] - welfare + best(b, -quantity[b]) for b in range(n)]


@pytest.mark.parametrize("kind", multi_unit.WITH_THE_PAPERS)
def test_a_state_towards_p_max_has_its_families_and_the_markets_own_numbers(kind):
    for seed in range(60):
        market, oracle = multi_unit.drawn(seed, kind, to_p_max=True)
        usual = State(market, p := multi_unit.some_prices(seed, market))
        state = usual.towards("max")
        assert state != usual == state.towards("min") and state.to(p) == state
        assert [*state.excess_demand] == oracle.family("ed", p, True)
        assert [*state.minimal_overdemanded] == oracle.family("mod", p, True)
        assert [*state.overdemanded] == oracle.family("overdemanded", p, True)
        assert [*state.excess_supply] == oracle.family("ed", p, False)
        assert [*state.weakly_underdemanded] == oracle.family("overdemanded", p, False)
        assert (state.demand, state.is_walrasian) == (usual.demand, oracle.is_walrasian(p))
        for S in multi_unit.bundles.subsets(range(len(p))):
            assert (state.excess(S), state.slack(S)) == (oracle.excess(S, p), oracle.slack(S, p))


def test_an_item_of_supply_0_has_no_sets_for_p_max():
    with pytest.raises(ExplorerError, match="item 2 has a supply of 0, so it has no highest price"):
        State(Market([[1, 2]], supply=[1, 0])).towards("max")
