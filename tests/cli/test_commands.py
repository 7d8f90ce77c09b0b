"""What the commands print, and their exit statuses."""

import os
import re
import subprocess
import sys
from decimal import Decimal
from pathlib import Path

import pexpect
import pytest

from tests.support import COMMAND, EXPECTED, ROOT, market_file, posix_only, start


def test_explore_prints_the_contracts_object(run):
    ran = run("explore", ROOT / "configs/example1.toml", "--json")
    expected = {"format": 1, "status": "verified", "states": 24, "arcs": 43, "paths": "78"}
    expected |= {"sinks": [[79, 46, 66]], "p_min": [79, 46, 66], "shortest": 4, "longest": 11}
    assert ran.json.items() >= expected.items() and ran.json["seconds"] > 0
    assert (ran.status, ran.err) == (0, "")


@pytest.mark.parametrize(
    ("flags", "status", "word"),
    [
        (["explore", "--rule", "overdemanded"], 1, "violated"),
        (["explore", "--rule", "overdemanded", "--max-states", 437], 1, "violated"),
        (["explore", "--max-states", 23], 3, "incomplete"),
        (["explore", "--max-states", 24], 0, "verified"),
        (["prove"], 0, "verified"),
        (["prove", "--max-states", 5], 3, "incomplete"),
        (["prove", "--rule", "overdemanded"], 1, "violated"),
        (["verify", "--claim", "theorem-4", "--rule", "overdemanded"], 1, "violated"),
    ],
)
def test_status_and_exit_agree(run, flags, status, word):
    as_json, as_text = run(*flags, "example1", "--json"), run(*flags, "example1")
    assert (as_json.status, as_json.json["status"], as_text.status) == (status, word, status)
    assert (
        as_text.out.startswith("5 bidders × 3 items, tick 1; bidders 1, 2, 3, …; items 1, 2, 3\n")
        and f"\n{word}: " in as_text.out
    )


def test_prices_come_back_exact_and_in_the_users_unit(run):
    big = "12345678901234567890.1"
    ran = run("solve", "-", "--json", "--reserve", "0.5", stdin=f"{big};0\n{big};0\n")
    assert ran.json["p_min"] == [Decimal(big), Decimal("0.5")]
    assert sorted(ran.json["allocation"], key=str) == ["1", None]


@pytest.mark.parametrize("command", ["explore", "run", "prove", "count", "solve"])
def test_a_report_gives_p_min_in_the_markets_money(run, command):
    assert re.search(r"^p\^min +\(400, 290, 170\) k€$", run(command, "houses").out, re.MULTILINE)


def test_verify_and_study_say_what_they_count(run):
    flags = ["--claim", "theorem-2", "--bidders", 3, "--items", 2]
    assert re.search(r"\d cases  holds in \d+ markets", run("verify", *flags, "--markets", 9).out)
    assert re.search(
        r"\d cases  holds in \d+ profiles", run("verify", *flags, "--all-profiles").out
    )
    out = run("study", "example1", "--measure", "longest", "-o", "means.md").out
    assert all("longest path is in rounds" in x for x in (out, Path("means.md").read_text("utf-8")))


def test_a_counterexample_names_the_items_of_its_columns(run):
    out = run("verify", "houses", "--claim", "ed-is-minimal").out
    assert re.search(r"shrunk from houses:\n  items +loft +cottage\n  values \(k€\) ", out)


def test_solve_writes_the_allocation_as_a_table(run):
    ran = run("solve", "houses", "-o", "a.tex", "-o", "a.md", "-o", "a.csv")
    assert (ran.status, ran.out) == (0, run("solve", "houses").out)
    assert "family & villa & 400 & 20" in Path("a.tex").read_text()
    assert "| family | villa | 400 | 20 |" in Path("a.md").read_text()
    assert "family,villa,400,20" in Path("a.csv").read_text()
    assert run("solve", "courses", "-o", "b.md").status == 0
    assert "| Cy | 2×Optics | 8 | 4 |" in Path("b.md").read_text("utf-8")
    assert "must end in" in run("solve", "houses", "-o", "c.md", "-o", "c.png").refusal
    assert not Path("c.md").exists()


