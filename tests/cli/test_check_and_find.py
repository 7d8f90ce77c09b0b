"""The commands check and find, and --revealed."""

import csv
from pathlib import Path

import pytest

from explorer import read_market
from tests.support import program

GOOD = "0,0,0\n33,0,0\n33,0,20\n45,12,32\n79,46,66\n"


@pytest.fixture(autouse=True)
def _files(_in_an_empty_folder):
    Path("good.csv").write_text(GOOD)
    Path("bad.csv").write_text(GOOD.replace("33,0,20", "33,20,0"))
    Path("torn.csv").write_text("0,0\n")
    Path("wish.py").write_text(
        "def dear(trial): return min(trial.p_min) > 0\n"
        "def never(trial): return False\n"
        "def two(state): return len(state.excess_demand) == 2\n"
    )


def test_check_exits_0_1_or_2_and_says_why(run):
    good, bad = (run("check", "example1", file, "--json") for file in ("good.csv", "bad.csv"))
    keys = "status", "round", "rules", "step"
    assert (good.status, *map(good.json.get, keys)) == (
        0,
        "verified",
        None,
        ["ed", "overdemanded"],
        "any",
    )
    assert (bad.status, *map(bad.json.get, keys)) == (1, "violated", 2, [], "any")
    why = run("sets", "example1", "--at", "33,0,0", "--why", "2").out.strip().split("\n")[-3:]
    assert bad.json["reason"].split("\n")[1:] == why
    assert "\n".join(why) in run("check", "example1", "bad.csv").out
    assert "torn.csv: the table has 2 columns" in run("check", "example1", "torn.csv").refusal
    assert "and then a TRACE" in run("check", "example1").refusal
    assert run("check", "--values", "2; 1", "-", stdin="0\n1\n").status == 0


def test_the_bad_round_is_marked_in_a_table_and_a_plot(run):
    files = [x for kind in ("csv", "md", "tex", "svg") for x in ("-o", f"marked.{kind}")]
    assert run("check", "example1", "bad.csv", *files).status == 1
    rows = [*csv.DictReader(Path("marked.csv").read_text().splitlines())]
    assert [row["fault"] for row in rows] == ["", "", "illegal move", "", ""]
    for kind in ("csv", "md", "tex"):
        assert run("check", "example1", f"marked.{kind}", "--json").json["round"] == 2
    assert "round 2: illegal move" in Path("marked.svg").read_text()
    assert "would overwrite" in run("check", "example1", "bad.csv", "-o", "bad.csv").refusal


def test_the_bad_round_is_marked_in_the_tikz_of_a_plot(run):
    program("pdflatex")
    assert run("check", "example1", "bad.csv", "-o", "marked.tikz").status == 1
    assert "round 2: illegal move" in Path("marked.tikz").read_text()


def test_several_traces_get_a_line_each_whatever_is_wrong_with_one(run):
    ran = run("check", "example1", "good.csv", "torn.csv", "bad.csv", "-o", "marks.csv")
    assert ran.status == 2 and [x.split()[:2] for x in ran.out.splitlines()[-3:]] == [
        ["good.csv", "verified"],
        ["torn.csv", "unreadable"],
        ["bad.csv", "violated"],
    ]
    marks = csv.DictReader(Path("marks.csv").read_text().splitlines())
    assert [row["round"] for row in marks] == ["", "", "2"]
    both = run("check", "example1", "good.csv", "bad.csv", "--json")
    assert (both.status, both.json["status"]) == (1, "violated")
    assert [x["round"] for x in both.json["traces"]] == [None, 2]


def test_a_doubt_about_a_trace_names_a_flag_for_the_trace(run):
    Path("unsure.csv").write_text("0;0\n1,200;0\n")
    command = "check", "--values", "1300 0; 1200 0", "unsure.csv"
    assert "--trace-decimal ." in run(*command).refusal
    assert [run(*command, "--trace-decimal", mark).status for mark in ".,"] == [0, 1]


def test_run_and_check_say_what_was_revealed(run):
    ran = run("run", "example1", "--revealed", 100, "--json", "-o", "path.csv").json["revealed"]
    assert run("check", "example1", "path.csv", "--revealed", 100, "--json").json["revealed"] == ran
    assert len(ran["bits"]) == 5 and ran["possible"][0] == "1"
    assert ran["bounds"][0][0] == {"item": "1", "other": None, "at_least": 24, "at_most": 24}
    assert "v(1) − v(2) = 33" in run("run", "example1", "--revealed", 100).out
    assert run("check", "example1", "bad.csv", "--revealed", 100, "--json").json["revealed"] is None
    assert "at most 10 items" in run("run", "--values", "1 " * 11, "--revealed", 5).refusal


def test_a_piped_walk_does_not_exit_0_after_a_line_that_it_refused(run):
    for line, status in (("raise 1", 0), ("raise 2", 1), ("replay bad.csv", 1), ("9", 2)):
        assert run("walk", "example1", stdin=f"{line}\nfinish\n").status == status
    assert "round 2 goes from" in run("walk", "example1", "--replay", "bad.csv").refusal


def test_find_exits_0_1_or_3(run):
    every = "--all-markets", "--bidders", 2, "--items", 2, "--max-value", 2
    for arguments, expected in [
        (["wish.py:two", "--markets", 50], (0, "found")),
        (["wish.py:never", *every], (1, "none")),
        (["wish.py:never", "--markets", 50], (3, "incomplete")),
    ]:
        ran = run("find", *arguments, "--json")
        assert (ran.status, ran.json["status"]) == expected
        assert f"\n{expected[1]}: " in run("find", *arguments).out


def test_find_writes_numbered_files_that_replace_nothing(run):
    Path("sheet-1.csv").write_text("mine")
    command = "find", "wish.py:dear", "--bidders", 4, "--items", 3, "--no-ties", "--count", 2
    found = run(*command, "-o", "sheet.csv", "--json").json["found"]
    assert [x["file"] for x in found] == ["sheet-1-2.csv", "sheet-2.csv"]
    assert all([*map(list, read_market(x["file"]).values)] == x["values"] for x in found)
    assert Path("sheet-1.csv").read_text() == "mine"
