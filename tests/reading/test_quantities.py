"""The ways in for supplies, quantities and bundles."""

import json
import re

import pytest

from explorer import Market, read_market
from tests.reading.support import doubt, read, refusal

BIDS = Market(
    [[9, 4], [7, 0], [8, 6]],
    bidders=["North", "North", "East"],
    items=["Gold", "Silver"],
    quantity=[5, 2, 6],
    supply=[4, 15],
)
ROWS = "North,5,9,4\nNorth,2,7,0\nEast,6,8,6\n"
TABLE = f"bidder,quantity,Gold,Silver\n{ROWS}supply,,4,15\n"
KEYS = {
    "bidders": ["North", "North", "East"],
    "items": ["Gold", "Silver"],
    "values": [[9, 4], [7, 0], [8, 6]],
    "quantity": [5, 2, 6],
    "supply": [4, 15],
}


@pytest.mark.parametrize(
    ("content", "options"),
    [
        (TABLE, {}),
        (TABLE.replace(",,", ","), {}),
        (TABLE.replace(",,", ",").replace(",", "  "), {}),
        (TABLE.replace(",", ";").replace("quantity", "Qty").replace("supply", "Supply:"), {}),
        (f"bidder,quantity,Gold,Silver\nsupply,19,4,15\n{ROWS}", {}),
        ("name,Gold,Silver,quantity\nNorth,9,4,5\nNorth,7,0,2\nEast,8,6,6\nsupply,4,15,\n", {}),
        ("name,Gold,Silver,quantity\nNorth,9,4,5\nNorth,7,0,2\nEast,8,6,6\nsupply,4,15\n", {}),
        ("quantity,name,Gold,Silver\n5,North,9,4\n2,North,7,0\n6,East,8,6\n,supply,4,15\n", {}),
        (
            ",North,North,East,supply\nquantity,5,2,6,\nGold,9,7,8,4\nSilver,4,0,6,15\n",
            {"transpose": True},
        ),
        (TABLE.replace("quantity", "want"), {"quantity": "Want"}),
        (TABLE.replace("quantity", "want"), {"quantity": "B"}),
        (TABLE.replace("quantity", "want"), {"quantity": "want", "columns": "Gold,Silver"}),
        (TABLE, {"columns": "A:D"}),
        (TABLE.replace("supply", "in store"), {"supply": "in store"}),
        (f"bidder,quantity,Gold,Silver\n{ROWS}", {"supply": "4,15"}),
        (
            "bidder,Gold,Silver\nNorth,9,4\nNorth,7,0\nEast,8,6\n",
            {"supply": [4, 15], "quantity": "5,2,6"},
        ),
        (f"supply,,4,15\nbidder,quantity,Gold,Silver\n{ROWS}", {}),
        (TABLE.replace("supply,,", "supply,nan,"), {}),
        (TABLE.replace("supply,,", ",supply,"), {}),
        (f"3 2\n{TABLE}", {}),
        (json.dumps(KEYS), {}),
        ("".join(f"{key} = {json.dumps(value)}\n" for key, value in KEYS.items()), {}),
    ],
)
def test_one_market_in_many_shapes(content, options, caplog):
    assert read(content, **options) == BIDS
    assert not caplog.messages


def test_objects_of_python():
    assert read_market(BIDS) == read_market(KEYS) == BIDS
    assert read_market([row.split(",") for row in TABLE.split()]) == BIDS
    assert read_market(BIDS, columns="Silver").supply == (15,)
    assert read_market(BIDS, supply=2, quantity=1).quantity == (1, 1, 1)


@pytest.mark.parametrize(
    "content",
    ["9 4\n7 0\nsupply 4 15\nreserve 1 0\n", "A,B\n9,4\n7,0\nreserve,1,0\nsupply,4,15\n"],
)
def test_only_those_rows_have_names(content):
    market = read(content)
    assert (market.values, market.supply, market.reserve) == (((9, 4), (7, 0)), (4, 15), (1, 0))


def test_bids_without_names():
    market = read("quantity,A,B\n1,9,4\n2,7,0\n3,8,16\nsupply,4,15\n")
    assert (market.bidders, market.quantity, market.supply) == (("1", "2", "3"), (1, 2, 3), (4, 15))


def test_one_item_is_not_taken_for_a_long_table():
    market = read("bidder,quantity,Gold\nA,1,19\nA,2,17\nB,1,18\nB,2,14\n")
    assert (market.items, market.quantity) == (("Gold",), (1, 2, 1, 2))


