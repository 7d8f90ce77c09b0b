"""No number in a file is passed over: to change or add one changes the market, or brings a note."""

import json
import logging
import random
import re
from decimal import Decimal

import pytest

from explorer import ExplorerError
from tests.reading import test_workbooks
from tests.reading.support import read
from tests.reading.test_shapes import SHAPES, graph, lines, named, size
from tests.support import MARKETS


def flat(V):
    return lines(V, "{}", ", ", ", ")


def r_names(V):
    head, *body = named(V)
    return f"list(c{tuple(row[0] for row in body)}, c{tuple(head[1:])})"


def r_frame(V):
    columns = (f"{name} = c({flat([rest])})" for name, *rest in [*zip(*named(V), strict=True)][1:])
    return f"data.frame({', '.join(columns)}, row.names = c({flat([range(101, 101 + len(V))])}))"


def bids(V):
    head, *body = named(V)
    rows = [[who, 2, *values] for who, *values in body]
    ends = [["supply", 3 * len(V[0]), *[3] * len(V[0])], ["reserve", "", *[1] * len(V[0])]]
    return lines([["bidder", "quantity", *head[1:]], *rows, *ends], between=",")


def node_links(V):
    found = graph(V)
    nodes = [{"id": node, **attributes} for node, attributes in found.nodes(data=True)]
    links = [
        {"source": b, "target": i, **attributes} for b, i, attributes in found.edges(data=True)
    ]
    return json.dumps({"nodes": nodes, "links": links})


MORE_SHAPES = {
    "csv": lambda V: lines(named(V), between=","),
    "sized": lambda V: f"{size(V)}\n{lines(V)}",
    "quantities": bids,
    "toml": lambda V: f"format = 1\nreserve = 2\nvalues = [{lines(V, '[{}]', ', ', ', ')}]",
    "json": lambda V: f'{{"values": [{lines(V, "[{}]", ", ", ", ")}], "supply": 2}}',
    "r with names": lambda V: f"matrix(c({flat(V)}), {len(V)}, dimnames = {r_names(V)}, byrow = T)",
    "r frame": r_frame,
    "numpy": lambda V: f"V = np.array([{lines(V, '[{}]', ', ', ', ')}], dtype=float)",
    "c": lambda V: f"double v[{len(V)}][{len(V[0])}] = {{{lines(V, '{{{}}}', ', ', ', ')}}};",
    "julia": lambda V: f"{len(V)}×{len(V[0])} Matrix{{Float64}}:\n{lines(V)}",
    "pmatrix": lambda V: r"V = \begin{pmatrix}" + lines(V, r"{} \\", " & ") + r"\end{pmatrix}",
    "node links": node_links,
}
EVERY_SHAPE = SHAPES | MORE_SHAPES
del EVERY_SHAPE["noise"]  # its last digits are dropped, with a note

ASIDE = re.compile(
    r"#[ a-z]+\d*$|^(In |Out)\[\d+\]"  # comments, and the counters of prompts
    r"|(?<=^# A tibble: \d × \d)$"  # the rest of that comment
    r"|^(# name:|>+) V$"  # the name of a variable
    r'|<\?xml.*?>|xmlns\S+|schemaLocation=".*?"'  # versions of formats
    r"|^(who|bidder|ResponseId|Response ID|\"\{).*|(?<=lXX\})who|\\begin\{tabularx\}.*?\{lXX\}",
    re.MULTILINE,
)
"""Comments and titles. Headings are titles too, and so is a table's layout."""
NUMBER = re.compile(r"(?<![\w.])\d+(\.\d+)?")
PLACE = re.compile(r"^|$|(?<=[\])}>])|(?<=\d)(?=[ ,\t])", re.MULTILINE)
ADDITIONS = (" 77", ",77", "\n77\n", " * 77", "77 ", ", 77 77")


@pytest.fixture
def outcome(caplog):
    """The market and all that `show` says of a file; or None if it is refused."""
    caplog.set_level(logging.INFO, "explorer")

    def outcome(content):
        caplog.clear()
        try:
            return read(content), caplog.messages
        except ExplorerError:
            return None

    return outcome


def changes(text, chance, count):
    """The text with one number changed, for each of its numbers; and with one added."""
    aside = {k for found in ASIDE.finditer(text) for k in range(found.start(), found.end() + 1)}
    for number in NUMBER.finditer(text):
        if number.start() not in aside:
            new = Decimal(number[0]) + chance.choice([2, 70, 1000])
            yield number.start(), f"{text[: number.start()]}{new}{text[number.end() :]}"
    places = [x.start() for x in PLACE.finditer(text) if x.start() not in aside]
    for k in chance.choices(places, k=count):
        yield k, text[:k] + chance.choice(ADDITIONS) + text[k:]


def assert_all_is_accounted_for(text, outcome, chance, additions=25):
    before = outcome(text)
    assert before, "the sample must be readable"
    for place, changed in changes(text, chance, additions):
        if outcome(changed) == before:
            assert is_named_as_left_out(text, place, before[1]), changed


def is_named_as_left_out(text, place, notes):
    """Whether a note that was there before names the row or the column of that place."""
    said = "\n".join(notes)
    row = text.count("\n", 0, place) + 1
    before = text[:place].rpartition("\n")[2]
    separator = "\t" if "\t" in text else ","
    column = before.count(separator)
    # What is added at the end of a cell may fall in the next.
    headings = text.partition("\n")[0].split(separator)[column : column + 2]
    names = "|".join(re.escape(repr(heading)) for heading in headings) or "(?!)"
    return bool(
        re.search(rf"row {row}\b.*left out|left out .*({names})|({names}).*left out", said)
        or ("numbers the rows" in said and re.fullmatch(r"[ \d]*", before))
    )


@pytest.mark.parametrize("shape", [x for x in EVERY_SHAPE if x not in ("xlsx", "ods")])
@pytest.mark.parametrize("seed", range(2))
def test_no_number_of_a_text_is_passed_over(shape, seed, outcome):
    chance = random.Random(f"{shape} {seed}")
    n, m, tick = chance.randint(3, 4), chance.randint(2, 4), Decimal(("1", "0.01")[seed])
    V = [[chance.randint(10, 9999) * tick for _ in range(m)] for _ in range(n)]
    assert_all_is_accounted_for(EVERY_SHAPE[shape](V), outcome, chance)


@pytest.mark.parametrize(
    "name", ["r-dimnames.txt", "r-row-names.txt", "exp.gml", "alldefault.graphml", "one-slip.csv"]
)
def test_no_number_of_a_sample_is_passed_over(name, outcome):
    text = (MARKETS / "doubtful" / name).read_text("utf-8")
    assert_all_is_accounted_for(text, outcome, random.Random(name), additions=60)


@pytest.mark.parametrize("shape", ["xlsx", "ods"])
def test_no_cell_of_a_workbook_is_passed_over(shape, outcome):
    write, chance = getattr(test_workbooks, shape), random.Random(shape)
    table = [[*row, "", ""] for row in test_workbooks.TABLE] + [[""] * 6] * 2
    before = outcome(write(table))
    for b, row in enumerate(table):
        for i in range(len(row)):
            changed = [
                *table[:b],
                [*row[:i], chance.randint(100, 999), *row[i + 1 :]],
                *table[b + 1 :],
            ]
            assert outcome(write(changed)) != before, changed
    assert outcome(write(table, [[77]])) != before
    assert outcome(write(table, [[77]], hidden=[1])) != before
