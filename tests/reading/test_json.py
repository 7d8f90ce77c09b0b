"""JSON that other programs write, tables under a key, and slips in JSON and TOML."""

import json
import re
from functools import partial

import numpy as np
import pandas as pd
import pytest

from explorer import read_market
from tests.reading.support import BIDDERS, ITEMS, VALUES, read, refusal

FRAME = pd.DataFrame(VALUES, BIDDERS, ITEMS)


@pytest.mark.parametrize(
    "text",
    [
        FRAME.to_json(),
        FRAME.to_json(indent=2),
        FRAME.to_json(orient="table"),
        FRAME.reset_index(names="name").to_json(),
        FRAME.reset_index(names="name").to_json(orient="index"),
        FRAME.reset_index(names="name").to_json(orient="records", lines=True),
        FRAME.reset_index(names="name").to_json(orient="split", index=False),
        FRAME.stack().rename_axis(["bidder", "item"]).reset_index(name="value").to_json(),
        json.dumps(FRAME.to_dict("index")),
        json.dumps({"values": FRAME.to_dict("index")}),
        json.dumps(FRAME.reset_index(names="name").to_dict("list")),
        json.dumps([["", *ITEMS], *FRAME.reset_index().to_numpy().tolist()]),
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
        ({"result": {"bids": BY_NAME, "rent": 900}}, "result.bids", "rent"),
        ({"market": {"values": LISTED}, "id": 3}, "market", "id"),
        ({"history": [[1, 2], [3, 4]], "utilities": LISTED}, "utilities", "history"),
        ({"bids": dict(zip(BIDDERS, LISTED, strict=True))}, "bids", ""),
    ],
)
@pytest.mark.parametrize("spell", [partial(json.dumps, separators=",:"), "x = {}".format])
def test_a_table_under_a_key_is_read_with_sheet(document, key, left_out, spell, caplog):
    if key == "market" and not isinstance(spell, partial):
        document = {"market": LISTED, "id": 3}  # code holds no market in our own format
    assert refusal(spell(document)).endswith(f"--sheet {key}")
    assert (f"left out '{left_out}'" in caplog.text) == bool(left_out)


def test_a_list_in_a_record_is_the_cause_even_under_a_key():
    records = [
        {"name": x, "values": row, "budget": 9} for x, row in zip(BIDDERS, LISTED, strict=True)
    ]
    for document in (records, {"bidders": records}):
        message = refusal(json.dumps(document))
        assert re.search("lists? ", message) and "[39, 14, 26]" in message and " --" not in message


def test_a_table_under_a_key_of_toml_or_of_a_dict_is_read_likewise():
    assert "--sheet bids" in refusal(f"rent = 900\nbids = {LISTED}", "m.toml")
    assert read_market({"valuations": BY_NAME}, sheet="valuations").values == VALUES


@pytest.mark.parametrize(
    ("name", "text", "cause", "slip", "mended"),
    [
        ("m.toml", "values =\u00a0[[9, 4]]", "no-break space (U+00A0)", "\u00a0", " "),
        ("m.toml", "values = [[9,\u202f4]]", "narrow no-break space", "\u202f", " "),
        ("m.toml", "values = [[9\u200b, 4]]", "(U+200B) is not allowed here: delete", "\u200b", ""),
        ("m.toml", "values = [[9, 4]]\nunit = “€“", 'type a plain "', "“", '"'),
        ("m.toml", "values = [[9, 4]] // two", "starts with #", "//", "#"),
        ("m.toml", "values = [[9, 4, no]]", "write -inf", "no", "-inf"),
        ("m.toml", 'values = [[9, 4, "no"]]', "write -inf", "no", "-inf"),
        ("m.json", "[[9, 4]] // two", "JSON has no comments: delete '// two'", "// two", ""),
        ("m.json", "/* two */ [[9, 4]]", "line 1, column 1: JSON has no comments", "/* two */", ""),
        ("m.json", '{\n# two\n"values": [[9, 4]]}', "line 2, column 1: JSON has no", "# two", ""),
        ("m.json", "[[9, /* two */ 4]]", "delete '/* two */'", "/* two */", ""),
        ("m.json", '{"values": [[9, 4]], "tick": 1, "a": 0}', "key 'a': delete", ', "a": 0', ""),
        ("m.json", "[[9,\u00a04]]", "no-break space", "\u00a0", " "),
        ("m.json", "[[9, 4],\n]", "no comma before a closing bracket", ",\n", ""),
        ("m.json", "{'values': [[9, 4]]}", "double quotation marks", "'", '"'),
        ("m.json", "{values: [[9, 4]]}", "put the name 'values' in", "values", '"values"'),
        ("m.json", "[[9, 4, BIG]]", 'write "-inf" or null', "BIG", '"-inf"'),
        ("m.json", '[[9, 4, "no"]]', "write -inf", "no", "-inf"),
    ],
)
def test_a_slip_in_toml_or_json_is_named_with_its_remedy(name, text, cause, slip, mended):
    assert cause in refusal(text, name)
    assert read(text.replace(slip, mended), name).values[0][:2] == (9, 4)


def test_nested_keys_warn_which_are_the_bidders_unless_their_names_do(caplog):
    assert read_market({"item1": {"a": 5, "b": 6}, "item2": {"a": 7}}).values == ((5, 7), (6, None))
    assert read(FRAME.to_json(orient="index"), transpose=True).values == VALUES
    assert not caplog.messages
    assert read_market(dict(zip(BIDDERS, VALUES, strict=True))).values == VALUES
    assert read(pd.DataFrame(VALUES).to_json()).values == VALUES
    assert re.search("read as the bidders: --transpose.*\n.*read as the items", caplog.text)


def test_triples_in_an_array_or_a_json_list_are_doubted(caplog):
    listed = [(b, i, x) for b, row in enumerate(VALUES) for i, x in enumerate(row)]
    np.save("m.npy", listed)
    read(json.dumps(listed), "m.json")
    read_market("m.npy")
    assert ["--layout long" in note for note in caplog.messages] == [True, True]
    assert {read_market(name, layout="long").values for name in ("m.npy", "m.json")} == {VALUES}


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.json", '{"Ada": [1, 2], "Ben": [3]}', "'Ben' has 1 values"),
        ("m.json", '{"values": [[1]], "reserves": [1]}', "unknown key 'reserves'"),
    ],
)
def test_a_file_that_breaks_its_format_is_refused(name, text, message):
    assert message in refusal(text, name)
