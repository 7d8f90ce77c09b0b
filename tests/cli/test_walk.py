"""The command walk, from a pipe and in a terminal."""

import re

import pexpect

from explorer import load
from tests.search.test_paths import states
from tests.support import COMMAND, EXPECTED, market_file, posix_only


def test_a_walk_from_a_pipe_goes_back_saves_replays_and_draws(run, tmp_path):
    lines = "3\nback\nraise 3\n9\nraise 2\nfinish dgs\nsave p.json\ndraw p.dot\n"
    ran = run("walk", "example1", stdin=lines)
    assert ran.status == 1 and "ends at p^min, with this allocation" in ran.out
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


@posix_only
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


TWO_WAY = ["example1", "--auction", "down-up", "--start", "70,60,40"]


def test_a_walk_lowers_then_raises_and_is_replayed(run):
    lines = "raise 2\nlower 2\nwhy 1,2\n2\nlower 1\nwhy 1\nraise 1,2,3\nsave p.json\n"
    ran = run("walk", *TWO_WAY, stdin=lines)
    assert ran.status == 1 and re.search(
        r"2\. +lower \{1, 2\} +to \(53, 20, 40\) +largest", ran.out
    )
    assert "cannot raise prices here: type lower" in ran.err and "cannot lower prices" in ran.err
    assert "{1, 2} is in excess supply" in ran.out and "{1} is not in excess demand" in ran.out
    assert "DGS" not in ran.out and load("p.json")[-1].state.prices == (79, 46, 66)
    assert "ends at p^min" in run("walk", *TWO_WAY, "--replay", "p.json").out
    refusal = run("walk", "example1", "--replay", "p.json").refusal
    assert "--start" in refusal and "saved with --auction down-up" in refusal
