"""Figures at the width of an article's column, TikZ in a document, and slides."""

import math
import re
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image

from explorer import (
    ExplorerError,
    Market,
    Paths,
    RandomMarkets,
    State,
    compare_rules,
    draw,
    explore,
    read_market,
)
from explorer.api.drawing import Drawing
from explorer.figures.graphs import layout
from explorer.figures.render.scene import Box
from tests.figures.support import FLATS, article, measured, pages, pdflatex
from tests.support import EXAMPLE, ODD, ODD_NAMES, program

COLUMN = ["--width", "3.4in"]


@pytest.mark.usefixtures("tex")
def test_example_1_fits_a_column_in_every_format_and_goes_into_an_article_with_its_tables(run):
    outputs = ["-of.pdf", "-of.svg", "-of.png", "-of.dot", "-of.tikz", "-oalone.tex"]
    for command in (
        ["draw", "example1", *outputs],
        ["draw", "two-items", "--plane", "--auction", "descending", "-oplane.tikz"],
        ["draw", "houses", "--rounds", "dgs", "--style", "colour", "-oplot.tikz"],
        ["paths", "example1", "--longest", "-orounds.tex"],
        ["walk", "houses", "--auction", "descending", "-owalk.tex"],
        ["sets", "houses", "-osets.tex"],
        ["show", "houses", "-omarket.tex"],
        ["study", "two-items", "-j1", "-ostudy.pdf"],
    ):
        assert run(*command, *COLUMN, stdin="finish\n").status == 0
    assert run("study", "two-items", "-j1", "-ostudy.tex", "--width", "7in").status == 0
    pdflatex("alone.tex")
    for name in ("f.pdf", "alone.pdf", "study.pdf"):
        width, smallest = measured(name)
        assert width == pytest.approx(244.8, abs=0.05) and smallest >= 7
    assert ElementTree.parse("f.svg").getroot().get("width") == "244.80pt"
    with Image.open("f.png") as picture:
        assert picture.width / picture.info["dpi"][0] == pytest.approx(3.4, abs=0.01)
    assert 'size="3.400,' in Path("f.dot").read_text()

    parts = ["f.tikz", "plane.tikz", "plot.tikz", "rounds", "walk", "sets", "market"]
    text = article(
        r"\begin{table*}\input{study}\end{table*}"
        + "".join(
            rf"\begin{{figure}}\centering\input{{{x}}}\caption{{}}\end{{figure}}" for x in parts
        )
    )
    for words in (
        "(79,46,66)",
        "the start (12, 11)",
        "item villa",
        "D(5) raise",
        "lower",
        "retiree",
        "expected",
    ):
        assert words in text


def test_a_width_that_cannot_be_met_is_refused_with_one_that_can(run):
    flags = ["draw", "houses", "-o", "f.pdf", "--width"]
    refusal = run(*flags, "0.5in").refusal
    assert "type of 7 pt" in refusal and not Path("f.pdf").exists()
    assert run(*flags, re.search(r"--width (\S+)", refusal)[1]).status == 0
    assert measured("f.pdf")[1] >= 7 and "item1:villa" in "".join(pages("f.pdf")[0].split())
    assert "such as 3.4in" in run(*flags, "3.4").refusal


def test_a_figure_higher_than_a_page_says_so(run):
    assert "high" not in run("draw", "example1", "-of.svg", *COLUMN).err
    said = run("draw", "example1", "--cells", "-of.svg", "--width", "7in").err
    points = ElementTree.parse("f.svg").getroot().get("height").removesuffix("pt")
    assert f"is {math.ceil(float(points) / 7.2) / 10:g}in high, more than a page" in said


def test_the_boxes_of_a_demand_graph_end_in_line_so_that_no_arc_passes_behind_one():
    market = Market(EXAMPLE.values, bidders=["Al", "Bartholomew Smith", "Cy", "Dee", "Evangeline"])
    scene = Drawing(State(market, (0, 0, 0))).figure.picture.scene
    boxes = [x for x in scene.items if isinstance(x, Box)]
    bidders = [x for x in boxes if x.lines and x.lines[0].startswith("bidder")]
    assert len(bidders) == 5 and len({round(x.at.real + x.size.real / 2) for x in bidders}) == 1


def test_plots_keep_their_type_at_a_width_or_say_that_they_cannot():
    study = compare_rules(RandomMarkets(4, bidders=(2, 3), items=2, max_value=5), jobs=1)
    huge = Market([[9 * 10**14, 4 * 10**14], [7 * 10**14, 6 * 10**14], [10**14, 8 * 10**14]])
    for subject, options, entry in [
        (study, {}, "Sankaran"),
        (Paths(explore(EXAMPLE)).shortest(), {}, "item 3"),
        (explore(huge), {"plane": True}, "(700000000000000, 600000000000000)"),
    ]:
        draw(subject, "p.pdf", width="8cm", **options)
        width, smallest = measured("p.pdf")
        assert width == pytest.approx(226.77, abs=0.05) and smallest >= 7
        assert entry in pages("p.pdf")[0].replace("\n", " ")
        draw(subject, "p.svg", legend=False, **options)
        assert entry not in Path("p.svg").read_text()
        with pytest.raises(ExplorerError, match="it needs --width"):
            draw(subject, "p.pdf", width="2cm", **options)


