"""A rule is proved for every market of a size, or refuted by a path that was run."""

import random
import shlex
from functools import cache
from itertools import pairwise, product
from pathlib import Path

import pytest

from configs.rules import checks_pairs
from explorer import (
    AllMarkets,
    AllProfiles,
    ExplorerError,
    Market,
    RandomMarkets,
    check_claims,
    explore,
    solve,
)
from explorer.auction.demand import profile_at
from explorer.auction.market import Economy
from explorer.auction.state import Reads, watched_state
from explorer.auction.steps import Direction
from tests import literal
from tests.support import finding, mostly_slow
from tests.verify.test_cluster import cluster_in

SMALL = AllProfiles(bidders=3, items=2)
PROVED = "proved for every market of this size"


def may_move(state):
    return state.excess_supply if state.falling else state.excess_demand


def drawn_rule(seed, step):
    """Some of the right sets at each profile, and at a few profiles any sets at all."""
    reads = random.Random(seed).choice(["families", "demand", "raised"])
    odds = random.Random(seed + 1).choice([0, 0.01, 0.05])

    def rule(state):
        seen = state.demand if reads == "demand" else state.overdemanded
        raised = state.above_reserve if reads == "raised" or state.falling else ()
        return choose(may_move(state), seen, raised, state.falling, state.overdemanded)

    def choose(sets, seen, raised, falling, overdemanded):
        chance = random.Random(repr((seed, [*map(sorted, seen)], sorted(raised))))
        if chance.random() < odds:
            wider = (
                overdemanded
                if step == "long"
                else literal.subsets(frozenset().union(*overdemanded) - {-1})
            )
            return [
                S for S in (literal.subsets(raised) if falling else wider) if chance.random() < 0.5
            ]
        return chance.sample(sets, chance.randint(1, len(sets))) if sets else []

    return rule


def goes_wrong(market, rule, step, auction):
    """By asking the rule at every state, with none of the engines."""
    rising = auction == "ascending"
    tops = tuple(max(0, *column) for column in zip(*market.values, strict=True))
    waiting, seen, p_min = [market.reserve if rising else tops], set(), solve(market).p_min
    while waiting:
        if (p := waiting.pop()) not in seen:
            seen.add(p)
            direction = Direction.UP if rising else Direction.DOWN
            economy = Economy.of(market)
            state = watched_state(market, economy, p, profile_at(economy, p), Reads(), direction)
            if not (sets := rule(state)) and p != p_min:
                return True
            for S in sets:
                up = rising and literal.successor(market.values, p, S, step)
                waiting.append(up or literal.lowered(market.values, market.reserve, p, S, step))
    return False


MARKETS = [Market(rows) for rows in product(product(range(-1, 3), repeat=2), repeat=3)]


@pytest.mark.parametrize("auction", mostly_slow(["ascending", "descending"]))
@pytest.mark.parametrize("step", mostly_slow(["unit", "long"]))
def test_the_verdict_on_a_drawn_rule_is_that_of_exploring_small_markets(auction, step):
    how, statuses = {"step": step, "auction": auction}, []
    wide = RandomMarkets(20, bidders=3, items=2, max_value=9, max_reserve=2)
    for seed in range(16):
        found = finding(SMALL, None, rule=(rule := drawn_rule(seed, step)), **how)
        statuses.append(found.status)
        if example := found.counterexample:
            result = explore(example.market, rule=rule, **how)
            assert result.status == "violated" and example.prices in result.sinks
            assert goes_wrong(example.market, rule, step, auction)
            for (state, S), (after, _) in pairwise(example.path):
                assert result.to_networkx().has_edge(state.prices, after.prices) and S
            assert example.path[-1].state.prices == example.prices != result.p_min
        elif found.status == "verified":
            assert not any(goes_wrong(x, rule, step, auction) for x in MARKETS[seed % 7 :: 7])
            assert all(explore(x, rule=rule, **how).status == "verified" for x in wide)
    assert {"verified", "violated"} <= set(statuses)


@pytest.mark.parametrize("step", mostly_slow(["unit", "long"]))
def test_any_one_fault_at_the_reserve_is_shown_by_a_path_and_no_safe_set_is_one(step):
    drawn = random.Random(0).sample([*product(literal.subsets(range(-1, 2)), repeat=3)], 15)
    for D in [({0}, {1}, {0, 1}), *drawn]:
        ED = literal.family("ed", D, 2)
        for sets in [[], *([S] for S in literal.subsets(range(2)) if literal.only(S, D))]:

            def rule(state, D=D, sets=sets):
                at_fault = state.demand == D and not state.above_reserve
                return sets if at_fault else state.excess_demand

            safe = ED if step == "long" else literal.subsets(frozenset().union(*ED))
            right = sets[0] in safe if sets else not ED
            status = finding(SMALL, None, rule=rule, step=step).status
            assert status == ("verified" if right else "violated"), (D, sets)


