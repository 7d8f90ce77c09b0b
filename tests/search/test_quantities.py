"""Every search on markets with quantities, against known answers and the oracle of bundles."""

import json
import math
from itertools import pairwise, product
from random import Random

import pytest

import explorer
from explorer import Market, State, count, explore, prove, read_market, solve
from explorer.auction.demand import merged
from explorer.auction.families import canonical
from explorer.auction.market import Economy
from explorer.auction.rules import ED, LARGEST, MOD
from explorer.auction.specification import Specification
from explorer.auction.state import profile_of
from explorer.auction.steps import Direction
from explorer.search.kernels import listing
from tests import multi_unit
from tests.support import MARKETS, arcs_of, known, market_file, mostly_slow, swept

EXPECTED = json.loads((MARKETS / "quantities/expected.json").read_text())
FIGURES = ("states", "arcs", "paths", "shortest", "longest")
AUCTIONS = ("ascending", "descending", "down-up", "up-down")


def _as_bundles(entry):
    tables = entry["the same as bundles"]
    valuations = [{tuple(map(int, x.split())): v for x, v in table.items()} for table in tables]
    return Market.from_bundles(valuations, supply=[1, 2, 1])


def _markets():
    for name, entry in EXPECTED.items():
        file = name.replace("../", "") if "published" in name else f"quantities/{name}"
        if "p_min" in entry:
            yield pytest.param(lambda file=file: known(file), entry, id=name)
        if "with --distinct" in entry:
            path = market_file(file)
            distinct = entry["with --distinct"]
            yield pytest.param(
                lambda x=path: read_market(x, distinct=True), distinct, id="distinct"
            )
        if "the same as bundles" in entry:
            yield pytest.param(lambda entry=entry: _as_bundles(entry), entry, id="bundles")


@pytest.mark.parametrize(("read", "entry"), list(_markets()))
def test_known_answers(read, entry):
    market = read()
    assert list(solve(market).p_min) == entry["p_min"]
    assert list(explorer.run(market).end) == entry["p_min"]
    for key, figures in entry.items():
        if key.split()[0] in AUCTIONS:
            auction, rule, step = key.split()
            for compiled in [True] if figures["states"] > 1000 else [True, False]:
                found = swept(
                    market, rule, step, auction=auction, compiled=compiled, keep_graph=False
                )
                assert found.status == "verified"
                assert [str(getattr(found, x)) for x in FIGURES] == [
                    str(figures[x]) for x in FIGURES
                ]
            if step == "unit" and rule != "largest":
                counted = count(market, rule=rule, auction=auction)
                assert (counted.states, counted.arcs) == (figures["states"], figures["arcs"])
                assert prove(market, rule=rule, auction=auction).status == "verified"


def test_a_thousand_of_everything_has_the_graph_of_one():
    ones, thousands = known("bench/12x6.csv"), known("quantities/12x6-thousands.csv")
    first, second = (explore(market) for market in (ones, thousands))
    assert (second.states, second.arcs, second.sinks) == (first.states, first.arcs, first.sinks)
    assert count(thousands).arcs == count(ones).arcs


def test_millions_of_units_are_proved_and_counted():
    market = known("quantities/14x5-millions.csv")
    assert prove(market).status == "verified"
    scaled = Market(
        market.values,
        supply=[units * 100_000 for units in market.supply],
        quantity=[units * 100_000 for units in market.quantity],
    )
    assert count(scaled).states == count(market).states > 10**20


@pytest.mark.parametrize("kind", mostly_slow(multi_unit.KINDS))
def test_both_sweeps_find_the_oracles_graph(kind):
    signed = 0
    for seed in range(40):
        market, oracle = multi_unit.drawn(seed, kind)
        signed += Economy.of(market).quantities.has_negative
        auction = AUCTIONS[seed % 4]
        start = multi_unit.some_prices(seed, market) if "-" in auction else None
        first = start or (oracle.top_values() if auction == "descending" else market.reserve)
        rules = ["ed", "mod", "largest"] if start else ["ed", "mod", "largest", "overdemanded"]
        for rule, step in product(rules, ["long", "unit"]):
            graph = oracle.graph(rule, step, auction, first)
            for compiled in (False, True):
                found = swept(market, rule, step, auction=auction, start=start, compiled=compiled)
                assert arcs_of(found) == graph, (seed, rule, step, compiled)
                assert rule == "overdemanded" or found.sinks == (oracle.p_min(),)
    assert (signed > 10) == (kind in ("distinct", "tables", "negative"))


