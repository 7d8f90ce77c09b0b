"""The search of any auction: against the sweep, the literal definitions and known answers."""

import json
import math
import random
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import ExplorerError, Market, Paths, explore, run
from explorer.api.names import find_specification
from explorer.runtime.limits import Limits
from explorer.search.graphs import cycles, folds
from explorer.search.graphs.search import search
from explorer.search.runs import by_function
from tests import literal_auctions, multi_unit
from tests.bundles import cost
from tests.support import EXAMPLE, MARKETS, ROOT, arcs_of, markets, started

KNOWN = json.loads((MARKETS / "mechanisms.json").read_text())
CONFIGS = f"{ROOT}/configs/auctions.py"
ONE = Market([[0]])


def graph_of(result):
    """In the oracle's form."""
    graph = result.to_networkx()

    def state(node):
        return node if isinstance(node[0], tuple) else (node, None)

    return {state(node): {*map(state, graph[node])} for node in graph}


def agrees(result, arcs):
    start = result.start, None
    assert graph_of(result) == arcs
    assert (result.states, result.arcs) == (len(arcs), sum(map(len, arcs.values())))
    assert [*result.ends] == sorted(literal_auctions.chances(arcs, result.start).items())
    gaps = [0, *(x - y for p, _ in result.ends for x, y in zip(p, result.p_min, strict=True))]
    assert result.gap == (max(gaps), -min(gaps))
    if result.paths < 2000:
        rounds = [len(path) - 1 for path in literal_auctions.paths(arcs, start)]
        assert (result.paths, result.shortest, result.longest) == (
            len(rounds),
            min(rounds),
            max(rounds),
        )


@pytest.mark.parametrize("known", [x for x in KNOWN if "ends" in x], ids=lambda x: x["flags"])
def test_the_known_graphs(run, known):
    report = run("explore", "--values", known["values"], *known["flags"].split(), "--json").json
    for key in ("states", "arcs", "paths", "shortest", "longest"):
        assert report[key] == known[key]
    assert [{key: end[key] for key in known["ends"][0]} for end in report["ends"]] == known["ends"]
    assert (report["status"], report["cycle"], report["rule"]) == ("verified", None, None)
    assert sum(Fraction(end["chance"]) for end in report["ends"]) == 1


@given(
    started(markets(4, 3, 5)),
    st.sampled_from(["ed", "mod", "largest", "overdemanded"]),
    st.sampled_from(["unit", "long"]),
    st.sampled_from(["ascending", "descending", "down-up", "up-down"]),
)
@settings(max_examples=200)
def test_it_finds_what_the_sweep_finds(case, rule, step, auction):
    market, start = case
    rule = "ed" if rule == "overdemanded" and "-" in auction else rule
    swept = explore(market, rule=rule, step=step, auction=auction, start=start)
    found = search(find_specification(rule, step, auction, start).apply(market), Limits())
    assert found == swept and arcs_of(found) == arcs_of(swept)
    assert (found.ends, found.gap, Paths(found).lengths) == (
        swept.ends,
        swept.gap,
        Paths(swept).lengths,
    )
    arcs = {(p, None): {(q, None) for q in after} for p, after in arcs_of(swept).items()}
    assert dict(swept.ends) == literal_auctions.chances(arcs, start)


@given(started(markets(4, 3, 5)))
@settings(max_examples=100)
def test_greedy_lowers_the_lyapunov_function_most_and_takes_murotas_rounds(case):
    market, start = case
    moves = literal_auctions.greedy(
        lambda p: literal_auctions.lyapunov(market.values, p), market.reserve
    )
    result = explore(market, auction="greedy", start=start)
    agrees(result, literal_auctions.graph(start, moves))
    walrasian = literal_auctions.walrasian_prices(market.values, market.reserve)
    changes = ([0, *(x - s for x, s in zip(p, start, strict=True))] for p in walrasian)
    assert result.shortest == result.longest == min(max(x) - min(x) for x in changes)
    assert (result.status, result.target) == ("verified", "walrasian")
    assert set(result.sinks) <= set(walrasian)


