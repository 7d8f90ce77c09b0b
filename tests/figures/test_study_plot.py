"""The plot of a study's means: its error bars and bands, its widths and its names."""

import re
import subprocess
from dataclasses import replace
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

from explorer import (
    ExplorerError,
    RandomMarkets,
    compare_rules,
    draw,
    save,
)
from explorer.api.drawing import Drawing
from explorer.figures.render import styles
from explorer.figures.render.scene import Line, Text, text_width
from explorer.verify.studies.means import Means
from tests.figures.support import measured, pages
from tests.support import EXAMPLE, ODD_NAMES, ROOT, program
from tests.verify.test_other_starts import AUCTIONS, SOME


@pytest.fixture(scope="module")
def guesses():
    return compare_rules(SOME, ["ed", "dgs"], auction=AUCTIONS, distances=[3, 0], jobs=1)


def scene_of(study, **options):
    return Drawing(study, **options).figure.scene


def texts(items):
    return [item for item in items if isinstance(item, Text)]


def panel(scene, title):
    """The items of one panel, which start with its title and end with that of its x axis."""
    words = [item.words if isinstance(item, Text) else "" for item in scene.items]
    first = words.index(title)
    last = next(k for k in range(first, len(words)) if words[k].startswith(("bidders", "ticks")))
    return scene.items[first : last + 1]


def y_labels(items):
    return [text for text in texts(items) if text.align == "right" and not text.vertical]


def read_off(items, points):
    """The values of these points, as a reader would take them from the labels of the y axis."""
    low, *_, high = y_labels(items)
    slope = (float(high.words) - float(low.words)) / (high.at.imag - low.at.imag)
    return [float(low.words) + slope * (point.imag - low.at.imag) for point in points]


def lines(items, mark):
    return [item for item in items if isinstance(item, Line) and mark in item.marks]


def bar_of(row):
    error = row.expected_se or 0
    return float(row.expected - error), float(row.expected + error)


@pytest.mark.parametrize("by_distance", [False, True])
def test_the_plots_error_bars_are_the_standard_errors(guesses, by_distance):
    study = guesses if by_distance else compare_rules(SOME, "ed", auction=AUCTIONS[:2], jobs=1)
    draw(study, "s.svg")
    assert all(word in Path("s.svg").read_text() for word in ("descending", "standard error"))
    items = panel(scene_of(study), "ed" if by_distance else "mean expected rounds")
    bars_and_caps = [line.points for line in lines(items, styles.ERROR_BAR)]
    bars = [read_off(items, (a, b)) for a, b in bars_and_caps if a.real == b.real]
    rows = [x for x in study.means if x.rule == "ed" and (x.distance is not None) == by_distance]
    rows.sort(key=lambda row: row.auction)
    assert np.array(bars) == pytest.approx(np.array([bar_of(row) for row in rows]))


def test_an_auction_with_its_usual_start_is_a_level_in_a_band_of_one_standard_error(guesses):
    items = panel(scene_of(guesses), "ed")
    rows = [row for row in guesses.means if row.rule == "ed" and row.distance is None]
    assert len(rows) == 2
    for k, row in enumerate(rows):
        (level,) = lines(items, styles.SERIES[k])
        (band,) = lines(items, styles.SERIES_TINTS[k])
        assert read_off(items, level.points) == pytest.approx([float(row.expected)] * 2)
        heights = read_off(items, band.points)
        assert (min(heights), max(heights)) == pytest.approx(bar_of(row))


def test_panels_are_stacked_when_narrow_and_the_width_that_a_refusal_names_will_do(guesses):
    def titles(**options):
        return [x.at for x in texts(scene_of(guesses, **options).items) if x.words in ("ed", "DGS")]

    first, second = titles()
    assert first.imag == second.imag and first.real < second.real
    first, second = titles(width="3.4in")
    assert first.real == second.real and first.imag < second.imag
    with pytest.raises(ExplorerError, match="the plot does not fit 1in") as refusal:
        draw(guesses, "p.pdf", width="1in")
    draw(guesses, "p.pdf", width=re.search(r"--width (\S+)", str(refusal.value))[1])
    assert measured("p.pdf")[1] >= 7


