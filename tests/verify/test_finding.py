"""`find_markets`."""

from itertools import permutations, product

import pytest

from explorer import (
    AllMarkets,
    AllProfiles,
    ExplorerError,
    Market,
    RandomMarkets,
    each_round,
    each_state,
    explore,
    find_markets,
    holds,
    read_market,
)
from explorer.verify.markets.generators import GENERATORS
from tests import literal
from tests.support import EXAMPLE

SMALL = AllMarkets(bidders=3, items=2, max_value=2)


def values_of(market):
    return [x for row in market.values for x in row if x is not None]


def up_to_renaming(values):
    return min(
        tuple(sorted(zip(*order, strict=True))) for order in permutations(zip(*values, strict=True))
    )


def has_three_paths(values):
    return literal.path_figures(literal.graph(values, [0] * len(values[0]), "ed", "long"))[0] == 3


def three_paths(trial):
    return trial.explore().paths == 3


@pytest.mark.parametrize("no_ties", [False, True])
def test_it_gives_different_small_markets_of_the_size_asked_for(no_ties):
    markets = RandomMarkets(bidders=4, items=3, max_value=100)
    result = find_markets(markets, three_paths, count=5, no_ties=no_ties, jobs=1)
    assert result.status == "found" and len({up_to_renaming(x.values) for x in result.found}) == 5
    for market in result.found:
        values = values_of(market)
        assert (len(market.bidders), len(market.items)) == (4, 3) and has_three_paths(market.values)
        assert min(values) >= 0 and max(values) <= (20 if no_ties else 5)
        assert len(set(values)) == 12 or not no_ties


def test_among_all_markets_it_finds_as_many_as_there_are():
    def two_rounds(trial):
        return trial.explore(step="unit").longest == 2

    rows = [*product(range(3), repeat=2)]
    graphs = {v: literal.graph(v, (0, 0), "ed", "unit") for v in product(rows, repeat=3)}
    expected = {
        up_to_renaming(v) for v, arcs in graphs.items() if literal.path_figures(arcs)[2] == 2
    }
    result = find_markets(SMALL, two_rounds, count=1000, jobs=1)
    assert {up_to_renaming(x.values) for x in result.found} == expected
    assert (result.status, len(result.found), result.markets) == ("found", len(expected), 92)


def test_a_wish_that_tells_names_apart_is_tried_under_each():
    wanted = ((2, 1), (0, 0), (1, 0))
    (market,) = find_markets(SMALL, lambda trial: trial.market.values == wanted).found
    assert market.values == wanted


@pytest.mark.parametrize("generator", GENERATORS)
def test_any_generator_can_do_without_ties(generator):
    markets = RandomMarkets(20, bidders=3, items=3, max_value=8, generator=generator)
    seen = []
    find_markets(markets, lambda trial: seen.append(values_of(trial.market)), no_ties=True, jobs=1)
    assert len(seen) == 20 and all(len(set(x)) == len(x) and {*x} <= {*range(9)} for x in seen)


def test_none_is_said_only_if_every_market_was_tried_in_full():
    def impossible(trial):
        return trial.explore(step="unit").status != "verified"

    assert find_markets(SMALL, impossible).status == "none"
    assert find_markets([EXAMPLE], impossible).status == "none"
    assert find_markets(RandomMarkets(50), impossible).status == "incomplete"
    too_large = find_markets(SMALL, impossible, max_states=2)
    assert too_large.status == "incomplete" and too_large.too_large
    assert find_markets(SMALL, lambda state: len(state.excess_demand) > 3).status == "none"
    assert "lack a return" in find_markets(SMALL, lambda trial: None).note
    beyond_the_box = find_markets(SMALL, lambda state: state.prices[0] > 50)
    assert beyond_the_box.status == "incomplete" and "reads prices" in beyond_the_box.note


def test_a_state_or_a_round_is_given_with_its_market():
    def two_minimal(state):
        return len(state.minimal_overdemanded) == 2 and bool(state.above_reserve)

    for wish in (two_minimal, each_state(lambda x: holds(two_minimal(x)))):
        result = find_markets(RandomMarkets(bidders=5, items=3), wish, jobs=1)
        ((state,),) = result.states
        assert two_minimal(state) and state.market == result.found[0]

    @each_round
    def more_sets(state, items, after):
        return len(after.excess_demand) > len(state.excess_demand)

    result = find_markets(RandomMarkets(bidders=4, items=2), more_sets, jobs=1)
    ((state, after),) = result.states
    assert explore(result.found[0]).to_networkx().has_edge(state.prices, after.prices)
    assert more_sets(state, None, after)


def test_markets_that_are_named_are_only_sifted():
    markets = [Market([[3, 3], [1, 2]]), read_market("introduction"), EXAMPLE]
    result = find_markets(markets, lambda trial: sum(trial.p_min) != 1, count=5)
    assert result.found == (markets[0], EXAMPLE) and result.origins == (0, 2)
    assert find_markets(markets[:1], lambda trial: True, no_ties=True).status == "none"


def test_quantities_are_kept():
    markets = RandomMarkets(bidders=3, items=2, max_supply=3, max_quantity=2, max_value=50)
    result = find_markets(markets, lambda trial: min(trial.p_min) > 0, no_ties=True, jobs=1)
    (market,), drawn = result.found, markets[result.origins[0]]
    assert (market.supply, market.quantity) == (drawn.supply, drawn.quantity)


def test_a_search_resumes_and_can_be_asked_for_more():
    markets = RandomMarkets(300, bidders=4, items=3)
    find_markets(markets, three_paths, out="run", jobs=1)
    resumed = find_markets(markets, three_paths, count=3, out="run", jobs=1)
    assert resumed.found == find_markets(markets, three_paths, count=3, jobs=1).found


@pytest.mark.parametrize(
    ("markets", "wish", "how", "words"),
    [
        (SMALL, three_paths, {"no_ties": True}, "needs a --max-value of 5 or more"),
        (
            RandomMarkets(bids="negative", max_value=99),
            three_paths,
            {"no_ties": True},
            "only with ties",
        ),
        (AllProfiles(bidders=2, items=2), three_paths, {}, "a profile is no market"),
        (SMALL, "theorem-1", {}, "as a function"),
        (SMALL, lambda trial: trial.p_min, {}, "not True, False"),
        (SMALL, three_paths, {"count": 0}, "count must be"),
    ],
)
def test_bad_requests_are_refused(markets, wish, how, words):
    with pytest.raises(ExplorerError, match=words):
        find_markets(markets, wish, **how)
