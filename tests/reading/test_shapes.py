"""Random markets, written in every shape that is read, come back as they were."""

import json
import re
from decimal import Decimal

import networkx as nx
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from explorer import ExplorerError
from tests.reading.support import doubt, read
from tests.reading.test_workbooks import ods, xlsx

WHO, WHAT = ["Ada", "Ben", "Cy", "Dee", "Eli", "Flo"], ["Attic", "Box", "Cellar", "Den", "East"]


def lines(table, form="{}", between=" ", end="\n"):
    return end.join(form.format(between.join(map(str, row)), k=k) for k, row in enumerate(table, 1))


def named(V, corner="who"):
    return [[corner, *WHAT[: len(V[0])]], *([who, *row] for who, row in zip(WHO, V, strict=False))]


def triples(V, first=1, shift=0):
    return [(b + first, i + first + shift, x) for b, row in enumerate(V) for i, x in enumerate(row)]


def frame(V):
    return pd.DataFrame(V, WHO[: len(V)], WHAT[: len(V[0])]).map(float)


def graph(V):
    found = nx.Graph()
    found.add_nodes_from(WHO[: len(V)], bipartite=0)
    found.add_nodes_from(WHAT[: len(V[0])], bipartite=1)
    found.add_weighted_edges_from((WHO[b], WHAT[i], float(x)) for b, i, x in triples(V, 0))
    return found


def form(V):
    head, *body = named(V, "Name")
    rows = [
        ["3/2/2026 14:00", row[1], row[0], f"{row[0]}@example.org", *row[2:], ""] for row in body
    ]
    return lines(
        [["Timestamp", head[1], "Name", "Email", *head[2:], "Comments"], *rows], between=","
    )


def survey(V):
    head = [["ResponseId", "Response ID", '"{""ImportId"":""id""}"']]
    head += [[f"Q1_{k}", f"Bid - {WHAT[k]}", '"{""ImportId"":""q""}"'] for k in range(len(V[0]))]
    return lines([*zip(*head, strict=True), *named(V)[1:]], between=",")


def with_totals(V):
    wide = [[*row, sum(row)] for row in V]
    head, *body = named(wide)
    return [[*head[: len(V[0]) + 1], "Total"], *body, ["Total", *map(sum, zip(*wide, strict=True))]]


def size(V):
    return f"{len(V)} {len(V[0])}"


def in_blocks(V):
    left, right = lines([row[:1] for row in V]), lines([row[1:] for row in V])
    return f">> V\n\nV =\n\n  Column 1\n\n{left}\n\n  Columns 2 through {len(V[0])}\n\n{right}\n"


