"""Studies of rules and auctions, and their means."""

import csv
import pickle
import statistics
from collections import Counter
from decimal import Decimal
from fractions import Fraction
from itertools import groupby, product
from pathlib import Path

import pandas
import pytest

from explorer import (
    AllMarkets,
    ExplorerError,
    Market,
    RandomMarkets,
    compare_rules,
    save,
    solve,
)
from explorer.verify.markets.exhaustive import Namings, market_numbered, matrices
from explorer.verify.studies.means import MEASURES
from tests import literal
from tests.support import EXAMPLE
from tests.verify.test_other_starts import AUCTIONS, SOME


@pytest.fixture(scope="module")
def guesses():
    return compare_rules(SOME, ["ed", "dgs"], auction=AUCTIONS, distances=[3, 0], jobs=1)


def test_a_study_of_auctions_agrees_with_the_literal_graphs(guesses):
    assert len(guesses.rows) == 8 * 2 * 6 and pickle.loads(pickle.dumps(guesses)) == guesses
    for row in guesses.rows:
        market, start = SOME[row["market"]], [*map(int, row["start"][1:-1].split(","))]
        how = row["rule"], "long", row["auction"], start
        graph = literal.auction_graph(market.values, market.reserve, *how)
        assert [row[x] for x in MEASURES[:4]] == [len(graph), *literal.figures_from(graph, start)]
        assert row["shortest"] <= row["expected"] <= row["longest"]
        p_min = solve(market).p_min
        assert row["distance"] == max(abs(s - p) for s, p in zip(start, p_min, strict=True))
        assert "-" not in row["auction"] or row["distance"] in (0, 3)


def test_means_and_standard_errors_are_those_of_the_rows(guesses):
    frame = pandas.DataFrame(guesses.rows)
    assert all(frame[measure].dtype.kind in "if" for measure in MEASURES)
    runs = [key for key, _ in groupby((x.auction, x.distance) for x in guesses.means)]
    assert runs == [(x, d) for x in AUCTIONS for d in ((0, 3) if "-" in x else [None])]
    for means in guesses.means:
        own = frame[(frame.rule == means.rule) & (frame.auction == means.auction)]
        own = own if means.distance is None else own[own.distance == means.distance]
        assert (means.markets, means.bidders, means.items) == (len(own), None, 3)
        for x in MEASURES:
            expected = statistics.mean(own[x]), statistics.stdev(own[x]) / len(own) ** 0.5
            found = float(getattr(means, x)), float(getattr(means, f"{x}_se"))
            assert found == pytest.approx(expected, abs=5.1e-7)
    assert compare_rules(EXAMPLE, "ed").means[0].states_se is None


def test_means_cannot_be_changed_and_come_whole_through_a_pickle(guesses):
    last = guesses.means[-1]
    again = pickle.loads(pickle.dumps(last))
    assert (
        last.states_se and (again, hash(again)) == (last, hash(last)) and "states_se=" in repr(last)
    )
    with pytest.raises(AttributeError):
        last.distance = 0


def test_a_rule_that_shuns_the_first_item_goes_wrong_in_a_study_of_all_markets(run):
    Path("own.py").write_text("def f(s): return [S for S in s.excess_demand if S != {0}]")
    flags = [
        "--all-markets",
        "--bidders",
        "2",
        "--items",
        "2",
        "--max-value",
        "2",
        "--rule",
        "own.py:f",
    ]
    ran = run("study", *flags, "-o", "s.csv")
    assert ran.status == run("verify", *flags, "--claim", "theorem-4").status == 1
    values = ran.out.split("goes wrong: --values ")[1].split('"')[1]
    assert run("explore", "--values", values, "--rule", "own.py:f").status == 1


def test_the_mean_of_dgss_shortest_path_is_over_markets_and_not_classes():
    study = compare_rules(AllMarkets(bidders=3, items=2, max_value=1), "dgs")
    assert (study.markets, study.means[0].shortest) == (64, Decimal("0.515625"))
    assert pandas.DataFrame(study.rows)["shortest"].mean() == 0.515625


@pytest.mark.parametrize(
    "how",
    [
        {"rules": ["overdemanded", "dgs"], "max_states": 3, "statistics": "median"},
        {"rules": ["dgs", "sankaran"], "runs": 1, "paired": True},
        {"rules": "ed", "runs": 2},
        {"rules": "dgs", "start": (1, 0)},
        {"rules": "ed", "auction": "up-down", "distances": [1]},
        {"rules": "dgs", "measures": lambda exploration: exploration.market.values[0][1]},
    ],
)
def test_a_study_of_all_markets_is_that_of_the_list_of_every_matrix(how):
    every = AllMarkets(bidders=3, items=2, max_value=2 if "max_states" in how else 1)
    listed = [*matrices(every, Namings.ALL)]
    rows = product(range(every.max_value + 1), repeat=2)
    assert sorted(listed) == [*product(rows, repeat=3)]
    assert compare_rules(every, **how, jobs=1) == compare_rules(map(Market, listed), **how, jobs=1)


