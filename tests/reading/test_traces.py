"""Traces as people type them, and as programs and we ourselves save them."""

import json
from itertools import pairwise
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from explorer import ExplorerError, Market, check_path, read_market, run, save
from tests.support import EXAMPLE, ODD

ROWS = [(0, 0, 0), (33, 0, 0), (33, 0, 20), (45, 12, 32), (79, 46, 66)]
HOUSES = read_market("houses")


def lines(form, first=0, rows=ROWS):
    return "\n".join(form.format(*p, k=k, p=p) for k, p in enumerate(rows, first))


def read(text, market=EXAMPLE, **how):
    Path("trace.txt").write_text(text + "\n", "utf-8")
    return [tuple(row) for row in check_path(market, "trace.txt", **how).trace.rows]


@pytest.mark.parametrize(
    "text",
    [
        lines("{},{},{}"),
        lines("{k},{},{},{}"),
        lines("{k}\t{}\t{}\t{}", 1),
        lines("{k} {} {} {}", 1, ROWS[1:]),
        "1,2,3\n" + lines("{},{},{}"),
        "3,1,2\n" + lines("{2},{0},{1}"),
        "0,1,2\n" + lines("{}.0,{}.0,{}.0"),
        ",0,1,2\n" + lines("{k},{},{},{}"),
        "round,1,2,3\n" + lines("{k},{},{},{}"),
        "p0,p1,p2\n" + lines("{},{},{}"),
        "p3,p1,p2\n" + lines("{2},{0},{1}"),
        "t p1 p2 p3\n" + lines("{k} {} {} {}", 1, ROWS[1:]),
        '"","V1","V2","V3"\n' + lines('"{k}",{},{},{}', 1),
        "Homework 3\n\nRound;A;B;C;raised\n" + lines("{k};{};{};{};A"),
        "Round,Price of item 1,Price of item 2,Price of item 3,Set\n" + lines("{k},{},{},{},3"),
        lines("round {k},{},{},{}"),
        lines("Round {k}: {} {} {}", 1, ROWS[1:]),
        "No.,1,2,3\n" + lines("{k},{},{},{}", 1, ROWS[1:]),
        "step,round,1,2,3\n" + lines("7,{k},{},{},{}", 1, ROWS[1:]),
        "rnd,A,B,C,raised\n" + lines("{k},{},{},{},[1]"),
        "Good 3,Good 1,Good 2\n" + lines("{2},{0},{1}"),
        lines("[1] {} {} {}"),
        "round,1.0,2.0,3.0\n" + lines("{k},{},{},{}"),
        "1,2,3,p1,p2,p3\n" + lines("2,0,3,{},{},{}"),
        lines("p({k}) = {p}"),
        "(p3, p1, p2)\n" + lines("({2}, {0}, {1})"),
        "round\t(p3, p1, p2)\n" + lines("{k}\t({2}, {0}, {1})"),
        "\n".join(f"{k}. {p} -> {q}" for k, (p, q) in enumerate(pairwise(ROWS), 1)),
        "{} -> {} -> {} ->\n{} -> {}".format(*ROWS),
        lines("{p}"),
        lines("p{k} = {p}"),
        lines("Round {k}: {p}", 1, ROWS[1:]),
        " → ".join(map(str, ROWS)),
        f"prices = {ROWS}",
        json.dumps(ROWS),
        json.dumps([{"round": k, "prices": p} for k, p in enumerate(ROWS)]),
    ],
)
def test_a_table_is_read_with_or_without_headings_and_round_numbers(text):
    assert read(text) == ROWS


def test_a_start_that_looks_like_the_items_names_is_told_from_them():
    for text in (
        "1,2,3\n2,2,3",
        "1,2,3\n1,2,3\n2,2,3",
        "1.0,2.0,3.0\n2,2,3",
        "1,2,3\n1.0,2.0,3.0\n2,2,3",
    ):
        assert read(text, start=[1, 2, 3]) == [(1, 2, 3), (2, 2, 3)]


@pytest.mark.parametrize("form", ["{}", "{} price", "{}_price", "Preis {}", "p({}) [k€]"])
def test_columns_go_by_the_names_in_their_headings(form):
    headings = ",".join(map(form.format, ["Cottage", "Villa", "Loft"]))
    assert read(f"{headings}\n120k€,300 k€,200", HOUSES) == [(300, 200, 120)]


