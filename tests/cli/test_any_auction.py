"""The commands, with auctions that are functions and with other targets."""

import json
from pathlib import Path

import pytest

from tests.support import ROOT

BIDS = "--values", "0 0; 4 4; 2 6", "--auction", "increments"
CYCLE = "--values", "2 1; 2 0", "--auction", f"{ROOT}/configs/auctions.py:tatonnement"


@pytest.mark.parametrize(
    ("flags", "target", "verdict"),
    [
        ([], "min", "verified: every path ends at prices within 2 of p^min"),
        (["--target", "min"], "min", "violated: paths end at 2 price vectors other than p^min"),
        (["--tolerance", 1], "min", "misses the target, prices within 1 of p^min"),
        (["--target", "walrasian"], "walrasian", "verified: every path ends at Walrasian prices"),
        (["--target", "none"], "none", "verified: every path ends (target: none)"),
        (["--target", "t.py:sold"], "t.py:sold", "ends at a state where t.py:sold holds"),
    ],
)
def test_a_verdict_names_its_target(run, flags, target, verdict):
    Path("t.py").write_text("def sold(state):\n    return all(state.memory)\n")
    ran, report = run("explore", *BIDS, *flags), run("explore", *BIDS, *flags, "--json").json
    assert verdict in ran.out and "(0, 2)  16.7%  1/6" in ran.out
    assert ran.status == ("miss" in verdict or "violated" in verdict) == bool(report["witness"])
    assert (report["target"], report["gap"]) == (target, {"above": 2, "below": 0})


def test_the_papers_auctions_report_their_ends_too(run):
    report = run("explore", "example1", "--json").json
    assert report["ends"] == [{"prices": [79, 46, 66], "chance": "1"}]
    assert (report["gap"], report["cycle"], report["target"]) == (
        {"above": 0, "below": 0},
        None,
        "min",
    )
    unsound = "explore", "--values", "1 0; 1 0; 1 0", "--rule", "overdemanded", "--json"
    assert [end["chance"] for end in run(*unsound).json["ends"]] == ["1/2", "1/2"]


def test_the_chances_of_a_large_sweep_need_the_count_of_paths(run, monkeypatch):
    monkeypatch.setattr("explorer.search.sweep.results._ARCS_FOR_CHANCES", 1)
    unsound = "explore", "--values", "1 0; 1 0; 1 0", "--rule", "overdemanded", "--json"
    ran = run(*unsound)
    assert ran.json["ends"][0]["chance"] is None and "--count-paths" in ran.err
    assert run(*unsound, "--count-paths").json["ends"][0]["chance"] == "1/2"


def test_a_cycle_is_shown_by_each_command(run):
    ran, way = run("explore", *CYCLE), [[0, 0], [1, 0], [2, 0], [2, 1], [3, 1], [2, 1]]
    assert ran.status == 1 and "Round 5 is at the same state as round 3." in ran.out
    for command, key in (("explore", "cycle"), ("paths", "cycle"), ("run", "path")):
        ran = run(command, *CYCLE, "--json")
        assert (ran.status, [x["prices"] for x in ran.json[key]]) == (1, way)
    ran = run("walk", *CYCLE, stdin="finish\n")
    assert ran.status == 1 and "has been here before" in ran.out


def test_paths_show_memories_and_labels(run):
    report = run("paths", *BIDS, "--through", "0,1", "--longest", "--lengths", "--json").json
    assert (report["paths"], report["lengths"]) == ("2", {"3": "1", "4": "1"})
    third = {"prices": [0, 1], "set": ["2"], "memory": [None, "2"], "label": "3 takes 2"}
    assert report["shown"][0]["rounds"][2] == third
    run("run", *BIDS, "-o", "p.csv", "-o", "p.md")
    assert Path("p.csv").read_text("utf-8").splitlines()[2].endswith(',,,"(2, –)",3 takes 2')
    assert "| 1 | (0, 0) | (2, –) |" in Path("p.md").read_text("utf-8")


