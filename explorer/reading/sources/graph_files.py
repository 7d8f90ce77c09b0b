"""Graphs in GML, GraphML, edge lists and node-link JSON, as networkx graphs.

networkx does the parsing. Where it would misread or drop something, that is mended or refused.
"""

import re
import warnings
from collections.abc import Callable, Mapping
from functools import partial
from typing import Any
from xml.etree import ElementTree

from explorer.reading.tables.grid import ReadContext, require_cells
from explorer.reading.tables.headings import VALUE
from explorer.runtime.errors import ExplorerError, brief

_GML = re.compile(r"\s*+(?:(?:#.*|(?:Creator|Version)\s.*)\n\s*+)*+graph\s*+\[")
_EDGE_LIST = re.compile(
    r"\s*+(?:#.*\n\s*+)*+\S++ (?!:?= |<- )\S++ \{'\w++': [^{}\n]*\}$", re.MULTILINE
)
_GML_TOKEN = re.compile(r'"[^"]*+"|#.*|\u00a0|-?[A-Za-z_]\w*+|([-+]?\.?\d[^\s\[\]#]*+)')
_VALUE_KEY = re.compile(rf"weight|{VALUE.pattern}", re.IGNORECASE)
_OWN_ATTRIBUTES = ("id", "source", "target", "sourceport", "targetport")
_PLAIN_NUMBER = re.compile(r"([-+]?\d*+)(\.\d*+)?([eE][-+]?\d++)?")


def parsed(text: str, suffix: str, context: ReadContext) -> Any:
    """The graph, if the text is GML, GraphML or networkx's edge list."""
    parse: Callable[[str], Any]
    if suffix == ".graphml" or "<graphml" in text[:2000]:
        kind, parse, in_each_edge = "GraphML", partial(_from_graphml, context=context), "source"
    elif _EDGE_LIST.match(text):
        kind, parse, in_each_edge = "an edge list", _from_edge_list, "\n"
    elif suffix == ".gml" or _GML.match(text):
        kind, parse, in_each_edge = "GML", _from_gml, "source"
    else:
        return None
    require_cells(4 * text.count(in_each_edge))
    try:
        with warnings.catch_warnings(action="ignore"):
            return parse(text)
    except ExplorerError:
        raise
    except Exception as error:  # networkx has no one error for damage
        raise ExplorerError(f"not {kind}: {' '.join(str(error)[:200].split())}") from None


def _from_graphml(text: str, context: ReadContext) -> Any:
    import networkx

    if "<!ENTITY" in text:
        raise ExplorerError("the GraphML file declares entities, and those are not read")
    root = ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    for element in root.iter():
        if not element.tag.startswith("{"):  # networkx finds nothing outside the namespace
            element.tag = f"{{{networkx.readwrite.GraphMLReader.NS_GRAPHML}}}{element.tag}"
    _note_stray_numbers(root, context)
    _write_out_defaults(root)
    graph = networkx.parse_graphml(ElementTree.tostring(root, "unicode"))
    for kind, count in (("node", len(graph)), ("edge", graph.number_of_edges())):
        if (listed := len(root.findall(f".//{{*}}{kind}"))) > count:
            raise ExplorerError(
                f"only {count:,} of the file's {listed:,} {kind}s can be read: it must hold one "
                "graph, with no other inside it and no id twice"
            )
    return graph


def _write_out_defaults(root: ElementTree.Element) -> None:
    """Give each node and edge the defaults that apply to it. networkx refuses those `for` all."""
    defaults = _take_defaults(root)
    for kind in ("node", "edge"):
        for element in root.findall(f".//{{*}}{kind}"):
            own: dict[str, str | None] = {}
            for data in element.iterfind("{*}data"):
                if own.setdefault(data.attrib["key"], data.text) != data.text:
                    raise ExplorerError(f"one {kind} has the key {brief(data.get('key'))} twice")
            tag = element.tag.removesuffix(kind) + "data"
            for key, text in defaults[kind].items():
                if key not in own:
                    ElementTree.SubElement(element, tag, key=key).text = text


