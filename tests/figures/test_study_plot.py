"""The plot of a study's means."""

import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from matplotlib.figure import Figure

from explorer import (
    compare_rules,
    draw,
    save,
)
from explorer.figures.render import canvas
from explorer.verify.studies.means import MEASURES
from tests.figures.support import pages
from tests.support import EXAMPLE, ROOT, program
from tests.verify.test_other_starts import AUCTIONS, SOME


@pytest.fixture(scope="module")
def guesses():
    return compare_rules(SOME, ["ed", "dgs"], auction=AUCTIONS, distances=[3, 0], jobs=1)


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
