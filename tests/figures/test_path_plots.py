"""The plots of one path's prices and of the lengths of all, and their TikZ."""

import os
import subprocess
from pathlib import Path

import pytest

from explorer import Market, Paths, RandomMarkets, check_path, draw, explore, plot, run
from tests.figures.support import measured, pages, pdflatex
from tests.support import COMMAND, EXAMPLE, ODD_NAMES


def test_the_lines_are_the_prices_and_the_figure_can_be_restyled_and_saved():
    result = run(Market(EXAMPLE.values, items=["$a$", "b", "c"]), rule="dgs")
    figure = plot(result, width="3.4in")
    (axes,) = figure.axes
    prices = [*zip(*(line.get_ydata() for line in axes.lines), strict=True)]
    assert prices == [state.prices for state, _ in result.path]
    axes.set_ylabel(r"euros $\alpha$")
    figure.savefig("mine.pdf")
    assert (
        "alpha" not in pages("mine.pdf")[0]
        and "euros" in pages("mine.pdf")[0]
        and "item $a$" in pages("mine.pdf")[0]
    )
    assert measured("mine.pdf")[0] == pytest.approx(244.8)
    assert b"/Type3" not in Path("mine.pdf").read_bytes()
    assert figure._repr_png_().startswith(b"\x89PNG")


def test_a_small_change_of_huge_prices_shows():
    market = Market([[10**20 + 5], [10**20 + 3]], reserve=[10**20])
    (axes,) = plot(run(market, step="unit")).axes
    assert [*axes.lines[0].get_ydata()] == [0, 1, 2, 3]
    assert axes.get_ylabel().split() == ["price", "less", str(10**20)]


def test_a_graph_is_a_figure_too():
    figure = plot(explore(EXAMPLE, rule="sankaran"))
    assert "(79, 46, 66)" in {text.get_text() for text in figure.texts}


def test_a_band_spans_the_bad_round():
    figure = plot(check_path(EXAMPLE, [(0, 0, 0), (0, 0, 8), (0, 5, 8)]))
    (band,) = figure.axes[0].patches
    assert (band.get_x(), band.get_width()) == (1, 1)
    assert figure.legends[0].texts[-1].get_text().startswith("round 2: ")


def test_the_prices_of_many_items_are_drawn_without_a_legend_of_them():
    draw(run(RandomMarkets(bidders=30, items=15)[0]), "p.pdf")
    assert "each of the 15 items" in (text := pages("p.pdf")[0]) and "item 1" not in text


def test_the_bars_are_the_lengths_also_where_no_float_holds_their_counts():
    lengths = Paths(explore(EXAMPLE)).lengths
    bars = plot(lengths).axes[0].patches
    assert {round(x.get_center()[0]): x.get_height() for x in bars} == lengths
    (axes,) = plot(type(lengths)({k: k * 10**400 for k in range(1, 900)})).axes
    assert axes.get_ylabel() == "paths (× 1e402)" and 8.99 < axes.get_ylim()[1] < 10


@pytest.mark.parametrize("command", [["run"], ["paths", "--shortest"]])
def test_a_paths_plot_takes_a_style(run, command):
    def is_coloured(*style):
        assert run(*command, "example1", "-op.svg", *style).status == 0
        return "#0072b2" in Path("p.svg").read_text()

    assert is_coloured("--style", "colour") and not is_coloured()


@pytest.mark.usefixtures("tex")
def test_a_plot_is_a_document_of_its_exact_width_with_names_as_text():
    draw(run(Market(EXAMPLE.values, items=ODD_NAMES)), "p.tex", width="12cm")
    pdflatex("p.tex")
    assert measured("p.pdf")[0] == pytest.approx(12 / 2.54 * 72, abs=0.05)
    assert all(words in pages("p.pdf")[0] for words in ("<b>&</b> 50%", "=1+1", "[U+6771]"))


def test_without_tex_the_tikz_of_a_plot_is_refused_in_one_line_and_the_rest_is_written():
    command = [*COMMAND, "run", "example1", "-op.tikz", "-op.pdf"]
    ran = subprocess.run(command, env=os.environ | {"PATH": ""}, capture_output=True, text=True)
    (error,) = (line for line in ran.stderr.splitlines() if not line.startswith("Wrote"))
    assert ran.returncode == 2 and "needs a working pdflatex" in error
    assert [*map(str, Path().iterdir())] == ["p.pdf"]
