"""Campaigns over other auctions and starts."""

import shlex
import tomllib
from decimal import Decimal
from pathlib import Path

import pytest

from explorer import (
    RandomMarkets,
    check_claims,
)
from explorer.verify.claims.catalogue import GROUPS
from tests import literal
from tests.support import EXAMPLE

SOME = RandomMarkets(8, bidders=(3, 5), items=3, max_value=6, max_reserve=2)
DETOUR = "2 2 0 1; 0 1 0 1; 0 0 1 0; 2 2 1 0; 2 2 0 2"
AUCTIONS = ["ascending", "descending", "down-up", "up-down"]


def noting(seen):
    def claim(trial):
        result = trial.explore()
        seen.append((trial.market, result.auction, result.start, result.states))
        return len(trial.reachable()) == result.states

    return claim


@pytest.mark.parametrize("auction", AUCTIONS)
def test_claims_are_about_the_campaigns_auction_and_a_two_way_one_draws_its_start(auction):
    seen, again = [], []
    report = check_claims(SOME, ["theorem-4", noting(seen)], auction=auction, jobs=1)
    check_claims(SOME, noting(again), auction=auction, jobs=1)
    assert seen == again and [market for market, *_ in seen] == [*SOME]
    for market, name, start, states in seen:
        graph = literal.auction_graph(market.values, market.reserve, "ed", "unit", auction, start)
        assert (name, states) == (auction, len(graph))
    drawn = ("starts",) * ("-" in auction)
    assert [(x.status, x.sample_of) for x in report.claims.values()] == [("verified", drawn)] * 2


def test_equal_markets_of_a_campaign_get_other_starts_and_so_do_other_seeds():
    starts = [], []
    for seed, seen in enumerate(starts):
        source = RandomMarkets(12, bidders=1, items=4, max_value=0, seed=seed)
        check_claims(source, noting(seen), auction="up-down", jobs=1)
    assert starts[0] != starts[1] and len({start for _, _, start, _ in starts[0]}) > 3


def test_a_users_claim_can_ask_for_another_auction():
    def claim(trial):
        down, guess = trial.explore(auction="descending"), trial.explore(start=(50, 60, 40))
        return (down.start, down.states, guess.auction, guess.states) == (
            (99, 74, 94),
            38,
            "down-up",
            5,
        )

    assert check_claims(EXAMPLE, claim, step="long", auction="down-up").status == "verified"


def test_the_claims_about_other_starts_join_the_default_only_for_other_auctions(run):
    usual = run("verify", "two-items", "--json").json["claims"]
    other = run("verify", "two-items", "--auction", "down-up", "--start", "9,0", "--json").json
    assert other["claims"].keys() - usual.keys() == GROUPS["anywhere"].keys()
    assert (other["status"], other["claims"]["two-way-ends"]["coverage"]) == ("verified", "all")


@pytest.mark.parametrize("more", [[], ["--cells"]])
def test_a_start_on_the_wrong_side_refutes_theorem_4_and_says_why(run, more):
    ran = run("verify", "example1", "--claim", "theorem-4", "--start", "80,0,0", *more)
    assert ran.status == 1 and "and prices only rise" in ran.out


@pytest.mark.parametrize(
    ("flags", "auction"),
    [
        (["--markets", 10, "--claim", "down-up-direct"], "down-up"),
        (["--values", "2 1; 1 0", "--claim", "any-underdemanded-set"], "descending"),
        (["--markets", 10, "--claim", "own.py:few", "--auction", "up-down"], "up-down"),
        (
            ["--claim", "down-up-direct", "--start", "0,2,1,3", "--tick", 0.5, "--values", DETOUR],
            "down-up",
        ),
    ],
)
def test_a_counterexample_records_and_replays_its_auction_and_start(run, flags, auction):
    def example(*arguments):
        ran = run(*arguments, "--json")
        assert ran.status == 1
        return next(iter(ran.json["claims"].values()))["counterexample"]

    Path("own.py").write_text("def few(trial): return trial.explore().start <= trial.p_min")
    first = example("verify", *flags)
    again = example(*shlex.split(first["replay"])[1:])
    saved = tomllib.loads(Path(first["file"]).read_text(), parse_float=Decimal)["counterexample"]
    assert first["values"] == again["values"]
    assert {(x["auction"], *x["start"]) for x in (first, again, saved)} == {
        (auction, *first["start"])
    }


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("verify --start 1,2", "give --items N"),
        ("verify example1 --start 1,2", "one starting price for each item"),
        ("verify --items 2 --max-reserve 3 --start 1,5", "below its reservation price 3"),
        ("verify --auction up-down --rule overdemanded", "is unsound"),
        ("study --auction down-up --rule overdemanded", "is unsound"),
        ("study --distances 1,2", "for a two-way auction"),
        ("study --auction down-up --distances 1,-2", "not a whole number"),
        ("study -o a.csv --means ./a.csv", "would overwrite"),
        ("study --means a.png", "must end in .tex"),
    ],
)
def test_an_auction_that_makes_no_sense_is_refused_before_any_work(run, command, message):
    assert message in run(*command.split(), "--out", "o").refusal
    assert not Path("o/campaign.json").exists()
