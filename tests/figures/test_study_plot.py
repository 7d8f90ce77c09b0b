"""The plots of a study, read from the axes of the figure that `plot` returns."""

import math
import re
import statistics
from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise
from pathlib import Path
from xml.etree import ElementTree

import matplotlib
import numpy as np
import pytest

from explorer import ExplorerError, Market, RandomMarkets, compare_rules, draw, plot, run
from explorer.verify.studies.means import Means
from tests.figures.support import measured, pages
from tests.support import EXAMPLE, ODD_NAMES
from tests.verify.test_other_starts import AUCTIONS, SOME

ONE_SIZE = RandomMarkets(30, sizes=[(8, 5)], max_value=20)


@pytest.fixture(scope="module")
def guesses():
    return compare_rules(SOME, ["ed", "dgs"], auction=AUCTIONS, distances=[3, 0], jobs=1)


def panel(figure, title):
    figure.draw_without_rendering()
    (axes,) = (x for x in figure.axes if x.get_title() == title)
    return axes


def bar_of(row):
    error = row.expected_se or 0
    return float(row.expected - error), float(row.expected + error)


@pytest.mark.parametrize("by_distance", [False, True])
def test_the_error_bars_are_the_standard_errors(guesses, by_distance):
    study = guesses if by_distance else compare_rules(SOME, "ed", auction=AUCTIONS[:2], jobs=1)
    axes = panel(plot(study), "ed" if by_distance else "mean expected rounds")
    bars = [bar[:, 1] for curve in axes.containers for bar in curve.lines[2][0].get_segments()]
    rows = [x for x in study.means if x.rule == "ed" and (x.distance is not None) == by_distance]
    rows.sort(key=lambda row: row.auction)
    assert np.array(bars) == pytest.approx(np.array([bar_of(row) for row in rows]))


def test_an_auction_with_its_usual_start_is_a_level_in_a_band_of_one_standard_error(guesses):
    figure = plot(guesses)
    axes, levels = panel(figure, "ed"), {x.get_label(): x for x in panel(figure, "ed").lines}
    rows = [row for row in guesses.means if row.rule == "ed" and row.distance is None]
    assert len(rows) == 2
    for row, band in zip(rows, axes.patches, strict=True):
        assert levels[row.auction].get_ydata() == pytest.approx([float(row.expected)] * 2)
        assert (band.get_y(), band.get_y() + band.get_height()) == pytest.approx(bar_of(row))
    assert axes.get_ylim() == panel(figure, "DGS").get_ylim()


def test_panels_are_stacked_when_narrow_and_the_width_that_a_refusal_names_will_do(guesses):
    def grid(**options):
        return plot(guesses, **options).axes[0].get_gridspec().get_geometry()

    assert (grid(), grid(width="3.4in")) == ((1, 2), (2, 1))
    with pytest.raises(ExplorerError, match="the plot does not fit 1in") as refusal:
        draw(guesses, "p.pdf", width="1in")
    draw(guesses, "p.pdf", width=re.search(r"--width (\S+)", str(refusal.value))[1])
    assert measured("p.pdf")[1] >= 6.999


def test_a_low_frame_gets_more_columns_and_a_lower_one_the_type_that_fits():
    study = compare_rules(RandomMarkets(4, sizes=[(3, 2), (5, 3)]), jobs=1)
    figure = plot(study, width="12cm", height="6cm")
    assert figure.axes[0].get_gridspec().get_geometry() == (2, 3)
    with pytest.raises(ExplorerError, match=r"\(or --min-font 5\)"):
        plot(study, width="12cm", height="4.5cm")


@pytest.mark.parametrize("width", [None, "3.4in"])
def test_the_labels_of_many_sizes_do_not_overlap(width):
    markets = RandomMarkets(200, bidders=(1, 9), items=(1, 3))
    study = compare_rules(markets, "sankaran", runs=1, jobs=1)
    labels = panel(plot(study, width=width), "mean rounds").get_xticklabels()
    boxes = [label.get_window_extent() for label in labels]
    assert len(boxes) >= 9 and not any(a.overlaps(b) for a, b in combinations(boxes, 2))


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_one_market_with_huge_means_and_an_odd_name_is_drawn_alike_each_time():
    study = compare_rules(EXAMPLE, "ed", jobs=1)
    changes = {"rule": ODD_NAMES[0], "paths": 10**5000, "longest": 3 * 10**400}
    study = replace(study, means=(Means(**vars(study.means[0]) | changes),))
    for log, title, height in [
        (False, "log₁₀ of mean paths", 5000),
        (False, "mean longest rounds (× 1e400)", 3),
        (True, "log₁₀ of mean paths", 5000),
    ]:
        assert [*panel(plot(study, log=log), title).lines[0].get_ydata()] == [height]
    for kind in ("svg", "pdf"):
        draw(study, f"a.{kind}")
        draw(study, f"b.{kind}")
        assert Path(f"a.{kind}").read_bytes() == Path(f"b.{kind}").read_bytes()
    assert ODD_NAMES[0] in ElementTree.parse("a.svg").getroot().itertext()


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({}, ["DGS", "Sankaran", "ed"]),
        ({"rules": {"mod": "mod", "_mine": "ed"}}, ["mod", "_mine"]),
        ({"rules": "dgs", "auction": "descending"}, ["dgs, descending"]),
    ],
)
def test_the_legend_calls_rules_what_the_user_did(options, said):
    (legend,) = plot(compare_rules(EXAMPLE, **options)).legends
    assert [text.get_text().lower() for text in legend.texts] == [name.lower() for name in said]


