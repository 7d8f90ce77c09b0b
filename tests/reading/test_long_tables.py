"""Tables with a row for each pair of a bidder and an item."""

import json
import random

import pytest

from explorer import read_market
from tests.reading.support import (
    BIDDERS,
    ITEMS,
    SPARSE,
    TRIPLES,
    VALUES,
    advice,
    note_or_refusal,
    read,
    refusal,
    rows,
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
        ",,0\n" + triples("{3},{4},{2}"),
        ",,0\n" + triples("{5},{6},{2}"),
        triples("{3},,{4},{2}"),
        "bidder,item,value\n" + triples("{3},{4},{2}") + "\nTotal,,297",
        "day,bidder,item,value\n,,,EUR\n" + triples("Mon,{3},{4},{2}") + "\nTotal,,,297",
        "4 3 9\n" + triples("{5} {6} {2}"),
        "4 3 9\n" + "\n".join(f"{b} {i + 4} {x}" for b, i, x in TRIPLES),
        "<Compressed Sparse Row sparse matrix>\n  Coords\tValues\n" + triples("  ({5}, {6})\t{2}"),
        "4,3\n" + triples("{0},{1},{2}"),
        "# sparse\n4 3 9\n" + "\n".join(reversed(triples("{0} {1} {2}").split("\n"))),
    ],
)
def test_a_long_table_is_read_whatever_else_it_holds(text):
    market = read(text)
    order = [market.items.index(x) for x in ITEMS] if "Attic" in market.items else range(3)
    assert tuple(tuple(row[i] for i in order) for row in market.values) == SPARSE


def test_a_long_table_says_what_it_had_to_guess(caplog):
    text = "tenant,dorm,0\n" + triples("{3},{4},{2}")
    assert len(read(text).bidders) == 5 and "no other row has 'tenant', 'dorm'" in caplog.text
    assert read(text, header=True).bidders == BIDDERS
    text = "Name,Team,Bid\nAda,Red,24\nBen,Blue,5\nCy,Red,7\n"
    assert read(text).items == ("Red", "Blue")
    assert read(text, **advice(caplog.text, "columns")).values == ((24,), (5,), (7,))
    caplog.clear()
    assert read("Student,House,5\nStudent,Flat,7\n").values == ((5, 7),) and not caplog.text


@pytest.mark.parametrize("twin", ["CAFÉ 1", "Café\u200b 1", "Café 1.", "Café1", "\uff23afé_1"])
def test_a_name_that_is_spelt_in_two_ways_is_pointed_out(twin, caplog):
    text = f"bidder,item,value\nAda,Café 1,39\nAda,Loft,26\nBen,{twin},27\nBen,Loft,13\n"
    assert read(text).values == ((39, 26, None), (None, 13, 27))
    assert "are read as two items" in caplog.text
    read_market({"Café 1": {"Attic": 39}, twin: {"Loft": 26}})
    assert "are read as two bidders" in caplog.text
    caplog.clear()
    read(f"{text}Ada,{twin},5\n")  # Ada tells them apart
    assert not caplog.text


def test_a_matrix_of_three_columns_whose_corner_is_item_is_no_long_table():
    assert read("item,Ada,Ben\nAttic,39,27\nFront,26,13\n", transpose=True).values[0] == (39, 26)


def test_a_long_table_may_have_a_column_of_reservation_prices():
    assert read("bidder,item,value,reserve\na,x,3,1\nb,x,4,\nb,y,4,2\n").reserve == (1, 2)


@pytest.mark.parametrize(
    "form", ["{1} {0} {2}", "{5},{6},{2}", "10{0} 20{1} {2}", "{0}\t1{1}\t{2}.5", "({0}, {1}, {2})"]
)
def test_bare_triples_are_never_read_as_three_items_in_silence(form, caplog):
    lines = triples(form).split("\n")
    text = "\n".join(lines[1::2] + lines[::2])
    text = f"[{text.replace(chr(10), ', ')}]" if "(" in form else text
    meant = read(text, layout="long").values
    assert sum(x is not None for row in meant for x in row) == 9
    assert "--layout long" in note_or_refusal(text, caplog, meant)


def test_even_a_few_small_triples_are_doubted(caplog):
    text = "2 1 5\n1 2 3\n1 1 7\n"
    assert read(text).values[0] == (2, 1, 5)
    assert "--layout long" in caplog.text
    assert read(text, layout="long").values == ((5, None), (7, 3))


def test_a_long_table_with_unknown_headings_and_more_numbers_names_its_columns():
    text = "Tenant,Flat,Offer,Round\n" + triples("{3},{4},{2},1")
    message = refusal(text, meant=IN_FILE_ORDER)
    assert read(text, **advice(message, "columns")).items == ("Attic", "Front", "Garden")