@pytest.mark.usefixtures("either_twin")
def test_cells_prove_and_count_the_oracles_graph():
    for seed in range(80):
        market, oracle = multi_unit.drawn(seed)
        auction = AUCTIONS[seed % 4]
        start = multi_unit.some_prices(seed, market) if "-" in auction else None
        first = start or (oracle.top_values() if auction == "descending" else market.reserve)
        for rule in ("ed", "mod"):
            graph = oracle.graph(rule, "unit", auction, first)
            counted = count(market, rule=rule, auction=auction, start=start)
            assert (counted.states, counted.arcs) == (len(graph), sum(map(len, graph.values())))
            assert prove(market, rule=rule, auction=auction, start=start).status == "verified"


@pytest.mark.parametrize("work", [0, math.inf], ids=["compiled", "plain"])
def test_a_run_follows_the_oracles_arcs(work, monkeypatch):
    monkeypatch.setattr("explorer.search.runs.run.WORK_BEFORE_COMPILING", work)
    for seed in range(60):
        market, oracle = multi_unit.drawn(seed)
        auction, start = ("down-up", "up-down")[seed % 2], multi_unit.some_prices(seed, market)
        for rule, step, choose in product(["ed", "mod"], ["long", "unit"], ["first", "random"]):
            graph = oracle.graph(rule, step, auction, start)
            found = explorer.run(
                market, rule=rule, step=step, auction=auction, start=start, choose=choose
            )
            route = [state.prices for state, _ in found.path]
            assert all(q in graph[p] for p, q in pairwise(route))
            assert route[-1] == oracle.p_min()


@pytest.mark.parametrize("bids", ["plain", "distinct", "negative"])
def test_both_twins_list_the_definitions_where_all_bids_tie(bids):
    """Negative bids seldom outlast the merging of equal demand sets, unless ties are everywhere."""
    sizes = {"bidders": (2, 6), "items": (4, 6), "max_value": 3, "max_supply": 4, "max_quantity": 3}
    signed = 0
    for k, market in enumerate(explorer.RandomMarkets(150, bids=bids, generator="ties", **sizes)):
        rng = Random(k)
        level = rng.randint(1, 3)
        state = State(market, [rng.choice([level, level, level, level - 1]) for _ in market.items])
        profile = profile_of(state)
        signed += min(merged(profile.demand, profile.quantities).values(), default=0) < 0
        for direction in Direction:
            sets = state.excess_demand if direction is Direction.UP else state.excess_supply
            minimal = tuple(S for S in sets if not any(T < S for T in sets))
            for rule, defined in ((ED, sets), (MOD, minimal), (LARGEST, sets[-1:])):
                assert canonical(rule.sets(profile, direction)) == defined
                assert canonical(listing.listed(profile, rule, direction)) == defined
    assert (signed > 20) == (bids != "plain")


def test_a_long_step_passes_bids_that_cancel():
    rows = [[3], [3], [7], [7]]
    market = Market(rows, bidders=[*"aaab"], quantity=[1, -1, 1, 1])
    assert State(market).raised({0}).prices == (7,)
    assert State(market, [9]).lowered({0}).prices == (7,)
    auction = Specification().apply(market)
    assert auction.ticks_to_gain((0,), auction.profile((0,)), frozenset([0]), Direction.UP) == 3


def greatest_excess(state):
    """It reads the quantities, and no price or value."""
    market = state.market
    for S in state.excess_demand:
        needed = sum(market.quantity[b] for b in state.demanding_only(S))
        assert state.excess(S) == needed - sum(market.supply[i] for i in S)
    return sorted(state.excess_demand, key=state.excess)[-1:]


@pytest.mark.parametrize("name", ["bids", "negative"])
@pytest.mark.parametrize("compiled", [False, True])
def test_a_users_rule_gets_the_excess_and_can_be_proved(name, compiled):
    market = known(f"quantities/{name}.csv")
    own = swept(market, greatest_excess, compiled=compiled)
    assert arcs_of(own) == arcs_of(swept(market, "largest"))
    assert prove(market, rule=greatest_excess).status == "verified"


def test_a_wrong_rule_is_refuted_by_a_real_path():
    def counts_heads(state):
        return [S for S in state.excess_demand if len(state.demanding_only(S)) > len(S)]

    market = Market([[9, 1], [1, 2]], supply=[1, 2], quantity=[3, 1])
    assert explore(market, rule=counts_heads).status == "violated"
    assert prove(market, rule=counts_heads).violation.prices == (0, 0)


def test_more_items_than_the_kernels_serve():
    market = explorer.RandomMarkets(bidders=90, items=70, max_supply=3, max_quantity=4)[0]
    assert explorer.run(market, rule="dgs").status == "verified"