def test_a_box_shows_the_quartiles_and_the_extremes():
    study = compare_rules(ONE_SIZE, "dgs", runs=1, jobs=1)
    rounds = [row["rounds"] for row in study.rows]
    (axes,) = plot(study, plot="box").axes
    lower, middle, upper = statistics.quantiles(rounds, method="inclusive")
    assert {*axes.patches[0].get_path().vertices[:, 1]} == {lower, upper}
    heights = {y for line in axes.lines for y in line.get_ydata()}
    assert heights == {min(rounds), lower, middle, upper, max(rounds)}


@pytest.mark.parametrize(("factor", "width"), [(1, 2), (-0.37, 0.5), (1000, 2000)])
def test_a_histogram_has_each_market_in_the_bin_that_its_axis_shows(factor, width):
    measures = {"x": lambda path: factor * (len(path) - 1)}
    study = compare_rules(ONE_SIZE, "dgs", measures=measures, jobs=1)
    heights, edges, _ = plot(study, plot="histogram").axes[0].patches[0].get_data()
    assert {b - a for a, b in pairwise(edges)} == {width}
    found = +Counter(dict(zip(edges / width, heights, strict=False)))
    assert found == Counter(math.floor(row["x"] / width) for row in study.rows)


def test_a_logarithmic_axis_is_labelled_with_the_figures_themselves():
    markets = RandomMarkets(3, sizes=[(3, 2), (40, 20), (6, 3)], max_value=100)
    study = compare_rules(markets, "dgs", runs=1, jobs=1)
    axes = panel(plot(study, log=True), "mean rounds")
    lines = [[*curve.lines[0].get_ydata()] for curve in axes.containers]
    means = [float(x.rounds) for x in study.means]
    assert axes.get_yscale() == "log" and lines == [means[:2], means[2:]]
    assert {"10", "100"} <= {label.get_text() for label in axes.get_yticklabels()}


def test_no_rounds_at_all_have_a_place_on_a_logarithmic_axis():
    study = compare_rules([Market([[1, 0], [0, 1]]), Market([[5, 0], [3, 0]])], "dgs", runs=1)
    low, high = panel(plot(study, plot="box", log=True), "rounds").get_ylim()
    assert low <= 0 and high >= 1
    with pytest.raises(ExplorerError, match="cannot show rounds of 0 or less"):
        plot(study, plot="histogram", log=True)


@pytest.mark.parametrize("kind", ["means", "box", "histogram"])
def test_each_plot_serves_auctions_by_distance_and_says_what_went_wrong(kind):
    options = {"auction": ["ascending", "up-down"], "start": (50, 60, 40), "runs": 1}
    draw(compare_rules(EXAMPLE, ["dgs", "sankaran"], **options), "p.pdf", plot=kind, width="3.4in")
    assert "ascending auction starts on the wrong side" in " ".join(pages("p.pdf")[0].split())
    assert measured("p.pdf") == pytest.approx((244.8, 8))


def test_a_plot_of_spread_needs_the_figures_to_have_been_kept():
    with pytest.raises(ExplorerError, match="keep_values"):
        plot(compare_rules(EXAMPLE, keep_rows=False), plot="box")
    with pytest.raises(ExplorerError, match="a study only"):
        plot(run(EXAMPLE), plot="box")


def test_the_print_style_is_black_and_white_whatever_the_users_settings(guesses):
    def colours(style):
        with matplotlib.rc_context({"text.color": "red", "text.usetex": True}):
            draw(guesses, "p.svg", style=style)
            assert matplotlib.rcParams["text.color"] == "red"
        codes = re.findall(r"(?:fill|stroke): #(\w{6})", Path("p.svg").read_text())
        return {code for code in codes if code != 3 * code[:2]}

    assert not colours("print") and len(colours("colour")) == 4
