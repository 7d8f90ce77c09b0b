"""Names in scripts that the usual font lacks."""

import io
import subprocess
from pathlib import Path

import pytest
from fontTools.fontBuilder import FontBuilder
from fontTools.pens.t2CharStringPen import T2CharStringPen
from fontTools.pens.ttGlyphPen import TTGlyphPen
from matplotlib import font_manager
from pdfminer.high_level import extract_pages

from explorer import Market, draw, explore, run
from tests.figures.support import letters, pages
from tests.support import program

VALUES = [[5, 1, 2], [4, 3, 1], [1, 4, 4], [3, 3, 3]]
KOREAN = Market(VALUES, items=["집", "Søren", "방"])
HEBREW = ["אבג", "דה וז", "חטי"]


@pytest.fixture(autouse=True)
def _only_the_fonts_of_matplotlib_and_of_this_folder(monkeypatch):
    own = [font for font in font_manager.fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", own)
    monkeypatch.setattr(font_manager, "findSystemFonts", lambda: map(str, Path.cwd().glob("*.?tf")))


def install_font(path, characters):
    """A TrueType (.ttf) or CFF (.otf) font in which each of the characters is a triangle."""
    is_truetype = path.suffix == ".ttf"
    pens = [TTGlyphPen(None) if is_truetype else T2CharStringPen(1000, None) for _ in "ab"]
    pens[1].moveTo((0, 0))
    pens[1].lineTo((500, 800))
    pens[1].lineTo((1000, 0))
    pens[1].closePath()
    glyphs = dict(zip([".notdef", "triangle"], pens, strict=True))
    font = FontBuilder(1000, isTTF=is_truetype)
    font.setupGlyphOrder([*glyphs])
    font.setupCharacterMap(dict.fromkeys(map(ord, characters), "triangle"))
    if is_truetype:
        font.setupGlyf({name: pen.glyph() for name, pen in glyphs.items()})
    else:
        font.setupCFF(path.stem, {}, {name: x.getCharString() for name, x in glyphs.items()}, {})
    font.setupHorizontalMetrics(dict.fromkeys(glyphs, (1000, 0)))
    font.setupHorizontalHeader(ascent=800, descent=-200)
    font.setupNameTable({"familyName": path.stem, "styleName": "Regular", "psName": path.stem})
    font.setupOS2()
    font.setupPost()
    font.save(path)


def test_pictures_need_no_system_font_say_what_they_lack_and_do_not_vary(caplog):
    pictures = []
    for name in ("a.pdf", "b.pdf"):
        draw(explore(KOREAN, rule="sankaran"), name)
        pictures.append(Path(name).read_bytes())
    assert pictures[0] == pictures[1] and b"CreationDate" not in pictures[0]
    assert "No font here has 방, 집" in caplog.text and "Søren" in pages("a.pdf")[0]


@pytest.mark.parametrize(("file", "kind"), [("Late.ttf", "CID TrueType"), ("Later.otf", "Type 3")])
@pytest.mark.parametrize("search", [explore, run])
def test_a_font_that_was_just_installed_is_embedded_as_what_it_is(file, kind, search, caplog):
    install_font(Path(file), "집방")
    draw(search(KOREAN, rule="sankaran"), "a.pdf")
    listed = subprocess.run([program("pdffonts"), "a.pdf"], capture_output=True, text=True)
    (line,) = (line for line in listed.stdout.splitlines() if Path(file).stem in line)
    assert kind in line and not listed.stderr and not caplog.messages


def test_hebrew_names_run_from_the_right_and_their_list_from_the_left():
    draw(explore(Market(VALUES, items=HEBREW), rule="sankaran"), "a.pdf", width="6in")
    found = [*letters(next(extract_pages(io.BytesIO(Path("a.pdf").read_bytes()))))]
    (start,) = (x for x in found if x.get_text() == "P")
    caption = sorted((x for x in found if x.matrix[5] == start.matrix[5]), key=lambda x: x.x0)
    shown = "".join(x.get_text() for x in caption if x.get_text().strip("\u200e "))
    assert f"items{','.join(name[::-1] for name in HEBREW)}.".replace(" ", "") in shown
