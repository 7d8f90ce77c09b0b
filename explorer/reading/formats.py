"""Which format a source is in, and so which reader gets it.

To add a format, write a module in `sources/` that returns rows of cells, and call it from here. The
first reader to accept a text gets it.
"""

import io
import math
import re
from collections.abc import Mapping
from typing import Any, TypeAlias

from explorer.auction.market import Market
from explorer.auction.submarkets import arguments_of
from explorer.reading import documents
from explorer.reading.cells import Rows, parsing, require_cells
from explorer.reading.options import Reading
from explorer.reading.sources import (
    delimited,
    graph_files,
    graphs,
    latex,
    literals,
    matrix_files,
    objects,
    pastes,
    sheets,
)
from explorer.runtime.errors import ExplorerError

_TOML_KEY = re.compile(
    r"^[ \t]*(format|bidders|items|reserve|tick|unit|supply|quantity)[ \t]*=", re.MULTILINE
)
_TOML_VALUES = re.compile(r"^[ \t]*(values[ \t]*=[ \t]*\[|\[\[?bundles[.\]])", re.MULTILINE)
_JSON = re.compile(r'\s*(\[\s*)?\{\s*"')
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|div|gexf)\b", re.IGNORECASE)
Parsed: TypeAlias = Rows | dict[str, Any]
"""Rows that are still to be understood, or the arguments of a Market."""


def from_bytes(content: bytes, suffix: str, reading: Reading) -> Parsed:
    """What a file holds. Binary formats are known by their first bytes."""
    if content.startswith(b"PK\x03\x04") or b"<office:document" in content[:1000]:
        with parsing("an xlsx or ods workbook"):
            from explorer.reading.sources import workbooks

            found = workbooks.sheets(content, reading)
        return sheets.rows(found, reading)
    if content.startswith(b"\x93NUMPY"):
        return objects.rows(_array(content), reading)
    if b"<graphml" in content[:4000].replace(b"\0", b""):
        return graphs.rows(graph_files.from_graphml(content), reading)
    if content.startswith(b"\x1f\x8b"):
        raise ExplorerError("the file is packed with gzip: unpack it, or pipe it in with zcat")
    if content.startswith((b"\xd0\xcf\x11\xe0", b"MATLAB ", b"PAR1")):
        raise ExplorerError("this format is not read: save the table as xlsx or CSV")
    return from_text(delimited.decode(content, reading.encoding), suffix, reading)


def _array(content: bytes) -> Any:
    """The matrix in a .npy file. Pickles are refused."""
    import numpy as np

    with parsing("a .npy file of numbers"):
        shape = re.findall(rb"\d+", content[:200].partition(b"'shape'")[2].partition(b")")[0])
        require_cells(math.prod(map(int, shape)), 1)
        array = np.load(file := io.BytesIO(content), allow_pickle=False)
        if array.ndim != 2 or array.dtype.kind not in "iuf" or file.read(1):
            raise ValueError("it must hold one matrix, and nothing else")
    return array


def from_text(text: str, suffix: str, reading: Reading) -> Parsed:
    """Try the text formats in turn, the most distinctive first. What is left is a table."""
    require_cells(max(map(text.count, ",;\t|&[\n")))
    if "```" in text:
        text = re.sub(r"(?m)^[ \t]*+```.*", "", text)
    code = text.replace("\u00a0", " ")  # from a web page; in a table it may group digits
    if (rows := matrix_files.rows(code, reading)) is not None:
        return rows
    if graph_files.GML.match(code):
        return graphs.rows(graph_files.from_gml(code), reading)
    if graph_files.EDGE_LIST.match(code):
        return graphs.rows(graph_files.from_edge_list(code), reading)
    if _MARKUP.match(code):
        raise ExplorerError("HTML and XML are not read: save a table as CSV, or a graph as GraphML")
    if suffix == ".json" or (_JSON.match(code) and suffix != ".py"):
        lines = re.sub(r"\}[ \t]*\n\s*(?=\{)", "},\n", code)  # JSON Lines
        document = documents.parse(code if lines == code else f"[{lines}]", "json")
        return from_python(document, reading)
    is_toml = "=" in code and _TOML_KEY.search(code) and _TOML_VALUES.search(code)
    if suffix == ".toml" or (is_toml and suffix not in (".py", ".m")):
        return from_python(documents.parse(code, "toml"), reading)
    if latex.is_latex(text):
        return latex.rows(text, reading)
    if "\n" not in text.strip() and not pastes.is_code(text) and _has_rows(text, reading):
        return literals.one_line(text, reading)
    return pastes.rows(text, reading)


def _has_rows(line: str, reading: Reading) -> bool:
    """Whether the semicolons of a single line end rows, as they always do in --values."""
    if reading.is_trusted or ";" not in line or reading.separator:
        return reading.is_trusted
    if re.search(r"\d,? +-?\d", line):
        return True
    if re.search(r"\d,\d", line) and not reading.decimal:
        raise ExplorerError(
            "the line may be rows set apart by ; or one row with decimal commas: "
            "put it in [ ] for rows, or say --decimal ,"
        )
    return False


def from_python(source: Any, reading: Reading) -> Parsed:
    """What an object holds, whether it is the user's own or comes from JSON or TOML."""
    if isinstance(source, Market):
        return arguments_of(source)
    if isinstance(source, Mapping):
        if reading.sheet is not None:
            return from_python(objects.under_key(source, reading), reading)
        if "kind" in source and isinstance(source.get("market"), dict):
            reading.note("all of this saved result but its market")
            return documents.market_fields(source["market"])
        if "bidlists" in source:
            return documents.product_mix_fields(source, reading)
        if documents.is_ours(source):
            return documents.market_fields(source)
        if "nodes" in source and source.keys() & {"links", "edges"}:
            source = graph_files.from_node_links(source)
    if all(hasattr(source, name) for name in ("nodes", "edges", "is_directed")):
        return graphs.rows(source, reading)
    return objects.rows(source, reading)