def test_a_supply_is_no_total_and_a_total_leaves_it_out(caplog):
    assert read("who,A,B\nx,10,21\ny,20,13\nz,30,14\nsupply,60,48\n").supply == (60, 48)
    assert not caplog.text
    assert read(f"{TABLE}Total,13,24,10\n") == BIDS


@pytest.mark.parametrize("name", ["seats", "Capacity", "copies"])
def test_the_supply_has_other_names(name, caplog):
    content = f"who,A,B,C\nx,9,4,1\n{name},5,5,6\n"
    assert read(content).supply == (5, 5, 6)
    assert read(content, supply=False).bidders == ("x", name) and not caplog.text


@pytest.mark.parametrize(
    "name", ["slots", "quota", "Units", "max slots", "capacity", "Stands available", "How many?"]
)
def test_a_name_that_only_suggests_units_is_a_doubt(name):
    content = f"who,{name},A\nx,2,14\ny,1,30\n"
    assert "--quantity" in doubt(content, meant=((14,), (30,)))
    assert read(content, quantity=name).quantity == (2, 1)
    assert read(content, quantity=False).items == (name, "A")
    content = f"who,A,B\nx,9,4\n{name},2,3\n"
    assert name == "capacity" or "--supply" in doubt(content, meant=((9, 4),))
    assert read(content, supply=name).supply == (2, 3)


def test_a_quantity_stays_one_unless_a_flag_says_otherwise():
    content = "who,quantity,A,B\nx,2,14,5\ny,1,30,6\n"
    assert read(content, quantity=False).values == ((2, 14, 5), (1, 30, 6))
    assert read(content, columns="A").quantity == (2, 1)
    assert read(content, leave_out="quantity").quantity == (1, 1)


def test_a_number_is_a_column_and_each_is_for_all():
    content = "who,A,B\nx,2,14\ny,1,30\n"
    assert read(content, quantity="2").quantity == (2, 1)
    assert read(content, quantity="each=2").quantity == read(content, quantity=2).quantity == (2, 2)


def test_long_tables():
    market = read("bidder,item,value,quantity,seats\nx,A,9,2,3\nx,B,4,2,1\ny,A,7,1,3\n")
    assert (market.values, market.quantity, market.supply) == (((9, 4), (7, None)), (2, 1), (3, 1))
    market = read(
        "bidder,item,value,quantity\nx,A,9,2\nx,A,4,5\ny,B,7,1\nsupply,A,3,\nsupply,B,2,\n"
    )
    assert market.values == ((9, None), (4, None), (None, 7))
    assert (market.owners, market.quantity, market.supply) == (("x", "x", "y"), (2, 5, 1), (3, 2))


LONG = "\nNorth,Gold,9,2\nNorth,Silver,4,1\nEast,Gold,7,2\n"


@pytest.mark.parametrize(
    ("header", "options"),
    [
        ("firm,good,price,quantity", {}),
        ("bank,collateral,rate,quantity", {}),
        ("bank,collateral,rate,quantity", {"layout": "long"}),
        ("TA,course,score,quantity", {}),
        ("student,course,points,slots", {"quantity": "slots"}),
        ("TA,course,score,capacity", {"quantity": "capacity", "columns": "TA,course,score"}),
        ("", {"layout": "long", "quantity": "D"}),
    ],
)
def test_a_long_table_keeps_its_items_under_any_headings(header, options):
    market = read(header + LONG, **options)
    assert (market.items, market.quantity) == (("Gold", "Silver"), (2, 1, 2))
    assert market.values == ((9, None), (None, 4), (7, None))


def test_an_amount_beside_a_price_may_be_the_quantity():
    content = "Bidder,Item,Price,Amount" + LONG
    assert re.search("'Amount'.*--quantity", refusal(content))
    assert read(content, quantity="Amount").quantity == (2, 1, 2)


def test_a_form_with_a_question_for_the_quantity():
    content = (
        "Timestamp,Name,How many courses?,Bid [Logic],Bid [Optics]\n"
        "2024-01-02 10:00,Ada,2,19,4\n2024-01-02 11:00,Ben,1,7,13\n2024-01-03 11:00,Ada,2,9,5\n"
    )
    market = read(content, quantity="How many courses?")
    assert (market.items, market.quantity) == (("Logic", "Optics"), (2, 1, 2))


