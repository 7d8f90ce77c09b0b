"""Markets with quantities: what they accept, their demand and their equilibria."""

import pickle
from collections import Counter
from dataclasses import asdict, replace
from decimal import Decimal
from itertools import combinations, product
from random import Random

import pandas as pd
import pytest

from explorer import NULL, ExplorerError, Market, RandomMarkets, State, solve
from explorer.auction.market import Economy
from explorer.auction.multi_unit.bundles import demanded_bundles
from explorer.auction.multi_unit.lyapunov import least_minimiser
from explorer.auction.valuations.validity import negative_tie
from tests import bundles, literal, multi_unit
from tests.support import EXAMPLE, known


@pytest.mark.parametrize("kind", multi_unit.KINDS)
def test_solve_gives_p_min_and_demanded_bundles_that_clear_the_market(kind):
    for seed in range(200):
        market, oracle = multi_unit.drawn(seed, kind)
        found = solve(market)
        p = found.p_min
        assert p == oracle.p_min(), seed
        assert all(x in own for x, own in zip(found.bundles, oracle.demand(p), strict=True)), seed
        assert oracle.clears([*map(sum, zip(*found.bundles, strict=True))], p), seed
        sales = list(zip(oracle.valuations, found.bundles, strict=True))
        assert list(found.surpluses) == [v[x] - bundles.cost(x, p) for v, x in sales]
        assert found.welfare == sum(v[x] - bundles.cost(x, market.reserve) for v, x in sales)


@pytest.mark.parametrize("bids", ["plain", "distinct", "negative"])
def test_larger_allocations_lie_between_what_bidders_need_and_what_they_would_take(bids):
    most = 3 if bids == "distinct" else 10**9
    drawn = RandomMarkets(
        25,
        bidders=(5, 14),
        items=(3, 6),
        max_value=5,
        max_supply=most,
        max_quantity=most,
        bids=bids,
    )
    for market in drawn:
        found, economy = solve(market), Economy.of(market)
        p = found.p_min
        assert list(p) == least_minimiser(economy.net_values(), economy.quantity, economy.supply)
        sold = [*map(sum, zip(*found.bundles, strict=True))]
        assert bundles.Oracle([], market.supply, market.reserve).clears(sold, p)
        D = literal.demand(economy.values, p)
        owners = [market.owners[row] for row in economy.rows or range(len(D))]
        for name, x in zip(market.bidders, found.bundles, strict=True):
            own = {b: w for b, w in enumerate(economy.quantity) if owners[b] == name}
            for S in literal.subsets(range(len(p))):
                needed = sum(own.get(b, 0) for b in literal.only(S, D))
                assert (
                    needed <= sum(x[i] for i in S) <= sum(own.get(b, 0) for b in literal.some(S, D))
                )


@pytest.mark.parametrize("kind", multi_unit.KINDS)
def test_a_state_has_the_oracles_numbers_and_families(kind):
    for seed in range(100):
        market, oracle = multi_unit.drawn(seed, kind)
        p = multi_unit.some_prices(seed, market)
        state = State(market, p)
        for S in literal.subsets(range(len(p))):
            assert state.excess(S) == oracle.excess(S, p)
            assert state.slack(S) == oracle.slack(S, p)
        assert list(state.excess_demand) == oracle.family("ed", p, True)
        assert list(state.overdemanded) == oracle.family("overdemanded", p, True)
        assert list(state.minimal_overdemanded) == oracle.family("mod", p, True)
        assert list(state.excess_supply) == oracle.family("ed", p, False)
        assert list(state.weakly_underdemanded) == oracle.family("overdemanded", p, False)


@pytest.mark.parametrize("kind", ["distinct", "tables"])
def test_a_state_shows_bidders_and_not_the_derived_bids(kind):
    for seed in range(150):
        market, oracle = multi_unit.drawn(seed, kind)
        p = multi_unit.some_prices(seed, market)
        state, demand = State(market, p), oracle.demand(p)
        if not (market.distinct or market.valuations):
            continue
        for b, own in enumerate(demand):
            assert sorted(demanded_bundles(market, b, p)) == sorted(own)
            taken = {i for x in own for i in range(len(p)) if x[i]}
            assert state.demand[b] == (taken if all(map(any, own)) else taken | {NULL})
        for S in literal.subsets(range(len(p))):
            needy = {b for b, own in enumerate(demand) if all(any(x[i] for i in S) for x in own)}
            assert state.demanding_only(S) == needy
            willing = {b for b, own in enumerate(demand) if any(x[i] for x in own for i in S)}
            assert state.demanding_some(S) == willing