@pytest.mark.parametrize("seed", range(40))
def test_greedy_takes_quantities(seed):
    market, oracle = multi_unit.drawn(seed)
    start = multi_unit.some_prices(seed, market)

    def lyapunov(p):
        gains = (max(v - cost(x, p) for x, v in table.items()) for table in oracle.valuations)
        return cost(oracle.supply, p) + sum(gains)

    result = explore(market, auction="greedy", start=start)
    agrees(result, literal_auctions.graph(start, literal_auctions.greedy(lyapunov, market.reserve)))
    assert result.status == "verified" and all(map(oracle.is_walrasian, result.sinks))


@given(markets(4, 3, 6), st.integers(1, 3))
@settings(max_examples=100)
def test_increments_are_as_defined_and_keep_their_bound(market, increment):
    result = explore(market, auction="increments", increment=increment)
    moves = literal_auctions.increments(market.values, increment)
    agrees(result, literal_auctions.graph(market.reserve, moves))
    bound = increment * min(len(market.bidders), len(market.items))
    assert (result.status, result.tolerance) == ("verified", bound)
    exact = explore(market, auction="increments", increment=increment, target="min")
    assert (exact.status == "verified") == (result.gap == (0, 0))


@pytest.mark.parametrize("auction", ["greedy", "increments"])
@pytest.mark.parametrize("tick", ["0.25", "5", "0.000000000000000000000001"])
def test_the_built_in_auctions_go_by_the_tick(auction, tick):
    values, floor = [[1, 6, 5], [5, 4, 5], [3, 4, 4]], 10**28 if len(tick) > 9 else 0
    whole = explore(Market(values), auction=auction)
    digits, places = int(tick.replace(".", "")), len(tick.partition(".")[2])

    def amount(ticks):
        return Decimal(f"{(floor + ticks) * digits}e-{places}")

    market = Market([[*map(amount, row)] for row in values], reserve=amount(0), tick=tick)
    result = explore(market, auction=auction)
    assert result.status == "verified"
    assert [*result.ends] == [(tuple(map(amount, p)), chance) for p, chance in whole.ends]


@st.composite
def tables(draw, *, cycles):
    """Any small graph: the successors of each state, which is a price and a memory."""
    rng = draw(st.randoms(use_true_random=True))
    others = rng.sample([(p, memory) for p in range(-1, 3) for memory in "abc"], 9)
    states = [((0,), None), *(((p,), memory) for p, memory in others)]
    table = {}
    for k, state in enumerate(states):
        later = states if cycles and rng.random() < 0.4 else states[k + 1 :]
        table[state] = rng.choices(later, k=rng.randint(0 if k else 1, 3)) if later else []
    return table


def auction_of(table):
    return lambda state: (state.to(*after) for after in table[state.prices, state.memory])


def states_of(path):
    return tuple((state.prices, state.memory) for state, _ in path)


@given(tables(cycles=False), st.lists(st.integers(-1, 2), max_size=2))
@settings(max_examples=200)
def test_every_fold_agrees_with_the_listed_paths(table, stops):
    result = explore(ONE, auction=auction_of(table), target="none")
    arcs = literal_auctions.graph([0], lambda *state: table[state])
    agrees(result, arcs)
    every = literal_auctions.paths(arcs, ((0,), None))
    odds = [Fraction(1, math.prod(len(arcs[x]) for x in path[:-1])) for path in every]
    expected = sum(chance * (len(path) - 1) for chance, path in zip(odds, every, strict=True))
    assert folds.expected_rounds(result.graph()) == expected
    assert cycles.chances(result.graph()) == folds.chances(result.graph())

    stops = [(p,) for p in stops if any(prices == (p,) for prices, _ in arcs)]
    listed = [path for path in every if set(stops) <= {prices for prices, _ in path}]
    paths = Paths(result, through=stops)
    assert Counter(map(states_of, paths)) == Counter(listed)
    assert paths.lengths == Counter(len(path) - 1 for path in listed)
    if listed:
        costs = [sum(ord(memory) * p for (p,), memory in path[1:]) for path in listed]
        totals = paths.totals(lambda state, items, after: ord(after.memory) * after.prices[0])
        assert totals[:3] == (min(costs), max(costs), Fraction(sum(costs), len(costs)))
        assert costs[listed.index(states_of(totals.greatest_path))] == max(costs)


