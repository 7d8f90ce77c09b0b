"""Bipartite graphs: from networkx, GML, GraphML, node-link JSON and edge lists."""

import json
import re
from decimal import Decimal

import networkx as nx
import pandas as pd
import pytest

from explorer import read_market
from tests.reading.support import BIDDERS, ITEMS, SPARSE, VALUES, doubt, read, refusal

FRAME = pd.DataFrame(VALUES, BIDDERS, ITEMS)


def graph(kind=nx.Graph, bidder=None, item=None, **more):
    found = kind()
    found.add_nodes_from(BIDDERS, **bidder or {})
    found.add_nodes_from(ITEMS, **item or {})
    for who, row in zip(BIDDERS, SPARSE, strict=True):
        pairs = zip(ITEMS, row, strict=True)
        found.add_edges_from((who, what, {"weight": x} | more) for what, x in pairs if x)
    return found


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


def test_a_graph_has_its_values_in_one_attribute(caplog):
    assert read_market(graph(item={"reserve": 2}, length=7)).reserve == (2, 2, 2)
    assert "left out the edges' 'length'" in caplog.text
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
    assert "--columns a" in doubt(text, meant=((5,),))


GML = "graph [ node [ id 0 {} ] node [ id 1 {} ] edge [ source 0 target 1 weight {} ] {} ]".format


@pytest.mark.parametrize("number", ["5e-05", "5E3", "-5e+2", "+5e2", "5.e2", ".5e2", "5.5e-2", "5"])
def test_gml_has_numbers_in_any_notation(number):
    market = read(GML('label "Lot 5e3"', "reserve 1e-05", number, ""))
    assert (market.values, market.reserve) == (((Decimal(number),),), (Decimal("0.00001"),))
    assert market.bidders == ("Lot 5e3",)


@pytest.mark.parametrize("number", ["5k", "5,5", "0x10", "5e", "1.2.3", "5 weight 6", '"five"'])
def test_a_weight_that_is_no_number_is_refused(number):
    assert re.search("not a number|no number", refusal(GML("", "", number, "")))


def test_a_node_may_have_a_supply_or_a_quantity_and_other_numbers_are_left_out(caplog):
    market = read(GML("quantity 2 height 9", "capacity 3 reserve 1", 5, ""))
    assert (market.quantity, market.supply, market.reserve) == ((2,), (3,), (1,))
    assert "left out the nodes' 'height'" in caplog.text


@pytest.mark.parametrize(
    ("bidder", "item", "flag"),
    [("demand 2", "", "--quantity demand"), ("", "price 3", "--reserve price")],
)
def test_a_number_of_a_node_that_may_bear_on_the_prices_is_a_doubt(bidder, item, flag):
    assert flag in doubt(GML(bidder, item, 5, ""), meant=((5,),))


@pytest.mark.parametrize("encoding", ["ISO-8859-2", "UTF-16", "UTF-8"])
def test_graphml_is_read_in_the_encoding_that_it_declares(encoding):
    nx.write_graphml_xml(
        nx.DiGraph([("Łucja", "x", {"weight": 3})]), "m.graphml", encoding=encoding
    )
    assert read_market("m.graphml").bidders == ("Łucja",)


def test_an_edge_list_may_hold_numpys_numbers():
    text = "a x {'weight': np.float64(2.5)}\nb x {'weight': np.int64(4)}\nb y {'weight': -inf}"
    assert read(text).values == ((Decimal("2.5"), None), (4, None))


def graphml(keys, inside='<edge source="a" target="x"/>', after=""):
    return (
        f'<graphml>{keys}<graph edgedefault="directed"><node id="a"/><node id="b"/><node id="x"/>'
        f'{inside}<edge source="b" target="x"><data key="w">4</data></edge></graph>'
        f"{after}</graphml>"
    )


KEY = '<key id="w" {} attr.type="double"><default>7</default></key>'.format


@pytest.mark.parametrize("key", ['for="edge" attr.name="weight"', 'for="all" attr.name="weight"'])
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


def test_graphml_with_a_second_graph_is_refused():
    text = graphml(KEY('for="edge" attr.name="weight"'), after='<graph><node id="c"/></graph>')
    assert "just one graph" in refusal(text)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.gml", "graph [ node [ id 0 ", "not GML"),
        ("m.graphml", "<graphml", "not GraphML"),
        ("m.json", '{"nodes": [1], "links": []}', "not node-link JSON"),
    ],
)
def test_a_file_that_breaks_its_format_is_refused(name, text, message):
    assert message in refusal(text, name)


def test_a_bidder_and_an_item_may_differ_only_in_case():
    market = read("a A {'weight': 5}\na B {'weight': 3}\nb b2 {'weight': 1}\nb a2 {'weight': 4}")
    assert (market.bidders, market.items) == (("a", "b"), ("A", "B", "b2", "a2"))
