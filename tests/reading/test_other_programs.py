"""The formats of other programs: Matrix Market, DIMACS, Octave, PrefLib, graphs, JSON and .npy."""

import json
import re
from decimal import Decimal
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse

from explorer import read_market
from tests.reading.support import BIDDERS, ITEMS, SPARSE, VALUES, read, refusal, rows

MTX = "%%MatrixMarket matrix coordinate integer general\n"
FRAME = pd.DataFrame(VALUES, BIDDERS, ITEMS)
OCTAVE = "# Created by Octave 9\n# name: {}\n# type: {}\n{}\n\n\n".format


def graph(kind=nx.Graph, bidder=None, item=None, **more):
    found = kind()
    found.add_nodes_from(BIDDERS, **bidder or {})
    found.add_nodes_from(ITEMS, **item or {})
    for who, row in zip(BIDDERS, SPARSE, strict=True):
        pairs = zip(ITEMS, row, strict=True)
        found.add_edges_from((who, what, {"weight": x} | more) for what, x in pairs if x)
    return found


@pytest.mark.parametrize(
    "matrix", [[[1, 2], [2, 5]], [[0, 2.5], [-2.5, 0]], [[1, 2, 3], [4, 0, 6]]]
)
def test_matrix_market_is_read_as_scipy_writes_it(matrix):
    for form, lacking in ((np.array, 0), (sparse.coo_array, None)):
        scipy_io.mmwrite("m.mtx", form(matrix))
        assert read_market("m.mtx").values == tuple(tuple(x or lacking for x in r) for r in matrix)


def test_a_pattern_is_worth_one_and_a_cost_is_subtracted(caplog):
    market = read("%%MatrixMarket matrix coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n")
    assert market.values == ((1, 1), (1, None)) and "worth 1" in caplog.text
    text = "c costs\np asn 5 2\nn 4\nn 2\na 2 1 7\na 4 5 -3\n"
    market = read(text, subtract_from=10)
    assert (market.bidders, market.items) == (("2", "4"), ("1", "3", "5"))
    assert market.values == ((3, None, None), (None, None, 13))
    assert "--subtract-from" not in caplog.text
    assert read(text, transpose=True).bidders == market.items and "--subtract-from" in caplog.text


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (OCTAVE("V", "matrix", "# rows: 4\n# columns: 3\n" + rows(" <a> <b> <c>")), {}),
        (
            OCTAVE(
                "V",
                "int32 matrix",
                "# ndims: 2\n 4 3\n" + "\n".join(map(rows, ["<a>", "<b>", "<c>"])),
            ),
            {},
        ),
        (
            OCTAVE("n", "scalar", "4")
            + OCTAVE("V", "matrix", "# rows: 4\n# columns: 3\n" + rows("<a> <b> <c>")),
            {},
        ),
        (
            OCTAVE("r", "matrix", "# rows: 1\n# columns: 3\n 5 5 5")
            + OCTAVE(
                "V",
                "sparse matrix",
                "# nnz: 12\n# rows: 4\n# columns: 3\n" + rows("<k> 1 <a>\n<k> 2 <b>\n<k> 3 <c>"),
            ),
            {"sheet": "V"},
        ),
        ("4 3\n" + rows("<a> <b>\n<c>"), {"size_line": True}),
        ("4 3\n39 14 26 27 38\n13 15 29 48 31\n22 37", {}),
        ("4 3\n" + rows("<a> <b> <c>", " "), {}),
    ],
)
def test_a_matrix_under_its_size_is_read(text, options):
    assert read(text, **options).values == VALUES


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.mtx", MTX + "2 2 2\n1 1 5\n", "line 2 promises 2 entries, but 1 follow"),
        ("m.mtx", MTX + "2 2 1\n0 1 5\n", "line 3: 0, 1 is outside"),
        ("m.mtx", MTX + "2 2 2\n1 1 5\n1 1 6\n", "line 4: the pair is repeated from line 3"),
        ("m.mtx", MTX + "2 2 1\n1 1\n", "line 3: expected row column value"),
        ("m.mtx", MTX + "2 2 1\n1 1 five\n", "row 3, column 3"),
        ("m.mtx", MTX + "900000 900000 1\n1 1 5\n", "past the limits"),
        ("m.mtx", MTX.replace("integer", "complex") + "1 1 1\n1 1 5 0\n", "real numbers"),
        ("m.mtx", "%%MatrixMarket matrix array real general\n2 2\n1\n2\n3\n", "promises 4 values"),
        ("m.min", "p min 2 1\nn 1 1\na 1 2 0 1 5\n", "no assignment problem"),
        ("m.asn", "p asn 3 1\nn 1\nn 2\na 1 2 5\n", "line 4: an arc must lead"),
        ("m.asn", "p asn 3 2\nn 1\na 1 2 5\n", "promises 2 arcs"),
        ("m.asn", "p asn 999999999 1\nn 1\na 1 2 5\n", "limit"),
        ("m.txt", OCTAVE("V", "complex matrix", "# rows: 1\n# columns: 1\n (1,2)"), "not a matrix"),
        ("m.txt", "3 2\n" + rows("<a> <b> <c>"), "not the size"),
        ("m.soi", "3\n1,Attic\n2,Garden\n3,Front\n9,9,2\n5,2,1\n4,1,3\n", "rankings"),
        ("m.txt", "# DATA TYPE: toc\n4: 2,{1,3}\n", "rankings"),
        ("m.txt", "4: 2,1,3\n3: 1,3,2\n", "rankings"),
        ("m.wmd", "# DATA TYPE: wmd\n1,2,1.0\n", "no two sides"),
        ("m.gml", "graph [ node [ id 0 ", "not GML"),
        ("m.graphml", "<graphml", "not GraphML"),
        ("m.json", '{"nodes": [1], "links": []}', "needs an id"),
        ("m.json", '{"Ada": [1, 2], "Ben": [3]}', "'Ben' has 1 values"),
        ("m.json", '{"values": [[1]], "reserves": [1]}', "unknown key 'reserves'"),
    ],
)
def test_a_file_that_breaks_its_format_is_refused(name, text, message):
    assert message in refusal(text, name)


