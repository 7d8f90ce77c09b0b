"""Campaigns over other auctions and starts, and what a study gives."""

import csv
import pickle
import re
import shlex
import statistics
import subprocess
import tomllib
from decimal import Decimal
from itertools import groupby
from pathlib import Path

import numpy as np
import pandas
import pytest
from matplotlib.figure import Figure

from explorer import (
    AllMarkets,
    Market,
    RandomMarkets,
    check_claims,
    compare_rules,
    draw,
    save,
    solve,
)
from explorer.figures.render import canvas
from explorer.verify.claims.catalogue import GROUPS
from explorer.verify.studies.means import MEASURES
from tests import literal
from tests.support import EXAMPLE, program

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


def test_means_unpack_as_nine_fields_and_keep_the_rest_in_a_pickle(guesses):
    n, m, rule, markets, states, paths, _, _, _ = compare_rules(EXAMPLE, "ed").means[0]
    assert (n, m, rule, markets, states, paths) == (5, 3, "ed", 1, 24, 78)
    last = guesses.means[-1]
    again = pickle.loads(pickle.dumps(last))
    assert last.states_se and repr(again) == repr(last) and "states_se=" in repr(last)
    with pytest.raises(AttributeError):
        last.distance = 0


def test_a_study_says_that_it_takes_a_users_rule_under_one_naming(caplog):
    source = AllMarkets(bidders=2, items=2, max_value=1)
    for rule, warned in (("ed", False), (lambda state: state.excess_demand, True)):
        assert compare_rules(source, rule).markets == 7
        assert ("one naming" in caplog.text) == warned


def test_one_start_serves_every_auction_and_default_guesses_span_the_values():
    study = compare_rules(EXAMPLE, "ed", auction=["ascending", "up-down"], start=(50, 60, 40))
    assert [(x.auction, x.distance) for x in study.means] == [("ascending", 29), ("up-down", 29)]
    assert (study.status, study.means[1].states) == ("violated", 8)
    study = compare_rules(Market([[10, 3], [4, 4]]), "ed", auction="down-up")
    assert [row.distance for row in study.means] == [0, 2, 4, 6, 8, 10]


@pytest.mark.parametrize("by_distance", [False, True])
def test_the_plots_error_bars_are_the_standard_errors(guesses, by_distance, monkeypatch):
    study = guesses if by_distance else compare_rules(SOME, "ed", auction=AUCTIONS[:2], jobs=1)
    draw(study, "s.svg")
    assert all(word in Path("s.svg").read_text() for word in ("descending", "standard error"))
    figure = Figure(layout="constrained")
    monkeypatch.setattr(canvas, "render", lambda paint, *_, **__: paint(figure) or b"")
    draw(study, "s.svg")
    panel = figure.axes[0 if by_distance else MEASURES.index("expected")]
    bars = [x[:, 1] for drawn in panel.containers for x in drawn.lines[2][0].get_segments()]
    rows = [x for x in study.means if x.rule == "ed" and (x.distance is not None) == by_distance]
    rows.sort(key=lambda row: row.auction)
    ends = [(x.expected - (e := x.expected_se or 0), x.expected + e) for x in rows]
    assert np.array(bars) == pytest.approx(np.array(ends, float))


def test_a_study_comes_as_tables_in_which_names_stay_text(run):
    Path("a_50%|<b>.py").write_text("def f(state): return state.excess_demand")
    flags = ["--markets", 6, "--bidders", 4, "--items", 2, "--rule", "a_50%|<b>.py:f", "--json"]
    ran = run("study", *flags, "-o", "s.tex", "-o", "s.md", "-o", "s.csv", "--means", "m.csv")
    (means,), (row,) = ran.json["means"], csv.DictReader(Path("m.csv").read_text().splitlines())
    assert (row["rule"], Decimal(row["states_se"])) == ("a_50%|<b>.py:f", means["states_se"])
    cell = f"{means['states']:.2f} ({means['states_se']:.2f})"
    assert cell in (tex := Path("s.tex").read_text()) and r"a\_50\%" in tex and r"\toprule" in tex
    assert cell in (markdown := Path("s.md").read_text()) and r"a\_50%\|\<b\>" in markdown
    head = "format,market,bidders,items,rule,step,status,states,paths,shortest,longest,expected\n"
    assert Path("s.csv").read_text().startswith(head)
    study = compare_rules(RandomMarkets(6, bidders=4, items=2), "a_50%|<b>.py:f")
    for name in ("m.csv", "s.md", "s.tex"):
        save(study, f"again-{name}")
        assert Path(f"again-{name}").read_text() == Path(name).read_text()
    page = compare_rules(EXAMPLE, "a_50%|<b>.py:f")._repr_html_()
    assert "&lt;b&gt;.py:f</td><td>1</td><td>24.00</td>" in page and "<b>" not in page


def test_a_studys_table_and_plot_fit_a_column_of_an_article(guesses):
    body = ""
    for k, study in enumerate([guesses, compare_rules(SOME, jobs=1)]):
        save(study, f"{k}.tex", width="250pt")
        draw(study, f"{k}.pdf", width="250pt")
        draw(study, "s.svg", width="250pt", legend=False)
        sizes = re.findall(r"font(?:-size)?: ([\d.]+)px", picture := Path("s.svg").read_text())
        assert min(map(float, sizes)) >= 7 and "standard error" not in picture
        body += rf"\input{{{k}}}\par\noindent\includegraphics{{{k}.pdf}}\par "
    head = r"\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}\textwidth=511pt"
    Path("a.tex").write_text(rf"{head} \begin{{document}}{body}\end{{document}}")
    command = [program("pdflatex"), "-interaction=nonstopmode", "a.tex"]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert ran.returncode == 0 and "Overfull" not in ran.stdout, ran.stdout
