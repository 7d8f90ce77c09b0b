"""The simulation section of a paper: its tables and its plots, compiled by LaTeX."""

import re
import shutil
from pathlib import Path

import pytest

import explorer
from explorer import ExplorerError, RandomMarkets, compare_rules, draw, save
from tests.figures.support import measured, pages, pdflatex
from tests.support import EXAMPLE, ROOT


def compiled(body):
    head = r"\documentclass{article}\usepackage{booktabs,graphicx,longtable,tikz}\textwidth=4.8in"
    Path("a.tex").write_text(rf"{head} \begin{{document}}{body}\end{{document}}")
    pdflatex("a.tex")
    return "".join(pages("a.pdf"))


def test_one_command_makes_the_tables_and_the_plot_of_an_article(run):
    shutil.copytree(ROOT / "configs", "configs")
    assert run("study", "--config", "configs/simulation.toml", "--markets", 3, "-j1").status == 0
    text = compiled(
        r"\input{outputs/simulation}\par\input{outputs/simulation-paired}\par"
        r"\noindent\includegraphics{outputs/simulation.pdf}"
    )
    assert re.search(r"5 ?× ?5 DGS", text) and re.search(r"100 ?× ?50 Sankaran", text)
    assert "Sankaran faster" in text and "mean rounds" in text and "mod" not in text
    assert measured("outputs/simulation.pdf")[1] >= 7


@pytest.mark.usefixtures("tex")
def test_standard_errors_stand_all_beside_their_means_or_all_beneath_them():
    wide = compare_rules(RandomMarkets(20, bidders=(4, 5), items=3, max_value=100), jobs=1)
    for width, beside in ("8in", 30), ("4.8in", 0):
        save(wide, "t.tex", width=width)
        body = Path("t.tex").read_text().partition(r"\bottomrule")[0]
        assert (len(re.findall(r"\d \(\d", body)), body.count("(")) == (beside, 30)
        assert "parbox" not in body
    assert float(re.search(r"tabcolsep\{(\d+)pt", body)[1]) >= 3
    draw(wide, "p.tikz", width="4.8in", log=True)
    draw(wide, "q.tikz", width="4.8in", plot="box")
    assert "U+" not in compiled(r"\input{t}\par\noindent\input{p.tikz}\par\noindent\input{q.tikz}")


def test_a_table_that_does_not_fit_does_not_cost_a_study_its_plot(run):
    guesses = ["--config", str(ROOT / "configs/guesses.toml"), "--markets", "4", "-j1"]
    done = run("study", *guesses, "-os.tex", "-os.pdf", "--width", "3in")
    assert done.status == 2 and "the table does not fit" in done.err
    assert Path("s.pdf").exists() and not Path("s.tex").exists()


def cells(name):
    lines = Path(name).read_text("utf-8").splitlines()
    head, _, *rows = ([x.strip() for x in line.split("|")[1:-1]] for line in lines if "|" in line)
    return [dict(zip(head, row, strict=True)) for row in rows]


@pytest.mark.parametrize("measures", [["rounds"], ["states", "longest"]])
def test_rules_in_columns_hold_the_same_figures(run, measures):
    flags = ["study", "--sizes", "3x2,5x3", "--markets", 4, "-j1", "--measure", ",".join(measures)]
    run(*flags, "-odown.md")
    assert run(*flags, "--rules-in-columns", "-oacross.md", "-oacross.tex").status == 0
    down = {(x["size"], x["rule"], m): x[m] for x in cells("down.md") for m in measures}
    across = {
        (x["size"], rule, x.get("measure", "rounds")): x[rule]
        for x in cells("across.md")
        for rule in ("DGS", "Sankaran", "ed")
    }
    assert across == down and len(cells("across.md")) == 2 * len(measures)
    assert re.search("size (measure )?DGS Sankaran ed", compiled(r"\input{across}"))


def test_rules_in_columns_keep_a_row_for_each_auction():
    options = {"auction": ["ascending", "up-down"], "distances": [3], "runs": 1}
    save(compare_rules(EXAMPLE, ["dgs", "ed"], **options), "t.md", rules_in_columns=True)
    rows = [(x["auction"], x["distance"], bool(x["DGS"] and x["ed"])) for x in cells("t.md")]
    assert rows == [("ascending", "", True), ("up-down", "3", True)]


def test_an_auction_without_a_rule_has_a_column_too():
    study = compare_rules(EXAMPLE, {"greedy": "dgs"}, auction=["ascending", "greedy"], runs=1)
    save(study, "t.md", rules_in_columns=True)
    assert cells("t.md") == [{"size": "5×3", "greedy": "9.00", "auction greedy": "79.00"}]


@pytest.mark.usefixtures("tex")
@pytest.mark.parametrize("min_font", [None, 5])
def test_a_long_caption_and_spelled_names_stay_within_a_plots_tikz(min_font):
    study = compare_rules(EXAMPLE, {"서울 아파트": "dgs", "אבג": "ed", "c": "sankaran"}, runs=1)
    size = {"width": "3.4in", "height": "4.2cm" if min_font else None, "min_font": min_font}
    draw(study, "p.tex", plot="box", **size)
    pdflatex("p.tex")
    assert measured("p.pdf")[0] == pytest.approx(244.8, abs=0.05)


@pytest.mark.parametrize("width", [None, "4.8in"])
def test_a_table_that_is_higher_than_a_page_runs_on_over_several(width, caplog):
    save(explorer.run(EXAMPLE), "short.tex", width=width)
    assert "longtable" not in Path("short.tex").read_text() + caplog.text
    save(explorer.run(EXAMPLE, step="unit", rule="dgs"), "long.tex", width=width)
    assert "it is a longtable" in caplog.text
    text = compiled(r"\input{long}")
    assert text.count("round prices") == len(pages("a.pdf")) > 1
    assert [*map(int, re.findall(r"^(\d+) \(", text, re.MULTILINE))] == [*range(112)]


def test_a_table_takes_smaller_type_if_it_may():
    with pytest.raises(ExplorerError, match=r"type of 7 pt.*\(or --min-font 6\)"):
        save(explorer.run(EXAMPLE), "t.tex", width="2.5in")
    save(explorer.run(EXAMPLE), "t.tex", width="2.5in", min_font=6)
    assert r"\fontsize{6}" in Path("t.tex").read_text()


def test_without_a_width_a_table_fits_an_article_or_says_that_it_cannot(caplog):
    named = explorer.Market(EXAMPLE.values, items=["Garden", "Attic", "Café & Bar"])
    save(explorer.run(named), "t.tex")
    assert "raise" in compiled(r"\input{t}") and not caplog.text
    save(explorer.run(RandomMarkets(bidders=30, items=3)[0], rule="sankaran"), "t.tex")
    assert "wide, more than an article's text" in caplog.text