@given(tables(cycles=True), st.integers(1, 12))
@settings(max_examples=300)
def test_a_cycle_is_a_violation_with_its_way_and_exact_chances(table, max_states):
    result = explore(ONE, auction=auction_of(table), target="none", max_states=max_states)
    arcs = literal_auctions.graph([0], lambda *state: table[state])
    assert bool(result.stopped) == (len(arcs) > max_states)
    assert all(not arcs[state.prices, state.memory] for state in result.last_states)
    if result.cycle:
        *way, last = route = states_of(result.cycle)
        assert way[0] == ((0,), None) and last in way and len(set(way)) == len(way)
        assert all(after in arcs[state] for state, after in pairwise(route))
        assert (result.status, result.paths, result.longest) == ("violated", None, None)
    if result.stopped:
        assert result.status != "verified" and all(x.chance is None for x in result.ends)
        return
    assert graph_of(result) == arcs and bool(result.cycle) == literal_auctions.has_cycle(arcs)
    mass, ended = Counter({((0,), None): 1.0}), Counter()
    for _ in range(1500):
        mass, before = Counter(), mass
        for state, share in before.items():
            ended[state[0]] += 0 if arcs[state] else share
            for after in arcs[state]:
                mass[after] += share / len(arcs[state])
    assert {p: float(x) for p, x in result.ends} == pytest.approx(dict(+ended))


def test_a_gamblers_ruin_has_its_exact_chance_and_a_large_tangle_has_none(monkeypatch):
    def gamble(state):
        (p,) = state.prices
        return [state.to([p - 1]), state.to([p + 1])] if -30 < p < 70 else []

    assert [x.chance for x in explore(ONE, auction=gamble).ends] == [
        Fraction(7, 10),
        Fraction(3, 10),
    ]
    monkeypatch.setattr(cycles, "_MOST_WORK", 21_000)
    assert [x.chance for x in explore(ONE, auction=gamble).ends] == [None, None]


def test_the_auctions_to_copy():
    market = Market([[1, 0, 0], [0, 0, 2], [3, 0, 0]])
    result = explore(market, auction=f"{CONFIGS}:easley_kleinberg")
    assert result.status == "violated" and result.witness[-1].state.prices == (1, 0, 1)
    for target in ("walrasian", f"{CONFIGS}:everybody_gets_an_item"):
        assert (
            explore(market, auction=f"{CONFIGS}:easley_kleinberg", target=target).status
            == "verified"
        )
    capped = explore(EXAMPLE, auction=f"{CONFIGS}:capped", target="none")
    assert max(max(p) for p, _ in graph_of(capped)) == 60 and capped.status == "verified"
    assert explore(Market([[2, 1], [2, 0]]), auction=f"{CONFIGS}:tatonnement").cycle


def test_a_rent_is_divided_with_prices_that_rise_and_fall_at_once_and_go_below_zero():
    def best_rooms(state):
        gains = [
            [v - p for v, p in zip(row, state.prices, strict=True)] for row in state.market.values
        ]
        return [{i for i in (0, 1) if row[i] == max(row)} for row in gains]

    def divide(state):
        for i in (0, 1):
            if best_rooms(state) == [{i}, {i}]:
                yield state.to([p + (1 if j == i else -1) for j, p in enumerate(state.prices)])

    def is_fair(state):
        return sum(state.prices) == 4 and set().union(*best_rooms(state)) == {0, 1}

    result = explore(Market([[20, 0], [12, 2]]), auction=divide, start=[2, 2], target=is_fair)
    assert (result.status, result.sinks, result.target) == ("verified", ((7, -3),), "is_fair")
    assert Paths(result, through=[(6, -2)]).shortest()[0].items == {0, 1}


