"""The commands, with p^max, the inequalities and Vickrey payments."""

import re
from pathlib import Path

import pytest

SMALL = "--values", "9 6; 4 7; 2 1"
MAX = "--target", "max"
OF_P_MIN = r"p\^min|inimum|lowest|DGS|Sankaran|[ \"]ED\b|in excess (demand|supply)"


def test_solve_gives_both_ends_and_more_on_request(run):
    plain = run("solve", "example1", "--json").json
    assert plain["p_max"] == [85, 52, 72] and not plain.keys() & {"vcg", "inequalities"}
    report = run("solve", "example1", "--vcg", "--inequalities", "--json").json
    assert report["vcg"] == [0, 0, 46, 79, 66]
    assert report["inequalities"][2:] == [
        {"item": "3", "other": None, "at_least": 66, "at_most": 72},
        {"item": "1", "other": "2", "at_least": 33, "at_most": None},
        {"item": "3", "other": "2", "at_least": None, "at_most": 20},
    ]


def test_a_table_has_the_vickrey_payments_and_what_is_unsold(run):
    market = "--values", "10 1; 6 1", "--quantity", "2,1", "--supply", "2,3", "--reserve", "0,2"
    run("solve", *market, "--vcg", "-o", "t.csv", "-o", "t.md")
    rows = [line.split(",") for line in Path("t.csv").read_text("utf-8-sig").splitlines()]
    assert [row[-1] for row in rows] == ["Vickrey payment", "6", "0", ""]
    assert "maximum Walrasian prices are (10, 2)" in Path("t.md").read_text("utf-8")


def test_an_item_of_supply_0_has_no_highest_price(run):
    market = *SMALL, "--supply", "2,0"
    assert "(4, ∞)" in run("solve", *market).out and "no highest price" in run("solve", *market).out
    assert run("solve", *market, "--json").json["p_max"] == [4, None]
    for command in ("explore", "prove", "count", "run", "walk", "sets", "verify", "study"):
        assert "item 2 has a supply of 0" in run(command, *market, *MAX).refusal


@pytest.mark.parametrize(
    "command",
    [
        ["explore"],
        ["explore", "--auction", "descending", "--start", "0,0"],
        ["explore", "--rule", "overdemanded"],
        ["prove"],
        ["count", "--auction", "up-down"],
        ["run", "--auction", "descending", "--start", "0,0"],
        ["paths", "--shortest"],
        ["walk"],
        ["study", "--auction", "down-up", "--measure", "gap"],
    ],
)
def test_no_report_speaks_of_p_min(run, command):
    ran = run(*command, *SMALL, *MAX, stdin="why 1\nfinish\n")
    assert ran.status in (0, 1) and "p^max" in ran.out and not re.search(OF_P_MIN, ran.out)


@pytest.mark.parametrize("view", [[], ["--cells"], ["--plane"], ["--rule", "overdemanded"]])
def test_no_figure_does(run, view):
    files = ["f.svg"] if view == ["--plane"] else ["f.svg", "f.html"]
    assert run("draw", *SMALL, *MAX, *view, *(f"-o{file}" for file in files)).status == 0
    for text in (Path(file).read_text("utf-8") for file in files):
        assert "maximum" in text and not re.search(OF_P_MIN, text)


def test_a_walk_ends_with_the_allocation_at_p_max(run):
    ran = run("walk", "example1", *MAX, stdin="finish\n")
    assert ran.status == 0 and re.search(r"\n5 +3 +72 +22\n", ran.out)


def test_why_counts_the_markets_own_units(run):
    at = "sets", "--values", "10; 6", "--quantity", "2,1", "--supply", 3, "--why", 1
    assert "So {1} is not in excess demand" in run(*at).out
    ran, report = run(*at, *MAX), run(*at, *MAX, "--json").json
    assert "{1} has 3 units. Bidders need 3 units from it: 1 (2), 2 (1)." in ran.out
    assert "So {1} is in weak excess demand" in ran.out and report["walrasian"]
    assert (report["why"]["excess"], report["excess_demand"]) == (0, [["1"]])


def test_profiles_stay_with_p_min(run):
    ran = run("verify", "--all-profiles", "--bidders", 2, "--items", 2, *MAX)
    assert "only about p^min" in ran.refusal


def test_a_study_draws_no_supply_of_0_and_says_how_to_get_its_markets(run):
    flags = "--markets", 8, "--max-supply", 2, "--rule", "overdemanded", "--jobs", 1, *MAX
    ran = run("study", *flags)
    command = re.search(r"explorer (generate .*)", ran.out)[1]
    assert ran.status == 1 and "--min-supply 1" in command and run(*command.split()).status == 0
    assert run("explore", "market.toml", "--rule", "overdemanded", *MAX).status == 1
    assert "--min-supply 0 does not go" in run("study", *flags, "--min-supply", 0).refusal


def test_a_studys_table_names_the_target(run):
    run("study", *SMALL, *MAX, "-o", "t.md")
    text = Path("t.md").read_text("utf-8")
    assert "to the maximum prices" in text and not re.search(OF_P_MIN, text)


def test_no_proof_on_profiles_is_offered_for_a_claim_about_the_families_for_p_max(run):
    Path("c.py").write_text("import explorer\n\nclaim = explorer.each_state(lambda state: True)\n")
    flags = "verify", "--claim", "c.py:claim", "--markets", 3, "--jobs", 1
    assert "--all-profiles" in run(*flags).out and "--all-profiles" not in run(*flags, *MAX).out


def test_min_max_is_explained_by_the_sets_that_it_moves(run):
    how = *SMALL, "--auction", "min-max"
    for ran in (
        run("sets", *how, "--at", "9,7", "--why", 1),
        run("walk", *how, "--start", "9,7", stdin="why 1\n"),
    ):
        assert "So {1} is not in strict excess supply" in ran.out
    assert "So {1} is in excess demand" in run("sets", *how, "--why", 1).out
