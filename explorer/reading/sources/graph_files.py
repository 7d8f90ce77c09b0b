"""Graphs in GML, GraphML, edge lists and node-link JSON. networkx does the parsing."""

import io
import re
from collections.abc import Mapping
from typing import Any

from explorer.reading.cells import parsing, require_cells
from explorer.reading.sources.calls import plain_numbers
from explorer.runtime.errors import brief

GML = re.compile(r"\s*+(?:(?:#.*|(?:Creator|Version)\s.*)\n\s*+)*+graph\s*+\[")
EDGE_LIST = re.compile(
    r"\s*+(?:#.*\n\s*+)*+\S++ (?!:?= |<- )\S++ \{('\w++': [^{}\n]*)?\}$", re.MULTILINE
)
_GML_TOKEN = re.compile(r'"[^"]*+"|#.*|-?[A-Za-z_]\w*+|([-+]?\.?\d[^\s\[\]#]*+)')
_GML_NUMBER = re.compile(r"([-+]?\d*+)(\.\d*+)?([eE][-+]?\d++)?")


def from_graphml(content: bytes) -> Any:
    """The one graph in the file, whose own declaration gives its encoding."""
    import networkx

    require_cells(4 * content.count(b"source"))
    with parsing("GraphML"):
        if len(re.findall(rb"<graph\b", content)) > 1:
            raise ValueError("it must hold just one graph")
        # networkx takes no default that is for all kinds of element.
        content = re.sub(rb"""\bfor=["']all["']""", b'for="edge"', content)
        return networkx.read_graphml(io.BytesIO(content), force_multigraph=True)


def from_gml(text: str) -> Any:
    """The graph, with the ids of its nodes as their names."""
    import networkx

    require_cells(4 * text.count("source"))
    with parsing("GML"):
        text = _GML_TOKEN.sub(_respelled, text)
        return networkx.parse_gml(text.encode("ascii", "xmlcharrefreplace").decode(), label="id")


def _respelled(token: re.Match[str]) -> str:
    """networkx takes `5e-05` for 5 and a key `e`, but reads `5.e-05` rightly."""
    if not token[1]:
        return "-INF" if token[0].lower() in ("-inf", "-infinity") else token[0]
    if not (number := _GML_NUMBER.fullmatch(token[1])):
        raise ValueError(f"{brief(token[1])} is not a number")
    return f"{number[1]}.{number[3]}" if number[3] and not number[2] else token[0]


def from_edge_list(text: str) -> Any:
    """networkx would pass over a line that is cut short, and cut a name at a `#`."""
    import networkx

    require_cells(4 * text.count("\n"))
    with parsing("an edge list"):
        lines = [x for x in map(str.strip, plain_numbers(text).split("\n")) if x[:1] not in "#"]
        if odd := next((line for line in lines if not EDGE_LIST.match(line)), None):
            raise ValueError(f"{brief(odd)} is not two names and their attributes")
        lines = [re.sub(r": (-?)inf\b", r": \g<1>1e999", line) for line in lines]
        return networkx.parse_edgelist(lines, comments="\n", create_using=networkx.MultiDiGraph)


def from_node_links(document: Mapping[str, Any]) -> Any:
    """The graph that `networkx.node_link_data` describes."""
    import networkx

    with parsing("node-link JSON"):
        edges = "links" if "links" in document else "edges"
        return networkx.node_link_graph({**document, "multigraph": True, "graph": {}}, edges=edges)
