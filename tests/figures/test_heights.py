"""Figures that must fit a height, and graphs that run from left to right."""

import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from pdfminer.high_level import extract_pages

from explorer import ExplorerError, draw, explore, read_market
from tests.figures.geometry import doubtful_labels
from tests.figures.support import measured, pdflatex

CM = 72 / 2.54


def size(name):
    root = ElementTree.parse(name).getroot()
    return [float(root.get(side).removesuffix("pt")) for side in ("width", "height")]


def runs_right(name):
    """Whether p^min lies further to the right of the start than below it."""
    start, end = (
        complex(*(float(x) for x in re.search(r'<text x="(.*?)" y="(.*?)"', line).groups()))
        for mark in ('id="n0"', "node pmin")
        for line in Path(name).read_text().splitlines()
        if mark in line
    )
    return (end - start).real > (end - start).imag


def test_example_1_fits_a_slide_by_running_to_the_right(run):
    outputs = ["-of.svg", "-of.pdf", "-oalone.tex", "-of.dot"]
    ran = run("draw", "example1", "--width", "22cm", "--height", "10cm", *outputs)
    assert (ran.status, ran.err) == (0, "") and runs_right("f.svg")
    pdflatex("alone.tex")
    for name in ("f.pdf", "alone.pdf"):
        width, smallest = measured(name)
        assert width == pytest.approx(22 * CM, abs=0.05) and smallest >= 8
        assert next(extract_pages(name)).height <= 10 * CM
    assert "rankdir=LR" in Path("f.dot").read_text()


def test_example_1_fits_a_beamer_frame_with_the_type_that_the_refusal_names(run):
    frame = ["draw", "example1", "--width", "14cm", "--height", "7cm", "-of.pdf", "-of.svg"]
    assert "(or --min-font 5;" in run(*frame).refusal
    assert run(*frame, "--min-font", "5", "-of.tikz").status == 0
    width, smallest = measured("f.pdf")
    assert width == pytest.approx(14 * CM, abs=0.05) and smallest >= 5
    assert doubtful_labels("f.svg") == ([], 43)
    Path("talk.tex").write_text(
        r"\documentclass[aspectratio=169]{beamer}\usepackage{tikz}\begin{document}"
        r"\begin{frame}{All paths}\input{f.tikz}\end{frame}\end{document}"
    )
    pdflatex("talk.tex")


@pytest.mark.parametrize("view", [[], ["--plane"], ["--rounds", "dgs"], ["--at", "1,1"]], ids=str)
def test_the_smallest_type_can_be_raised(run, view):
    flags = ["draw", "two-items", "--rule", "sankaran", *view, "--width", "14cm", "-of.pdf"]
    assert run(*flags, "--min-font", "12pt").status == 0
    assert measured("f.pdf")[1] >= 11.999
    assert "not from 4 to 36" in run(*flags, "--min-font", "0").refusal


def test_a_graph_runs_down_where_that_fits_and_the_way_that_it_is_told():
    result = explore(read_market("two-items"))
    draw(result, "f.svg", width="12cm", height="30cm")
    assert not runs_right("f.svg")
    draw(result, "f.svg", direction="right")
    assert runs_right("f.svg")
    with pytest.raises(ExplorerError, match="direction"):
        draw(result, "f.svg", direction="left")


@pytest.mark.parametrize(
    "flags",
    [
        ["houses", "--rule", "dgs", "--width", "4cm"],
        ["two-items", "--direction", "down"],
        ["two-items", "--at", "1,1"],
        ["two-items", "--plane", "--width", "3.4in"],
        ["example1", "--rounds", "dgs"],
        ["introduction", "--slides", "dgs", "--width", "10in"],
    ],
    ids=" ".join,
)
def test_a_refusal_gives_a_size_that_fits(run, flags):
    refusal = run("draw", *flags, "--height", "1.5cm", "-of.pdf").refusal
    advice = re.search(r"it needs ((--\w+ \S+ ?)+)", refusal)[1].split()
    assert not Path("f.pdf").exists()
    assert run("draw", *flags, *advice, "-of.pdf").status == 0
    assert next(extract_pages("f.pdf")).height <= float(advice[-1].removesuffix("cm")) * CM + 0.01
    assert measured("f.pdf")[1] >= 6.999


@pytest.mark.parametrize(
    "command",
    [
        ["run", "example1"],
        ["paths", "example1", "--lengths"],
        ["study", "two-items", "-j1", "--measure", "paths", "--measure", "states"],
    ],
    ids=" ".join,
)
def test_a_plot_is_flattened_to_fit(run, command):
    run(*command, "--width", "22cm", "-ofree.svg")
    assert run(*command, "--width", "22cm", "--height", "7cm", "-of.svg").status == 0
    width, height = size("f.svg")
    assert width == pytest.approx(22 * CM, abs=0.01)
    assert 6 * CM < height <= 7 * CM < size("free.svg")[1]


def test_a_graph_too_high_for_a_slide_says_so(run):
    said = run("draw", "two-items", "--width", "14cm", "-of.svg").err
    assert "more than a slide" in said and "--height" in said
    assert size("f.svg")[1] > 9 * CM


def test_a_bad_height_is_named_and_a_plot_has_no_direction(run):
    assert "the height '10'" in run("draw", "two-items", "--height", "10", "-of.svg").refusal
    assert "ignores it" in run("draw", "two-items", "--plane", "--direction=right", "-of.svg").err