@pytest.mark.parametrize(
    ("market", "text", "how", "words"),
    [
        (HOUSES, "pC,pV,pL\n120,300,200", {}, "which item is in which column"),
        (Market([[5], [3]]), "round,price,second bid\n0,0,0\n1,9,3", {}, "2 columns of prices"),
        (Market([[5], [3]]), "price,bidders\n0,2\n1,2", {}, "2 columns of prices"),
        (Market([[3, 3]] * 3), "A,B,total\n0,0,0\n1,1,2", {}, "3 columns of prices"),
        (EXAMPLE, "p0,p1,p2,3\n0,0,0,0", {}, "4 columns of prices"),
        (EXAMPLE, "(0, 0, 0) (1, 0, 0)\n(1, 0, 0) (2, 0, 0)", {}, "several vectors"),
        (Market([[3], [2]]), "1,0\n2,1\n3,2", {"auction": "increments"}, "may be the start"),
    ],
)
def test_a_table_that_can_be_read_in_two_ways_is_refused(market, text, how, words):
    with pytest.raises(ExplorerError, match=words):
        read(text, market, **how)


@pytest.mark.parametrize(
    ("text", "row"),
    [
        (lines("{},{},{}") + "\nthen I raise all again to 80 47 67", 6),
        (lines("{},{},{}") + "\nand then (80; 47; 67)", 6),
        (lines("{},{},{}", rows=ROWS[:-1]) + "\nand so we end at 79 46 66", 5),
        (lines("round {k},{},{},{}") + "\nfinal,79,46,66", 6),
        ("round,1,2,3\n" + lines("{k},{},{},{}") + "\nfinal,79,46,66", 7),
        (lines("{p}") + "\nSo p^min = (79, 46, 66)", 6),
        (lines("{p}") + "\n(79, 46, 66) is p^min", 6),
        (lines("{p} raise a set") + "\n(79, 46, 66) done", 6),
        (lines("{},{},{}") + "\n79,46,66,final", 6),
        (lines("{} {} {}") + "\n79 46 66 is p^min", 6),
        ("1,2,3,note\n" + lines("{},{},{},") + "\n79,46,66,final", 7),
        (lines("{p}", rows=ROWS[:3]) + "\nall (45, 12, 32)\nall (79, 46, 66)", 5),
        (lines("{k},{},{},{}") + "\nAll,190,58,118", 6),
        ("(0, 0, 0) is the start\n" + lines("{p}"), 1),
        ("(79, 46, 66) is the goal\n" + lines("{p}"), 1),
        ("Path to (79, 46, 66)\n" + lines("{p}"), 1),
        ("Path from (0, 0, 0)\n" + lines("Round {k}: {p}"), 1),
    ],
)
def test_a_line_that_may_be_a_round_or_a_remark_gives_no_verdict(text, row):
    with pytest.raises(ExplorerError, match=f"row {row} .*a round or a remark"):
        read(text)


def test_words_beside_the_rounds_that_raise_no_doubt_change_nothing():
    assert read(lines("{},{},{}") + "\nI used Algorithm 3 on page 12") == ROWS
    named = f"start: {ROWS[0]}\n{lines('Round {k}: {p}', 1, ROWS[1:-1])}\nend: {ROWS[-1]}"
    assert read(named) == ROWS
    assert read(lines("Round {k}: {p}", rows=[*ROWS, ROWS[-1]])) == [*ROWS, ROWS[-1]]
    assert read(lines("{p}") + " is p^min") == ROWS
    counted = "round,1,2,3,move\n" + lines("{k},{},{},{},raise") + "\n5,79,46,66,wait"
    assert read(counted) == [*ROWS, ROWS[-1]]


@pytest.mark.parametrize("kind", ["csv", "md", "tex"])
def test_our_table_of_a_trace_that_repeats_a_row_is_read_back(kind):
    rows = [state.prices for state, _ in run(HOUSES).path]
    for repeated, bad_round in (([rows[0], *rows], 1), ([*rows, rows[-1]], len(rows))):
        save(check_path(HOUSES, repeated), f"marked.{kind}")
        assert check_path(HOUSES, f"marked.{kind}").round == bad_round