def test_a_walk_takes_moves_by_number_and_replays_them(run):
    ran = run("walk", *BIDS, "-o", "w.json", stdin="3\n2\nback\nraise 2\nraise 1\nfinish\n")
    assert ran.status == 1 and "then 2 paths of 1 to 3 rounds" in ran.out
    assert "none of the moves here raise just {1}" in ran.err
    assert json.loads(Path("w.json").read_text("utf-8"))["rounds"][-1]["prices"] == [0, 2]
    again = run("walk", *BIDS, "--target", "min", "--replay", "w.json")
    assert again.status == 1 and "ends here, but p^min is (0, 0)" in again.out
    assert "has no such move" in run("walk", *BIDS, "--increment", 2, "--replay", "w.json").refusal
    for view in ("--highlight", "--slides", "--rounds"):
        assert run("draw", *BIDS, view, "w.json", "-o", "w.pdf").status == 0


@pytest.mark.parametrize(
    ("prices", "clears"),
    [("79,46,66", True), ("85,52,72", True), ("86,52,72", False), ("0,0,0", False)],
)
def test_sets_says_whether_prices_clear_the_market(run, prices, clears):
    assert run("sets", "example1", "--at", prices, "--json").json["walrasian"] is clears
    assert ("prices are Walrasian" in run("sets", "example1", "--at", prices).out) is clears


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("prove example1 --auction greedy", "prove cannot serve the auction greedy"),
        ("count example1 --auction increments", "count cannot serve the auction increments"),
        ("verify --all-profiles --bidders 2 --items 2 --auction greedy", "--all-profiles cannot"),
        ("verify --cells --auction greedy", "--cells cannot serve"),
        ("draw example1 --cells --auction greedy -o x.svg", "--cells cannot serve"),
        ("prove example1 --target walrasian", "another target"),
        ("count example1 --tolerance 1", "another target"),
        ("verify --all-profiles --bidders 2 --items 2 --target none", "another target"),
        ("explore example1 --auction greedy --rule dgs", "takes no --rule"),
        ("run example1 --auction greedy --step long", "takes no --step"),
        ("study --auction greedy --paired", "of two rules"),
        ("draw introduction --auction greedy --rounds dgs -o x.svg", "takes no rule"),
        ("explore example1 --auction greedy --checkpoint c", "a checkpoint holds prices alone"),
        ("explore example1 --auction gredy", "choose from ascending"),
        ("explore example1 --increment 2", "only with --auction increments"),
        ("explore example1 --auction increments --increment 0", "above 0"),
        ("explore example1 --auction increments --increment 0.5", "not a multiple of the tick"),
        ("explore courses --auction increments", "for unit demand"),
        (f"run --values {','.join('1' * 17)} --auction greedy", "at most 16 items"),
    ],
)
def test_what_cannot_serve_says_why_in_one_line(run, command, words):
    assert words in run(*command.split()).refusal


def test_a_round_that_moves_no_price_is_no_round_of_the_papers_auction(run):
    run("run", *BIDS, "-o", "p.json")
    assert (
        "some price must move"
        in run("walk", *BIDS[:2], "--step", "unit", "--replay", "p.json").refusal
    )


def test_the_chance_of_a_wrong_end_tells_memories_apart(run):
    Path("t.py").write_text("def first(state):\n    return state.memory == ('1',)\n")
    flags = "--values", "5; 5; 4", "--auction", "increments", "--target", "t.py:first"
    assert run("explore", *flags, "--json").json["chance_wrong"] == "1/2"
    said = run("explore", *flags).out
    assert "wrong with some memories" in said and "of a wrong end: 50.0%  1/2" in said


def test_the_chance_of_never_ending_is_given(run):
    trap = "def f(s):\n    return {0: [s.to([1]), s.to([2])], 1: [], 2: [s]}[s.prices[0]]\n"
    Path("trap.py").write_text(trap)
    said = run("explore", "--values", "1; 1", "--auction", "trap.py:f").out
    assert "of no end: 50.0%  1/2" in said and "of a wrong end" not in said


def test_a_walk_twice_round_a_cycle_is_in_the_graph(run):
    ran = run("walk", *CYCLE, stdin="1\n" * 8 + "draw w.svg\n")
    assert "Wrote w.svg" in ran.out and not ran.err
