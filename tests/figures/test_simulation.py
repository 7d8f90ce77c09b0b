"""The simulation section of a paper: its tables, and its plots of means and of spread."""

import math
import re
import shutil
import statistics
from collections import Counter
from itertools import pairwise
from pathlib import Path

import pytest

import explorer
from explorer import ExplorerError, RandomMarkets, compare_rules, draw, save
from explorer.figures.render import styles
from tests.figures.support import measured, pages, pdflatex
from tests.figures.test_study_plot import lines, read_off, scene_of, texts, y_labels
from tests.support import EXAMPLE, ROOT

ONE_SIZE = RandomMarkets(30, sizes=[(8, 5)], max_value=20)


@pytest.fixture(scope="module")
def study():
    return compare_rules(ONE_SIZE, "dgs", runs=1, jobs=1)


def compiled(body):
    head = r"\documentclass{article}\usepackage{booktabs,graphicx,tikz}\textwidth=4.8in"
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


def test_a_box_shows_the_quartiles_and_the_extremes(study):
    rounds = [row["rounds"] for row in study.rows]
    items = scene_of(study, plot="box", legend=False).items
    whisker = lines(items, styles.ERROR_BAR)[0]
    box, median = lines(items, styles.MARKER)
    lower, middle, upper = statistics.quantiles(rounds, method="inclusive")
    assert read_off(items, whisker.points) == pytest.approx([min(rounds), max(rounds)])
    assert read_off(items, box.points) == pytest.approx([lower, lower, upper, upper])
    assert read_off(items, median.points) == pytest.approx([middle, middle])


@pytest.mark.parametrize(("factor", "width"), [(1, 2), (-0.37, 0.5), (1000, 2000)])
def test_a_histogram_has_each_market_in_the_bin_that_its_axis_shows(factor, width):
    measures = {"x": lambda path: factor * (len(path) - 1)}
    study = compare_rules(ONE_SIZE, "dgs", measures=measures, jobs=1)
    items = scene_of(study, plot="histogram", legend=False).items
    numbers = [x for x in texts(items) if x.align == "center" and re.fullmatch(r"[−\d.]+", x.words)]
    (a, low), *_, (b, high) = [(x.at.real, float(x.words.replace("−", "-"))) for x in numbers]
    (outline,) = lines(items, styles.SERIES[0])
    found = Counter()
    for left, right in pairwise(outline.points):
        if left.real != right.real and (height := round(read_off(items, [left])[0])):
            middle = low + (high - low) * ((left + right).real / 2 - a) / (b - a)
            found[math.floor(middle / width)] = height
    assert found == Counter(math.floor(row["x"] / width) for row in study.rows)


def test_a_logarithmic_axis_is_labelled_with_the_figures_themselves():
    markets = RandomMarkets(3, sizes=[(3, 2), (40, 20), (6, 3)], max_value=100)
    study = compare_rules(markets, "dgs", runs=1, jobs=1)
    items = scene_of(study, log=True, legend=False).items
    low, *_, high = y_labels(items)
    slope = math.log(float(high.words) / float(low.words)) / (high.at - low.at).imag
    (line,) = (x for x in lines(items, styles.SERIES[0]) if len(x.marks) == 1)
    shown = [float(low.words) * math.exp(slope * (point - low.at).imag) for point in line.points]
    assert shown == pytest.approx([float(x.rounds) for x in study.means[:2]], rel=0.001)


def test_no_rounds_at_all_have_a_place_of_their_own_on_a_logarithmic_axis():
    markets = [explorer.Market([[1, 0], [0, 1]]), explorer.Market([[5, 0], [3, 0]])]
    study = compare_rules(markets, "dgs", runs=1)
    assert y_labels(scene_of(study, plot="box", log=True).items)[0].words == "≤ 0"
    with pytest.raises(ExplorerError, match="cannot show rounds of 0 or less"):
        draw(study, "h.svg", plot="histogram", log=True)


@pytest.mark.parametrize("plot", ["means", "box", "histogram"])
def test_each_plot_serves_auctions_by_distance_and_says_what_went_wrong(plot):
    options = {"auction": ["ascending", "up-down"], "start": (50, 60, 40), "runs": 1}
    draw(compare_rules(EXAMPLE, ["dgs", "sankaran"], **options), "p.pdf", plot=plot, width="3.4in")
    assert "ascending auction starts on the wrong side" in " ".join(pages("p.pdf")[0].split())


def test_a_plot_of_spread_needs_the_figures_to_have_been_kept():
    with pytest.raises(ExplorerError, match="keep_values"):
        draw(compare_rules(EXAMPLE, keep_rows=False), "p.svg", plot="box")
    with pytest.raises(ExplorerError, match="a study only"):
        draw(explorer.run(EXAMPLE), "p.svg", plot="box")


def test_the_prices_of_many_items_are_drawn_without_a_legend_of_them():
    draw(explorer.run(RandomMarkets(bidders=30, items=15)[0]), "p.pdf")
    assert "each of the 15 items" in (text := pages("p.pdf")[0]) and "item 1" not in text