@pytest.mark.parametrize(
    "source",
    [
        graph(),
        graph(nx.DiGraph),
        graph(nx.MultiGraph, {"bipartite": 0}, {"bipartite": 1}, length=7),
        graph(nx.Graph, {"type": False}, {"type": True}),
        graph(nx.Graph, {"bipartite": 1, "role": "buyer"}, {"bipartite": 0, "role": "seller"}),
        graph(nx.Graph, {"bipartite": 1}, {"bipartite": 0, "price": 0}),
    ],
)
def test_a_bipartite_graph_is_read_from_python_and_from_its_files(source):
    nx.write_gml(source, "m.gml")
    nx.write_graphml(source, "m.graphml")
    read(json.dumps(nx.node_link_data(source)), "m.json")
    for market in map(read_market, (source, "m.gml", "m.graphml", "m.json")):
        assert (market.values, market.bidders, market.items) == (SPARSE, BIDDERS, ITEMS)
    assert read_market("m.gml", transpose=True).bidders == ITEMS


def test_an_edge_list_is_read_whole_and_other_markup_is_refused_by_name():
    text = "\n".join(nx.generate_edgelist(graph()))
    market = read(text)
    order = [market.items.index(item) for item in ITEMS]
    assert tuple(tuple(row[i] for i in order) for row in market.values) == SPARSE
    assert "'Eve' is not two names and their attributes" in refusal(text + "\nEve")
    assert "not an edge list" in refusal(text + "\nEve Attic {'weight': x}")
    for text in ("\n".join(nx.generate_gexf(nx.path_graph(2))), FRAME.to_html()):
        assert "HTML and XML are not read" in refusal(text)


def test_gml_may_hold_any_letters():
    text = 'graph [ node [ id 1 label "Søren" ] node [ id 2 ] edge [ source 1 target 2 value 3 ] ]'
    assert read(text).bidders == read(text.replace(" ", "\u00a0")).bidders == ("Søren",)


def test_a_graph_says_which_side_and_which_attribute_were_taken(caplog):
    assert read_market(graph(item={"reserve": 2}, length=7)).reserve == (2, 2, 2)
    assert "('Ada', 'Ben', 'Cy' and 1 more) are read as the bidders" in caplog.text
    assert "'weight' is read, and not 'length'" in caplog.text
    assert read_market(graph(length=7), columns="length").values[0] == (7, None, 7)
    assert read_market(nx.complete_bipartite_graph(1, 2)).values == ((1, 1),)


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (nx.cycle_graph(3), "not bipartite"),
        (nx.empty_graph(3), "no edges"),
        (nx.Graph([(1, 2), (3, 4)]), "give each node the attribute bipartite"),
        (nx.Graph([(1, 2, {"weight": 1}), (1, 3)]), "between 0 and 2 has no number"),
        (nx.MultiGraph([(1, 2, {"weight": 1}), (1, 2, {"weight": 2})]), "twice"),
    ],
)
def test_a_graph_that_is_no_market_is_refused(source, message):
    assert message in refusal("\n".join(nx.generate_gml(source)))


