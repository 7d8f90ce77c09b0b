"""What a newcomer is told about a rule of their own."""

from pathlib import Path

import pytest


@pytest.fixture(autouse=True)
def _rules():
    Path("mine.py").write_text(
        "def right(state): return state.excess_demand\n"
        "def never(state): return []\n"
        "def demanded(state): return [state.demand[0]]\n"
    )


def test_explore_names_the_round_that_passes_p_min_or_says_that_the_rule_stops_early(run):
    out = run("explore", "example1", "--rule", "overdemanded").out
    assert "    6  (81, 28, 48)" in out and "Round 6 goes wrong: it takes {1} above p^min." in out
    falling = run("explore", "--values=2 1; 1 0", "--rule=overdemanded", "--auction=descending")
    assert "below p^min." in falling.out
    assert "stops too early" in run("explore", "example1", "--rule", "mine.py:never").out


def test_that_round_calls_the_items_what_the_table_does(run):
    Path("flats.csv").write_text("Two-bedroom flat,Three-bedroom flat\n2,0\n2,0\n0,1\n")
    assert "it takes {2} above p^min." in run("explore", "flats.csv", "--rule=overdemanded").out


@pytest.mark.parametrize("command", ["explore", "study -j1", "verify -j1 --claim theorem-4"])
def test_a_rising_rule_that_fails_where_prices_fall_is_told_why(run, command):
    flags = [*command.split(), "example1", "--rule", "mine.py:right"]
    assert "state.falling" not in run(*flags).err
    ran = run(*flags, "--auction", "descending")
    assert ran.status == 1 and "state.falling" in ran.err


def test_the_null_item_in_a_set_is_explained(run):
    assert "null item" in run("explore", "--values", "0 0", "--rule", "mine.py:demanded").refusal


def test_a_label_names_the_rule_in_reports_and_figures_and_not_in_json(run):
    flags = ["two-items", "--rule", "My rule=mine.py:right"]
    assert "rule My rule," in run("explore", *flags, "-o", "e.svg", "-o", "e.dot").out
    run("draw", *flags, "-o", "d.svg")
    assert all("Rule My rule," in Path(name).read_text() for name in ("e.svg", "d.svg"))
    assert run("explore", *flags, "--json").json["rule"] == "mine.py:right"
    assert run("verify", *flags, "--claim", "theorem-4", "-j1").status == 0


def test_verify_says_how_to_check_the_rule_alone_and_what_a_proof_needs(run):
    flags = ["verify", "--markets", 9, "--bidders", 3, "--items", 2, "--rule", "mine.py:right"]
    assert "--claim theorem-4" in run(*flags).err
    ran = run(*flags, "--claim", "theorem-4")
    assert "if your code reads no prices" in " ".join(ran.out.split()) and not ran.err


def test_prices_can_be_pasted_from_a_report_with_their_unit(run):
    assert run("sets", "houses", "--at", "(400, 290, 170) k€", "--json").json["prices"][0] == 400
