"""Names and flags alone decide what a row or a column is."""

import pandas as pd
import pytest

from explorer import read_market
from tests.reading.support import BIDDERS, BODY, HEAD, ITEMS, VALUES, doubt, read, refusal, rows


def turned(text):
    return "\n".join(map(",".join, zip(*(x.split(",") for x in text.split("\n")), strict=True)))


@pytest.mark.parametrize(
    "lines",
    [
        *(f"{x},112,103,124" for x in ("TOTAL", "Grand Total", "Summe", "Totale", "合計", "Σ")),
        "Total (EUR):,112,,124",
        "Total,1,2,3",
        "Average,28,25.8,31",
        "Sum,112,103,124\nMean,28,25.75,31\nMax,39,38,48\nMin,15,14,13",
    ],
)
def test_a_total_is_left_out_by_its_name_whatever_its_numbers(lines, caplog):
    text = HEAD + BODY + lines
    assert read(text).values == read(text, range="A1:D9").values == VALUES
    assert "left out row 6" in caplog.text
    assert read(turned(text), transpose=True).values == VALUES
    assert "left out column 6" in caplog.text


def test_margins_and_subtotals_are_left_out():
    long = pd.DataFrame(VALUES, BIDDERS, ITEMS).stack().rename_axis(["b", "i"]).reset_index()
    table = long.pivot_table(0, "b", "i", "mean", margins=True, sort=False)
    assert read_market(table).values == read(table.to_csv()).values == VALUES
    lines = BODY.splitlines()
    parts = [*lines[:2], "Subtotal,66,52,39", *lines[2:], "Subtotal,46,51,85"]
    assert read(HEAD + "Total,112,103,124\n" + "\n".join(parts)).values == VALUES


def test_a_bidder_stays_whose_values_happen_to_sum_up_the_others(caplog):
    assert read(HEAD + BODY + "Eli,112,103,124").values == (*VALUES, (112, 103, 124))
    assert read(HEAD + "Max,39,38,48\n" + BODY).values == ((39, 38, 48), *VALUES)
    assert len(read(HEAD + BODY + "Ann Price,1,2,3").values) == 5 and not caplog.messages
    assert read(HEAD + BODY + "Total,5,6,7", keep="total").bidders[-1] == "Total"


def test_a_name_that_the_user_leaves_out_does_not_hide_the_next():
    text = HEAD + BODY + "Eli,1,1,1\nMax,5,6,7\nFlo,2,2,2"
    assert read(text, leave_out="Eli").bidders[-2:] == ("Max", "Flo")


@pytest.mark.parametrize(
    "name",
    ["Max", "Min", "Maximum", "Highest bid", "Total SE", "Budget", "Seller", "Cost", "Stock"],
)
def test_a_last_row_or_column_whose_name_suggests_something_else_is_a_doubt(name):
    text = f"{HEAD}{BODY}{name},40,12,20"
    assert f"row 6 ('{name}') may be no bidder" in doubt(text)
    assert doubt(text, meant=(*VALUES, (40, 12, 20)), range="A1:D6")
    assert f"column 6 ('{name}') may be no bidder" in doubt(turned(text), transpose=True)
    wide = f"{HEAD[:-1]},{name}\n{rows('<who>,<a>,<b>,<c>,60')}"
    assert f"column 5 ('{name}') may be no item" in doubt(wide)
    assert read(wide, columns=["Attic", name]).items == ("Attic", name)


@pytest.mark.parametrize("name", ["Minimum rent", "Asking price", "Min bid", "Price (€)", "r"])
def test_a_name_that_suggests_reservation_prices_is_a_doubt(name):
    text = f"{HEAD}{BODY}{name},9,6,7"
    assert "--reserve" in doubt(text) and "--reserve" in refusal(text, reserve=5)
    assert read(text, reserve=name).reserve == (9, 6, 7)


def test_any_row_can_be_named_as_the_reservation_prices():
    assert read(HEAD + BODY + "The owner,9,6,7", reserve="the  OWNER").reserve == (9, 6, 7)
    market = read("Flat,Ada,Bo,Owner\nLoft,12,13,9\nDen,8,7,6", reserve="Owner", transpose=True)
    assert (market.values, market.reserve) == (((12, 8), (13, 7)), (9, 6))


