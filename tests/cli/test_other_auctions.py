"""Other starts and falling prices, in sets, paths, walk and figures."""

from pathlib import Path

import pytest

from explorer import State, explore
from tests.support import EXAMPLE


def named(market, family):
    return [[market.items[i] for i in sorted(S)] for S in family]


@pytest.mark.parametrize("prices", [(70, 60, 40), (0, 60, 40), (85, 52, 72), (99, 74, 94)])
def test_sets_lists_and_explains_the_literal_sets_in_excess_supply(run, prices):
    flags = ["sets", "example1", "--auction", "descending", "--start", ",".join(map(str, prices))]
    ES, report = State(EXAMPLE, prices).excess_supply, run(*flags, "--json").json
    minimal = [S for S in ES if not any(T < S for T in ES)]
    assert report["excess_supply"] == named(EXAMPLE, ES)
    assert report["minimal_in_excess_supply"] == named(EXAMPLE, minimal)
    assert report["largest_in_excess_supply"] == named(EXAMPLE, ES)[-1]
    assert report["largest"] == named(EXAMPLE, [[], *State(EXAMPLE, prices).excess_demand])[-1]
    for S in map(frozenset, ([0], [1], [0, 1], [1, 2], [0, 1, 2])):
        asked = [*flags, "--why", ",".join(str(i + 1) for i in S)]
        why = run(*asked, "--json").json["why"]
        assert (why["in_excess_supply"], why["minimal_in_excess_supply"]) == (S in ES, S in minimal)
        assert (
            S in ES
            or why["at_reserve"]
            or len(why["crowding_bidders"]) > len(why["crowded_subset"])
        )
        assert ("is in excess supply" if S in ES else "not in excess supply") in run(*asked).out


def test_a_start_on_the_wrong_side_is_explained_and_still_drawn(run):
    flags, cause = ["two-items", "--auction", "descending", "--start", "4,14"], "start is below"
    for ran in (run("paths", *flags), run("walk", *flags, stdin="finish\n")):
        assert ran.status == 1 and cause in ran.out
    for view in ([], ["--plane"]):
        ran = run("draw", *flags, *view, "-o", "g.svg")
        assert ran.status == 0 and cause in ran.err
        assert all(x in Path("g.svg").read_text() for x in ("misses the minimum", "(10, 9)"))
    assert all(x in Path("g.svg").read_text() for x in ("the start (4, 14)", "fall, ES = {south}"))


def test_paths_of_a_fall_are_counted_and_json_comes_even_when_cut_short(run):
    flags = ["paths", "example1", "--auction", "descending", "--json"]
    report = run(*flags).json
    assert (report["paths"], report["start"], report["stopped"]) == ("320", [99, 74, 94], None)
    cut = run(*flags, "--shortest", "--max-states", 3)
    assert (cut.status, cut.json.keys(), cut.json["status"]) == (3, report.keys(), "incomplete")
    assert (cut.json["paths"], cut.json["shown"]) == (None, []) and "limit" in cut.json["stopped"]


@pytest.mark.parametrize("keep_graph", [False, True])
def test_the_witness_of_a_fall_ends_at_the_first_wrong_sink_that_is_met(keep_graph):
    result = explore(
        EXAMPLE, rule="overdemanded", step="unit", auction="descending", keep_graph=keep_graph
    )
    wrong = [sink for sink in result.sinks if sink != result.p_min]
    assert len(wrong) > 1
    assert result.witness[-1].state.prices == max(wrong, key=lambda p: (sum(p), p))