def test_moves_to_one_state_are_one_arc_with_all_their_labels():
    def twice(state):
        if not state.prices[0]:
            yield from (state.to([p], label=x) for p, x in [(1, "a"), (2, {0}), (1, "b"), (1, "a")])

    result = explore(ONE, auction=twice)
    assert [x.chance for x in result.ends] == [Fraction(1, 2)] * 2
    assert [path[1].state.label for path in Paths(result)] == ["a or b", "{1}"]


@pytest.mark.parametrize("tick", [1, "0.5"])
@pytest.mark.parametrize("grow", [lambda p: p + 1, lambda p: p * p + 2, lambda p: -2 * abs(p) - 1])
def test_prices_that_grow_for_ever_meet_a_limit(monkeypatch, grow, tick):
    monkeypatch.setattr("explorer.search.graphs.search.MAX_STATES", 500)
    monkeypatch.setattr(by_function, "MAX_ROUNDS", 500)
    for follow in (explore, run):
        result = follow(Market([[0]], tick=tick), auction=lambda x: [x.to(map(grow, x.prices))])
        assert (result.status, result.gap) == ("incomplete", None) and "limit" in result.stopped


def test_a_wrong_end_stands_though_the_search_is_cut_short():
    def stray(state):
        return [] if state.memory else [state.to([-1], "end"), state.to([state.prices[0] + 1])]

    result = explore(ONE, auction=stray, max_states=50)
    assert (result.status, result.sinks) == ("violated", ((-1,),)) and result.stopped


def test_a_limit_that_the_function_catches_makes_no_end(monkeypatch):
    def hides_errors(state):
        try:
            return [state.to([state.prices[0] + 1]) for _ in state.excess_demand]
        except Exception:
            return []

    monkeypatch.setattr("explorer.runtime.limits._GRACE", 0)
    market = Market([[9 * (i == b // 2) for i in range(40)] for b in range(80)])
    result = explore(market, auction=hides_errors, max_seconds=1)
    assert (result.status, result.sinks) == ("incomplete", ())


@given(tables(cycles=True), st.sampled_from(["first", "random"]), st.integers(0, 5))
def test_a_run_takes_arcs_of_the_graph_until_it_ends_or_comes_back(table, choose, seed):
    result = run(ONE, auction=auction_of(table), target="none", choose=choose, seed=seed)
    *way, last = route = states_of(result.path)
    most = 1 if choose == "first" else None
    assert all(after in table[state][:most] for state, after in pairwise(route))
    assert result.came_back == (last in way) == bool(table[last]) == (result.status == "violated")


def test_a_random_run_ends_with_the_chances_that_explore_gives():
    market = Market([[0, 0], [4, 4], [2, 6]])
    ends = Counter(
        run(market, auction="increments", choose="random", seed=k).end for k in range(900)
    )
    for prices, chance in explore(market, auction="increments").ends:
        assert ends[prices] / 900 == pytest.approx(chance, abs=0.05)


def test_a_run_of_a_function_that_draws_or_remembers_may_come_back_and_go_on():
    calls = []

    def patient(state):
        calls.append(state)
        return [state.to([0])] * (len(calls) < 5)

    def fickle(state):
        return [state.to([0])] * (random.random() < 0.9)

    for auction in (patient, fickle):
        result = run(ONE, auction=auction, seed=1)
        assert result.status == "verified" and result.rounds > 2


def test_the_paths_of_a_cycle_are_not_counted():
    with pytest.raises(ExplorerError, match="never ends"):
        Paths(explore(ONE, auction=lambda state: [state.to([0])]))
