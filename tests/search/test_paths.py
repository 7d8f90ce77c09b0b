from collections import Counter
from itertools import islice

import pexpect
import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import ExplorerError, Paths, explore, load
from tests import literal
from tests.support import COMMAND, EXAMPLE, EXPECTED, market_file, markets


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


def test_a_walk_from_a_pipe_goes_back_saves_replays_and_draws(run, tmp_path):
    lines = "3\nback\nraise 3\n9\nraise 2\nfinish dgs\nsave p.json\ndraw p.dot\n"
    ran = run("walk", "example1", stdin=lines)
    assert ran.status == 0 and "ends at p^min, with this allocation" in ran.out
    assert "'9' is no choice" in ran.err and "cannot raise {2} at (0, 0, 8)" in ran.err
    path = load("p.json")
    assert states(path)[:2] == ((0, 0, 0), (0, 0, 8))
    assert all(S in state.minimal_overdemanded for state, S in path[:-1])
    assert (tmp_path / "p.dot").read_text().count("chosen") >= 2 * len(path) - 1
    assert "at (79, 46, 66)" in run("walk", "example1", "--replay", "p.json").out
    assert "another market" in run("walk", "houses", "--replay", "p.json").refusal
    assert "unit steps" in run("walk", "example1", "--replay", "p.json", "--step", "unit").refusal


def test_a_walk_to_a_wrong_sink_exits_1(run):
    ran = run("walk", "introduction", "--rule", "overdemanded", stdin="raise A,B\n")
    assert ran.status == 1 and "but p^min is (1, 0)" in ran.out


def test_a_walk_expands_on_demand_in_a_market_nobody_has_finished(run):
    name = "published/bids-31.txt"
    out = run("walk", market_file(name), stdin="more\n25\nfinish\n").out
    assert "Sankaran" in out.split("> more")[0] and "40." in out
    assert f"at {tuple(EXPECTED[name]['p_min'])}" in out


def test_a_walk_in_a_real_terminal():
    child = pexpect.spawn(COMMAND[0], [*COMMAND[1:], "walk", "example1"], encoding="utf-8")
    for line, answer in [
        ("", r"\(20, 0, 20\) +Sankaran +then 30 paths of 3 to 8 rounds"),
        ("why 1,2", r"T = \{2\} has 1 item"),
        ("2", r"Round 1, at \(0, 0, 8\)"),
        ("back", r"Round 0, at \(0, 0, 0\)"),
        ("finish", "with this allocation"),
    ]:
        child.sendline(line)
        child.expect(answer)
        child.expect("> ")
    child.sendline("quit")
    child.expect(pexpect.EOF)
    assert child.wait() == 0