@pytest.mark.parametrize(
    ("header", "form"),
    [
        ("Customer,Room,Offer,Budget", "1{0},{4},{2},{0}00"),
        ("Customer,Budget,Room,Offer", "1{0},{0}00,{4},{2}"),
        ("Room,Customer,Offer,Budget", "{4},1{0},{2},{0}00"),
        ("Kunde,Zimmer,Gebot,Budget", "{0}0{0},{4},{2},{0}00"),
        ("Kunde,Zimmer,Miete,Gebot", "{0}0{0},{4},{1}00,{2}"),
        (" ,Keyword,Bid Value,Budget", "{5},{4},{2},"),
        ("Mieter,Zimmer,Gebot,Ort", "1{0},{4},{2},Ulm"),
        ("", "1{0},{4},{2},{0}00"),
        ("Customer,Room,Offer,Budget", "1{0},10{1},{2},{0}00"),
        ("Kunde,Zimmer,Gebot,Budget", "1{0},10{1},{2},{0}00"),
        ("Mieter,Zimmer,Gebot,Budget", "{3},10{1},{2},{0}00"),
        ("Advertiser,Keyword,CPC,Budget", "{3},{1},{2},{0}00"),
        ("Customer,Room,Offer,Budget,quantity", "1{0},{4},{2},{0}00,2"),
    ],
)
def test_a_long_table_with_a_budget_is_not_taken_for_a_matrix(header, form, caplog):
    text = f"{header}\n{triples(form)}"
    meant = IN_FILE_ORDER if "{4}" in form else SPARSE
    assert "of a long table" in note_or_refusal(text, caplog, meant)


def test_names_that_recur_beside_numbers_may_be_a_long_table():
    assert "--layout long" in refusal(
        "who,Keyword,CPC\na,1,6\na,2,3\nb,1,5\nb,2,4\n", meant=((6, 3), (5, 4))
    )


def test_a_short_long_table_without_a_header_gets_a_note(caplog):
    text = "11,Loft,620,700\n11,Cellar,410,700\n12,Loft,580,650\n13,Cellar,430,600\n"
    note_or_refusal(text, caplog, ((620, 410), (580, None), (None, 430)))


@pytest.mark.parametrize(
    ("header", "form", "width"),
    [
        ("Group,Name,Attic", "x<a>,<who>,<a>", 1),
        ("Group,Name,Attic,Garden,Front", "7,<who>,<a>,<b>,<c>", 3),
    ],
)
def test_a_group_beside_the_names_is_no_bidder_and_no_item(header, form, width, caplog):
    text = f"{header}\n{rows(form)}".replace("x39", "x27").replace("x15", "x31")
    note_or_refusal(text, caplog, tuple(row[:width] for row in VALUES))


@pytest.mark.parametrize("more", ["", ",quantity"])
def test_a_surname_and_a_given_name_make_one_name(more):
    names = ["Arden,Mia", "Boyle,Tom", "Arden,Leo", "Cole,Mia"]
    text = f"Surname,Given name,Bid{more}\n" + "".join(f"{x},9{more and ',2'}\n" for x in names)
    assert read(text).bidders == ("Mia Arden", "Tom Boyle", "Leo Arden", "Mia Cole")


def test_answers_in_words_beside_a_year_are_no_long_table(caplog):
    assert read("Name,Year,Mon,Tue\nAl,2,Yes,No\nBo,3,No,Yes\nCy,1,Yes,Yes\n").items == ("Year",)
    assert "the answers under 'Mon', 'Tue' are words" in caplog.text


def test_values_that_recur_are_seldom_taken_for_the_labels_of_a_long_table(caplog):
    chance = random.Random(0)
    for _ in range(200):
        lines = (
            f"{chance.choices(range(0, 50, 10), k=4)}"[1:-1] for _ in range(chance.randint(4, 8))
        )
        read("A,B,C,D\n" + "\n".join(lines), range="A:D")
    assert caplog.text.count("of a long table") <= 4


COMPOSED, DECOMPOSED = "Café", "Cafe\u0301"


@pytest.mark.parametrize(
    "text",
    [
        f"bidder,item,value\nAda,{COMPOSED},9\nBen,{DECOMPOSED},7\n",
        json.dumps({"Ada": {COMPOSED: 9}, "Ben": {DECOMPOSED: 7}}),
        json.dumps([["Ada", COMPOSED, 9], ["Ben", DECOMPOSED, 7]]),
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
    assert "is repeated" in refusal(f"who,{COMPOSED},{DECOMPOSED}\nAda,9,4\n", meant=((9, 4),))


@pytest.mark.parametrize("size", ["4 3 7", "4 3 12", "4 3 13", "3 3 9", "4 2 9", "4 3 2"])
@pytest.mark.parametrize("form", ["{0} {1} {2}", "{5},{6},{2}"])
def test_a_size_line_that_is_wrong_does_not_become_data(size, form, caplog):
    text = f"{size.replace(' ', form[3])}\n{triples(form)}"
    assert "--range A2:C10 --layout long" in refusal(text, meant=SPARSE)
    assert "is read as data" in note_or_refusal(text, caplog, SPARSE, layout="long")


def test_triples_under_too_few_bidders_are_read_without_that_line():
    assert "line 1" in refusal("3 3\n" + triples("{0} {1} {2}"), meant=SPARSE)


def test_pairs_that_run_either_way_round_are_noted(caplog):
    read("Ada Attic 39\nAda Garden 14\nAttic Ben 27\n")
    assert "('Attic') are read as both bidder and item" in caplog.text
    caplog.clear()
    assert read(",Ada,Ben\nAda,-inf,5\nBen,7,-inf\n").values == ((None, 5), (7, None))
    assert not caplog.messages
