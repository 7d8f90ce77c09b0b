"""Nothing false is called verified, and a sample is never passed off as more."""

import copy
import shlex
import tomllib
from dataclasses import replace
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given, settings

from explorer import (
    AllMarkets,
    ExplorerError,
    Market,
    RandomMarkets,
    check_claims,
    each_state,
    holds,
    read_market,
)
from explorer.auction.market import Economy
from explorer.runtime.stops import Stop
from explorer.search.cells.proof import Violation
from explorer.search.sweep.sweep import Sweep
from explorer.verify.checking import context, sampling
from explorer.verify.claims import paper
from explorer.verify.markets.exhaustive import market_namings
from tests import literal
from tests.support import EXAMPLE, finding, markets

MISSED = "16 12 18; 14 19 0; 7 9 12; 1 30 6; 28 3 18; 29 20 9"
WIDE = RandomMarkets(3, bidders=4, items=3, max_value=50)


def test_a_named_market_is_covered_where_a_sample_misses_the_fault(run):
    ran = run("verify", "--values", MISSED, "--claim", "ed-intersection", "--json")
    assert ran.status == 1
    assert (
        run(
            *shlex.split(ran.json["claims"]["ed-intersection"]["counterexample"]["replay"])[1:]
        ).status
        == 1
    )


@given(markets(bidders=4, items=3, top=9))
@settings(max_examples=30)
def test_the_states_of_a_named_market_have_every_profile(market):
    @each_state
    def note(state):
        seen.add((state.demand, state.above_reserve))
        return True

    seen, floors = set(), market.reserve
    assert finding(market, note).coverage == "all"
    assert seen == {
        (literal.demand(market.values, p), frozenset(i for i, r in enumerate(floors) if p[i] > r))
        for p in product(*(range(r, 12) for r in floors))
    }


def test_past_the_box_every_reachable_cell_is_tried_and_the_rest_is_called_a_sample(monkeypatch):
    @each_state
    def note(state):
        seen.add(state.demand)
        return True

    seen, market = set(), read_market(text=MISSED)
    monkeypatch.setattr(context, "_BOX_SETS", 80)
    found = finding(market, note)
    assert (found.coverage, found.sample_of) == ("sampled", ("unreached-prices",))
    graph = literal.graph(market.values, market.reserve, "ed", "unit")
    assert seen >= {literal.demand(market.values, p) for p in graph}
    assert finding(market, note, max_states=3).sample_of == ("prices",)
    assert finding(market, note, exhaustive=True).coverage == "all"


def test_a_sample_is_called_one_and_with_exhaustive_is_no_pass(run):
    claims = ["theorem-2", "lemma-1", "mishra-talman", "theorem-4", "strategy-proof"]
    for exhaustive, expected in [
        (False, ["verified sampled"] * 3 + ["verified all", "verified sampled"]),
        (True, ["verified all"] * 4 + ["incomplete sampled"]),
    ]:
        found = check_claims(WIDE, claims, exhaustive=exhaustive, jobs=1).claims.values()
        assert [f"{x.status} {x.coverage}" for x in found] == expected
    flags = ["verify", "--markets", 3, "--max-value", 50, "--claim", "theorem-2,strategy-proof"]
    ran, strict = run(*flags), run(*flags, "--exhaustive")
    assert ran.status == 0 and "no counterexample in a sample of prices: theorem-2\n" in ran.out
    assert strict.status == 3 and "only sampled: strategy-proof\n" in strict.out
    assert run(*flags, "--json").json["claims"]["theorem-2"]["coverage"] == "sampled"


@pytest.mark.parametrize(
    ("reads", "coverage"),
    [
        (lambda state: state.excess_demand, "all"),
        (lambda state: state.market.values, "all"),
        (lambda state: state.prices, "sampled"),
        (lambda state: state.raised({0}, "unit").demand, "sampled"),
        (hash, "sampled"),
        (copy.deepcopy, "sampled"),
        (lambda state: state._repr_html_(), "sampled"),
    ],
)
def test_a_claim_that_reads_prices_has_only_sampled_each_cell(reads, coverage):
    claim = each_state(lambda state: reads(state) is not None)

    report = check_claims(Market([[30, 20], [25, 10]]), [claim, "theorem-2"])
    assert [found.coverage for found in report.claims.values()] == [coverage, "all"]


@given(markets(bidders=3, items=2, top=3))
@settings(max_examples=15)
def test_every_lie_is_tried_where_they_are_few(market):
    tried = finding(market, "strategy-proof", exhaustive=True)
    nets = [
        v - r
        for row in market.values
        for v, r in zip(row, market.reserve, strict=True)
        if v is not None
    ]
    lies = len(market.bidders) * (max(0, 0, *nets) + 3) ** len(market.items)
    assert (tried.status, tried.coverage, tried.checked) == ("verified", "all", lies)
    assert finding(market, "strategy-proof").sample_of == ("lies",)


def test_every_lie_finds_a_gain_that_four_lies_miss(monkeypatch):
    def with_a_gift(economy):
        prices, sold = solve(economy)
        return ((0, 0), {0: 0}) if economy.values[0] == (1, 2) else (prices, sold)

    solve, market = paper.equilibrium.minimum_equilibrium, Market([[5, 1], [4, 3], [3, 3]])
    monkeypatch.setattr(paper.equilibrium, "minimum_equilibrium", with_a_gift)
    assert finding(market, "strategy-proof").status == "verified"
    assert finding(market, "strategy-proof", exhaustive=True).status == "violated"