def test_a_rule_that_checks_only_pairs_is_right_up_to_three_items_and_then_falls_early():
    report = check_claims(AllProfiles(bidders=(2, 4), items=(1, 3)), rule=checks_pairs, jobs=1)
    assert (report.status, report.profiles) == ("verified", 6890)
    assert (report.claims["theorem-4"].coverage, report.claims["theorem-4"].held) == ("all", 6890)
    found = finding(AllProfiles(bidders=5, items=4), None, rule=checks_pairs)
    market = found.counterexample.market
    assert (len(market.bidders), len(market.items)) == (5, 4) and found.checked < 18_426
    assert goes_wrong(market, checks_pairs, "unit", "ascending")


def favours_the_last_bidder(state):
    return (
        []
        if state.demand[0] == {1} == state.demand[1] != state.demand[2] == {0}
        else state.excess_demand
    )


def overlooks_item_2(state):
    return [] if state.excess_demand == ({1},) else state.excess_demand


@pytest.mark.parametrize(
    ("source", "claim"),
    [(SMALL, None), (AllMarkets(bidders=3, items=2, max_value=1), "theorem-4")],
)
def test_anonymous_spares_the_orders_of_the_bidders_and_says_so(source, claim):
    assert finding(source, claim, rule=favours_the_last_bidder).status == "violated"
    assert finding(source, claim, rule=overlooks_item_2, anonymous=True).status == "violated"
    every, few = (
        check_claims(source, claim, rule=checks_pairs, anonymous=x, jobs=1) for x in (False, True)
    )
    assert few.status == every.status == "verified"
    assert few.claims["theorem-4"].checked < every.claims["theorem-4"].checked
    assert set(few.assumptions) - set(every.assumptions) == {
        "your code treats all bidders alike (--anonymous)"
    }


def test_a_call_that_read_only_families_answers_for_every_order_of_the_bidders():
    classes, multisets = 50, 84
    assert finding(SMALL, None, rule=may_move).checked == classes + multisets
    by_bidders = finding(SMALL, None, rule=lambda state: state.demand and state.excess_demand)
    assert by_bidders.checked == classes + 7**3


def test_a_fault_that_no_path_is_seen_to_reach_is_neither_proof_nor_violation():
    def rule(state):
        return [] if state.weakly_underdemanded else state.excess_demand

    found = finding(SMALL, None, rule=rule)
    assert (found.status, found.coverage, found.counterexample) == ("incomplete", "sampled", None)
    assert "cannot tell" in found.note
    assert finding(SMALL, None, rule=rule, step="long").status == "verified"


def test_a_fault_above_the_reserve_counts_once_a_path_reaches_it():
    def rule(state):
        return state.overdemanded if len(state.above_reserve) == 2 else state.excess_demand

    example = finding(AllProfiles(bidders=4, items=2), None, rule=rule).counterexample
    assert len(example.path) > 2 and goes_wrong(example.market, rule, "unit", "ascending")


@pytest.mark.parametrize("auction", ["ascending", "descending"])
@pytest.mark.parametrize("step", ["unit", "long"])
@pytest.mark.parametrize("rule", ["ed", "dgs", "sankaran", "overdemanded"])
def test_the_built_in_rules_are_settled(rule, step, auction):
    found = finding(
        AllProfiles(bidders=3, items=3), "theorem-4", rule=rule, step=step, auction=auction
    )
    assert found.status == ("violated" if rule == "overdemanded" else "verified")


def swallows(state):
    try:
        return state.raised({0}).excess_demand
    except Exception:
        return state.excess_demand


@pytest.mark.parametrize(
    ("rule", "reads"),
    [
        (lambda state: state.excess_demand[: 1 + sum(state.prices)], "prices"),
        (cache(may_move), "prices"),
        (swallows, "prices"),
        (lambda state: state.market.values and state.excess_demand, "values"),
    ],
)
def test_a_rule_that_reads_more_than_a_profile_is_refused_with_the_way_on(rule, reads):
    with pytest.raises(ExplorerError, match=f"reads {reads}.*Prove the family that it chooses"):
        check_claims(SMALL, rule=rule, jobs=1)