@pytest.mark.parametrize(
    ("text", "how", "place"),
    [
        ("round,1,2,3\n" + lines("{k},{},{},{}") + "\nTotal,191,60,121", {}, "row 7"),
        (lines("{k},{},{},{}") + "\nSum,190,58,118\nMean,38,11.6,23.6", {}, "row 6"),
        (lines("{p}") + "\nTotal: (190, 58, 118)", {}, "row 6"),
        (
            "round,0,1,2,3,4,Total\n1,0,33,33,45,79,190\n2,0,0,0,12,46,58\n3,0,0,20,32,66,118",
            {"transpose": True},
            "column 7",
        ),
    ],
)
def test_a_total_is_no_round(text, how, place, caplog):
    assert read(text, **how) == ROWS
    assert place in caplog.text


def test_rounds_may_run_across_and_one_price_may_stand_in_brackets():
    across = "\n".join(" ".join(map(str, prices)) for prices in zip(*ROWS, strict=True))
    assert read(across, transpose=True) == ROWS
    for text in ("(0)\n(3)", "Round 0: (0)\nRound 1: (3)", "[1] 0\n[1] 3"):
        assert read(text, Market([[5], [3]])) == [(0,), (3,)]


def test_amounts_are_read_as_those_of_a_market_are():
    tenths = Market([[0.5, 0], [0.3, 0]])
    for text in ("0;0\n0,3;0", "0.0,0.0\n0.30000000000000004,0.0", "$0.00,$0.00\n$0.30,$0.00"):
        Path("trace.csv").write_text(text)
        assert check_path(tenths, "trace.csv").status == "verified"
    assert read("loft (k€),villa (k€),cottage (k€)\n200,300,120", HOUSES) == [(300, 200, 120)]


def test_workbooks_arrays_and_states_are_traces():
    book = openpyxl.Workbook()
    book.create_sheet("vectors")
    for k, p in enumerate(ROWS):
        book["Sheet"].append([k, *p])
        book["vectors"].append([f"p = {p}"])
    book.save("trace.xlsx")
    states = [state for state, _ in run(EXAMPLE).path]
    for trace, how in [("trace.xlsx", {"sheet": x}) for x in book.sheetnames] + [
        (np.array(ROWS, float), {}),
        (states, {}),
    ]:
        assert check_path(EXAMPLE, trace, **how).status == "verified"


@pytest.mark.parametrize("kind", ["csv", "md", "tex", "json"])
@pytest.mark.parametrize(
    ("market", "how"),
    [
        (EXAMPLE, {}),
        (ODD, {"auction": "descending"}),
        (HOUSES, {}),
        (read_market("courses"), {}),
        (Market([[3], [2]]), {"step": "unit"}),
        (Market([[0.5, -1], [0.3, 0]], reserve=-0.4, items=["round", "set"]), {}),
        (Market([[1, 0]]), {}),
        (EXAMPLE, {"auction": "increments", "increment": 20}),
    ],
)
def test_every_path_that_we_save_is_read_back(market, how, kind, caplog):
    result = run(market, **how)
    save(result, f"path.{kind}")
    audit = check_path(market, f"path.{kind}", **how)
    assert audit.status == "verified" and "left out" not in caplog.text
    assert [x.prices for x, _ in audit.path] == [x.prices for x, _ in result.path]


def test_a_saved_path_with_other_prices_is_audited_and_not_called_damaged():
    save(run(EXAMPLE), "path.json")
    saved = json.loads(Path("path.json").read_text())
    saved["rounds"][2]["prices"][1] -= 1
    Path("path.json").write_text(json.dumps(saved))
    assert check_path(EXAMPLE, "path.json").round == 2
    with pytest.raises(ExplorerError, match="of another market"):
        check_path(HOUSES, "path.json")


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "holds no values"),
        ("p1,p2,p3", "no prices"),
        ("0,0\n1,0", "2 columns of prices, but the market has 3 items"),
        ("0,0,0,0\n0,0,0,1", "4 columns of prices"),
        ("round,a,b\n0,0,0\n1,0,1", "2 columns of prices"),
        ("0,0,0\n1,,0", "row 2, column 2: a price is missing"),
        ("0,0,0\n1,0\n2,0,0", "row 2, column 3: a price is missing"),
        ("0,0,0\n1,x,0\n2,0,0", "row 2, column 2: 'x' is not a price"),
        ("0,0,0\n1,-inf,0", "'-inf' is not a price"),
        ("(0, 0, 0)\n(1, 0)", "row 2: .* has no vector of 3 prices"),
        ("p2,p1,other\n0,0,0", "which item is in which column"),
        ("format = 1\nvalues = [[1, 2, 3]]", "holds a market"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(text, words):
    with pytest.raises(ExplorerError, match=f"trace.txt: .*{words}"):
        read(text)
