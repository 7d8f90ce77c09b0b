"""Campaigns on markets with quantities."""

import pytest

from explorer import Market, RandomMarkets, check_claims, compare_rules, each_state, read_market
from explorer.auction.market import Economy
from explorer.auction.multi_unit import flows, transforms
from explorer.verify.claims.catalogue import GROUPS
from tests import multi_unit
from tests.support import finding, known
from tests.verify.test_claims import plant  # noqa: F401

TRUE = [group for group in GROUPS if group != "false"]
UNIT_DEMAND = {"increments-bound", "theorem-3", "lemma-2", "lemma-3", "strategy-proof"}


def drawn(bids, count=12, **more):
    sizes = {"bidders": (2, 4), "items": (2, 3), "max_value": 5, "max_supply": 3, "max_quantity": 3}
    return RandomMarkets(count, bids=bids, max_reserve=1, **sizes | more)


@pytest.mark.parametrize("bids", ["plain", "distinct", "negative", "tables"])
def test_the_true_claims_carry_over_or_say_that_they_do_not(bids):
    if bids == "tables":
        source = [multi_unit.drawn(seed, "tables")[0] for seed in range(8)]
    else:
        source = drawn(bids, generator="mixed")
    report = check_claims(source, TRUE, jobs=1)
    assert report.status == "verified"
    for name, found in report.claims.items():
        if name in UNIT_DEMAND:
            assert found.status == "not-applicable" and "only about unit demand" in found.note
        else:
            assert found.status == "verified" and found.checked, name


def test_what_is_drawn():
    markets = list(drawn("negative", 40))
    assert sum(min(market.quantity) < 0 for market in markets) > 20
    assert {units for market in markets for units in market.supply} == {0, 1, 2, 3}
    assert any(Economy.of(market).quantities.has_negative for market in drawn("distinct"))
    assert RandomMarkets(max_supply=4)[5].values == RandomMarkets()[5].values


def test_a_claim_that_does_not_apply_is_no_pass(run):
    assert run("verify", "courses").status == 0
    ran = run("verify", "courses", "example1", "--claim", "theorem-1,theorem-3", "--json")
    found = ran.json["claims"]["theorem-3"]
    assert (ran.status, found["status"], found["coverage"]) == (3, "not-applicable", "sampled")
    assert (found["held"], found["not_applicable"]) == (1, 1)
    assert "not_applicable" not in ran.json["claims"]["theorem-1"]
    assert "--max-quantity" in run("verify", "example1", "--claim", "strategy-proof-units").out


def test_a_market_that_is_left_out_hides_no_sample(run):
    command = "verify", "example1", "courses", "--claim", "unnumbered", "--exhaustive", "--json"
    ran = run(*command, "--max-states", 2000)
    assert (ran.status, ran.json["claims"]["strategy-proof"]["status"]) == (3, "incomplete")


def test_a_negative_bid_below_the_reserve_hides_no_lie():
    rows = {"bidders": ["Ann", "Ann", "Ann", "Bo"], "quantity": [3, 2, -2, 1]}
    market = Market([[10], [1], [1], [7]], supply=3, reserve=2, **rows)
    assert finding(market, "strategy-proof-units", exhaustive=True).status == "violated"


def test_seats_keep_strategy_proofness_and_several_units_lose_it():
    seats = finding(known("quantities/seats.csv"), "strategy-proof")
    assert (seats.status, seats.coverage, seats.checked) == ("verified", "all", 30)
    found = finding(Market([[10], [6]], supply=2, quantity=[2, 1]), "strategy-proof-units")
    example = found.counterexample  # even alone, a bid for two units of one competes with itself
    assert example.market == Market([[1]], quantity=2)
    assert "surplus of 0, but of 1 by asking for just item 1" in example.note


@pytest.mark.parametrize("bids", ["plain", "distinct", "negative"])
def test_shrinking_reduces_quantities(bids, run):
    most = 3 if bids == "distinct" else 10**9
    flags = "--markets", 50, "--max-supply", most, "--max-quantity", most, "--bids", bids
    ran = run("verify", "--claim", "strategy-proof-units", *flags, "--jobs", 1, "--json")
    example = ran.json["claims"]["strategy-proof-units"]["counterexample"]
    market = read_market(example["file"])
    assert len(market.values) <= 3 and max(*market.quantity, *market.supply) == 2
    assert run(*example["replay"].split()[1:]).status == 1


def test_a_market_of_bundles_shrinks():
    @each_state
    def little_excess(state):
        return all(state.excess(S) < 2 for S in state.overdemanded)

    first = Market.from_bundles([lambda x: 9 * min(sum(x), 3)] * 3, supply=[2, 2, 1])
    market = finding(first, little_excess).counterexample.market
    assert market.valuations and len(market.bidders) <= 2 and len(market.items) == 1


def test_one_tick_with_negative_bids_is_settled_only_by_every_price():
    market = known("quantities/negative.csv")
    assert finding(market, "lemma-1").coverage == "sampled"
    assert finding(market, "lemma-1", exhaustive=True).coverage == "all"
    assert finding(known("quantities/seats.csv"), "lemma-1").coverage == "all"


def violated(bids, *claims):
    report = check_claims(drawn(bids, 30, max_value=2, items=3, generator="ties"), claims, jobs=1)
    return {name for name, found in report.claims.items() if found.status == "violated"}


def test_a_fault_in_flows_is_caught(plant):  # noqa: F811
    right = flows._Flow
    plant(flows, "_Flow", lambda bids, supply: right(dict.fromkeys(bids, 1), supply))
    assert violated("plain", "theorem-1", "matching-method", "theorem-4") == {
        "matching-method",
        "theorem-4",
    }


def test_a_fault_in_transforms_is_caught(plant):  # noqa: F811
    plant(transforms, "add", max)
    assert violated("negative", "theorem-1", "matching-method") == {"matching-method"}


def test_a_journal_knows_of_quantities_and_resumes(run):
    command = "verify", "--claim", "theorem-3,theorem-4", "--jobs", 1, "--json"
    first = run(*command, "--max-supply", 3, "--markets", 4, "--out", "o")
    longer = run(*command, "--max-supply", 3, "--markets", 9, "--out", "o").json
    assert longer["claims"] == run(*command, "--max-supply", 3, "--markets", 9).json["claims"]
    assert first.json["claims"]["theorem-4"]["held"] == 4
    assert "differs in max_supply" in run(*command, "--out", "o").refusal
    assert "max_supply" in run(*command, "--max-supply", 2, "--out", "o").refusal
    run(*command, "--markets", 2, "--out", "ones")
    assert "max_supply" in run(*command, "--max-supply", 2, "--out", "ones").refusal


def test_studies_take_them():
    study = compare_rules(drawn("negative", 6), ["dgs", "sankaran"], jobs=1)
    assert (study.status, study.markets) == ("verified", 6)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("verify --all-profiles --bidders 2 --items 2 --max-supply 2", "only about unit demand"),
        ("verify --all-profiles courses", "only about unit demand"),
        ("verify --all-markets --max-quantity 2", "only about unit demand"),
        ("study --worst rounds --sizes 2x2 --bids negative", "--bids does not go with --worst"),
        ("verify --supply 2", "see --max-supply"),
        ("verify --bids distinct", "--max-quantity of 2 or more"),
        ("verify --bids negative --items 17", "at most 16 items"),
        ("generate --max-supply 1000000000001", "past the limit"),
    ],
)
def test_refusals(arguments, words, run):
    assert words in run(*arguments.split()).refusal
