"""Figures and the page of auctions that are functions."""

import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pygraphviz
import pytest
from playwright.sync_api import expect

from explorer import Market, draw, explore, run, save
from tests.support import ODD_NAMES, program

MARKET = Market([[0, 0], [4, 4], [2, 6]])
LABELS = [*ODD_NAMES[:2], "</script> $x$ &amp; \\N"]


def odd(state):
    """Three labels, an arc that rises and falls, and a cycle."""
    if state.memory is None:
        yield from (state.to([k, -k], label, label) for k, label in enumerate(LABELS))
    elif state.prices[0] == 1:
        yield state.to([0, 0])


def drawn(result, **how):
    draw(result, "g.svg", **how)
    return ElementTree.parse("g.svg").getroot()


def texts(svg):
    return ["".join(x.itertext()) for x in svg.findall(".//{*}text")]


def marked(svg, mark):
    return [x for x in svg.findall(".//{*}g[@id]") if mark in x.get("class", "").split()]


def test_arcs_show_the_users_labels_as_text_or_else_the_sets_that_move():
    result = explore(MARKET, auction=odd)
    svg = drawn(result)
    assert {*LABELS, "+{2} −{1}", "(2, -2)"} <= set(texts(svg))
    assert len(marked(svg, "bold")) == 2 and "a cycle" in " ".join(texts(svg))
    assert (len(marked(svg, "pmin")), len(marked(svg, "wrong"))) == (1, 1)
    draw(result, "g.dot")
    laid_out = ElementTree.fromstring(pygraphviz.AGraph("g.dot").draw(format="svg", prog="dot"))
    assert set(LABELS) <= {text.strip() for text in texts(laid_out)}


def test_labels_and_memories_stay_text_in_tex_and_csv():
    draw(explore(MARKET, auction=odd), "g.tex")
    command = [program("pdflatex"), "-halt-on-error", "-interaction=nonstopmode", "g.tex"]
    assert subprocess.run(command, capture_output=True).returncode == 0
    save(run(MARKET, auction=lambda x: [] if x.memory else [x.to([1, 0], "=2", "=1+1")]), "p.csv")
    assert ",=" not in Path("p.csv").read_text("utf-8")


@pytest.mark.parametrize(
    ("how", "right", "wrong"), [({}, 3, 0), ({"target": "min"}, 1, 2), ({"tolerance": 1}, 2, 1)]
)
def test_ends_are_marked_by_the_target(how, right, wrong):
    svg = drawn(explore(MARKET, auction="increments", **how))
    assert (len(marked(svg, "pmin")), len(marked(svg, "wrong"))) == (right, wrong)
    assert "(2, 3)" in texts(svg) and "DGS" not in " ".join(texts(svg))


def test_a_part_takes_every_state_with_the_prices():
    result = explore(MARKET, auction="increments")
    assert len(marked(drawn(result, around=(0, 1), radius=0), "node")) == 3
    assert len(marked(drawn(result, between=[(0, 2), (0, 1)]), "node")) == 3


@pytest.mark.parametrize(
    "how", [{"plane": True}, {"slides": "wrong-sink"}, {"highlight": "wrong-sink", "width": "5in"}]
)
@pytest.mark.parametrize("auction", [odd, lambda state: [state.to([0, 1 - state.prices[1]])]])
def test_every_view_takes_cycles_and_prices_below_the_reserve(auction, how):
    draw(explore(MARKET, auction=auction), "g.pdf", **how)
    assert Path("g.pdf").read_bytes().startswith(b"%PDF")


def test_a_student_bids_on_the_page(show):
    page = show(MARKET, auction="increments", tolerance=1)
    for label in ("3 takes 2", "2 takes 2", "3 takes 2", "2 takes 1"):
        page.locator("#choices button", has_text=label).click(delay=20)
        page.mouse.move(0, 0)
    expect(page.locator("#prices")).to_have_text("Prices (0, 2) · (2, 3)")
    expect(page.locator("#choices")).to_contain_text("the target is prices within 1 of the minimum")
    expect(page.locator("#choices")).to_contain_text("went wrong: after it, no choice leads")
    expect(page.locator("#path li").first).to_have_text("(0, 0) then 3 takes 2")
    expect(page.locator("#allocation")).to_be_hidden()


def test_the_page_goes_round_a_cycle(show):
    page = show(MARKET, auction=odd)
    expect(page.locator("#choices")).to_contain_text(LABELS[2])
    number = page.locator("#choices button", has_text="=1+1").inner_text()[0]
    for key in (number, "1", number):
        page.keyboard.press(key)
    page.reload()
    expect(page.locator("#path li")).to_have_count(4)


def test_every_cycle_is_bold_and_a_loop_has_a_label():
    def waits(state):
        return [state, state.to([1, 0])]

    svg = drawn(explore(MARKET, auction=waits))
    assert len(marked(svg, "bold")) == texts(svg).count("stay") == 2
