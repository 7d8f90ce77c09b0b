"""Tables with a row for each pair of a bidder and an item."""

import json
import re

import pytest

from explorer import ExplorerError
from tests.reading.support import (
    ITEMS,
    SPARSE,
    TRIPLES,
    doubt,
    read,
    refusal,
    triples,
)
from tests.reading.test_workbooks import xlsx

IN_FILE_ORDER = tuple((a, c, b) for a, b, c in SPARSE)
"""Items with names come in the order in which a long table first has them."""


@pytest.mark.parametrize(
    "text",
    [
        "Timestamp,Bidder,Item,Value,Comment\n" + triples("2026-03-01,{3},{4},{2},fine"),
        "bidder_id,bidder_name,item_id,item_name,round,bid\n" + triples("{0},{3},{1},{4},1,{2}"),
        "when,Mieter,Zimmer,Ort,Gebot\n" + triples("1.3.2026,{3},{4},Ulm,{2}"),
        "worker,task,score,day\n" + triples("{0},{1},{2},7"),
        "source,target,weight\n" + triples("{3},{1},{2}"),
        "i,j,v\n" + triples("{0},{1},{2}"),
        "bidder,item,0\n" + triples("{3},{4},{2}"),
        "name,room,2026\n" + triples("{3},{4},{2}"),
        "level_0,level_1,0\n" + triples("{3},{4},{2}"),
        "tenant,dorm,0\n" + triples("{3},{4},{2}"),
        "Tenant,Flat,Offer,Round\n" + triples("{3},{4},{2},1"),
        "Room,Customer,Offer,Budget\n" + triples("{4},1{0},{2},{0}00"),
        "Customer,Room,Offer,Budget\n" + triples("1{0},10{1},{2},{0}00"),
        "First name,Last name,Item,Bid\n" + triples("Mia,{3},{4},{2}"),
        ",,0\n" + triples("{3},{4},{2}"),
        ",,0\n" + triples("{5},{6},{2}"),
        triples("{3},,{4},{2}"),
        "bidder,item,value\n" + triples("{3},{4},{2}") + "\nTotal,,297",
        "day,bidder,item,value\n,,,EUR\n" + triples("Mon,{3},{4},{2}") + "\nTotal,,,297",
        "4 3 9\n" + triples("{5} {6} {2}"),
        "4 3 9\n" + "\n".join(f"{b} {i + 4} {x}" for b, i, x in TRIPLES),
        "4,3\n" + triples("{0},{1},{2}"),
        "# sparse\n4 3 9\n" + "\n".join(reversed(triples("{0} {1} {2}").split("\n"))),
    ],
)
def test_a_long_table_is_read_whatever_else_it_holds(text):
    market = read(text)
    order = [market.items.index(x) for x in ITEMS] if "Attic" in market.items else range(3)
    assert tuple(tuple(row[i] for i in order) for row in market.values) == SPARSE


@pytest.mark.parametrize(
    "twin", ["CAFÉ 1", "Café\u200b 1", "Café1", "\uff23afé  1", "cafe\u0301 1"]
)
def test_names_that_differ_only_in_case_spaces_or_form_are_one(twin, caplog):
    text = f"bidder,item,value\nAda,Café 1,39\nada,Loft,26\nBen,{twin},27\nBen,LOFT,13\n"
    nested = {"Ada": {"Café 1": 39, "Loft": 26}, "Ben": {twin: 27, "loft": 13}}
    for market in (read(text), read(json.dumps(nested))):
        assert (market.values, market.items) == (((39, 26), (27, 13)), ("Café 1", "Loft"))
    assert "is repeated" in refusal(f"{text}Ada,{twin},5\n") and not caplog.messages
    assert "is repeated" in refusal(f"who,Café 1,{twin}\nAda,9,4\n")


def test_a_column_of_words_beside_names_that_do_not_recur_is_a_doubt():
    text = "Name,Team,Bid\nAda,Red,24\nBen,Blue,5\nCy,Red,7\n"
    assert "--columns" in doubt(text, meant=((24, None), (None, 5), (7, None)))
    assert read(text, columns="Name,Bid").values == ((24,), (5,), (7,))


def test_a_matrix_of_three_columns_whose_corner_is_item_is_no_long_table():
    assert read("item,Ada,Ben\nAttic,39,27\nFront,26,13\n", transpose=True).values[0] == (39, 26)


def test_a_long_table_may_have_a_column_of_reservation_prices():
    assert read("bidder,item,value,reserve\na,x,3,1\nb,x,4,\nb,y,4,2\n").reserve == (1, 2)


