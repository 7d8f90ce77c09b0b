"""A claim about each state, each round or a whole market, and what its verdict covers."""

import shlex
from functools import partial
from itertools import product
from operator import le
from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from explorer import (
    ExplorerError,
    Market,
    Paths,
    RandomMarkets,
    check_claims,
    each_round,
    each_state,
    holds,
    read_market,
)
from tests import literal
from tests.support import EXAMPLE, finding, markets

PAIR = Market([[30, 20], [25, 10]])


def box(market):
    columns = zip(market.reserve, *market.values, strict=True)
    return [*product(*(range(x[0], max(v for v in x if v is not None) + 2) for x in columns))]


def is_walrasian(state):
    """For these markets, in which no set of items is wanted by too few."""
    return not state.overdemanded and all(
        len(state.demanding_some(S)) >= len(S) for S in literal.subsets(state.above_reserve)
    )


def test_states_are_the_whole_box_or_the_run_is_incomplete_and_shows_each_state(run):
    Path("own.py").write_text(
        "def few(t): return sum(1 for s in t.states() if s.overdemanded) < 301"
    )
    flags = ["verify", "--values", "24 24; 24 24; 24 24", "--claim", "own.py:few"]
    assert run(*flags).status == run(*flags, "--max-states", 26 * 26).status == 1
    ran = run(*flags, "--max-states", 26 * 26 - 1)
    assert ran.status == 3 and "676 price vectors" in ran.out and "@each_state" in ran.out


def test_the_walrasian_prices_form_a_lattice_in_a_box_that_is_too_large_to_be_the_sample():
    def lattice(trial):
        prices = {state.prices for state in trial.states() if is_walrasian(state)}
        return all(
            tuple(map(f, p, q)) in prices for p in prices for q in prices for f in (min, max)
        )

    def differ(trial):
        eq = [state for state in trial.states() if is_walrasian(state)]
        return all(a.demand != b.demand for a in eq for b in eq if a is not b)

    found = check_claims(read_market(text="1 13; 16 0"), [lattice, differ], jobs=1).claims.values()
    assert [(x.status, x.coverage) for x in found] == [("verified", "box"), ("violated", "box")]
    assert finding(RandomMarkets(6, bidders=3, items=2, max_value=25), lattice).status == "verified"


@given(markets(bidders=3, items=2, top=25), st.integers(0, 400), st.booleans())
@example(PAIR, 200, False)
@settings(max_examples=40)
def test_a_verdict_on_a_count_is_the_truth(market, most, exhaustive):
    def claim(trial):
        return trial.market != market or sum(bool(x.overdemanded) for x in trial.states()) <= most

    demands = (literal.demand(market.values, p) for p in box(market))
    count = sum(bool(literal.family("overdemanded", D, len(market.items))) for D in demands)
    found = finding(market, claim, exhaustive=exhaustive)
    assert found.status == ("verified" if count <= most else "violated")


def test_a_claim_that_never_asks_for_states_keeps_its_coverage():
    def size(trial):
        return trial.explore().states

    assert finding(EXAMPLE, lambda trial: size(trial) == len(trial.reachable())).coverage == "all"


def test_each_state_is_settled_by_cells_unless_it_reads_prices():
    @each_state
    def by_demand(state):
        return set(state.minimal_overdemanded) <= set(state.excess_demand)

    @each_state
    def by_prices(state):
        return state.market != PAIR or state.prices != (13, 8)

    assert (finding(PAIR, by_demand).coverage, finding(PAIR, by_prices).coverage) == (
        "all",
        "sampled",
    )
    assert finding(PAIR, by_prices, exhaustive=True).counterexample.prices == (13, 8)
    feasible = each_state(lambda state: min(state.prices) >= 0)
    found = finding(PAIR, feasible, exhaustive=True)
    assert (found.coverage, found.checked) == ("box", len(box(PAIR)))
    assert finding(PAIR, each_state(lambda state: None)).status == "incomplete"


def test_a_claim_that_reads_prices_covers_the_box_and_its_verdict_names_the_range(run):
    Path("own.py").write_text(
        "from explorer import each_state\n@each_state\ndef returns(state):\n"
        "    if not state.demanding_some({0}):\n"
        "        return bool(state.lowered({0}, 'unit').demanding_some({0}))\n"
    )
    flags = ["verify", "--values", "3; 2", "--claim", "own.py:returns"]
    for ran in (run(*flags), run(*flags, "--exhaustive")):
        assert ran.status == 0 and ran.out.endswith(
            "only for prices from (0) to (4) (unit steps)\n"
        )
    found = run(*flags, "--json").json["claims"]["own.py:returns"]
    assert found["coverage"] == "box" and "from (0) to (4)" in found["note"]
    ran = run("verify", "--all-markets", "--bidders", 2, "--items", 1, *flags[3:])
    assert ran.out.endswith("to one tick above each item's highest value (unit steps)\n")


