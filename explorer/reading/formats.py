"""Which format a source is in, and so which reader gets it.

To add a format, write a module in `sources/` that returns a `Grid`. Call it from `from_bytes` if
the format is binary, from `_from_text` if it is text, or from `from_python` for a kind of object.
Text that fits on one line needs a call from `from_typed` too. The first reader to accept a text
gets it, so a reader must return None unless it is sure.
"""

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from explorer.auction.market import Market
from explorer.auction.submarkets import arguments_of
from explorer.auction.validation import MAX_BIDDERS, listed_rows
from explorer.reading import documents
from explorer.reading.sources import (
    graph_files,
    graphs,
    keys,
    latex,
    literals,
    matrix_files,
    npy,
    objects,
    pastes,
    printed,
    product_mix,
    python_values,
    workbooks,
)
from explorer.reading.tables import delimited, long_table
from explorer.reading.tables.grid import Grid, ReadContext
from explorer.runtime.errors import ExplorerError

_TOML = re.compile(
    r"^[ \t]*(format|bidders|items|reserve|tick|unit|supply|quantity)[ \t]*=", re.MULTILINE
)
_JSON = re.compile(r'\s*(\[\s*)?\{\s*"')
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|div|gexf)\b", re.IGNORECASE)
_NO_LAYOUT = " "
"""Stands for the text of a table that lay under a key. pandas did not write that one."""
Parsed: TypeAlias = Grid | dict[str, Any]
"""A table that is still to be understood, or the arguments of a Market."""


def from_bytes(content: bytes, suffix: str, context: ReadContext) -> Parsed:
    """What a file holds. Binary formats are known by their first bytes."""
    if workbooks.is_workbook(content):
        return workbooks.grid(content, context)
    if content.startswith(b"\x93NUMPY"):
        return _from_values(npy.array(content), context)
    if content.startswith(b"\x1f\x8b"):
        raise ExplorerError("the file is packed with gzip: unpack it, or pipe it in with zcat")
    if content.startswith((b"\xd0\xcf\x11\xe0", b"MATLAB ", b"PAR1")):
        raise ExplorerError("this format is not read: save the table as xlsx or CSV")
    return _from_text(delimited.decode(content, context), suffix, context)


def _from_text(text: str, suffix: str, context: ReadContext) -> Parsed:
    """Try the text formats in turn, the most distinctive first. What is left is a plain table."""
    if not text.strip():
        raise ExplorerError("the file holds no values")
    if text.lstrip().startswith("```"):
        text = re.sub(r"(?m)^[ \t]*+```.*", "", text)
    code = text.replace("\u00a0", " ")  # from a web page; in a table it may group digits
    if table := matrix_files.grid(code, suffix, context):
        return table
    if (graph := graph_files.parsed(text, suffix, context)) is not None:
        return graphs.grid(graph, context)
    if _MARKUP.match(text):
        raise ExplorerError("HTML and XML are not read: save a table as CSV, or a graph as GraphML")
    if suffix in (".json", ".jsonl", ".ndjson") or (_JSON.match(text) and suffix != ".py"):
        lines = re.sub(r"\}[ \t]*\n\s*(?=\{)", "},\n", text)  # JSON Lines
        document = documents.parse(text if lines == text else f"[{lines}]", "json")
        return _from_json(document, text, context)
    if suffix == ".toml" or ("=" in text and _TOML.search(text) and _is_toml(text, suffix)):
        document = documents.parse(text, "toml")
        if (inner := keys.chosen(document, context)) is not None:
            return _from_json(inner, _NO_LAYOUT, replace(context, sheet=None))
        keys.refuse_wrapped(document)
        return documents.market_fields(document, text)
    if table := latex.grid(text, context) or pastes.grid(code, context):
        return table
    return literals.from_one_line(text, context) or printed.grid(text, context)


def _is_toml(text: str, suffix: str) -> bool:
    """Code, too, may have a variable called `items`."""
    return suffix not in (".py", ".m") and bool(
        re.search(r"(?m)^[ \t]*(values[ \t]*=[ \t]*\[|\[\[?bundles[.\]])", text)
    )


def from_typed(text: str, context: ReadContext) -> Parsed:
    """What the user typed for --values, where one line may hold all the rows."""
    if "\n" in text.strip() or _JSON.match(text):
        return from_bytes(text.encode(errors="replace"), "", context)
    return (
        latex.grid(text, context)
        or pastes.grid(text, context)
        or literals.from_typed(text, context)
    )


def _from_json(document: Any, text: str, context: ReadContext) -> Parsed:
    """What nested dicts and lists hold. `text` is their JSON, or empty if Python gave them."""
    if isinstance(document, Mapping):
        if (inner := keys.chosen(document, context)) is not None:
            return _from_json(inner, text and _NO_LAYOUT, replace(context, sheet=None))
        names = document.keys()
        if "kind" in names and isinstance(document.get("market"), dict):
            context.warnings.append("only the market of this saved result is read")
            return documents.market_fields(document["market"], text)
        if "bidlists" in names:
            return product_mix.market_fields(document, context)
        if {"columns", "data"} <= names <= {"columns", "index", "data"}:  # pandas' orient="split"
            return objects.from_rows(document["data"], document["columns"], document.get("index"))
        if names == {"schema", "data"} and isinstance(document["data"], list):  # and its "table"
            return _from_json(document["data"], text, context)
        if "nodes" in names and names & {"links", "edges"}:
            return graphs.grid(graph_files.from_node_links(document), context)
        if isinstance(document.get("values"), Mapping) and len(names) == 1:
            return _from_json(document["values"], text, context)
        keys.refuse_wrapped(document)
        if "values" not in names and not _has_bundles(document) and objects.is_table(document):
            # pandas leaves out the space after a colon, which Python's json module writes.
            return objects.from_mapping(document, context, by_column='":{' in text)
        return documents.market_fields({str(key): x for key, x in document.items()}, text)
    if isinstance(document, list) and document and all(isinstance(x, Mapping) for x in document):
        return objects.from_records(document)
    rows = document if isinstance(document, list | tuple) else []
    if objects.has_names(rows):
        return Grid(python_values.cells(listed_rows(rows)))
    return _from_values(document, context) if text and rows else {"values": document}


def _has_bundles(document: Mapping[Any, Any]) -> bool:
    """Whether that key holds tables, and so is no name of a bidder or an item."""
    tables = document.get("bundles")
    members = tables.values() if isinstance(tables, Mapping) else tables
    return isinstance(members, Iterable) and any(isinstance(x, Mapping) for x in members)


def _from_values(values: Any, context: ReadContext) -> Parsed:
    """A file of numbers alone is a matrix, with a note if it looks like triples."""
    told = context.layout or context.range or context.columns or context.header or context.row_names
    if not told and len(values) <= MAX_BIDDERS:
        rows = listed_rows(values)
        if {len(row) for row in rows} == {3}:
            cells = python_values.cells(rows)
            long_table.is_long(
                cells, Grid(cells, values_only=True), context
            )  # only for its warning
    return {"values": values}


def from_python(source: Any, context: ReadContext) -> Parsed:
    """What a Python object holds."""
    if isinstance(source, Market):
        return arguments_of(source)
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        return objects.from_frame(source)
    if graphs.is_graph(source):
        return graphs.grid(source, context)
    return _from_json(source, "", context)