@pytest.mark.parametrize("option", ["reserve", "supply", "keep", "leave_out"])
def test_a_name_that_nothing_has_is_refused(option):
    assert "is named 'Owner'" in refusal(HEAD + BODY, **{option: "Owner"})


def test_reservation_prices_in_a_title_are_a_doubt():
    text = f"Reserve price: 20\n{HEAD}{BODY}"
    assert "--reserve" in refusal(text) and read(text, reserve=20).values == VALUES


@pytest.mark.parametrize(
    "items", ["Phone,Laptop,Tablet", "House,Flat,Room", "Seed,Token,Notes", "i,j,k", "Low cost,B,C"]
)
def test_items_may_have_the_names_of_everyday_things(items, caplog):
    market = read(f"bidder,{items}\n{BODY}")
    assert (market.values, market.items) == (VALUES, (*items.split(","),)) and not caplog.messages


def test_units_beside_money_are_a_doubt():
    text = "Investor,Wanted,Acme\nAnn,30,$8\nBob,50,$7\n"
    assert "--quantity Wanted" in doubt(text, meant=((8,), (7,)))
    assert read(text, quantity=False).values == ((30, 8), (50, 7))
    assert "--quantity COLUMN" in refusal(text.replace("$", "").replace("Acme", "Price"))
    assert read("Investor,Price\nAnn,8\nBob,7\n").values == ((8,), (7,))


def test_an_item_that_is_named_like_a_bundle_is_a_doubt():
    assert "bundles" in doubt("who,A,B,A+B\nx,6,5,9\n", meant=((6, 5, 9),))


@pytest.mark.parametrize(
    "text",
    [
        "Name,Mon,Tue\nAlba,Keen,Cannot\nBruno,Willing,Keen\n",
        "Name,Year,Mon,Tue\nAl,2,Keen,No\nBo,3,No,Keen\nCy,1,Keen,Keen\n",
        "Name,Spots,First,Second\nAl,2,Keen,Harp\nBo,3,Harp,Keen\n",
        "Ann,2,Keen,Drum\nBob,1,Drum,Keen\nCal,2,Keen,Harp\n",
        "Kid,N,One,Two\nAnn,2,Keen,Drum\nBob,1,Keen,Harp\nCal,2,Oboe,Harp\n",
        "Ann,Keen,Drum,2\nBob,Drum,Keen,1\nCal,Keen,Drum,2\n",
        "bidder,item,value\nAlba,Mon,Keen\nAlba,Tue,Cannot\nBo,Mon,Keen\n",
        '{"Alba": ["Keen", "Film"], "Bruno": ["Judo"]}',
    ],
)
def test_answers_in_words_and_lists_of_choices_are_refused(text):
    message = refusal(text)
    assert "Keen" in message or "words" in message


@pytest.mark.parametrize("word", ["DISALLOWED", "x", "-BIG"])
@pytest.mark.parametrize(
    "text",
    [
        "who,A,B\na,5,{0}\nb,7,6",
        "[[5, {0}], [7, 6]]",
        "5,{0}\n7,6",
        "rbind(c(5, {0}), c(7, 6))",
        "v = {{'a': [5, {0}], 'b': [7, 6]}}",
    ],
)
def test_a_word_for_a_forbidden_pair_points_to_minus_infinity(text, word):
    assert "write -inf for a pair" in refusal(text.format(word))
    assert read(text.format("-inf")).values == ((5, None), (7, 6))


def test_python_and_typed_values_raise_no_doubt():
    frame = pd.DataFrame(
        [[1, 2, 3], [2, 3, 1], [3, 1, 2]], ["Ann", "Price", "Max"], ["Cost", "B", "Budget"]
    )
    for source in ({"source": frame}, {"source": frame.to_dict("index")}, {"text": frame.to_csv()}):
        assert read_market(**source).values == ((1, 2, 3), (2, 3, 1), (3, 1, 2))
    assert len(read_market(text="1 1 24; 1 2 18; 2 1 30; 2 2 12").values) == 4
    assert len(read_market(text="2 2; 50 10; 40 20").values) == 3


