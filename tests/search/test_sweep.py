"""The sweep: known counts, its twins against the literal graph, threads and limits."""

import dataclasses
import random
import threading
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from explorer import ExplorerError, Market, RandomMarkets, explore, save
from explorer.auction import equilibrium
from explorer.runtime import memory
from explorer.search.native import handover
from explorer.search.rules import answers
from explorer.search.sweep import compiled, crew
from tests import literal
from tests.support import EXAMPLE, EXPECTED, arcs_of, graph_of, known, markets, swept

RULES = ("ed", "mod", "largest", "overdemanded")
KNOWN = [
    pytest.param(name, key, marks=[pytest.mark.slow] if figures["states"] > 10**6 else [])
    for name, answers in EXPECTED.items()
    for key, figures in answers.items()
    if isinstance(figures, dict) and figures["states"] < 10**8
]


def assert_same(one, other):
    assert one == other
    for field in ("prices", "first", "targets"):
        assert np.array_equal(getattr(graph_of(one), field), getattr(graph_of(other), field))


@pytest.fixture
def eager_threads(monkeypatch):
    """Share out every level that is not narrow, in blocks that end in the middle of it."""
    monkeypatch.setattr(compiled, "_MIN_SHARED_ROWS", 2)
    monkeypatch.setattr(compiled, "_SLICE_SECONDS", 1e-3)
    monkeypatch.setattr(crew, "_MOST_WAITING", 1)


@pytest.mark.parametrize(("name", "key"), KNOWN)
def test_known_counts_are_met(name, key):
    rule, step = key.split()
    result = explore(known(name), rule=rule, step=step)
    found = vars(result) | {"paths": str(result.paths), "sink_count": len(result.sinks)}
    assert {figure: found[figure] for figure in EXPECTED[name][key]} == EXPECTED[name][key]
    assert [*result.p_min] == EXPECTED[name]["p_min"]
    assert result.status == ("violated" if rule == "overdemanded" else "verified")
    assert (result.paths is None) == (result.states > 100_000)


@pytest.mark.parametrize("step", ["long", "unit"])
@pytest.mark.parametrize("rule", RULES)
@given(market=markets())
@settings(max_examples=60)
def test_plain_compiled_and_literal_graphs_are_the_same(market, rule, step):
    expected = literal.graph(market.values, market.reserve, rule, step)
    for way in (False, True):
        result = swept(market, rule, step, compiled=way)
        found = arcs_of(result)
        assert found == expected
        assert [*found] == literal.canonical(expected)
        assert [*result.sinks] == [p for p in found if not found[p]]
        assert (result.paths, result.shortest, result.longest) == literal.path_figures(expected)


@pytest.mark.parametrize("rule", RULES[:3])
@pytest.mark.parametrize(("items", "scale"), [(63, 1), (63, 10**14), (9, 10**14), (20, 1000)])
def test_wide_markets_and_large_values_stay_exact_on_the_compiled_path(items, scale, rule):
    chance = random.Random(items)
    hot = [0, items - 1, *chance.sample(range(1, items - 1), 3)]
    values = [[chance.randint(0, 10) * scale * (i in hot) for i in range(items)] for _ in range(8)]
    values += [[10 * scale * (i == j) for i in range(items)] for j in range(items) if j not in hot]
    result = swept(Market(values), rule, compiled=True)
    assert result.status == "verified" and result.states > 4
    assert_same(result, swept(Market(values), rule, compiled=False))