def test_rows_that_would_not_fit_in_memory_are_refused_at_once():
    with pytest.raises(ExplorerError, match="keep_rows=False"):
        compare_rules(AllMarkets(bidders=7, items=3, max_value=3))


def test_one_start_serves_every_auction_and_default_guesses_span_the_values():
    study = compare_rules(EXAMPLE, "ed", auction=["ascending", "up-down"], start=(50, 60, 40))
    assert [(x.auction, x.distance) for x in study.means] == [("ascending", 29), ("up-down", 29)]
    assert (study.status, study.means[1].states) == ("violated", 8)
    study = compare_rules(Market([[10, 3], [4, 4]]), "ed", auction="down-up")
    assert [row.distance for row in study.means] == [0, 2, 4, 6, 8, 10]


def test_a_study_comes_as_tables_in_which_names_stay_text(run):
    Path("a_50%|<b>.py").write_text("def f(state): return state.excess_demand")
    flags = ["--markets", 6, "--bidders", 4, "--items", 2, "--rule", "a_50%|<b>.py:f", "--json"]
    ran = run("study", *flags, "-o", "s.tex", "-o", "s.md", "-o", "s.csv", "--means", "m.csv")
    (means,), (row,) = ran.json["means"], csv.DictReader(Path("m.csv").read_text().splitlines())
    assert (row["rule"], Decimal(row["states_se"])) == ("a_50%|<b>.py:f", means["states_se"])
    cell = f"{means['states']:.2f} ({means['states_se']:.2f})"
    tex = Path("s.tex").read_text()
    assert all(part in tex for part in [*cell.split(), r"a\_50\%", r"\toprule"])
    assert cell in (markdown := Path("s.md").read_text()) and r"a\_50%\|\<b\>" in markdown
    head = "format,market,bidders,items,rule,step,status,states,paths,shortest,longest,expected\n"
    assert Path("s.csv").read_text().startswith(head)
    study = compare_rules(RandomMarkets(6, bidders=4, items=2), "a_50%|<b>.py:f")
    for name in ("m.csv", "s.md", "s.tex"):
        save(study, f"again-{name}")
        assert Path(f"again-{name}").read_text() == Path(name).read_text()
    page = compare_rules(EXAMPLE, "a_50%|<b>.py:f")._repr_html_()
    assert "&lt;b&gt;.py:f</td><td>1</td><td>24.00</td>" in page and "<b>" not in page


def test_a_study_agrees_with_the_literal_graphs(run):
    ran = run("study", "--markets", 12, "--items", 3, "--out", "s", "--json")
    assert ran.status == 0 and Path("s/study.png").read_bytes().startswith(b"\x89PNG")
    rows = list(csv.DictReader(Path("s/study.csv").read_text().splitlines()))
    assert len(rows) == 36
    for row in rows:
        market = RandomMarkets(items=3)[int(row["market"])]
        graph = literal.graph(market.values, market.reserve, row["rule"], "long")
        figures = [int(row[key]) for key in ("states", "paths", "shortest", "longest")]
        assert figures == [len(graph), *literal.path_figures(graph)]
        visits = Counter({market.reserve: Fraction(1)})
        for p in literal.canonical(graph):
            visits.update({q: visits[p] / len(graph[p]) for q in graph[p]})
        expected = sum(visits.values()) - 1
        assert Fraction(row["expected"]) == round(expected, 6)
    for mean in ran.json["means"]:
        own = [r for r in rows if (int(r["bidders"]), r["rule"]) == (mean["bidders"], mean["rule"])]
        assert mean["states"] == round(Fraction(sum(int(r["states"]) for r in own), len(own)), 6)
    cut = run("study", "--markets", 12, "--items", 3, "--max-states", 4, "-o", "c.csv", "--json")
    assert cut.status == 3 and cut.json["too_large"] > 0


def test_a_billion_rows_are_not_written_unasked(run):
    ran = run("study", "--all-markets", "--bidders", 30, "--items", 1, "--max-value", 1, "--json")
    assert (ran.status, ran.json["markets"]) == (0, 2**30) and "-o FILE.csv" in ran.err
    assert [x.name for x in Path("outputs").iterdir()] == ["study.png"]


@pytest.mark.slow
def test_the_first_wrong_market_is_named_without_listing_the_billion_before_it(run):
    small = AllMarkets(bidders=(2, 3), items=2, max_value=1)
    listed = [*matrices(small, Namings.ALL)]
    assert [market_numbered(small, k).values for k in range(16 + 64)] == listed
    size = "--all-markets", "--bidders", 30, "--items", "1-2", "--max-value", 1
    ran = run("study", *size, "--rule", "overdemanded", "-o", "t.md")
    values = ran.out.partition('--values "')[2].partition('"')[0]
    assert run("explore", "--values", values, "--rule", "overdemanded").status == ran.status == 1
