"""`sets` and `walk` where a whole family would take too long to list."""

import numpy as np
import pytest

from explorer.auction import excerpts, set_auction
from tests import literal


def saved(values):
    np.savetxt("market.csv", values, "%d", ",")
    return "market.csv"


TIES = np.random.default_rng(3).integers(0, 8, (41, 40))
DEMAND = literal.demand(TIES.tolist(), [0] * 40)


@pytest.fixture
def little_work(monkeypatch):
    monkeypatch.setattr(excerpts, "WORK_PER_SET", 1)


def test_sets_says_where_there_may_be_more(run, little_work, tmp_path):
    report = run("sets", saved(TIES), "--json", "-o", "sets.csv", "-o", "sets.md").json
    assert report["unfinished"] == report["truncated"] == ["minimal_overdemanded", "excess_demand"]
    for family in report["unfinished"]:
        (S,) = ({int(name) - 1 for name in names} for names in report[family])
        assert len(literal.only(S, DEMAND)) > len(S)
    written = [(tmp_path / name).read_text("utf-8") for name in ("sets.csv", "sets.md")]
    for text in (" ".join(run("sets", "market.csv").out.split()), *written):
        assert text.count("there may be more") == 2


def test_a_list_that_ends_at_the_limit_is_not_unfinished(run):
    report = run("sets", "example1", "--limit", 2, "--json").json
    assert "excess_demand" in report["truncated"] and report["unfinished"] == []


@pytest.mark.parametrize("rule", ["ed", "dgs"])
def test_a_walk_offers_what_it_found_and_goes_on(run, little_work, rule):
    ran = run("walk", saved(TIES), "--rule", rule, stdin="more\n1\nfinish\n")
    assert "there may be more" in ran.out.split("> more")[0]
    assert "no more sets were found" in ran.err and "ends at p^min" in ran.out


def test_the_minimal_sets_of_many_small_parts_are_all_listed(run):
    three_for_two = np.kron(np.eye(60, dtype=int), np.ones((3, 2), int))
    report = run("sets", saved(three_for_two), "--json").json
    assert report["minimal_overdemanded"] == [[str(k), str(k + 1)] for k in range(1, 120, 2)]
    assert (report["truncated"], report["unfinished"]) == (["excess_demand"], [])


def test_a_walk_among_many_bidders_opens_after_a_few_looks_at_demand(run, monkeypatch):
    looks, profile_at = [], set_auction.profile_at
    monkeypatch.setattr(set_auction, "profile_at", lambda *x: looks.append(x) or profile_at(*x))
    ran = run("walk", saved(np.random.default_rng(1).integers(0, 10**6, (10_000, 3))))
    assert "7.  raise {1, 2, 3}" in ran.out and 1 <= len(looks) <= 8