def test_a_proof_says_if_the_rule_read_names():
    def by_size(state):
        return state.excess_demand[: len(state.market.items)]

    def by_name(state):
        return [] if "loft" in state.market.items else state.excess_demand

    assumed = [check_claims(SMALL, rule=x, jobs=1).assumptions for x in (by_size, by_name)]
    assert [any("named 1, 2" in words for words in x) for x in assumed] == [False, True]


@pytest.mark.parametrize(
    ("rule", "step", "fault"),
    [
        (lambda state: [max(state.excess_demand)], "unit", "raised ValueError"),
        (lambda state: [{0}], "unit", "priced above every value"),
        (
            lambda state: (
                [{0}]
                if state.demand == ({0, 1},) * 3 and not state.above_reserve
                else state.excess_demand
            ),
            "long",
            "has no long step",
        ),
    ],
)
def test_a_rule_that_cannot_be_run_is_refused_with_a_market_that_shows_it(rule, step, fault):
    with pytest.raises(ExplorerError, match=f'in the market "[-0-9 ;]+", .*{fault}'):
        check_claims(SMALL, rule=rule, step=step, jobs=1)


def test_other_claims_are_finished_though_the_rule_falls():
    report = check_claims(SMALL, ["theorem-4", "theorem-2"], rule=lambda state: [], jobs=1)
    assert [found.status for found in report.claims.values()] == ["violated", "verified"]
    assert (
        report.profiles
        == report.claims["theorem-2"].held + report.claims["theorem-2"].unexercised
        == 184
    )


RULES = """
def last(state): return state.excess_demand[-1:]
def single(state): return [S for S in state.excess_demand if len(S) == 1]
"""


def test_the_command_proves_a_rule_or_gives_a_market_that_replays(run):
    Path("r.py").write_text(RULES)
    flags = ["verify", "--all-profiles", "--bidders", "2-3", "--items", 2, "--step", "long"]
    proved, refuted = (run(*flags, "--rule", f"r.py:{name}") for name in ("last", "single"))
    assert (proved.status, refuted.status) == (0, 1)
    assert PROVED in proved.out and PROVED not in refuted.out and "  path  " in refuted.out
    example = run(*flags, "--rule", "r.py:single", "--json").json["claims"]["theorem-4"]
    example = example["counterexample"]
    assert example["path"][-1]["prices"] == example["prices"] and len(example["values"]) == 3
    assert run(*shlex.split(example["replay"])[1:]).status == 1


@pytest.mark.slow
def test_a_proof_runs_on_a_cluster_and_resumes_in_either_pass(run, tmp_path):
    Path("r.py").write_text(RULES)
    flags = ["verify", "--all-profiles", "--bidders", 4, "--items", 2, "--rule", "r.py:last"]
    journal, report = Path("o/markets.jsonl"), Path("o/report.json")
    with cluster_in(tmp_path / "elsewhere") as cluster:
        cluster.worker()
        assert PROVED in run(*flags, "--out", "o", "--scheduler", cluster.address).out
    lines, _ = whole = journal.read_text(), report.read_text()
    for share in (0.3, 0.8):
        journal.write_text(lines[: int(share * len(lines))])
        assert run(*flags, "--out", "o", "--jobs", 1).status == 0
        assert (journal.read_text(), report.read_text()) == whole
    assert "differs in anonymous" in run(*flags, "--out", "o", "--anonymous").refusal


def test_a_proof_that_is_cut_short_after_one_naming_is_no_proof(monkeypatch):
    monkeypatch.setattr(
        "explorer.verify.checking.settings.Deadline.is_past",
        property(lambda _: "renamed" in Path("o/markets.jsonl").read_text()),
    )
    report = check_claims(AllProfiles(bidders=4, items=3), rule=may_move, jobs=1, out="o")
    assert (report.status, report.profiles) == ("incomplete", 4762)


def test_a_pass_on_random_markets_ends_with_the_command_that_would_be_a_proof(run):
    Path("r.py").write_text(RULES)
    flags = ["verify", "--markets", 3, "--bidders", "2-3", "--items", 2, "--claim", "theorem-4"]
    *report, command = run(*flags, "--rule", "r.py:last", "--step", "long").out.splitlines()
    assert "no proof for other markets" in " ".join(report) and "--step long" in command
    assert PROVED in run(*shlex.split(command)[1:]).out
    assert run(*flags, "--auction", "up-down").out.endswith("no proof for other markets.\n")
    assert "no proof" not in run("verify", "example1", "--claim", "theorem-4").out
    assert "is for --all-profiles" in run(*flags, "--anonymous").refusal
