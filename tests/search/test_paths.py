"""Counting, listing and sampling the paths of a price graph."""

from collections import Counter
from itertools import islice

import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import ExplorerError, Paths, explore
from tests import literal
from tests.support import EXAMPLE, EXPECTED, markets


def states(path):
    return tuple(state.prices for state, _ in path)


@given(markets(bidders=5, items=3, top=3), st.sampled_from(["ed", "overdemanded"]), st.data())
def test_paths_are_those_of_the_literal_graph(market, rule, data):
    graph = literal.graph(market.values, market.reserve, rule, "long")
    through = data.draw(st.lists(st.sampled_from(sorted(graph)), max_size=2))
    expected = [path for path in literal.paths(graph, market.reserve) if set(through) <= set(path)]
    paths = Paths(explore(market, rule=rule), through=through)
    assert paths.count == len(expected)
    assert [*map(states, islice(paths, 200))] == expected[:200]
    if expected:
        assert states(paths.shortest()) == min(expected, key=len)
        assert states(paths.longest()) == max(expected, key=len)


def test_samples_are_uniform_and_seeded():
    paths = Paths(explore(EXAMPLE))
    counts = Counter(map(states, paths.sample(3900, seed=1)))
    assert len(counts) == 78
    assert sum((count - 50) ** 2 / 50 for count in counts.values()) < 125  # χ², 77 degrees
    assert paths.sample(3, seed=2) == paths.sample(3, seed=2) != paths.sample(3, seed=3)


def test_ten_to_the_27_paths_are_listed_lazily(run):
    report = run("paths", "example1", "--step", "unit", "--list", "--limit", 2, "--json").json
    assert report["paths"] == EXPECTED["small/example1.csv"]["ed unit"]["paths"]
    assert [path["rounds"][-1]["prices"] for path in report["shown"]] == [[79, 46, 66]] * 2


def test_a_violation_before_the_cut_is_still_exit_1(run):
    flags = ["paths", "example1", "--rule", "overdemanded", "--max-states"]
    assert (run(*flags, 5).status, run(*flags, 437).status) == (3, 1)


def test_paths_need_a_whole_graph_and_its_own_states():
    with pytest.raises(ExplorerError, match="whole graph"):
        Paths(explore(EXAMPLE, max_states=3))
    with pytest.raises(ExplorerError, match=r"\(1, 1, 1\) is not a state"):
        Paths(explore(EXAMPLE), through=[(1, 1, 1)])
