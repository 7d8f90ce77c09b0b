"""Claims about demand, proved for every market of a size."""

import shlex
from itertools import combinations, pairwise, permutations, product
from pathlib import Path

import pytest
from hypothesis import given, settings

from explorer import (
    AllProfiles,
    ExplorerError,
    State,
    check_claims,
    compare_rules,
    each_state,
    holds,
)
from explorer.auction import families
from explorer.auction.demand import Profile
from explorer.verify.checking.points import realise_profile
from explorer.verify.markets import exhaustive
from tests import literal
from tests.support import finding, markets, started
from tests.verify.test_claims import plant  # noqa: F401
from tests.verify.test_cluster import cluster_in

SMALL = AllProfiles(bidders=3, items=2)


def every_profile(n, m):
    raised = [frozenset(), *literal.subsets(range(m))]
    return [*product(product(literal.subsets(range(-1, m)), repeat=n), raised)]


@pytest.mark.parametrize(
    ("n", "m", "count", "without"),
    [
        (3, 2, 184, 50),
        (4, 3, 4762, 685),
        (5, 3, 17_270, 2387),
        (6, 3, 55_860, 7518),
        (5, 4, 253_594, 18_426),
        (6, 4, 1_439_124, 99_403),
    ],
)
def test_the_profiles_are_counted_and_listed(n, m, count, without):
    source = AllProfiles(bidders=n, items=m)
    assert (source.count, exhaustive.count_profiles(source, raised=1)) == (count, without)
    if m < 4:
        listed = [*map(exhaustive.with_any_raised, exhaustive.demands(source))]
        assert (sum(map(len, listed)), len(listed)) == (count, without)


def test_no_two_listed_profiles_are_renamings_of_each_other():
    def least(D, raised, m, _):
        return min(
            (sorted(sorted(new[i] for i in wanted) for wanted in D), sorted(new[i] for i in raised))
            for new in ((*order, -1) for order in permutations(range(m)))
        )

    source = AllProfiles(bidders=3, items=3)
    listed = [x for D in exhaustive.demands(source) for x in exhaustive.with_any_raised(D)]
    assert len({repr(least(*profile)) for profile in listed}) == len(listed) == source.count


def test_every_profile_occurs_in_a_market():
    for (D, raised), gap in product(every_profile(2, 3), (1, 2)):
        point = realise_profile(Profile(D, raised, 3), gap)
        assert literal.demand(point.economy.values, point.p) == D
        assert {i for i, price in enumerate(point.p) if price} == raised


@given(started(markets(top=4)))
@settings(max_examples=100)
def test_after_one_tick_every_demand_lies_between_those_of_the_two_realisations(case):
    market, p = case
    state = State(market, p)
    near, far = (
        realise_profile(Profile(state.demand, state.above_reserve, len(p)), k) for k in (1, 2)
    )
    moves = [(S, 1) for S in literal.subsets(range(len(p)))]
    for S, tick in moves + [(S, -1) for S in literal.subsets(state.above_reserve)]:
        D = literal.demand(market.values, [x + tick * (i in S) for i, x in enumerate(p)])
        least, most = far.moved(S, tick).demand, near.moved(S, tick).demand
        assert all(a <= b <= c for a, b, c in zip(least, D, most, strict=True))


def test_by_default_the_claims_that_profiles_settle_are_proved(run):
    flags = ["verify", "--all-profiles", "--bidders", 4, "--items", 2]
    ran, report = run(*flags), run(*flags, "--json").json
    assert "proved for all markets of 4 bidders × 2 items, whatever the values" in ran.out
    assert (ran.status, report["profiles"]) == (0, AllProfiles(bidders=4, items=2).count)
    assert {"theorem-1", "lemma-1", "es-union"} <= {*report["claims"]} and "markets" not in report
    assert {found["coverage"] for found in report["claims"].values()} == {"all"}
    assert (
        "claim long-step depends on prices or paths" in run(*flags, "--claim", "long-step").refusal
    )
    assert "theorem-4" not in report["claims"]
    assert {*run(*flags, "--rule", "ed", "--json").json["claims"]} == {
        *report["claims"],
        "theorem-4",
    }


def test_the_intersection_claim_holds_for_four_bidders_and_fails_for_five(run):
    flags = ["verify", "--all-profiles", "--items", 3, "--claim", "ed-intersection", "--json"]
    four, five = (run(*flags, "--bidders", n) for n in (4, 5))
    assert (four.status, four.json["profiles"], five.status) == (0, 4762, 1)
    example = five.json["claims"]["ed-intersection"]["counterexample"]
    ED = literal.family("ed", literal.demand(example["values"], example["prices"]), 3)
    assert any(S & T and S & T not in ED for S, T in combinations(ED, 2))
    assert run(*shlex.split(example["replay"])[1:]).status == 1


def test_a_lax_definition_3_breaks_lemma_1_on_some_profile(plant):  # noqa: F811
    plant(families, "is_in_excess_demand", families.is_overdemanded)
    found = check_claims(SMALL, "lemma-1", jobs=1).claims["lemma-1"]
    assert found.status == "violated" and found.counterexample.prices


@pytest.mark.parametrize("reads_raised", [False, True])
def test_a_users_claim_meets_every_profile_under_every_naming_once(reads_raised):
    @each_state
    def note(state):
        seen.append((state.demand, state.above_reserve if reads_raised else frozenset()))
        return True

    seen = []
    found = check_claims(SMALL, note, jobs=1).claims["note"]
    expected = {x for x in every_profile(3, 2) if reads_raised or not x[1]}
    assert (found.status, found.coverage, found.held) == ("verified", "all", 184)
    assert set(seen[-found.checked :]) == expected and found.checked == len(expected)


