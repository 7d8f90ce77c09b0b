"""Tables with a row for each pair of a bidder and an item."""

import pytest

from explorer import ExplorerError, read_market
from tests.reading.support import BIDDERS, ITEMS, SPARSE, TRIPLES, advice, read, refusal, triples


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


@pytest.mark.parametrize("twin", ["CAFÉ 1", "Cafe\u0301 1", "Café 1.", "Café1", "\uff23afé_1"])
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
    try:
        read(text)
    except ExplorerError as error:
        caplog.handler.stream.write(str(error))
    assert "--layout long" in caplog.text
    assert sum(x is not None for row in read(text, layout="long").values for x in row) == 9


def test_even_a_few_small_triples_are_doubted(caplog):
    text = "2 1 5\n1 2 3\n1 1 7\n"
    assert read(text).values[0] == (2, 1, 5)
    assert "--layout long" in caplog.text
    assert read(text, layout="long").values == ((5, None), (7, 3))


def test_a_long_table_with_unknown_headings_and_more_numbers_names_its_columns():
    text = "Tenant,Flat,Offer,Round\n" + triples("{3},{4},{2},1")
    market = read(text, **advice(refusal(text), "columns"))
    assert market.items == ("Attic", "Front", "Garden")
    assert market.values == tuple((a, c, b) for a, b, c in SPARSE)


def test_pairs_that_run_either_way_round_are_noted(caplog):
    read("Ada Attic 39\nAda Garden 14\nAttic Ben 27\n")
    assert "('Attic') are read as both bidder and item" in caplog.text
    caplog.clear()
    assert read(",Ada,Ben\nAda,-inf,5\nBen,7,-inf\n").values == ((None, 5), (7, None))
    assert not caplog.messages