def test_a_table_is_refused_exactly_if_it_is_not_of_substitutes():
    verdicts = Counter()
    for seed in range(600):
        rng = Random(seed)
        table = multi_unit.substitutes(rng, rng.randint(2, 3), 4)
        for bundle in rng.choices([x for x in table if any(x)] or [None], k=rng.randint(0, 2)):
            if bundle in table and rng.random() < 0.7:
                table[bundle] += rng.choice([-1, 1])
            else:
                table.pop(bundle, None)
        try:
            accepted = bool(Market.from_bundles([table]))
        except ExplorerError as error:
            accepted = "not substitutes" not in str(error)
        assert accepted == bundles.is_of_substitutes(table), table
        verdicts[accepted] += 1
    assert min(verdicts[True], verdicts[False]) > 100


def _both(bids, p, pair):
    D = literal.demand([values for values, _ in bids], p)
    return sum(units for (_, units), wanted in zip(bids, D, strict=True) if wanted >= set(pair))


def _near_valid(seed, items):
    """Valid bids, with up to two more that are like some of them."""
    rng = Random(seed)
    drawn = RandomMarkets(bidders=1, items=items, max_value=4, bids="negative", seed=seed)[0]
    bids = list(zip(drawn.values, drawn.quantity, strict=True))
    for _ in range(rng.randint(0, 2)):
        values = [
            rng.choice([v, v, v, None, (v or 0) + 1, (v or 0) - 1]) for v in rng.choice(bids)[0]
        ]
        bids.append((tuple(values), rng.choice([-1, -1, 1])))
    return tuple(bids)


def test_bids_are_refused_exactly_if_a_negative_quantity_demands_two_items():
    verdicts = Counter()
    for seed in range(330):
        m = 3 if seed < 30 else 1 + seed % 2
        bids = _near_valid(seed, m)
        tie = negative_tie(bids)
        pairs = list(combinations(range(-1, m), 2))
        box = product(range(-8, 7), repeat=m)
        assert (tie is None) == all(_both(bids, p, x) >= 0 for p in box for x in pairs), bids
        if tie:
            pair = [NULL if i == m else i for i in tie.items]
            assert _both(bids, tie.prices, pair) == tie.quantity < 0
        verdicts[tie is None] += 1
    assert min(verdicts.values()) > 80


def test_any_valid_bids_get_a_demanded_bundle_at_any_reserve():
    for seed in range(1500):
        rng = Random(seed)
        if negative_tie(bids := _near_valid(seed, 2 + seed % 2)):
            continue
        values, quantity = zip(*bids, strict=True)
        supply, reserve = ([rng.randint(0, top) for _ in values[0]] for top in (2, 4))
        owners = ["Ann"] * len(bids)
        found = solve(
            Market(values, bidders=owners, quantity=quantity, supply=supply, reserve=reserve)
        )
        D, (x,) = literal.demand(values, found.p_min), found.bundles
        assert min(x) >= 0 and bundles.Oracle([], supply, reserve).clears(x, found.p_min)
        for S in literal.subsets(range(len(x))):
            least, most = (sum(quantity[b] for b in f(S, D)) for f in (literal.only, literal.some))
            assert least <= sum(x[i] for i in S) <= most


def test_bids_that_fail_only_below_the_reserve_are_refused():
    with pytest.raises(ExplorerError, match=r"at prices \(-1, 0\), .* item 2 and the null item"):
        Market([[0, 0], [None, 0]], bidders=["Ann", "Ann"], quantity=[1, -1])


def test_two_negative_bids_may_be_invalid_only_together():
    """The bid (3, 3, None) makes either valid, but cannot serve both."""
    positive = (None, 3, 3), (3, None, 3), (3, 3, None), (1, 2, None), (2, 0, None)
    bids = (((3, 3, 3), -1), ((2, 2, None), -1), *((values, 1) for values in positive))
    assert all(negative_tie(bids[:k] + bids[k + 1 :]) is None for k in (0, 1))
    assert negative_tie(bids).quantity == -1


def test_a_sum_of_floats_is_not_taken_for_complements():
    market = Market.from_bundles([lambda x: 1.1 * x[0] + 2.3 * x[1]], supply=[3, 3])
    assert market.tick == Decimal("0.1")


def test_units_go_by_name(caplog):
    frame = pd.DataFrame({"A": [9, 7], "B": [4, 3]}, index=["Ada", "Ben"])
    market = Market(frame, supply=pd.Series({"B": 1, "A": 2}), quantity={"Ben": 3, "Ada": 1})
    assert (market.supply, market.quantity, caplog.text) == ((2, 1), (1, 3), "")
    assert Market(frame.assign(quantity=2)).items[-1] == "quantity" and "read_market" in caplog.text


def test_a_function_and_decimals():
    market = Market.from_bundles(
        {"Ann": lambda x: min(x[0], 1) * 2.5 + x[1], "Bo": {(1, 0): Decimal("1.5"), (0, 1): 3}},
        supply=[2, 1],
        items=["loft", "flat"],
        reserve=0.5,
    )
    found = solve(market)
    assert (market.bidders, market.tick) == (("Ann", "Bo"), Decimal("0.1"))
    assert found.p_min == (Decimal("0.5"), 1)
    assert found.allocation == found.bundles == ((1, 0), (0, 1))