@pytest.mark.parametrize("k", [5, 700, 1371])
def test_a_users_claim_that_fails_on_one_named_profile_is_refuted(k):
    @each_state
    def claim(state):
        return state.demand != D or state.above_reserve != raised

    D, raised = every_profile(3, 2)[k]
    example = check_claims(SMALL, claim, jobs=1).claims["claim"].counterexample
    state = State(example.market, example.prices)
    assert (state.demand, state.above_reserve) == (D, raised)


def swallows(trial):
    try:
        return trial.p_min is None
    except ExplorerError:
        return True


@each_state
def rarely(state):
    return state.demand != (frozenset([-1, 0, 1]),) * 3 or state.prices is not None


@pytest.mark.parametrize(
    ("claim", "why"),
    [
        (each_state(lambda state: bool(state.prices)), "depends on prices"),
        (each_state(lambda state: state.raised({0}, "unit") is not None), "depends on prices"),
        (lambda trial: trial.explore().states > 0, "depends on prices or paths"),
        (swallows, "depends on prices"),
        (rarely, "depends on prices"),
        (each_state(lambda state: len(state.market.values) == 3), "depends on values"),
        (each_state(lambda state: state.market.reserve == (0, 0)), "depends on values"),
    ],
)
def test_a_users_claim_about_more_than_a_profile_is_refused_by_name(claim, why):
    with pytest.raises(ExplorerError, match=f"claim {claim.__name__} {why}"):
        check_claims(SMALL, claim, jobs=1)


@pytest.mark.parametrize(
    "claim",
    [
        lambda trial: any(not x.overdemanded for x in trial.states()),
        lambda trial: [holds(True) for _ in pairwise([0, *trial.states()])],
        lambda t: all(len(x.demand + y.demand) == 6 for x, y in combinations(t.states(), 2)),
    ],
)
def test_a_true_claim_that_relates_states_is_neither_proved_nor_refuted(claim):
    report = check_claims(SMALL, [claim, "theorem-2"], jobs=1)
    found, other = report.claims.values()
    assert (report.status, found.status, other.status) == ("incomplete", "incomplete", "verified")
    assert "@each_state" in found.note


def test_a_claim_that_counts_the_states_with_full_ties_is_not_proved(run):
    Path("own.py").write_text(
        "def few(trial):\n"
        "    tied = [s for s in trial.states() if all(len(D) > 1 for D in s.demand)]\n"
        "    return len({s.above_reserve for s in tied}) < 2\n"
    )
    ran = run("verify", "--all-profiles", "--bidders", 4, "--items", 2, "--claim", "own.py:few")
    assert "proved" not in ran.out and "@each_state" in ran.out and ran.status == 3
    assert run("verify", "--values", "2 2; 2 2; 2 2; 2 2", "--claim", "own.py:few").status == 1


def test_a_claim_that_reads_only_families_is_spared_the_orders_of_the_bidders():
    by_families = each_state(lambda state: len(state.excess_demand) < 4)
    by_bidders = each_state(lambda state: len(state.demand) == 3)
    multisets = len({tuple(sorted(D, key=sorted)) for D, _ in every_profile(3, 2)})
    assert finding(SMALL, by_families).checked == multisets
    assert finding(SMALL, by_bidders).checked == 7**3
    report = check_claims(SMALL, by_bidders, anonymous=True, jobs=1)
    assert report.claims["<lambda>"].checked == multisets
    assert report.assumptions == ("your code treats all bidders alike (--anonymous)",)


@pytest.mark.slow
def test_profiles_run_on_a_cluster_and_resume_here(run, tmp_path):
    def written():
        return [Path("o", name).read_text() for name in ("markets.jsonl", "report.json")]

    Path("own.py").write_text(
        "import explorer\nfew = explorer.each_state(lambda x: len(x.excess_demand) < 2)"
    )
    flags = ["verify", "--all-profiles", "--bidders", 4, "--items", 2, "--out", "o"]
    flags += ["--claim", "numbered", "--claim", "own.py:few"]
    with cluster_in(tmp_path / "elsewhere") as cluster:
        cluster.worker()
        assert run(*flags, "--scheduler", cluster.address).status == 1
    lines, _ = far = written()
    Path("o/markets.jsonl").write_text(lines[: len(lines) // 3])
    assert run(*flags, "--jobs", 1).status == 1 and written() == far


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ([], "needs --bidders and --items"),
        (["--bidders", 3, "--items", 2, "--max-value", 4], "--max-value does not go with"),
        (["--bidders", 3, "--items", 2, "--all-markets"], "does not go with"),
        (["--bidders", 3, "--items", 2, "--auction", "up-down"], "no start, cells or two-way"),
        (["--bidders", 3, "--items", 2, "--start", "1,1"], "no start, cells or two-way"),
        (["--bidders", 3, "--items", 2, "--claim", "unnumbered"], "can settle none"),
        (["--bidders", 30, "--items", 4], "past the limit"),
        (["--bidders", 3, "--items", "1-999999"], "too many"),
        (["example1"], "does not go with MARKET"),
    ],
)
def test_what_does_not_go_with_profiles_is_refused(run, flags, message):
    assert message in run("verify", "--all-profiles", *flags).refusal


def test_a_study_takes_no_profiles():
    with pytest.raises(ExplorerError, match="needs markets"):
        compare_rules(SMALL)