def test_one_of_several_attributes_is_chosen():
    text = "\n".join(nx.generate_gml(nx.Graph([(1, 2, {"a": 5, "b": 7})])))
    assert "--columns a" in refusal(text, meant=((5,),))


GML = "graph [ node [ id 0 {} ] node [ id 1 {} ] edge [ source 0 target 1 weight {} ] {} ]".format


@pytest.mark.parametrize("number", ["5e-05", "5E3", "-5e+2", "+5e2", "5.e2", ".5e2", "5.5e-2", "5"])
def test_gml_has_numbers_in_any_notation(number):
    market = read(GML('label "Lot 5e3"', "reserve 1e-05", number, ""))
    assert (market.values, market.reserve) == (((Decimal(number),),), (Decimal("0.00001"),))
    assert market.bidders == ("Lot 5e3",)


@pytest.mark.parametrize("number", ["5k", "5,5", "0x10", "5e", "1.2.3", "5 weight 6", '"five"'])
def test_a_weight_that_is_no_number_is_refused(number):
    assert "not a number" in refusal(GML("", "", number, ""))


@pytest.mark.parametrize(
    ("parts", "note"),
    [
        (("demand 2", "", 5, ""), "the bidders' 'demand'"),
        (("reserve 2", "reserve 1", 5, ""), "the bidders' 'reserve'"),
        (("", "capacity 2 price 3", 5, ""), "the items' 'capacity', 'price'"),
        (("", "", 5, "scale 100"), "the graph's 'scale'"),
        (("", "", "5 extra [ bonus 2 ]", ""), "the edges' 'extra'"),
    ],
)
def test_other_numbers_in_a_graph_are_named(parts, note, caplog):
    assert read(GML(*parts)).values == ((5,),) and f"left out {note}" in caplog.text


def graphml(keys, inside='<edge source="a" target="x"/>', after=""):
    return (
        f'<graphml>{keys}<graph edgedefault="directed"><node id="a"/><node id="b"/><node id="x"/>'
        f'{inside}<edge source="b" target="x"><data key="w">4</data></edge></graph>'
        f"{after}</graphml>"
    )


KEY = '<key id="w" {} attr.type="double"><default>7</default></key>'.format


@pytest.mark.parametrize(
    "key", ['for="edge" attr.name="weight"', 'for="all" attr.name="weight"', "", 'for="edge"']
)
def test_a_default_of_graphml_stands_for_each_weight_that_is_not_given(key):
    assert read(graphml(KEY(key))).values == ((7,), (4,))


def test_a_default_weight_of_one_that_no_edge_changes_yields_to_other_numbers(caplog):
    unused = '<key id="u" attr.name="weight" attr.type="int"><default>1</default></key>'
    assert read(graphml(KEY('attr.name="label" for="edge"') + unused)).values == ((7,), (4,))
    assert "weight" not in caplog.text


def test_graphml_may_have_a_default_reservation_price_and_networkx_keeps_defaults():
    reserve = (
        '<key id="r" for="node" attr.name="reserve" attr.type="int"><default>2</default></key>'
    )
    assert read(graphml(KEY('for="edge" attr.name="weight"') + reserve)).reserve == (2,)
    assert read_market(nx.Graph([(1, 2)], edge_default={"weight": 7})).values == ((7,),)


@pytest.mark.parametrize(
    ("inside", "after", "words"),
    [
        ('<edge source="a" target="x" weight="9"/>', "", "left out 'weight=9'"),
        ('<edge source="a" target="x">9</edge>', "", "left out '9'"),
        (
            '<edge source="a" target="x"/>',
            '<graph><node id="c"/></graph>',
            "only 3 of the file's 4",
        ),
        (
            '<edge source="a" target="x">' + '<data key="w">1</data><data key="w">2</data></edge>',
            "",
            "twice",
        ),
    ],
)
def test_nothing_in_graphml_is_passed_over_in_silence(inside, after, words, caplog):
    text = graphml(KEY('for="edge" attr.name="weight"'), inside, after)
    if "left out" in words:
        read(text)
    assert words in (caplog.text or refusal(text))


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


def test_numpy_files_that_are_not_read_say_why():
    np.save("m.npy", [[5, np.nan]])
    np.savez("m.npz", VALUES)
    assert "row 1, column 2 is NaN: write -inf" in refusal(Path("m.npy").read_bytes())
    assert "numpy.save" in refusal(Path("m.npz").read_bytes())
    np.save("m.npy", VALUES)
    assert "more follows the first array" in refusal(Path("m.npy").read_bytes() * 2)