SHAPES = {
    "counted triples": lambda V: f"{size(V)} {len(triples(V))}\n{lines(triples(V)[::-1])}",
    "coordinates": lambda V: (
        "%%MatrixMarket matrix coordinate real general\n"
        f"{size(V)} {len(triples(V))}\n{lines(triples(V))}"
    ),
    "array": lambda V: (
        f"%%MatrixMarket matrix array real general\n{size(V)}\n"
        + lines(zip(*V, strict=True), between="\n")
    ),
    "dimacs": lambda V: (
        f"p asn {len(V) + len(V[0])} {len(triples(V))}\n"
        + lines([[] for _ in V], "n {k}")
        + f"\n{lines(triples(V, shift=len(V)), 'a {}')}\n"
    ),
    "wrapped": lambda V: f"{size(V)}\n" + lines([[lines([row[:1], row[1:]])] for row in V]),
    "octave": lambda V: (
        f"# name: V\n# type: matrix\n# rows: {len(V)}\n# columns: {len(V[0])}\n" + lines(V)
    ),
    "form": form,
    "survey": survey,
    "long": lambda V: (
        "day,bidder,item,value,note\n"
        + lines([("Mon", WHO[b], WHAT[i], x, "") for b, i, x in triples(V, 0)], between=",")
    ),
    "totals": lambda V: lines(with_totals(V), between="\t"),
    "comments": lambda V: "#bids by bidder\n" + lines(V, "{}  # bidder {k}"),
    "python": lambda V: ">>> V = [" + lines(V, "[{}]", ", ", ",\n... ") + "]",
    "ipython": lambda V: "In [1]: V\nOut[1]:\narray([" + lines(V, "[{}]", ", ", ",\n  ") + "])",
    "matlab": in_blocks,
    "r": lambda V: (
        f"> V\n  {' '.join(f'[,{i + 1}]' for i in range(len(V[0])))}\n" + lines(V, "[{k},] {}")
    ),
    "r code": lambda V: (
        f"V <- matrix(c({lines(zip(*V, strict=True), '{}', ', ', ', ')}), {len(V)})"
    ),
    "tibble": lambda V: (
        f"# A tibble: {len(V)} × {len(V[0]) + 1}\n"
        f"  {lines(named(V)[:1])}\n  <chr>{' <dbl>' * len(V[0])}\n" + lines(named(V)[1:], "{k} {}")
    ),
    "stata": lambda V: (
        f"  +----+\n  | {lines(named(V)[:1])} |\n  |----|\n"
        + lines(named(V)[1:], "  {k}. | {} |", "   ")
    ),
    "braces": lambda V: "vector<vector<double>> v = {" + lines(V, "{{{}}}", ", ", ",\n") + "};",
    "tabularx": lambda V: (
        r"\begin{tabularx}{\textwidth}{lXX}" + lines(named(V), r"{} \\", " & ") + r"\end{tabularx}"
    ),
    "bordermatrix": lambda V: r"\bordermatrix{" + lines(named(V, ""), r"{} \cr", " & ") + "}",
    "dict of dicts": lambda V: json.dumps(frame(V).to_dict("index")),
    "to_json": lambda V: frame(V).to_json(orient="index"),
    "gml": lambda V: "\n".join(nx.generate_gml(graph(V))),
    "graphml": lambda V: "\n".join(nx.generate_graphml(graph(V))),
    "xlsx": lambda V: xlsx(with_totals(V)),
    "ods": lambda V: ods(named(V)),
    "noise": lambda V: lines(named([[float(x) * 1.1 / 1.1 + 0.1 - 0.1 for x in row] for row in V])),
}


DOUBTS = {
    "counted triples": "--size-line",
    "comments": "say which with|rankings",
    "matlab": "say which with|rankings",
    "form": "--keep Attic|rankings",
    "tibble": "rounds its numbers|rankings",
}


@st.composite
def tables(draw):
    chance, top = draw(st.randoms(use_true_random=True)), draw(st.sampled_from([9, 99, 10**5]))
    n, m, tick = (
        draw(st.integers(2, 6)),
        draw(st.integers(2, 5)),
        draw(st.sampled_from([1, "0.01"])),
    )
    return [[chance.randint(0, top) * Decimal(tick) for _ in range(m)] for _ in range(n)]


@pytest.mark.parametrize("shape", SHAPES)
@given(tables())
@example(V=[[1, 2, 8, 9], [2, 3, 2, 7]])
@example(V=[[1, 1, 0], [2, 1, 2]])
@settings(max_examples=25)
def test_a_market_comes_back_from_any_shape(shape, V):
    """Bare numbers can be in doubt. Then a flag must be named, and must settle it."""
    content, expected = SHAPES[shape](V), tuple(map(tuple, V))
    try:
        assert read(content).values == expected
    except ExplorerError as error:
        assert re.search(DOUBTS.get(shape, "rankings"), str(error))
        if shape != "tibble":
            doubt(content, meant=expected, as_values="rankings" not in str(error))


def test_rows_that_wrap_under_a_square_size_are_not_taken_for_blocks_of_columns():
    assert read("3\n0\n1 0\n1\n1 2\n2\n1 5\n").values == ((0, 1, 0), (1, 1, 2), (2, 1, 5))
