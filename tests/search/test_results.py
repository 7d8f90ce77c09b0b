"""A result never changes, whatever becomes of the rule that made it."""

import pickle

import pytest

from explorer import ExplorerError, Paths, check_claims, explore, load, prove, run, save
from explorer.search.rules import user_rule
from tests.support import EXAMPLE, arcs_of, known, notebook, swept

RULES = """
def first(state): return state.excess_demand[:k]
def by_prices(state): return state.excess_demand[: k + sum(state.prices) % 2]
def unsound(state): return state.overdemanded[-k:]
"""


@pytest.mark.parametrize("name", ["first", "by_prices", "unsound"])
@pytest.mark.parametrize("compiled", [False, True])
@pytest.mark.parametrize("max_states", [None, 5])
def test_explorations_in_a_loop_keep_their_own_graphs(name, compiled, max_states):
    scope, found = notebook(RULES), []
    for scope["k"] in (3, 2, 1):
        how = {"rule": scope[name], "compiled": compiled, "max_states": max_states}
        found.append([swept(EXAMPLE, keep_graph=keep, **how) for keep in (False, True)])
    del scope["k"]
    for result, kept in found:
        result = pickle.loads(pickle.dumps(result))
        assert arcs_of(result) == arcs_of(kept) and result.witness == kept.witness
        assert max_states or Paths(result).count == result.paths
        save(result, "graph.json")
        assert load("graph.json") == result
    assert arcs_of(found[0][0]) != arcs_of(found[2][0])


@pytest.mark.parametrize("step", ["long", "unit"])
@pytest.mark.parametrize("max_states", [None, 30_001])
def test_so_does_a_graph_that_several_threads_sweep(step, max_states):
    scope = notebook(RULES + "k = 99")
    how = {"rule": scope["first"], "step": step, "max_states": max_states, "jobs": 2}
    result = explore(known("bench/10x6-small.csv"), **how)
    scope["k"] = 1
    graph = result.graph()
    assert (graph.expanded, len(graph.targets)) == (result.states, result.arcs)


@pytest.mark.parametrize("name", ["first", "unsound"])
@pytest.mark.parametrize("max_cells", [None, 4])
def test_so_do_proofs(either_twin, name, max_cells):
    scope = notebook(RULES + "k = 3")
    result, at_once = (prove(EXAMPLE, rule=scope[name], max_cells=max_cells) for _ in range(2))
    graph = at_once.graph()
    scope["k"] = 1
    assert pickle.loads(pickle.dumps(result)).graph() == graph
    save(result, "proof.json")
    assert load("proof.json") == result


def test_so_do_runs_and_the_explorations_of_a_claim():
    def claim(trial):
        results = [trial.explore(scope["first"], "long") for scope["k"] in (3, 1)]
        return [Paths(result).count == result.paths for result in results]

    scope = notebook(RULES + "k = 1")
    result = run(EXAMPLE, rule=scope["first"])
    assert check_claims(EXAMPLE, claim).status == "verified"
    scope["k"] = 0
    assert len(result.path) == result.rounds + 1 and result.path[-1].state.prices == result.p_min


@pytest.mark.parametrize("why", ["too many answers", "resumed"])
def test_a_result_that_lacks_some_answers_refuses_a_rule_that_has_changed(monkeypatch, why):
    scope, how = notebook(RULES + "k = 3"), {}
    if why == "resumed":
        how = {"checkpoint": "run"}
        explore(EXAMPLE, rule=scope["first"], max_states=5, **how)
    else:
        monkeypatch.setattr(user_rule, "_RECORDED", 20)
    early, late = (explore(EXAMPLE, rule=scope["first"], **how) for _ in range(2))
    assert Paths(early).count == early.paths
    scope["k"] = 1
    with pytest.raises(ExplorerError, match="a variable of rule first has changed"):
        Paths(late)


def test_a_function_with_the_name_of_a_built_in_rule_is_not_taken_for_it():
    def mod(state):
        return state.minimal_overdemanded[:1]

    for result in (explore(EXAMPLE, rule=mod, keep_graph=True), prove(EXAMPLE, rule=mod)):
        save(result, "graph.json")
        assert load("graph.json") == result
