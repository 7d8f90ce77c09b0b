"""Claims, shrinking, studies and the worst market, for auctions that are functions."""

import shlex
import shutil
from decimal import Decimal
from itertools import product
from pathlib import Path

import pytest

from explorer import (
    AllMarkets,
    ExplorerError,
    Market,
    RandomMarkets,
    check_claims,
    compare_rules,
    each_round,
    explore,
    find_worst,
    holds,
)
from explorer.api.names import find_specification
from explorer.auction import mechanisms
from tests import literal_auctions
from tests.support import EXAMPLE, ROOT, finding

CONFIGS = f"{ROOT}/configs/auctions.py"
SMALL = RandomMarkets(25, bidders=(2, 4), items=(2, 3), max_value=5, max_reserve=2)


@pytest.mark.parametrize(
    ("auction", "claim"), [("greedy", "greedy-rounds"), ("increments", "increments-bound")]
)
def test_a_built_in_auction_brings_its_claim(auction, claim):
    report = check_claims(SMALL, auction=auction, jobs=1)
    assert (report.status, [*report.claims]) == ("verified", ["theorem-4", claim])
    assert report.claims[claim].held == 25


def test_murotas_count_notices_an_auction_that_takes_any_better_move(monkeypatch):
    def timid(state):
        better = [S for S in state.overdemanded if len(S) == 1]
        return [state.raised(S, "unit") for S in better] or sound(state)

    sound = mechanisms.greedy
    monkeypatch.setattr(mechanisms, "greedy", timid)
    assert "paths take" in finding(SMALL, "greedy-rounds").counterexample.note


def test_the_bound_notices_bids_that_are_too_high(monkeypatch):
    sound = mechanisms.increments
    monkeypatch.setattr(mechanisms, "increments", lambda state, step: sound(state, 4 * step))
    example = finding(SMALL, "increments-bound").counterexample
    assert example.auction == "increments" and "the target is prices within" in example.note


@pytest.mark.parametrize(
    ("flags", "size", "note"),
    [
        ([f"{CONFIGS}:easley_kleinberg", "--bidders", 4, "--items", 4], (3, 3), "but p^min is"),
        ([f"walras={CONFIGS}:tatonnement", "--target", "none"], (2, 1), "never ends"),
        (["increments", "--increment", 2, "--tolerance", 1], (2, 1), "the target is"),
    ],
)
def test_a_counterexample_is_shrunk_and_replayed(run, flags, size, note):
    ran = run("verify", "--markets", 20, "--claim", "theorem-4", "--auction", *flags, "--json")
    example = ran.json["claims"]["theorem-4"]["counterexample"]
    assert (len(example["values"]), len(example["items"])) == size and note in example["note"]
    assert example["path"][-1]["prices"] == example["prices"] and example["rule"] is None
    again = run(*shlex.split(example["replay"])[1:])
    assert (ran.status, again.status) == (1, 1) and note in again.out


def test_each_round_gets_every_arc_with_its_memory_and_label():
    @each_round
    def somebody_takes(state, items, after):
        before = state.memory or (None,) * len(state.prices)
        (i,) = [i for i, holder in enumerate(after.memory) if holder != before[i]]
        is_named = after.label == f"{after.memory[i]} takes {i + 1}"
        return is_named and items == ({i} if before[i] else set())

    found = finding(EXAMPLE, somebody_takes, auction="increments", increment=10)
    assert (found.status, found.checked) == ("verified", 905)
    example = finding(
        SMALL, each_round(lambda state, items, after: not items), auction="increments"
    ).counterexample
    assert len(example.market.bidders) == 2 and example.memory


def test_a_trial_explores_the_campaigns_auction_or_any_other():
    def claim(trial):
        own = trial.explore()
        yield holds((own.auction, own.increment, own.target) == ("increments", 2, "none"))
        yield holds(len(trial.reachable()) == own.states)
        yield holds(trial.explore(auction="greedy").target == "walrasian")
        yield holds(trial.explore("dgs", auction="ascending").sinks == (trial.p_min,))
        yield holds(trial.explore(target=lambda state: False).status == "violated")

    assert (
        finding(SMALL, claim, auction="increments", increment=2, target="none").status == "verified"
    )


def test_a_trial_keeps_the_campaigns_target_under_another_increment_or_tolerance():
    def claim(trial):
        yield holds(trial.explore(increment=3).target == "walrasian")
        yield holds(trial.explore(tolerance=1).target == "walrasian")

    found = finding(SMALL, claim, auction="increments", increment=2, target="walrasian")
    assert found.status == "verified"


def test_a_target_is_not_told_how_its_state_was_reached():
    auction = find_specification(target=lambda state: state.label is None).apply(EXAMPLE)
    assert auction.meets_target(auction.state(auction.start, None, "a bid"))


def test_a_users_auction_is_tried_under_every_naming():
    def favours_one(state):
        rows = state.market.values
        return [state.to(state.prices)] if rows[0] > rows[1] else []

    every = AllMarkets(bidders=2, items=1, max_value=1)
    for auction in (
        favours_one,
        lambda state: [state.to(state.prices)] * (state.market.values[0] < state.market.values[1]),
    ):
        assert finding(every, "theorem-4", auction=auction, target="none").status == "violated"


def test_a_large_graph_of_a_function_is_not_settled_by_cells():
    found = finding(EXAMPLE, "theorem-4", auction=f"{CONFIGS}:capped", max_states=5)
    assert (found.status, found.too_large) == ("incomplete", 1)
    assert (
        finding(EXAMPLE, "theorem-4", target=lambda state: False, max_states=100).status
        == "incomplete"
    )


