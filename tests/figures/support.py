"""Compiling LaTeX, reading and measuring a PDF, long names for items, and a phone."""

import subprocess
from pathlib import Path

from pdfminer.high_level import extract_pages
from pdfminer.layout import LTChar, LTContainer
from playwright.sync_api import expect

from tests.support import program

FLATS = [
    "Two-bedroom flat with garden",
    "Penthouse with a view of the harbour",
    "Studio near the central station",
]
LAPTOP = {"viewport": {"width": 1280, "height": 800}}
PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
PHONE_ON_ITS_SIDE = PHONE | {"viewport": {"width": 740, "height": 360}}


def at(page, prices):
    expect(page.locator("#prices")).to_have_text(f"Prices {prices}")


def pdflatex(name):
    """Compile a document, which must have no overfull box."""
    command = [program("pdflatex"), "-interaction=nonstopmode", "-halt-on-error", name]
    log = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert log.returncode == 0 and "Overfull" not in log.stdout, log.stdout[-2000:]


def article(body, preamble=""):
    """The text of a two-column article with columns of 3.4in."""
    Path("article.tex").write_text(
        r"\documentclass[twocolumn]{article}\usepackage{tikz,booktabs}"
        r"\setlength\columnsep{0.2in}\setlength\textwidth{7in}\setlength\oddsidemargin{-0.25in}"
        rf"{preamble}\begin{{document}}{body}\end{{document}}"
    )
    pdflatex("article.tex")
    return "".join(pages("article.pdf"))


def pages(name):
    text = subprocess.check_output([program("pdftotext"), "-raw", name, "-"], text=True)
    return text.split("\f")[:-1]


def measured(name):
    """The first page's width and its smallest type, in points. All text must be on the page."""
    page = next(extract_pages(name))
    found = [*letters(page)]
    assert all(0 <= x.x0 <= x.x1 <= page.width for x in found)
    return page.width, min(x.height if x.matrix[0] else x.width for x in found)


def letters(part):
    if isinstance(part, LTChar):
        yield part
    elif isinstance(part, LTContainer):
        for smaller in part:
            yield from letters(smaller)