@pytest.mark.parametrize(
    "text",
    [
        rows("<who>@email.com,<a>,<b>,<c>"),
        BODY.replace("Ada", "Sid"),
        BODY.replace("Ada", "Al Jnr"),
        rows("Bidder (<k>),<a>,<b>,<c>"),
        rows("- <who>: <a>, <b>, <c>"),
        "Dept,Name,A,B,C\n" + rows("Supply,<who>,<a>,<b>,<c>"),
        "State,Name,A,B,C\n" + rows("All,<who>,<a>,<b>,<c>"),
        "advertiser,Search,Email,Display\n" + BODY,
        "bidder,SE,NO,DK\n" + BODY,
        "bidder,The Da Vinci Code,Feedback Systems,Duration 5y\n" + BODY,
        "Name,Email,Time,Score,Vogue\n" + rows("<who>,<who>@example.org,<a>,<b>,<c>"),
        "Timestamp,Name,Points for A,Points for B,Q 3\n" + rows("3/2/2026 9:00,<who>,<a>,<b>,<c>"),
        "Paddle,A,B,C\n" + rows("<b>1,<a>,<b>,<c>"),
        "Company,101,102,205\n" + BODY,
        "Username,Item,Bid\n" + rows("<who>,A,<a>\n<who>,B,<b>\n<who>,C,<c>"),
        "who;A;B;C\n" + rows("<who>;<a>,-;<b>,-;<c>,-"),
        '{"id": [7, 9, 8, 5], "A": [39, 27, 15, 31], "B": [14, 38, 29, 22], "C": [26, 13, 48, 37]}',
    ],
)
def test_a_word_of_ours_within_a_name_costs_no_bidder_and_no_item(text):
    assert read(text).values == VALUES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"{HEAD}{BODY}Total,1,1,1\nTotal seats,2,3,1", "--supply 'Total seats'"),
        (f"{HEAD}{BODY}MinPrice,2,3,1", "--reserve MinPrice"),
        ("Minimum bid is 30 for all lots\n" + HEAD + BODY, "--reserve"),
        ("V = [[50, 10], [40, 20]]\nreserve = 30", "--reserve"),
        ("bidder,item,price,limit\nAnn,A,30,50\nAnn,B,25,10\nBo,A,30,40", "may bear on the prices"),
        ("bidder,item,value,item_reserve\nAnn,A,50,30\nAnn,B,10,25", "may bear on the prices"),
        ("Team,Player,Bid\nReds,Kane,50\nReds,Son,10\nBlues,Kane,40", "--columns"),
        ("Name,Crates,Apples (€)\nAnn,30,8\nBo,50,7", "--quantity Crates"),
        ('Investor,MW,Each\nAnn,500,$8.50\nBob,"2,500",$8.25', "--quantity MW"),
        ("bidder,quantity,A\nAnn,two,5\nBo,three,4", "a quantity is a whole number"),
        ("bidder,quantity,A,B\nAnn,2,5,6\nreserve,1,2,", "have no quantity"),
        ("bidder,A,B\nAnn,$1.200,$800\nBo,$900,$1.500", "--decimal"),
        ("name,bid\nAnn,1,200\nBo,1,350", "a name is missing"),
        ("bidder  A      B\nAnn     1 200  1 800\nBo      1 900  1 750", "a name is missing"),
        ("Bo 50 10\nCy 40 20\nMary Ann van der Berg 10 30", "line 3"),
        ("Lot,Ann,Bo\nVase,50,40\nLamp,10,20", "--transpose"),
        (",Bidder 1,Bidder 2\nVase,50,40\nLamp,10,20", "--transpose"),
    ],
)
def test_what_would_give_other_prices_is_refused(text, cause):
    assert cause in refusal(text)


def test_the_columns_of_a_long_table_come_in_the_order_given_and_keep_its_reserves():
    text = "Team,Player,Bid,x,reserve\nReds,Kane,50,1,30\nReds,Son,10,1,5\nBlues,Kane,40,1,30"
    market = read(text, columns="Team,Player,Bid", layout="long")
    assert (market.bidders, market.reserve) == (("Reds", "Blues"), (30, 5))


def test_a_bidder_called_max_stays_under_a_subtotal():
    assert "Max" in read(HEAD + "Subtotal,9,9,9\nMax,5,6,7\n" + BODY).bidders
