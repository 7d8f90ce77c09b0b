"""The HTML page on paper."""

import re

import pytest
from pdfminer.high_level import extract_pages

from explorer import explore, prove
from tests.figures.support import letters, pages
from tests.support import mostly_slow


@pytest.mark.parametrize(
    "options",
    [{"search": explore}, {"search": prove}, {"search": explore, "figure": {"direction": "right"}}],
    ids=["down", "cells", "right"],
)
@pytest.mark.parametrize("paper", mostly_slow(["A4", "Letter"]))
def test_the_whole_drawing_is_printed_at_a_readable_size_without_the_buttons(show, options, paper):
    page = show(**options)
    page.click("#zoom-in")
    drawn = {"".join(text.split()) for text in page.locator("svg text").all_text_contents()}
    page.pdf(path="p.pdf", format=paper)
    printed = "".join("".join(pages("p.pdf")).split())
    assert all(text in printed for text in drawn)
    assert not re.search("Back|Restart|Fit|Click", printed)
    assert min(x.height for sheet in extract_pages("p.pdf") for x in letters(sheet)) >= 7
    assert page.locator("svg").count() == 1


def test_every_label_lies_whole_on_some_sheet(show):
    page = show(figure={"direction": "right"})
    page.emulate_media(media="print")
    page.wait_for_selector("#sheets svg")
    seen = page.evaluate("""() => [...document.querySelectorAll("#sheets svg")].map((sheet) => {
        const frame = sheet.getBoundingClientRect();
        return [...sheet.querySelectorAll(".node, .edge")].map((group) => {
            const { left, right } = group.querySelector("text").getBoundingClientRect();
            return [group.id, left >= frame.left && right <= frame.right];
        });
    })""")
    assert len({name for sheet in seen for name, is_whole in sheet if is_whole}) == 24 + 43
    assert all(len(sheet) < 24 + 43 for sheet in seen)


def test_every_round_is_printed(show):
    page = show(rule="sankaran", step="unit")
    page.evaluate("go(pathTo(states.length - 1, path))")
    page.pdf(path="p.pdf")
    assert re.findall(r"(\d+)\. \(.*\) raise", "".join(pages("p.pdf"))) == [
        str(k + 1) for k in range(79)
    ]