PRODUCT_MIX = {
    "title": "t",
    "goods": 2,
    "supply": [1.0, 2.0],
    "bidlists": [
        [
            {"weight": w, "vector": v}
            for w, v in ((1, [2, 6]), (1, [6, 2]), (-1, [6, 6]), (1, [9, 9]))
        ],
        [],
    ],
}


def test_the_product_mix_auction():
    market = read(json.dumps(PRODUCT_MIX))
    assert (market.bidders, market.supply, market.quantity) == (
        ("1", "2"),
        (1, 2),
        (1, 1, -1, 1, 0),
    )


BUNDLES = 'items = ["A", "B"]\n[bundles.Ann]\n"1 0" = 6\n"0, 1" = 5\n"1 1" = 9\n'


def test_a_table_of_bundles():
    table = {(1, 0): 6, (0, 1): 5, (1, 1): 9}
    assert read(BUNDLES) == Market.from_bundles({"Ann": table}, items=["A", "B"])
    assert read(BUNDLES, columns="B", supply=3).valuations == ({(0,): 0, (1,): 5},)
    assert read('{"bundles": [{"1": 4, "2": 7}], "supply": [2]}').quantity == (2,)


@pytest.mark.parametrize(
    ("content", "options", "words"),
    [
        (TABLE.replace("East,6", "East,"), {}, "row 4, column 2: a quantity is missing"),
        (TABLE.replace("East,6", "East,1.5"), {}, r"row 4, column 2 \(a quantity\): 1.5 is not"),
        (TABLE.replace("East,6", "East,NaN"), {}, "'NaN' is not a number: a quantity is a whole"),
        (TABLE.replace(",15", ",many"), {}, "'many' is not a number: a supply is a whole"),
        (TABLE.replace(",15", ","), {}, "row 5, column 4: a supply is missing"),
        (TABLE.replace(",15", ",-1"), {}, "row 5, column 4 .* from 0 up"),
        (TABLE.replace(",15", ",1e13"), {}, "past the limit of 10\\^12"),
        (
            "who,A,B,Slots\nx,9,4,2\ny,7,0,1\nz,8,6,1\nseats,2,1,\n",
            {},
            "--quantity Slots",
        ),
        (TABLE.replace("supply", "Left"), {}, "quantity is missing"),
        (TABLE, {"supply": "1,000"}, "no thousands marks"),
        (TABLE + "seats,,1,1\n", {}, "both give the supply"),
        (TABLE.replace("Gold", "qty"), {}, "both give the quantity"),
        (TABLE.replace(",,", ",1,"), {"quantity": False}, "'North' is repeated"),
        (TABLE, {"quantity": "nope"}, "no column 'nope' for --quantity"),
        ("who,A\nx,5", {"supply": "nope"}, "no row or column is named 'nope'"),
        (TABLE, {"supply": "1,2,3"}, "one for each of 2, not 3"),
        (TABLE, {"distinct": True}, "bidder North has several rows"),
        (json.dumps(KEYS), {"quantity": "B"}, "named 'B', for --quantity"),
        (json.dumps(KEYS), {"supply": False}, "by key"),
        (json.dumps(PRODUCT_MIX | {"goods": 3}), {}, "goods is 3, but the file has 2"),
        (
            json.dumps(PRODUCT_MIX | {"bidlists": [[{"vector": [1, 1]}]]}),
            {},
            "bid 1 of bidder 1 must",
        ),
        (json.dumps({"bidlists": []}), {}, "no supply"),
        (BUNDLES.replace("9", "12"), {}, "bidder Ann: the items are not substitutes"),
        (BUNDLES, {"quantity": 2}, "takes no --quantity"),
        (BUNDLES, {"transpose": True}, "takes no --transpose"),
        (f"values = [[1, 2]]\n{BUNDLES}", {}, "takes no values"),
        (f'bidders = ["Bo"]\n{BUNDLES}', {}, "other names"),
    ],
)
def test_refusals(content, options, words):
    assert re.search(words, refusal(content, **options))


def test_distinct_needs_quantities():
    assert "--distinct needs" in refusal("who,A,B\nx,9,4\n", distinct=True)


def test_a_value_beside_a_price_and_a_quantity_may_be_a_total():
    content = "Bidder,Item,Quantity,Price,Value\nNorth,Gold,3,9,27\nNorth,Tin,3,2,6\n"
    assert "may bear on the prices" in refusal(content)
    assert read(content, leave_out="Value").values == ((9, 2),)