def _take_defaults(root: ElementTree.Element) -> dict[str, dict[str, str]]:
    """Remove them from the keys, and return those of each "node" and each "edge" by key."""
    defaults: dict[str, dict[str, str]] = {"node": {}, "edge": {}}
    given = {data.get("key") for data in root.iterfind(".//{*}data")}
    for key in root.findall("{*}key"):
        name = key.attrib["id"]
        if "yfiles.type" not in key.attrib:
            key.attrib.setdefault("attr.name", name)
        if (default := key.find("{*}default")) is None:
            continue
        key.remove(default)
        text = (default.text or "").strip()
        is_value = _VALUE_KEY.fullmatch(key.get("attr.name", ""))
        if is_value and name not in given and re.fullmatch(r"1(\.0*)?", text):
            continue  # an editor's own weight, beside which the values may be in the labels
        for kind in ("edge",) if is_value else ("node", "edge"):
            if key.get("for", "all") in ("all", kind):
                defaults[kind][name] = text
    return defaults


def _note_stray_numbers(root: ElementTree.Element, context: ReadContext) -> None:
    """GraphML has its numbers in <data>, so networkx passes over `<edge weight="5">`."""
    for element in (root, *root.iterfind(".//{*}*")):
        tag = element.tag.rpartition("}")[2]
        if tag not in ("graphml", "key", "graph", "node", "edge"):
            continue
        texts = [element.text, *(child.tail for child in element)]
        if tag in ("node", "edge"):
            texts += [
                f"{key}={x}" for key, x in element.attrib.items() if key not in _OWN_ATTRIBUTES
            ]
        if stray := next((x for x in texts if x and re.search(r"\d", x)), None):
            context.warnings.append(f"left out {brief(stray.strip())}, which is in no <data>")
            return


def _from_gml(text: str) -> Any:
    import networkx

    text = _GML_TOKEN.sub(_respelled, text)
    return networkx.parse_gml(text.encode("ascii", "xmlcharrefreplace").decode(), label="id")


def _respelled(token: re.Match[str]) -> str:
    """The token as networkx needs it, which takes `5e-05` for 5 and a key `e`, but not `5.e-05`."""
    if token[0].isspace():  # a no-break space from a web page; one inside a label stays
        return " "
    if not token[1]:
        return "-INF" if token[0].lower() in ("-inf", "-infinity") else token[0]
    if not (number := _PLAIN_NUMBER.fullmatch(token[1])):
        line = token.string.count("\n", 0, token.start()) + 1
        raise ExplorerError(f"line {line}: {brief(token[1])} is not a number")
    whole, fraction, exponent = number.groups()
    return f"{whole}.{exponent}" if exponent and not fraction else token[0]


def _from_edge_list(text: str) -> Any:
    """networkx would pass over a line that is cut short, and cut a name at a `#`."""
    import networkx

    lines = [x for x in map(str.strip, text.split("\n")) if x and not x.startswith("#")]
    if odd := next((line for line in lines if not _EDGE_LIST.match(line)), None):
        raise ValueError(f"{brief(odd)} is not two names and their attributes")
    return networkx.parse_edgelist(lines, comments="\n", create_using=networkx.MultiGraph)


def from_node_links(document: Mapping[str, Any]) -> Any:
    """The graph that `networkx.node_link_data` describes. Other keys become its attributes."""
    import networkx

    edges = "links" if document.get("links") else "edges"
    try:
        graph: Any = networkx.MultiDiGraph() if document.get("directed") else networkx.MultiGraph()
        graph.add_nodes_from((node["id"], node) for node in document["nodes"])
        if len(graph) < len(document["nodes"]):
            raise ExplorerError("two nodes have the same id")
        for link in document[edges]:
            own = {key: x for key, x in link.items() if key not in ("source", "target", "key")}
            graph.add_edges_from([(link["source"], link["target"], own)])
    except ExplorerError:
        raise
    except (AttributeError, KeyError, TypeError, ValueError):
        raise ExplorerError("each node needs an id, and each edge a source and a target") from None
    graph.graph.update({key: x for key, x in document.items() if key not in ("nodes", edges)})
    return graph