def test_a_mark_is_found_through_a_partial_a_method_and_a_call():
    class Few:
        @each_state
        def __call__(self, state, most=16):
            return len(state.excess_demand) < most

    for claim in (Few(), Few().__call__, partial(Few(), most=20)):
        assert finding(PAIR, claim).coverage == "all"


@given(markets(items=3), st.sampled_from(["unit", "long"]), st.sampled_from(["ed", "mod"]))
@settings(max_examples=40)
def test_each_round_meets_every_arc_once(market, step, rule):
    @each_round
    def note(state, items, after):
        met.append((state.prices, after.prices, items))
        return True

    met, graph = [], literal.graph(market.values, market.reserve, rule, step)
    found = finding(market, note, step=step, rule=rule)
    assert set(met) == {(p, q, S) for p in graph for q, S in graph[p].items()}
    assert (found.checked, found.coverage) == (len(set(met)), "all")


def test_a_round_that_fails_is_reported_with_its_set_and_its_next_state():
    @each_round
    def rises(state, items, after):
        assert state.falling == (after.prices < state.prices)
        return all(map(le, state.prices, after.prices))

    assert finding(EXAMPLE, rises).status == "verified"
    example = finding(EXAMPLE, rises, auction="descending").counterexample
    assert (example.prices, example.details["after"].prices) == ((1,), (0,))
    assert example.sets == {"items": {0}}
    assert finding(RandomMarkets(3), rises, auction="up-down").sample_of == ("starts",)


def test_declared_claims_serve_as_files_objects_and_in_workers(run):
    class Few:
        __slots__ = ()

        def __call__(self, state):
            return len(state.excess_demand) < 16

    Path("own.py").write_text(
        "from explorer import each_round, each_state\n"
        "@each_state\ndef a(state): return len(state.excess_demand) < 16\n"
        "@each_round\ndef b(state, items, after): return items in state.excess_demand\n"
    )
    assert run("verify", "--markets", 9, "--claim", "own.py:a", "--claim", "own.py:b").status == 0
    assert check_claims(PAIR, each_state(Few())).claims["Few"].coverage == "all"
    with pytest.raises(ExplorerError, match="each_state marks a function"):
        each_state("theorem-1")


def test_a_forgotten_decorator_is_named():
    with pytest.raises(ExplorerError, match="mark a claim about one state with @each_state"):
        finding(PAIR, lambda state: bool(state.excess_demand))


def test_holds_reports_any_values(run):
    Path("own.py").write_text(
        "from fractions import Fraction\n"
        "from explorer import Paths, holds\n"
        "def claim(trial):\n"
        "    path = Paths(trial.explore()).shortest()\n"
        "    more = dict(S={0}, family=[{0}], share=Fraction(1, 3), words='a\\nb', far={7})\n"
        "    return holds(len(path) < 2, rounds=len(path) - 1, route=path, **more)\n"
    )
    flags = ["verify", "--values", "5; 4", "--claim", "own.py:claim"]
    shown = {" ".join(line.split()) for line in run(*flags).out.splitlines()}
    assert shown >= {"rounds 1", "route (0) → (1)", "S {1}", "family [{1}]", "share 1/3", "far {7}"}
    example = run(*flags, "--json").json["claims"]["own.py:claim"]["counterexample"]
    assert example["sets"] == {"S": ["1"]} and example["details"] == {
        "rounds": 1,
        "route": [{"prices": [0], "set": ["1"]}, {"prices": [1], "set": []}],
        "family": [["1"]],
        "share": "1/3",
        "words": "a\nb",
        "far": [7],
    }
    assert run(*shlex.split(example["replay"])[1:]).status == 1


def test_a_list_of_item_numbers_is_still_a_set_and_is_shown_as_it_was_given():
    def claim(trial):
        path = Paths(trial.explore()).shortest()
        return holds(False, S=[0], p=np.zeros(2, int), once=iter([0]), tag="<b>", path=path)

    example = finding(PAIR, claim).counterexample
    assert example.sets["S"] == example.sets["once"] == {0} and example.details["S"] == [0]
    assert "[0, 0]" in example._repr_html_() and "&lt;b&gt;" in example._repr_html_()


@pytest.mark.parametrize(
    ("market", "ask"),
    [(EXAMPLE, "explore"), (EXAMPLE, "reachable"), (Market([[1] * 11] * 2), "states")],
)
@pytest.mark.parametrize("fallback", [None, True, False])
def test_a_limit_counts_though_the_claim_catches_it(market, ask, fallback):
    def claim(trial):
        yield True
        try:
            yield not getattr(trial, ask)()
        except ExplorerError:
            yield fallback

    report = check_claims(market, [claim, lambda trial: True], max_states=50)
    found = [(x.status, x.too_large) for x in report.claims.values()]
    assert found == [("incomplete", 1), ("verified", 0)]


def test_a_rule_that_the_claim_changes_is_swept_again():
    def claim(trial):
        def rule(state):
            return [S for S in state.excess_demand if len(S) <= cap]

        for cap in (3, 1):
            yield holds(trial.explore(rule).status == "verified", note=f"cap {cap}")

    assert finding(EXAMPLE, claim).counterexample.note == "cap 1"