@pytest.mark.parametrize("width", [None, "3.4in"])
def test_the_labels_of_many_sizes_do_not_overlap(width):
    study = compare_rules(RandomMarkets(200, bidders=(1, 9), items=(1, 3)), "sankaran", jobs=1)
    items = panel(scene_of(study, width=width), "mean longest rounds")
    sizes = [text for text in texts(items) if re.fullmatch(r"\d×\d", text.words)]
    assert len(sizes) >= 7 and all(text.vertical for text in sizes)
    assert min(np.diff([text.at.real for text in sizes])) >= styles.FONT_SIZE


def test_one_market_with_huge_means_and_an_odd_name_is_drawn_alike_each_time():
    study = compare_rules(EXAMPLE, "ed", jobs=1)
    changes = {"rule": ODD_NAMES[0], "paths": 10**5000, "longest": 3 * 10**400}
    study = replace(study, means=(Means(**vars(study.means[0]) | changes),))
    scene = scene_of(study)
    for title, highest in (("log₁₀ of mean paths", 5000), ("mean longest rounds", 3 * 10**400)):
        assert Decimal(y_labels(panel(scene, title))[-1].words) == highest
    assert all(x.at.real >= text_width(x.words) for x in y_labels(scene.items))
    for kind in ("svg", "pdf", "png"):
        draw(study, f"a.{kind}")
        draw(study, f"b.{kind}")
        assert Path(f"a.{kind}").read_bytes() == Path(f"b.{kind}").read_bytes()
    assert ODD_NAMES[0] in ElementTree.parse("a.svg").getroot().itertext()


def test_a_studys_table_and_plot_fit_a_column_of_an_article(guesses):
    body = ""
    for k, study in enumerate([guesses, compare_rules(SOME, jobs=1)]):
        save(study, f"{k}.tex", width="250pt")
        draw(study, f"{k}.pdf", width="250pt")
        draw(study, "s.svg", width="250pt", legend=False)
        picture = Path("s.svg").read_text()
        root = ElementTree.parse("s.svg").getroot()
        scale = float(root.get("width").removesuffix("pt")) / float(root.get("viewBox").split()[2])
        sizes = re.findall(r'font-size="([\d.]+)"', picture)
        assert scale * min(map(float, sizes)) >= 7 and "standard error" not in picture
        body += rf"\input{{{k}}}\par\noindent\includegraphics{{{k}.pdf}}\par "
    head = r"\documentclass[twocolumn]{article}\usepackage{booktabs,graphicx}\textwidth=511pt"
    Path("a.tex").write_text(rf"{head} \begin{{document}}{body}\end{{document}}")
    command = [program("pdflatex"), "-interaction=nonstopmode", "a.tex"]
    ran = subprocess.run(command, capture_output=True, text=True)
    assert ran.returncode == 0 and "Overfull" not in ran.stdout, ran.stdout


def test_a_table_that_does_not_fit_does_not_cost_a_study_its_plot(run):
    guesses = ["--config", str(ROOT / "configs/guesses.toml"), "--markets", "4", "-j1"]
    done = run("study", *guesses, "-os.tex", "-os.pdf", "--width", "3in")
    assert done.status == 2 and "the table does not fit" in done.err
    assert Path("s.pdf").exists() and not Path("s.tex").exists()


@pytest.mark.parametrize(
    ("options", "said", "unsaid"),
    [
        ({}, "DGS", "mod"),
        ({"rules": ["mod", "sankaran"]}, "Sankaran", "DGS"),
        ({"auction": "descending"}, "mod, descending", "DGS"),
    ],
)
def test_the_plot_of_a_study_calls_rules_what_the_user_did(options, said, unsaid):
    draw(compare_rules(EXAMPLE, **options), "p.pdf")
    assert said in (text := pages("p.pdf")[0]) and unsaid not in text
