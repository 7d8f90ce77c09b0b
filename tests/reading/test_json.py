"""JSON that other programs write, tables under a key, and slips in JSON and TOML."""

import json
import re
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from explorer import read_market
from tests.reading.support import BIDDERS, ITEMS, VALUES, doubt, read, refusal

FRAME = pd.DataFrame(VALUES, BIDDERS, ITEMS)


@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_json(orient="index"),
        FRAME.to_json(orient="index", indent=2),
        FRAME.to_json(orient="table"),
        FRAME.reset_index(names="name").to_json(),
        FRAME.reset_index(names="name").to_json(orient="index"),
        FRAME.reset_index(names="name").to_json(orient="records", lines=True),
        FRAME.reset_index(names="name").to_json(orient="split", index=False),
        FRAME.stack().rename_axis(["bidder", "item"]).reset_index(name="value").to_json(),
        json.dumps(FRAME.to_dict("index")),
        json.dumps({"values": FRAME.to_dict("index")}),
        json.dumps(FRAME.reset_index(names="name").to_dict("list")),
        json.dumps([[None, *ITEMS], *FRAME.reset_index().to_numpy().tolist()]),
    ],
)
def test_json_from_pandas_and_python_is_read_the_right_way_round(text):
    market = read(text, "m.json")
    assert (market.values, market.bidders, market.items) == (VALUES, BIDDERS, ITEMS)


BY_NAME, LISTED = FRAME.to_dict("index"), FRAME.to_numpy().tolist()
RECORDS = FRAME.reset_index(names="name").to_dict("records")


@pytest.mark.parametrize(
    ("document", "key", "left_out"),
    [
        ({"valuations": BY_NAME}, "valuations", ""),
        ({"caps": dict.fromkeys(BIDDERS, 1), "offers": BY_NAME}, "offers", "caps"),
        ({"names": BIDDERS, "matrix": LISTED, "n": 4}, "matrix", "n"),
        ({"status": "ok", "data": RECORDS}, "data", ""),
        ({"name": "rooms", "values": LISTED, "seed": 7}, "values", "seed"),
        ({"values": BY_NAME, "reserve": [1, 2, 3]}, "values", "reserve"),
        ({"result": {"bids": BY_NAME}, "rent": 900}, "result.bids", "rent"),
        ({"market": {"values": LISTED}, "id": 3}, "market", "id"),
        ({"history": [[1, 2], [3, 4]], "utilities": LISTED}, "utilities", "history"),
        ({"bids": dict(zip(BIDDERS, LISTED, strict=True))}, "bids", ""),
    ],
)
@pytest.mark.parametrize("spell", [partial(json.dumps, separators=",:"), "x = {}".format])
def test_a_table_under_a_key_is_read_with_sheet(document, key, left_out, spell, caplog):
    if key == "market" and not isinstance(spell, partial):
        document = {"market": LISTED, "id": 3}  # code holds no market in our own format
    assert key in refusal(spell(document))
    assert read(spell(document), sheet=key).values == VALUES
    assert left_out in caplog.text


def test_a_list_in_a_record_is_no_value():
    records = [{"name": x, "values": row} for x, row in zip(BIDDERS, LISTED, strict=True)]
    assert "[39, 14, 26]" in refusal(json.dumps(records))


def test_a_table_under_a_key_of_toml_or_of_a_dict_is_read_likewise():
    assert "--sheet bids" in refusal(f"rent = 900\nbids = {LISTED}", "m.toml")
    assert read_market({"valuations": BY_NAME}, sheet="valuations").values == VALUES


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("m.toml", "values = [[9, 4]] // two", "not TOML: .*line 1, column 19"),
        ("m.toml", 'values = [[9, 4, "no"]]', "row 1, column 3: 'no' is not a number"),
        ("m.json", "[[9, 4],\n x]", "not JSON: .*line 2 column 2"),
        ("m.json", '[[9, 4, "no"]]', "write -inf"),
        ("m.json", '{"values": [[9, 4]], "tick": 1, "a": 0}', "unknown key 'a'"),
    ],
)
def test_a_slip_in_toml_or_json_is_named_with_its_place(name, text, cause):
    assert re.search(cause, refusal(text, name))


@pytest.mark.parametrize("separators", [(",", ":"), (", ", ": "), (",\n", " : ")])
def test_the_outer_keys_are_the_bidders_however_the_text_is_spaced(separators, caplog):
    text = json.dumps(BY_NAME, separators=separators)
    assert read(text).values == VALUES and not caplog.messages
    assert read(text, transpose=True).bidders == ITEMS


def test_keys_that_are_called_items_are_items():
    assert read_market({"item1": {"a": 5, "b": 6}, "item2": {"a": 7}}).values == ((5, 7), (6, None))


def test_inner_keys_that_number_the_rows_are_a_doubt():
    frame = pd.DataFrame(VALUES, columns=ITEMS)
    assert "--transpose" in doubt(frame.to_json())
    assert "--no-transpose" in doubt(
        json.dumps({x: dict(enumerate(y)) for x, y in zip(BIDDERS, VALUES, strict=True)})
    )


def test_triples_in_an_array_or_a_json_list_are_a_doubt():
    listed = [(b, i, x) for b, row in enumerate(VALUES) for i, x in enumerate(row)]
    np.save("m.npy", listed)
    for content in (json.dumps(listed), Path("m.npy").read_bytes()):
        assert "--layout long" in doubt(content)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.json", '{"Ada": [1, 2], "Ben": [3]}', "'Ben' does not have a value for each"),
        ("m.json", '{"values": [[1]], "reserves": [1]}', "unknown key 'reserves'"),
    ],
)
def test_a_file_that_breaks_its_format_is_refused(name, text, message):
    assert message in refusal(text, name)
