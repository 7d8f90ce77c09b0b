"""Tables for papers: LaTeX, CSV and Markdown."""

import csv
import io
from decimal import Decimal
from pathlib import Path
from xml.etree import ElementTree

import pandas
import pytest
from markdown_it import MarkdownIt

from explorer import ExplorerError, Market, Paths, State, explore, save, solve
from explorer.reports.tabular import Table
from explorer.reports.widths import Room
from tests.figures.support import FLATS, article
from tests.support import EXAMPLE, ODD, ODD_NAMES

WORDS = [*ODD_NAMES, "[a](b) *c* | `d` ~~e~~ $f$", "*star", "a--b ''c''"]
ODD_TABLE = Table(["name", "price"], [[x, Decimal("-1e-7")] for x in WORDS], [f"Key: {WORDS[0]}."])


def text_of(table, kind, width=None):
    return "".join(table.pieces(kind, Room.of(width)))


def markdown(text):
    return MarkdownIt("commonmark").enable(["table", "strikethrough"]).render(text)


def markdown_rows(text):
    rows = ElementTree.fromstring(f"<p>{markdown(text)}</p>").iter("tr")
    return [[cell.text or "" for cell in row] for row in rows]


def test_text_stays_text_and_numbers_exact_in_markdown_and_csv():
    assert markdown_rows(text_of(ODD_TABLE, "md"))[1:] == [[x, "-0.0000001"] for x in WORDS]
    head, *rows = csv.reader(io.StringIO(text_of(ODD_TABLE, "csv")))
    assert head == ["format", "name", "price"]
    assert rows == [["1", x.replace("=", "'="), "-0.0000001"] for x in WORDS]


def test_latex_keeps_text_and_wraps_to_fit_or_says_what_would():
    wide = Table(["a", "b", "c"], [[" ".join(WORDS), "some words " * 9, 10**12]])
    Path("odd.tex").write_text(text_of(ODD_TABLE, "tex"))
    Path("wide.tex").write_text(text_of(wide, "tex", "3.4in"))
    text = article(r"\input{odd}\par\input{wide}")
    assert all(x in text for x in ("<b>&</b> 50%", "[a](b) *c* |", "*star", "a--b", "−0.0000001"))
    with pytest.raises(ExplorerError, match=r"does not fit 1in .* needs --width 2\.\din"):
        text_of(wide, "tex", "1in")


@pytest.mark.parametrize("width", ["3.4", "wide", "-3in", "0cm", "1e9in", 3.4])
def test_a_width_is_a_length(width):
    with pytest.raises(ExplorerError, match="the width"):
        Room.of(width)


def test_the_table_of_rounds_is_the_same_from_paths_and_walk_and_says_which_way(run):
    two_way = ["example1", "--auction", "down-up", "--start", "70,60,40"]
    assert run("paths", *two_way, "--shortest", "-o", "p.md", "-o", "p.csv").status == 0
    assert run("walk", *two_way, "-o", "w.csv", stdin="finish\nsave w.md\n").status == 0
    assert all(Path(f"p.{x}").read_text() == Path(f"w.{x}").read_text() for x in ("md", "csv"))
    head, *rows = markdown_rows(Path("p.md").read_text())
    assert head == ["round", "prices", "D(1)", "D(2)", "D(3)", "D(4)", "D(5)", "move"]
    assert rows[1] == ["1", "(70, 37, 40)", "{∅}", "{3}", "{1,2}", "{1}", "{3}", "lower {1,2}"]
    frame = pandas.read_csv("p.csv")
    assert [*frame["price 2"]] == [60, 37, 20, 46]
    assert [*frame["move"][:3]] == ["lower", "lower", "raise"]
    for auction, verb in (("ascending", "raise"), ("descending", "lower")):
        save(Paths(explore(EXAMPLE, auction=auction)).shortest(), "one-way.md")
        assert markdown_rows(Path("one-way.md").read_text())[0][-1] == verb


def test_the_table_of_sets_holds_what_its_json_holds(run):
    report = run("sets", "example1", "--at", "70,60,40", "-o", "s.csv", "--json").json
    frame = pandas.read_csv("s.csv")
    assert [*frame.loc[0, "item 1":"item 3"]] == report["prices"]
    for family in ("excess_demand", "excess_supply", "weakly_underdemanded"):
        listed = [f"{{{', '.join(S)}}}" for S in report[family]]
        assert [*frame[frame["row"] == family]["set"]] == listed != []


@pytest.mark.parametrize("subject", [ODD, State(ODD), Paths(explore(ODD)).shortest(), solve(ODD)])
def test_names_stay_text_in_every_table(subject):
    for kind in ("tex", "md", "csv"):
        save(subject, f"t.{kind}", width="5in")
    for page in (markdown(Path("t.md").read_text()), subject._repr_html_()):
        text = "".join(ElementTree.fromstring(f"<p>{page}</p>").itertext())
        assert "<table" in page and all(name in text for name in ODD_NAMES)
    cells = [cell for row in csv.reader(io.StringIO(Path("t.csv").read_text())) for cell in row]
    assert any(ODD_NAMES[0] in x for x in cells) and not any(x.startswith("=") for x in cells)
    assert "<b>&</b>" in article(r"\onecolumn\input{t}")


@pytest.mark.parametrize(
    "command",
    [["sets", "--why", "1,3"], ["paths", "--longest"], ["walk"], ["solve"]],
    ids=lambda command: command[0],
)
def test_long_names_leave_tables_within_80_columns(run, command, monkeypatch):
    monkeypatch.setenv("COLUMNS", "80")
    save(Market(EXAMPLE.values, items=FLATS), "flats.toml")
    out = run(*command, "flats.toml", stdin=f"raise {FLATS[0]}\nraise 3\nfinish\n").out
    assert max(map(len, out.splitlines()[1:])) <= 80 and all(name in out for name in FLATS)
    assert command != ["walk"] or "Round 2, at (33, 0, 20)" in out


def test_a_name_with_a_comma_is_not_taken_for_two():
    market = Market([[5, 0, 0], [0, 5, 5], [0, 0, 0]], items=["Paris, TX", "Paris", "TX"])
    save(State(market), "t.csv")
    sets = [*pandas.read_csv("t.csv")["set"][1:3]]
    assert sets == ['{"Paris, TX"}', "{Paris, TX}"]


def test_european_names_and_common_signs_print_under_pdflatex(caplog):
    names = ["Wałęsa", "Ștefan", "Þórður", "O’Brien", "«20 m²»", "2½ at 5°"]
    save(Market([[1]] * 6, bidders=names), "t.tex", width="2in")
    text = article(r"\input{t}")
    assert "U+" not in text and "Brien" in text and "20 m2" in text and not caplog.text


def test_a_minus_sign_has_room_in_a_table_that_wraps():
    market = Market([[-500, 1], [3, 1]], bidders=["WWW MMM WWW MMM", "b"], items=["a b", "c"])
    save(market, "t.tex", width="1.2in")
    assert "parbox" in Path("t.tex").read_text() and "500" in article(r"\input{t}")