@pytest.mark.parametrize("command", [["verify"], ["study", "--measure", "gap", "-o", "rows.csv"]])
def test_a_campaign_resumes_only_with_the_same_auction_and_target(run, command):
    Path("own.py").write_text(Path(CONFIGS).read_text())
    own, bids = ["--auction", "own.py:capped", "--target", "none"], ["--auction", "increments"]
    for folder, flags in (("own", own), ("bids", bids)):
        for count in (2, 4):
            ran = run(*command, *flags, "--markets", count, "--out", folder, "--json")
            assert (ran.status, ran.json["markets"]) == (0, count)
    for flags in (["--increment", 2], ["--target", "none"], ["--tolerance", 9]):
        assert f"differs in {flags[0][2:]}" in run(*command, *bids, *flags, "--out", "bids").refusal
    Path("own.py").write_text(Path(CONFIGS).read_text().replace("60", "6"))
    assert "auction" in run(*command, *own, "--out", "own").refusal


def literal_ends(market):
    arcs = literal_auctions.graph(market.reserve, literal_auctions.increments(market.values, 1))
    p_min = min(literal_auctions.walrasian_prices(market.values, market.reserve), key=sum)
    ends = literal_auctions.chances(arcs, market.reserve)
    return len(ends), max(abs(x - y) for p in ends for x, y in zip(p, p_min, strict=True))


def test_a_study_measures_gap_and_ends_beside_the_rules():
    how = {"auction": ["increments", "ascending"], "measures": ["ends", "gap"], "jobs": 1}
    study = compare_rules(SMALL, ["dgs", "ed"], **how)
    assert (study.status, study.target) == ("verified", "min")
    for k, market in enumerate(SMALL):
        rows = [(x["rule"], x["step"], x["ends"], x["gap"]) for x in study.rows if x["market"] == k]
        assert rows == [
            (None, None, *literal_ends(market)),
            ("mod", "long", 1, 0),
            ("ed", "long", 1, 0),
        ]


def test_runs_measure_their_own_gap_in_the_markets_unit():
    market = Market([[0, 0], ["0.4", "0.4"], ["0.2", "0.6"]])
    (means,) = compare_rules(market, auction="increments", runs=600, measures="gap").means
    assert means.gap == pytest.approx(Decimal(2) / 30, abs=Decimal("0.01"))


def test_a_users_measure_may_be_called_gap():
    (means,) = compare_rules(EXAMPLE, "ed", measures={"gap": lambda exploration: -3}).means
    assert means.gap == -3


@pytest.mark.parametrize("runs", [None, 1])
def test_a_market_with_a_cycle_is_a_violation_and_in_no_mean(runs):
    markets = [Market([[1], [1]]), Market([[3], [1]])]
    study = compare_rules(markets, auction=f"{CONFIGS}:tatonnement", target="none", runs=runs)
    assert (study.status, study.endless, study.too_large) == ("violated", 1, 0)
    assert [x.markets for x in study.means] == [1] and study.violations[0].market == 0
    assert "never ends" in " ".join(study.notes) and "1 market." in study.caption


def test_a_function_starts_at_guesses_only_if_distances_are_given():
    for distances, wanted in ((None, {None}), ([0, 2], {0, 2})):
        study = compare_rules(SMALL, auction=["greedy", "down-up"], distances=distances, jobs=1)
        assert {x.distance for x in study.means if x.auction == "greedy"} == wanted
    with pytest.raises(ExplorerError, match="takes no --rule"):
        compare_rules(SMALL, "dgs", auction="greedy")


@pytest.mark.parametrize(("measure", "place"), [("ends", 0), ("gap", 1)])
def test_the_worst_market_is_the_maximum_of_all(measure, place):
    every = [Market([x[:2], x[2:4], x[4:]]) for x in product(range(3), repeat=6)]
    worst = find_worst(measure, bidders=3, items=2, max_value=2, auction="increments", jobs=1)
    assert (worst.coverage, worst.value) == ("all", max(literal_ends(x)[place] for x in every))
    assert explore(worst.market, auction="increments").status == worst.status == "verified"


def test_workers_get_a_users_auction_and_target(monkeypatch):
    monkeypatch.setattr("explorer.verify.campaigns.batches._SERIAL_SECONDS", -1)
    how = {"auction": f"{CONFIGS}:tatonnement", "target": lambda state: state.is_walrasian}
    assert check_claims(SMALL, jobs=2, **how) == check_claims(SMALL, jobs=1, **how)


def test_a_round_refutes_a_claim_though_prices_grow_for_ever():
    def grow(state):
        yield state.to([p + 1 for p in state.prices])

    for top, status in ((3, "violated"), (10**6, "incomplete")):
        claim = each_round(lambda state, items, after, top=top: max(after.prices) < top)
        assert finding(EXAMPLE, claim, auction=grow, max_states=200).status == status


def test_a_stored_study_of_increments_goes_on():
    shutil.copytree(ROOT / "tests/stored/any-auction-3/study", "old")
    how = {"auction": "increments", "increment": 2, "tolerance": 6, "measures": "gap"}
    markets, before = (
        RandomMarkets(5, bidders=(3, 3), items=(2, 2)),
        Path("old/markets.jsonl").read_text(),
    )
    assert compare_rules(markets, out="old", **how) == compare_rules(markets, **how)
    assert Path("old/markets.jsonl").read_text().startswith(before)