@pytest.mark.parametrize(
    "form", ["{1} {0} {2}", "{5},{6},{2}", "10{0} 20{1} {2}", "{0}\t1{1}\t{2}.5", "({0}, {1}, {2})"]
)
def test_bare_triples_are_a_doubt(form):
    lines = triples(form).split("\n")
    text = "\n".join(lines[1::2] + lines[::2])
    text = f"[{text.replace(chr(10), ', ')}]" if "(" in form else text
    meant = read(text, layout="long").values
    assert sum(x is not None for row in meant for x in row) == 9
    assert "--layout long" in doubt(text, meant=meant)


@pytest.mark.parametrize(
    ("header", "form", "columns"),
    [
        (" ,Keyword,Bid Value,Budget", "{5},{4},{2},", "A:C"),
        ("", "1{0},{4},{2},{0}00", "A:C"),
        ("Wer,Was,Wieviel,Ort", "1{0},10{1},{2},7", "A:C"),
        ("Wer,Was,Wieviel,Rest", "{3},{4},{2},{0}00", "A:C"),
        ("Name,Room,Mon,Tue", "{3},{4},{2},{0}00", "Name,Room,Mon"),
    ],
)
def test_a_long_table_with_further_numbers_is_never_a_matrix(header, form, columns):
    text, meant = f"{header}\n{triples(form)}", IN_FILE_ORDER if "{4}" in form else SPARSE
    try:
        assert read(text).values == meant
    except ExplorerError as error:
        assert re.search("--columns|--layout long", str(error))
    assert read(text, columns=columns, layout="long").values == meant


@pytest.mark.parametrize(
    ("heading", "flag"),
    [
        ("Units", "--quantity"),
        ("Asking price", "--reserve"),
        ("Offer", "--leave-out"),
    ],
)
def test_a_further_column_that_may_bear_on_the_prices_is_a_doubt(heading, flag):
    text = f"bidder,item,value,{heading}\n" + triples("{3},{4},{2},2")
    assert flag in doubt(text, meant=IN_FILE_ORDER)


@pytest.mark.parametrize("more", ["", ",quantity"])
def test_a_surname_and_a_given_name_make_one_name(more):
    names = ["Arden,Mia", "Boyle,Tom", "Arden,Leo", "Cole,Mia"]
    text = f"Surname,Given name,Bid{more}\n" + "".join(f"{x},9{more and ',2'}\n" for x in names)
    assert read(text).bidders == ("Mia Arden", "Tom Boyle", "Leo Arden", "Mia Cole")


COMPOSED, DECOMPOSED = "Café", "Cafe\u0301"


@pytest.mark.parametrize(
    "text",
    [
        f"bidder,item,value\nAda,{COMPOSED},9\nBen,{DECOMPOSED},7\n",
        json.dumps({"Ada": {COMPOSED: 9}, "Ben": {DECOMPOSED: 7}}),
        json.dumps([["who", "item", "bid"], ["Ada", COMPOSED, 9], ["Ben", DECOMPOSED, 7]]),
        f"Ada {COMPOSED} {{'weight': 9}}\nBen {DECOMPOSED} {{'weight': 7}}\n",
        xlsx([["bidder", "item", "value"], ["Ada", COMPOSED, 9], ["Ben", DECOMPOSED, 7]]),
    ],
    ids=["csv", "dict", "rows", "graph", "xlsx"],
)
def test_a_name_in_two_unicode_forms_is_one_name(text):
    market = read(text)
    assert (market.values, market.items) == (((9,), (7,)), (COMPOSED,))


def test_a_name_keeps_its_first_unicode_form_and_answers_to_both():
    bids = read(f"bidder,quantity,A\n{DECOMPOSED},2,9\n{COMPOSED},1,7\n")
    assert bids.owners == (DECOMPOSED, DECOMPOSED)
    assert read(f"who,{DECOMPOSED},B\nAda,9,4\n", columns=COMPOSED).items == (DECOMPOSED,)
    assert "is repeated" in refusal(f"who,{COMPOSED},{DECOMPOSED}\nAda,9,4\n")


@pytest.mark.parametrize("size", ["4 3 7", "4 3 12", "3 3 9", "4 2 9"])
@pytest.mark.parametrize("form", ["{0} {1} {2}", "{5},{6},{2}"])
def test_a_size_line_that_is_wrong_does_not_become_data(size, form):
    text = f"{size.replace(' ', form[3])}\n{triples(form)}"
    assert "--range" in refusal(text) and "--range" in refusal(text, layout="long")
    assert read(text, range="2:10", layout="long").values == SPARSE


def test_pairs_that_run_either_way_round_are_refused():
    text = "Ada Attic 39\nAda Garden 14\nAttic Ben 27\nGarden Ben 38\n"
    assert "is both a bidder and an item" in refusal(text)
    assert read(",Ada,Ben\nAda,-inf,5\nBen,7,-inf\n").values == ((None, 5), (7, None))