def test_a_claim_about_one_tick_is_settled_only_if_both_ends_of_each_cell_agree(monkeypatch):
    def only_here(point):
        yield holds(point.economy == economy)

    economy = Economy.of(EXAMPLE)
    monkeypatch.setattr(paper, "lemma_1_at", only_here)
    found = finding(EXAMPLE, "lemma-1")
    assert (found.status, found.coverage) == ("verified", "sampled")


def test_a_wide_cell_around_p_min_is_noticed(monkeypatch):
    """Only p^min is sampled, and no set is ever weakly underdemanded in its cell."""
    market = Market([[900]])
    monkeypatch.setattr(sampling, "_drawn", lambda points, box, p_min, chance: [p_min])
    monkeypatch.setattr(context, "one_point_each", lambda *_: [(0,)])
    monkeypatch.setattr(paper.Point, "has_underdemand", False)
    assert finding(market, "mishra-talman").status == "violated"


def last_overdemanded(state):
    return [max(state.overdemanded, key=sorted)] if state.overdemanded else []


def second_first(state):
    """It goes wrong only where item 0 alone is wanted, which no least matrix shows."""
    return [S for S in state.excess_demand if S - {0} or 1 in state.demand[0] | state.demand[-1]]


@pytest.mark.parametrize("rule", [last_overdemanded, second_first])
def test_a_users_rule_is_tried_under_every_naming(rule):
    source = AllMarkets(bidders=3, items=2, max_value=1)
    report = check_claims(source, "theorem-4", rule=rule, jobs=1)
    example = report.claims["theorem-4"].counterexample
    assert (report.status, report.markets) == ("violated", 13)
    assert check_claims(example.market, "theorem-4", rule=rule).status == "violated"


def test_a_users_claim_and_a_start_meet_every_matrix():
    def note(trial):
        seen.append(trial.market.values)
        return True

    seen, source = [], AllMarkets(bidders=3, items=2, max_value=2)
    assert finding(source, note).coverage == "all"
    assert sorted(seen) == [*product(product(range(3), repeat=2), repeat=3)]
    assert next(market_namings(EXAMPLE)) == EXAMPLE
    how = {"auction": "down-up", "start": (0, 1)}
    assert finding(source, "theorem-4", **how).checked == 3**6
    with pytest.raises(ExplorerError, match="orders of the bidders and items"):
        check_claims(AllMarkets(bidders=20, items=2, max_value=1), note)


@pytest.mark.parametrize("claim", ["theorem-4", "lemma-1"])
def test_a_violation_that_the_cells_show_is_reported(claim, monkeypatch):
    def flawed(auction, *limits):
        fault = Violation(auction.market.reserve, "it is planted")
        return replace(prove(auction, *limits), violation=fault, stop=Stop.at_limit(1, "cell"))

    prove = paper.prove
    monkeypatch.setattr(paper, "prove", flawed)
    assert finding(EXAMPLE, claim, cells=True).counterexample.note == "it is planted"


def test_the_claims_of_a_market_share_each_graph(monkeypatch):
    def own(trial):
        return trial.explore().paths > len(trial.reachable())

    swept, run = [], Sweep.run
    monkeypatch.setattr(
        Sweep, "run", lambda self, *x: swept.append(self.task.auction) or run(self, *x)
    )
    graphs = ["theorem-4", "nothing-missed", "long-within-unit", "count-equals-sweep", own]
    assert check_claims(EXAMPLE, graphs).status == "verified"
    assert [f"{x.rule.name} {x.step}" for x in swept] == ["ed unit", "ed long", "mod unit"]


def test_a_saved_counterexample_records_its_auction(run):
    flags = ["--claim", "theorem-4", "--rule", "overdemanded", "--step", "long", "--json"]
    example = run("verify", "example1", *flags).json["claims"]["theorem-4"]["counterexample"]
    saved = tomllib.loads(Path(example["file"]).read_text())["counterexample"]
    expected = {"rule": "overdemanded", "step": "long", "auction": "ascending"}
    assert saved.items() >= expected.items() <= example.items()
    assert saved["start"] == example["start"] == example["reserve"]


def test_a_report_shows_as_a_table_with_names_as_text():
    def claim(trial):
        return holds(False, note="<b>")

    claim.__name__ = "<i>"
    report = check_claims(WIDE, [claim, "theorem-2"], jobs=1)
    page = report._repr_html_() + report.claims["<i>"].counterexample._repr_html_()
    assert "&lt;i&gt;" in page and "&lt;b&gt;" in page and "<i>" not in page
    assert "<th>theorem-2</th><td>verified</td><td>a sample of prices</td>" in page


def test_a_reports_notes_are_in_its_table_where_dollar_signs_stay_text():
    def claim(trial):
        return len(trial.states()) > 0

    claim.__name__ = "$1 or $2"
    page = check_claims(WIDE, claim, jobs=1, max_states=9)._repr_html_()
    assert "$1 or $2: trial.states()" in page and page.endswith("</table>")