def test_sets_lists_the_families_and_explains_one(run):
    report = run("sets", "example1", "--at", "0,0,8", "--why", "2,3", "--json").json
    assert report["excess_demand"] == [["1"], ["3"], ["1", "3"]] and report["largest"] == ["1", "3"]
    assert (report["minimal_overdemanded"], report["weakly_underdemanded"]) == ([["1"], ["3"]], [])
    assert (report["why"]["in_excess_demand"], report["why"]["failing_subset"]) == (False, ["2"])
    wide = run("sets", "--values", ";".join(["1 " * 20] * 21), "--json").json
    assert wide["overdemanded"] is None and len(wide["excess_demand"]) == 1


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["explore"], "give one market"),
        (["explore", "missing.csv"], "cannot read missing.csv"),
        (["explore", "."], "cannot read ."),
        (["explore", "example1", "--jobs", "0"], "whole number from 1"),
        (["explore", "example1", "-o", "g.bmp"], "must end in"),
        (["explore", "example1", "--rule", "none.py:f"], "cannot read none.py"),
        (["explore", "example1", "--frob"], "--frob"),
        (["sets", "example1", "--at", "1,2"], "one price for each item"),
        (["sets", "example1", "--at", "0,0,-1"], "below its reservation price"),
        (["sets", "example1", "--why", "9"], "not a set of the items"),
        (["draw", "example1", "--plane", "-o", "g.png"], "two items"),
        (["draw", "example1", "--highlight", "shortst", "-o", "g.png"], "shortest"),
        (["draw", "example1", "--radius", "1", "-o", "g.png"], "--around"),
        (["verify", "example1", "--markets", "3"], "does not go with"),
        (["verify", "--all-markets"], "past the limit"),
        (["verify", "--cells", "--step", "long"], "cells stand in only"),
        (["study", "m.csv", "-o", "./m.csv"], "overwrite the market"),
    ],
)
def test_bad_usage_gets_one_line(run, flags, message):
    assert message in run(*flags).refusal


def test_a_file_that_cannot_be_written_loses_neither_the_report_nor_the_others(run):
    Path("taken").touch()
    ran = run("explore", "example1", "-o", "taken/g.json", "-o", "g.json")
    assert ran.status == 2 and "verified" in ran.out and Path("g.json").exists()


def test_a_users_code_may_print_and_import_its_neighbours(run):
    Path("neighbour.py").write_text("def sets(state): return state.excess_demand")
    Path("own.py").write_text(
        "import neighbour\nprint(0)\ndef f(state): print(1); return neighbour.sets(state)"
    )
    assert run("explore", "example1", "--rule", "own.py:f", "--json").json["states"] == 24
    Path("own.py").write_text("def f(:")
    assert "SyntaxError" in run("explore", "example1", "--rule", "own.py:f").refusal


def test_a_small_market_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "explore", "example1"]
    loaded = subprocess.run([*command, "--step", "unit"], capture_output=True, text=True).stderr
    assert "explorer.cli" in loaded
    assert not re.search(r"\b(numba|matplotlib|networkx|loky|distributed)\b", loaded)


def test_a_closed_pipe_is_quiet_and_no_violation():
    with start("paths", "example1", "--step", "unit", "--list") as command:
        assert command.stdout.readline()
        command.stdout.close()
        assert (command.stderr.read(), command.wait()) == ("", 141)


@pytest.mark.parametrize(("setting", "colour"), [({}, True), ({"NO_COLOR": "1"}, False)])
@posix_only
def test_colour_on_a_terminal_unless_declined(setting, colour):
    environment = {key: x for key, x in os.environ.items() if key != "NO_COLOR"} | setting
    child = pexpect.spawn(COMMAND[0], [*COMMAND[1:], "explore", "example1"], env=environment)
    assert (b"\x1b[" in child.read()) == colour


@posix_only
@pytest.mark.slow
def test_a_long_run_shows_progress_points_to_prove_and_obeys_ctrl_c():
    flags = ["explore", str(market_file("huge/12x6-millions.csv")), "--step", "unit"]
    environment = os.environ | {"TERM": "xterm"}
    child = pexpect.spawn(COMMAND[0], [*COMMAND[1:], *flags], env=environment, timeout=120)
    goal = sum(EXPECTED["huge/12x6-millions.csv"]["p_min"])
    child.expect(rf"[\d,]+ of {goal:,} ticks, [\d,]+ states, [\d,]+/s")
    child.expect("explorer prove")
    child.sendintr()
    child.expect("interrupted; the figures are those so far")
    child.expect(pexpect.EOF)
    assert child.wait() == 3


def test_completion_offers_commands_and_examples():
    for words, offer in [("explorer ex", "explore"), ("explorer solve ho", "houses")]:
        setting = {"_EXPLORER_COMPLETE": "bash_complete", "COMP_WORDS": words}
        setting["COMP_CWORD"] = str(words.count(" "))
        assert offer in subprocess.check_output(COMMAND, env=os.environ | setting, text=True)


@pytest.mark.parametrize(
    "command",
    ["solve", "show", "explore", "prove", "count", "run", "paths", "sets", "walk", "study"],
)
def test_a_report_starts_with_the_first_names(run, command):
    first = run(command, "houses", stdin="quit\n").out.splitlines()[0]
    assert first.endswith("bidders family, couple, investor, …; items villa, loft, cottage")


def test_solve_shows_who_gets_what_for_which_value(run):
    out = run("solve", "--values", "2.5 1; 2 0.25").out
    assert [line.split() for line in out.splitlines()[-3:]] == [
        ["bidder", "item", "value", "price", "surplus"],
        ["1", "2", "1.00", "0.00", "1.00"],
        ["2", "1", "2.00", "1.50", "0.50"],
    ]