@pytest.mark.parametrize("auction", ["ascending", "descending"])
@pytest.mark.parametrize("bits", [*range(12, 18), *range(29, 36)])
def test_long_steps_are_exact_on_both_sides_of_a_quarter_and_half_a_word(bits, auction):
    chance = random.Random(bits)
    near = [-(1 << 40), 0, 1, (1 << bits) // 2, (1 << bits) - 1, 1 << bits, (1 << bits) + 1]
    for _ in range(20):
        market = Market([chance.choices(near, k=3) for _ in range(4)])
        how = {"auction": auction, "max_states": 200}
        assert_same(*(swept(market, compiled=way, **how) for way in (True, False)))


@pytest.mark.parametrize("auction", ["ascending", "descending"])
@pytest.mark.parametrize("size", [(30, 4), (31, 4), (32, 4), (70, 3), (16, 14), (17, 15), (18, 16)])
def test_the_twins_agree_on_both_sides_of_what_fits_in_quarter_words(size, auction):
    market = RandomMarkets(sizes=[size], max_value=12, max_reserve=2)[0]
    how = {"rule": "dgs", "auction": auction, "max_states": 150}
    assert_same(*(swept(market, compiled=way, **how) for way in (True, False)))


@pytest.mark.parametrize(
    "market", [Market([[10**25, 7], [10**25, 3], [5, 9]]), Market([[2] * 64] * 65)]
)
def test_past_the_kernels_limits_the_plain_path_serves(market):
    result = swept(market, "largest", compiled=True)
    assert result.status == "verified"
    assert [*result.to_networkx()][-1] == result.p_min


def test_a_worker_that_is_used_again_keeps_nothing_of_its_last_sweep(monkeypatch):
    monkeypatch.setattr(compiled, "_idle", {})
    chance, used = random.Random(0), []
    # These have few profiles, so each meets those that the markets before it had.
    for market in RandomMarkets(120, bidders=3, items=2, max_value=20, max_reserve=1):
        rule = chance.choice([*RULES[:3], lambda state: state.minimal_overdemanded[:1]])
        auction = chance.choice(["ascending", "descending"] if rule in RULES else ["ascending"])
        how = {"auction": auction, "max_states": chance.choice([None, None, 3]), "jobs": 1}
        step = chance.choice(["long", "unit"])
        assert_same(*(swept(market, rule, step, compiled=way, **how) for way in (True, False)))
        used += compiled._idle.values()
    assert len(used) > 1.5 * len({*map(id, used)})


def test_a_worker_forgets_its_plans_however_often_their_table_grew(monkeypatch):
    monkeypatch.setattr(compiled, "_idle", {})
    sizes = set()
    for market in RandomMarkets(12, bidders=10, items=6, max_value=10):
        alone = swept(market, step="unit", compiled=True, jobs=1)
        assert_same(alone, swept(market, step="unit", compiled=True, jobs=2))
        for worker in compiled._idle.values():
            plans = worker.expander.planner.plans
            plans.forget()
            sizes.add(max(plans.slots.size, plans.spare.size))
            assert not plans.slots.words.any() and not plans.spare.words.any()
    assert len(sizes) > 1


def test_many_sparse_levels_are_kept_in_order():
    market = RandomMarkets(bidders=9, items=5, max_value=10**12, seed=3)[0]
    results = [swept(market, compiled=way, max_states=6000) for way in (True, False)]
    assert results[0].states == 6000
    assert_same(*results)


def test_a_state_with_more_arcs_than_a_batch_or_the_first_cache_holds():
    values = [[(i == j) * (1 + (j < 2)) for i in range(13)] for j in range(13) for _ in range(2)]
    results = [
        swept(Market(values), step="unit", compiled=way, max_states=6)
        for way in (None, True, False)
    ]
    assert results[0].arcs > 2**13
    assert_same(results[0], results[2])
    assert_same(results[1], results[2])


@pytest.mark.parametrize("step", ["long", "unit"])
def test_results_and_files_are_the_same_for_any_number_of_jobs(step, eager_threads, tmp_path):
    market = known("bench/10x6-small.csv")
    one, *others = (swept(market, step=step, jobs=jobs, max_states=30_000) for jobs in (1, 2, 5))
    for k, result in enumerate((one, others[1])):
        save(result, f"{k}.json")
    assert (tmp_path / "0.json").read_bytes() == (tmp_path / "1.json").read_bytes()
    assert_same(one, others[0])


@pytest.mark.parametrize("jobs", [2, 3, 7])
def test_threads_merge_their_levels_as_one_thread_would(jobs, eager_threads):
    """Large values make keys of several words, and the unsound rule a wide last level."""
    chance = random.Random(jobs)
    for rule, step, scale in [("ed", "unit", 1), ("ed", "long", 10**12), (RULES[3], "unit", 1)] * 8:
        market = Market([[chance.randint(0, 9) * scale for _ in range(4)] for _ in range(7)])
        whole = swept(market, rule, step, compiled=True, jobs=1)
        for most in (whole.states // 2 + 1, whole.states):
            how = {"compiled": True, "max_states": most}
            assert_same(*(swept(market, rule, step, jobs=k, **how) for k in (1, jobs)))


def test_threads_that_are_sent_to_sleep_and_woken_change_no_result(eager_threads, monkeypatch):
    market, awake = known("bench/10x6-small.csv"), []

    def end_stretch(self):
        awake.append(1 + len(awake) % self._size)
        self.awake = awake[-1]
        (self.needed.set if self.awake > 1 else self.needed.clear)()

    one = swept(market, jobs=1, max_states=30_000)
    monkeypatch.setattr(crew.Crew, "end_stretch", end_stretch)
    before = threading.active_count()
    assert_same(one, swept(market, jobs=3, max_states=30_000))
    assert {*awake} == {1, 2, 3} and threading.active_count() <= before


def test_threads_sleep_while_they_lack_cores_and_are_tried_again_ever_less_often(monkeypatch):
    clock = SimpleNamespace(now=0, used=0)
    fake = SimpleNamespace(perf_counter=lambda: clock.now, process_time=lambda: clock.used)
    monkeypatch.setattr(crew, "time", fake)
    four = crew.Crew(4)

    def awake_after(cores, rested=0):
        four.start_stretch()
        clock.now += 0.3
        clock.used += 0.3 * min(cores, four.awake)
        four.rested = 0.3 * rested
        four.end_stretch()
        return four.awake

    assert [awake_after(4), awake_after(1, rested=3)] == [4, 4]  # narrow levels are no reason
    assert [awake_after(2) for _ in range(9)] == [2, 2, 4, 2, 2, 2, 2, 4, 2]
    assert not four.needed.is_set()
    assert [awake_after(4) for _ in range(15)][-1] == 4 and four.needed.is_set()


def test_threads_leave_only_states_in_a_checkpoint(eager_threads, monkeypatch, tmp_path):
    monkeypatch.setattr("explorer.search.sweep.sweep.ARCS_BEFORE_COMPILING", 0)
    market, how = known("small/uniform-6x4.csv"), {"step": "unit", "count_paths": True}
    for most in range(200, 1900, 200):
        explore(market, jobs=3, max_states=most, checkpoint=tmp_path / "kept", **how)
    assert explore(market, jobs=3, checkpoint=tmp_path / "kept", **how) == explore(market, **how)


def test_path_counts_of_many_limbs_are_exact_on_several_threads(eager_threads):
    market = known("small/example1.csv")
    result = swept(market, "overdemanded", "unit", keep_graph=False, jobs=3, compiled=True)
    assert str(result.paths) == EXPECTED["small/example1.csv"]["overdemanded unit"]["paths"]


def test_lengths_that_are_counted_afresh_again_and_again_stay_exact(monkeypatch):
    monkeypatch.setattr(compiled, "_HEADROOM", 7)
    assert_same(*(swept(EXAMPLE, step="unit", compiled=way) for way in (True, False)))


def test_the_kernels_take_over_in_the_middle_of_a_run(monkeypatch):
    monkeypatch.setattr(handover, "_SETUP_WORK", 3000)
    taken, start = [], compiled.CompiledFrontier.__init__
    monkeypatch.setattr(
        compiled.CompiledFrontier, "__init__", lambda *args: taken.append(args[3]) or start(*args)
    )
    market = known("small/uniform-6x4.csv")
    assert_same(
        swept(market, step="unit", arcs_before_compiling=3000),
        swept(market, step="unit", compiled=False),
    )
    assert len(taken) == 1 and taken[0].prices.any()


@given(st.integers(1, 24), st.booleans())
def test_a_cut_run_has_the_first_states_and_no_false_sink(limit, way):
    result = swept(EXAMPLE, max_states=limit, compiled=way)
    whole = literal.graph(EXAMPLE.values, EXAMPLE.reserve, "ed", "long")
    first, graph = literal.canonical(whole)[:limit], result.to_networkx()
    assert [p for p in graph if graph.nodes[p]["expanded"]] == first
    assert set(graph.edges) == {(p, q) for p in first for q in whole[p]}
    assert [p for p in graph if graph.nodes[p]["sink"]] == [*result.sinks]
    assert (result.status, result.sinks, result.paths) == (
        ("verified", ((79, 46, 66),), 78) if limit == 24 else ("incomplete", (), None)
    )


def test_a_violation_before_the_cut_stands_and_has_a_legal_witness():
    result = explore(EXAMPLE, rule="overdemanded", max_states=437)
    assert result.status == "violated" and result.stopped
    p = EXAMPLE.reserve
    for state, S in result.witness[:-1]:
        assert state.prices == p and S in state.overdemanded
        p = literal.successor(EXAMPLE.values, p, S, "long")
    assert p == result.witness[-1].state.prices == result.sinks[1] != result.p_min


def test_a_wrong_p_min_is_a_violation(monkeypatch):
    monkeypatch.setattr(equilibrium, "minimum_equilibrium", lambda _: ((79, 46, 65), {}))
    assert explore(EXAMPLE).status == "violated"


def test_limits_on_memory_and_time_end_a_run_as_incomplete():
    market = known("huge/16x8.csv")
    assert "memory limit of 1 MB" in explore(market, step="unit", max_memory=1).stopped
    assert "1 second was" in explore(market, step="unit", max_seconds=1).stopped
    room = (memory.resident() >> 20) + 400
    result = explore(known("bench/10x6.csv"), step="unit", keep_graph=True, max_memory=room)
    assert result.status == "incomplete" and "graph would not fit" in result.stopped


@pytest.mark.parametrize("way", [False, True])
def test_a_state_with_endless_sets_ends_the_run(way, monkeypatch):
    monkeypatch.setattr(answers, "MAX_SETS", 4000)
    values = [[int(i == j) for i in range(40)] for j in range(40) for _ in range(2)]
    result = swept(Market(values), compiled=way)
    assert (result.status, result.sinks) == ("incomplete", ())
    assert "4,000 sets" in result.stopped


def test_a_result_cannot_be_changed():
    with pytest.raises(dataclasses.FrozenInstanceError):
        explore(EXAMPLE).states = 0


def test_a_users_rule_gives_the_graph_of_the_same_built_in_one():
    own = explore(EXAMPLE, rule=lambda state: state.minimal_overdemanded)
    assert arcs_of(own) == arcs_of(explore(EXAMPLE, rule="dgs"))


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (lambda state: None, "returned None"),
        (lambda state: {0, 2}, "list of sets"),
        (lambda state: [{3}], "item numbers 0 to 2"),
        (lambda state: [set()], "non-empty"),
        (lambda state: [{0}], "priced above every value"),
        (lambda state: 1 / 0, r"ZeroDivisionError.*test_sweep.py, line"),
        ("nearest", "unknown rule"),
    ],
)
def test_a_rule_that_makes_no_sense_is_refused(rule, message):
    with pytest.raises(ExplorerError, match=message):
        explore(EXAMPLE, rule=rule, step="unit")
