"""The claims about the lattice hold, and notice faults that are planted."""

from dataclasses import replace

import pytest

from explorer import Market, RandomMarkets, check_claims, each_round, each_state
from explorer.auction import mechanisms
from explorer.auction.market import Economy
from explorer.auction.multi_unit.transportation import Transportation
from explorer.verify.claims import lattice
from explorer.verify.claims.catalogue import GROUPS
from tests import multi_unit
from tests.verify.test_claims import plant  # noqa: F401

CLAIMS = [*GROUPS["lattice"], "min-max-rounds"]
SOME = RandomMarkets(20, bidders=(2, 4), items=2, max_value=6, max_supply=3, max_quantity=3)


def violated(*claims):
    report = check_claims(SOME, claims, jobs=1)
    return {name for name, finding in report.claims.items() if finding.status == "violated"}


@pytest.mark.parametrize("kind", multi_unit.WITH_THE_PAPERS)
def test_they_hold_and_are_exercised(kind):
    report = check_claims([multi_unit.drawn(seed, kind)[0] for seed in range(20)], CLAIMS, jobs=1)
    assert report.status == "verified" and all(x.checked for x in report.claims.values())


def test_they_run_by_default_with_their_target_or_auction():
    market = Market([[5, 3], [4, 4]])
    assert [*check_claims(market, target="max").claims] == ["theorem-4", *GROUPS["lattice"]]
    assert [*check_claims(market, auction="min-max").claims] == ["theorem-4", "min-max-rounds"]


def test_the_lattice_is_settled_only_in_a_box_that_is_tried_whole():
    def coverage(top, **how):
        report = check_claims(Market([[top, 3], [top - 1, 4], [top - 2, 2]]), CLAIMS[0], **how)
        return report.claims[CLAIMS[0]].coverage

    assert (coverage(5), coverage(90), coverage(90, exhaustive=True)) == ("all", "sampled", "all")


def test_a_wrong_p_max_is_noticed(plant):  # noqa: F811
    plant(Transportation, "greatest_prices", Transportation.least_prices)
    assert violated(*CLAIMS) == {"walrasian-lattice", "p-max-ends", "one-way-rounds"}


def test_prices_that_are_no_lattice_are_noticed(plant):  # noqa: F811
    right = lattice._clears
    plant(lattice, "_clears", lambda state: right(state) and state.p != (2, 2))
    report = check_claims(Market([[4, 0], [0, 4]]), "walrasian-lattice", exhaustive=True)
    assert report.claims["walrasian-lattice"].counterexample.prices == (2, 2)


def test_wrong_families_are_noticed(plant):  # noqa: F811
    plant(Economy, "towards", lambda economy, extreme: economy)
    assert violated(*CLAIMS) == {"p-max-ends", "one-way-rounds", "min-max-rounds"}


def test_a_path_of_min_max_that_stops_early_is_noticed(plant):  # noqa: F811
    plant(mechanisms, "min_max", lambda state: [])
    assert violated("min-max-rounds") == {"min-max-rounds"}


def test_payments_at_p_min_are_noticed(plant):  # noqa: F811
    def at_p_min(found, bidders):
        return [multi_unit.bundles.cost(found.bundles[b], found.p_min) for b in bidders]

    plant("explorer.verify.claims.several_units.vickrey_payments", at_p_min)
    assert violated("vcg-strategy-proof") == {"vcg-strategy-proof"}


def test_prices_that_move_the_wrong_way_are_noticed(plant):  # noqa: F811
    right = lattice.market_from
    plant(lattice, "market_from", lambda given: right(given | {"supply": 9}))
    assert violated("p-min-monotone") == {"p-min-monotone"}


@each_state
def _has_the_families_for_p_max(state):
    return all(state.excess(S) >= 0 for S in state.overdemanded) and state.extreme == "max"


@each_round
def _raises_one_of_them(state, items, after):
    return items in state.excess_demand and after.extreme == "max"


def _ends_at_p_max(trial):
    return trial.explore().sinks == (trial.p_max,) and trial.states()[0].extreme == "max"


def test_a_users_claims_are_about_the_auction_to_p_max():
    claims = _has_the_families_for_p_max, _raises_one_of_them, _ends_at_p_max
    report = check_claims(replace(SOME, count=8), claims, target="max", jobs=1)
    assert report.status == "verified" and all(x.checked for x in report.claims.values())
