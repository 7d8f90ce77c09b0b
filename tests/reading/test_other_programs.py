"""The formats of other programs: Matrix Market, DIMACS, Octave, PrefLib, graphs, JSON and .npy."""

import json
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import io as scipy_io
from scipy import sparse

from explorer import ExplorerError, read_market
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
        ("m.txt", "3 2\n39 14 26\n27 38 13\n", "not the size"),
        ("m.soi", "3\n1,Attic\n2,Garden\n3,Front\n9,9,2\n5,2,1\n4,1,3\n", "rankings"),
        ("m.txt", "# DATA TYPE: toc\n4: 2,{1,3}\n", "rankings"),
        ("m.txt", "4: 2,1,3\n3: 1,3,2\n", "rankings"),
        ("m.wmd", "# DATA TYPE: wmd\n1,2,1.0\n", "no two sides"),
        ("m.gml", "graph [ node [ id 0 ", "not GML"),
        ("m.graphml", "<graphml", "not GraphML"),
        ("m.json", '{"nodes": [1], "links": []}', "needs an id"),
        ("m.json", '{"Ada": [1, 2], "Ben": [3]}', "'Ben' has 1 values"),
        ("m.json", '{"bidders": ["a"], "valuations": [[1]]}', "unknown key 'valuations'"),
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
    assert read(text).bidders == ("Søren",)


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
        (nx.Graph([(1, 2, {"a": 1, "b": 2})]), "--columns a"),
        (nx.Graph([(1, 2, {"weight": 1}), (1, 3)]), "between 1 and 3 has no number"),
        (nx.MultiGraph([(1, 2, {"weight": 1}), (1, 2, {"weight": 2})]), "twice"),
    ],
)
def test_a_graph_that_is_no_market_is_refused(source, message):
    with pytest.raises(ExplorerError, match=message):
        read_market(source)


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
    for name, cause in (("m.npy", "row 1, column 2 is NaN: write -inf"), ("m.npz", "numpy.save")):
        with pytest.raises(ExplorerError, match=cause):
            read_market(name)
