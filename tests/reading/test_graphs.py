"""Bipartite graphs: from networkx, GML, GraphML, node-link JSON and edge lists."""

import json
from decimal import Decimal

import networkx as nx
import pandas as pd
import pytest

from explorer import read_market
from tests.reading.support import BIDDERS, ITEMS, SPARSE, VALUES, read, refusal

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
    ("name", "text", "message"),
    [
        ("m.gml", "graph [ node [ id 0 ", "not GML"),
        ("m.graphml", "<graphml", "not GraphML"),
        ("m.json", '{"nodes": [1], "links": []}', "needs an id"),
    ],
)
def test_a_file_that_breaks_its_format_is_refused(name, text, message):
    assert message in refusal(text, name)