def test_one_layout_serves_every_format(run, monkeypatch):
    calls, lay_out = [], layout.lay_out
    monkeypatch.setattr(layout, "lay_out", lambda *x: calls.append(x) or lay_out(*x))
    outputs = [f"-of.{kind}" for kind in ("svg", "pdf", "png", "tex", "tikz", "html", "dot")]
    assert run("explore", "houses", "--no-legend", *outputs).status == 0
    assert len(calls) == 1
    assert not any("Prices of" in Path(f"f.{x}").read_text() for x in ("svg", "tikz", "dot"))


def test_an_author_restyles_tikz_from_the_preamble():
    def reds(preamble):
        article(r"\input{f.tikz}\par\input{f.tikz}", preamble)
        command = [program("pdftocairo"), "-svg", "article.pdf", "-"]
        return subprocess.check_output(command, text=True).replace(" ", "").count("100%,0%,0%")

    draw(explore(read_market("introduction"), auction="descending"), "f.tikz", width="3in")
    assert reds("") == 0 < reds(r"\tikzset{auction bold/.style={draw=red}}")


@pytest.mark.usefixtures("tex")
def test_names_stay_text_in_tikz_plots_and_slides():
    two = Market([[5, 1], [4, 3], [1, 4]], items=ODD_NAMES[:2], unit="$x$")
    draw(explore(two), "plane.tikz", plane=True, width="3.4in")
    draw(Paths(explore(two)).shortest(), "rounds.tikz", width="3.4in")
    text = article(r"\input{plane.tikz}\par\input{rounds.tikz}")
    assert text.count("<b>&</b> 50%") == text.count("=1+1") == 2
    draw(explore(ODD), "talk.pdf", slides="shortest")
    assert "<b>&</b>" in pages("talk.pdf")[0]


def test_long_names_leave_a_drawing_as_narrow_as_numbers_do():
    widths = []
    for items in (None, FLATS):
        draw(explore(Market(EXAMPLE.values, items=items), rule="dgs"), "g.svg")
        widths.append(ElementTree.parse("g.svg").getroot().get("width"))
    assert widths[0] == widths[1] and f"item 2: {FLATS[1]}" in Path("g.svg").read_text()


def test_slides_have_a_page_for_each_round_and_show_the_graph_so_far(run):
    two_way = ["example1", "--auction", "down-up", "--start", "70,60,40"]
    assert run("draw", *two_way, "--slides", "sankaran", "-o", "talk.pdf").status == 0
    route = ["(70, 60, 40)", "(70, 37, 40)", "(53, 20, 40)", "(79, 46, 66)"]
    words = ["Lower {2}", "Lower {1, 2}", "Raise {1, 2, 3}", "item 2 to bidder 3"]
    for k, (page, said) in enumerate(zip(pages("talk.pdf"), words, strict=True)):
        assert f"Round {k}, at prices {route[k]}" in page and said in page
        assert [p in page for p in route] == [n <= k + 1 for n in range(4)]
    assert "3 29 29 13 {1, 2}" in pages("talk.pdf")[1]
    assert measured("talk.pdf")[1] >= 11
    run("walk", *two_way, stdin="finish\nslides mine.pdf\n")
    named = [page.replace("a path of rule sankaran", "the path") for page in pages("talk.pdf")]
    assert pages("mine.pdf") == named
    assert "must end in .pdf" in run("draw", "example1", "--slides", "dgs", "-o", "t.svg").refusal
    long = ["--slides", "dgs", "--step", "unit", "--tick", "0.1", "-o", "t.pdf"]
    assert "slides: use long steps" in run("draw", "example1", *long).refusal


def test_slides_of_ones_own_rule_come_from_the_graph_that_was_kept():
    result = explore(EXAMPLE, rule=lambda state: state.excess_demand[-2:], keep_graph=True)
    draw(result, "talk.pdf", slides="shortest")
    first, *rest = pages("talk.pdf")
    assert len(rest) == result.shortest and "(0, 0, 8)" in first and "(33, 0, 0)" not in first


def test_slides_say_whose_path_they_show():
    draw(explore(EXAMPLE), "s.pdf", slides="dgs")
    assert "a path of rule dgs" in pages("s.pdf")[0]


def test_another_font_keeps_the_size_of_a_figures_type():
    def smallest(preamble):
        article(r"\pagestyle{empty}\Huge\input{f.tikz}", preamble)
        return measured("article.pdf")[1]

    draw(explore(EXAMPLE), "f.tikz", width="3.4in")
    restyled = smallest(r"\tikzset{auction text/.style={font=\sffamily}}")
    assert restyled == pytest.approx(smallest(""), rel=0.1)