def test_the_bids_of_a_table_do_not_depend_on_the_size_of_its_values():
    small = multi_unit.substitutes(Random(3), 5, 50)
    large = {x: value * 10**20 for x, value in small.items()}
    first, second = (solve(Market.from_bundles([table] * 3)).p_min for table in (small, large))
    assert any(first) and second == tuple(price * 10**20 for price in first)


def test_all_ones_are_the_papers_market():
    market = Market(EXAMPLE.values, supply=[1, 1, 1], quantity=1, distinct=True)
    assert market == EXAMPLE and solve(market) == solve(EXAMPLE)
    assert repr(market).endswith("items=('1', '2', '3'), tick=1, unit='')")
    assert Economy.of(market).is_the_papers
    assert solve(market).bundles[1] == (0, 0, 0)


def test_replace_serves_as_it_did_and_keeps_quantities():
    assert replace(EXAMPLE, values=EXAMPLE.values[1:], bidders=None) == Market(EXAMPLE.values[1:])
    assert replace(Market([[1]], supply=3, quantity=2), reserve=1).supply == (3,)
    assert Market(**asdict(EXAMPLE)) == Market(**vars(EXAMPLE)) == EXAMPLE
    with pytest.raises(ExplorerError, match="would lose the tables"):
        replace(Market.from_bundles([{(1,): 10, (2,): 11}]), unit="EUR")


def test_markets_pickle_compare_and_hash():
    for seed in range(5):
        market, _ = multi_unit.drawn(seed)
        again = pickle.loads(pickle.dumps(market))
        assert again == market and hash(again) == hash(market) and solve(again) == solve(market)
    assert Market([[1]], supply=2) != Market([[1]], supply=3)


WIDE = [[1] * 17]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"supply": -1}, "supply of item 1: -1 is not a whole number from 0 up"),
        ({"supply": [1, 1.5]}, "supply of item 2: 1.5 is not a whole"),
        ({"supply": [1]}, "one for each of 2, not 1"),
        ({"supply": [1, None]}, "None is not a whole"),
        ({"supply": {"1": 2, "3": 1}}, "must name all items and no others: see '2'"),
        ({"supply": True}, "True is not a number"),
        ({"quantity": [1, 10**12 + 1]}, "row 2: 1000000000001 is past the limit of 10\\^12"),
        ({"quantity": [1, 2, 3]}, "one for each of 2, not 3"),
        ({"quantity": [1, -1]}, "bidder 2: the bids are not valid.*one name"),
        ({"bidders": ["a", "a"]}, "both named 'a'"),
        ({"bidders": ["a", "a"], "quantity": 2, "distinct": True}, "bidder a has several rows"),
        ({"distinct": "no"}, "distinct must be true or false"),
        ({"values": WIDE * 2, "bidders": [1, 1], "quantity": [1, -1]}, "at most 16 items, not 17"),
    ],
)
def test_bad_quantities_are_refused(arguments, words):
    with pytest.raises(ExplorerError, match=words):
        Market(**{"values": [[3, 1], [2, 2]]} | arguments)


@pytest.mark.parametrize(
    ("valuations", "supply", "words"),
    [
        (
            [{(1, 0): 1, (0, 1): 2, (1, 1): 4}],
            None,
            r"bidder 1: .* \(1, 1\) and \(0, 0\) are worth 4 \+ 0, .* \(0, 1\) are worth 1 \+ 2",
        ),
        ([{(1,): 1, (2,): 3}], None, r"\(2\) and \(0\) are worth 3 \+ 0"),
        ([{(1, 1): 5}], None, r"\(1, 1\) has a value, but its part \(0, 1\) has none"),
        ([{(0,): 1}], None, "the empty bundle must have the value 0"),
        ([{(1, 0): 1, (1,): 1}], None, "must give the units of each item, 2 in all"),
        ([{(1, 0): 1, "1 0": 2}], None, "is repeated"),
        ([{(-1,): 1}], None, "from 0 up"),
        ({(1,): 1}, None, "a valuation for each bidder"),
        ([], None, "no valuations"),
        ([sum], None, "number of items is not known"),
        ([sum], [10**9], "bundles are past the limit of 4,096"),
        ([sum], [1] * 7, "1 to 6 items, not 7"),
        ([lambda x: 1 / x[0]], [1], r"ZeroDivisionError.* for the bundle \(0,\)"),
    ],
)
def test_bad_valuations_are_refused(valuations, supply, words):
    with pytest.raises(ExplorerError, match=words):
        Market.from_bundles(valuations, supply)


def test_invalid_bids_are_refused_with_the_bidder_the_items_and_the_prices():
    words = r"bidder b1: .* at prices \(5, 5\), .* both item A and the null item add up to .* -1"
    with pytest.raises(ExplorerError, match=words):
        known("quantities/invalid.csv")
