"""The one way in for markets, whatever they are kept as."""

import os
import re
import sys
from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from dataclasses import replace
from importlib import resources
from pathlib import Path
from typing import Any, TypeAlias

from explorer.auction import amounts
from explorer.auction.market import Market
from explorer.auction.validation import MAX_BIDDERS, listed_rows
from explorer.reading import documents
from explorer.reading.sources import (
    exchange,
    graphs,
    latex,
    literals,
    objects,
    pastes,
    printed,
    typed,
    workbooks,
)
from explorer.reading.tables import delimited, long_table, matrix, meaning, naming, selection
from explorer.reading.tables.grid import MAX_BYTES, Grid, Reading
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError

_CATALOGUE = resources.files("explorer.reading") / "catalogue"
_TOML = re.compile(r"^[ \t]*(format|bidders|items|reserve|tick|unit)[ \t]*=", re.MULTILINE)
_JSON = re.compile(r'\s*(\[\s*)?\{\s*"')
_MARKUP = re.compile(r"\s*<(\?xml|!doctype|html|table|div|gexf)\b", re.IGNORECASE)
_Found: TypeAlias = Grid | dict[str, Any]
"""A table that is still to be understood, or the arguments of a Market."""


def catalogue() -> list[str]:
    """The names of the example markets that ship with the package."""
    return sorted(entry.name.removesuffix(".toml") for entry in _CATALOGUE.iterdir())


def read_market(
    source: Any = None,
    *,
    text: str | None = None,
    reserve: Any = None,
    tick: amounts.Amount | float | str | None = None,
    transpose: bool = False,
    header: bool | None = None,
    row_names: bool | None = None,
    size_line: bool | None = None,
    layout: str | None = None,
    decimal: str | None = None,
    separator: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    range: str | None = None,
    columns: str | Sequence[str | int] | None = None,
    subtract_from: amounts.Amount | float | str | None = None,
) -> Market:
    """Read a file, standard input ("-"), a named example, or a Python object.

    The object may be a list, a dict, an array, a data frame or a networkx graph. Or give `text`,
    a matrix as one would type or paste it. The other options are the command line's flags of the
    same names: see docs/formats.md.

    >>> print(read_market("example1"))
    5 bidders × 3 items, tick 1
    >>> read_market(text="2.4 0.8; 0 1.2", reserve=0.5).reserve
    (Decimal('0.5'), Decimal('0.5'))
    """
    if (source is None) == (text is None):
        raise ExplorerError("give either a market or its values as text")
    top = amounts.exact(subtract_from, "--subtract-from")
    if top is None and subtract_from is not None:
        raise ExplorerError("--subtract-from must be a finite number")
    reading = Reading(
        header=header,
        row_names=row_names,
        size_line=size_line,
        layout=layout,
        decimal=decimal,
        separator=separator,
        encoding=encoding,
        sheet=sheet,
        transpose=transpose,
        range=range,
        columns=columns,
        subtract_from=top,
    )
    name, content = "the values", None
    if isinstance(source, str | os.PathLike):
        name, content = _fetch(source)
    with documents.placed(name):
        if content is not None:
            found = _parse(content, Path(name).suffix.lower(), reading)
        elif text is not None:
            found = _parse_typed(text, reading)
        else:
            found = _from_python(source, reading)
        sheet_label = found.part if isinstance(found, Grid) else ""
        with documents.placed(sheet_label) if sheet_label else nullcontext():
            fields = _fields(found, reading)
            if reserve is not None:
                fields = fields | {"reserve": reserve}
            if tick is not None:
                fields = fields | {"tick": tick}
            market = Market(**meaning.adjusted(fields, reading))
        if not _is_document(found):  # our own documents say what they hold
            reading.captions.append(Path(name).name)
            may_be_ranks = isinstance(found, Grid) and not found.bare
            meaning.question_ranks(market, reading, aloud=may_be_ranks)
            meaning.question_costs(market, reading)
            naming.question_spellings(market, reading)
            naming.question_sides(market, reading)
    reading.give_warnings(name)
    return market


def _fetch(source: files.PathLike) -> tuple[str, bytes]:
    """What messages call the source, and its content."""
    if source == "-":
        return "standard input", files.read_stream(sys.stdin.buffer, "standard input", MAX_BYTES)
    if re.fullmatch(r"[\w-]{1,100}", str(source)) and not Path(source).is_file():
        if source in catalogue():
            return f"{source}.toml", (_CATALOGUE / f"{source}.toml").read_bytes()
        if not Path(source).exists():
            raise ExplorerError(f"{source} is no file, and no example ({', '.join(catalogue())})")
    return str(source), files.read(source, MAX_BYTES)


def _parse(content: bytes, suffix: str, reading: Reading) -> _Found:
    """What a file holds. Binary formats are known by their first bytes."""
    if workbooks.is_workbook(content):
        return workbooks.grid(content, reading)
    if content.startswith(b"\x93NUMPY"):
        return _bare(typed.array(content), reading)
    if content.startswith(b"\x1f\x8b"):
        raise ExplorerError("the file is packed with gzip: unpack it, or pipe it in with zcat")
    if content.startswith((b"\xd0\xcf\x11\xe0", b"MATLAB ", b"PAR1")):
        raise ExplorerError("this format is not read: save the table as xlsx or CSV")
    return _from_text(delimited.decode(content, reading), suffix, reading)


def _from_text(text: str, suffix: str, reading: Reading) -> _Found:
    """Try the text formats in turn, the most distinctive first. What is left is a plain table."""
    if not text.strip():
        raise ExplorerError("the file holds no values")
    if text.lstrip().startswith("```"):
        text = re.sub(r"(?m)^[ \t]*+```.*", "", text)
    code = text.replace("\u00a0", " ")  # from a web page; in a table it may group digits
    if table := exchange.grid(code, suffix, reading):
        return table
    if (graph := graphs.parsed(text, suffix)) is not None:
        return graphs.grid(graph, reading)
    if _MARKUP.match(text):
        raise ExplorerError("HTML and XML are not read: save a table as CSV, or a graph as GraphML")
    if suffix in (".json", ".jsonl", ".ndjson") or (_JSON.match(text) and suffix != ".py"):
        lines = re.sub(r"\}[ \t]*\n\s*(?=\{)", "},\n", text)  # JSON Lines
        document = documents.parse(text if lines == text else f"[{lines}]", "json")
        return _from_json(document, text, reading)
    if suffix == ".toml" or (_TOML.search(text) and _is_toml(text, suffix)):
        return documents.market_fields(documents.parse(text, "toml"), text)
    if table := latex.grid(text, reading) or pastes.grid(code, reading):
        return table
    return literals.on_one_line(text, reading) or printed.grid(text, reading)


def _is_toml(text: str, suffix: str) -> bool:
    """Code, too, may have a variable called `items`."""
    return suffix not in (".py", ".m") and bool(
        re.search(r"(?m)^[ \t]*values[ \t]*=[ \t]*\[", text)
    )


def _parse_typed(text: str, reading: Reading) -> _Found:
    """What the user typed for --values, where one line may hold all the rows."""
    if "\n" in text.strip() or _JSON.match(text):
        return _parse(text.encode(errors="replace"), "", reading)
    return latex.grid(text, reading) or pastes.grid(text, reading) or literals.typed(text, reading)


def _from_json(document: Any, text: str, reading: Reading) -> _Found:
    """What nested dicts and lists hold. `text` is their JSON, or empty if Python gave them."""
    if isinstance(document, Mapping):
        keys = document.keys()
        if "kind" in keys and isinstance(document.get("market"), dict):
            reading.warnings.append("only the market of this saved result is read")
            return documents.market_fields(document["market"], text)
        if {"columns", "data"} <= keys <= {"columns", "index", "data"}:  # pandas' orient="split"
            return objects.from_rows(document["data"], document["columns"], document.get("index"))
        if keys == {"schema", "data"} and isinstance(document["data"], list):  # and its "table"
            return _from_json(document["data"], text, reading)
        if "nodes" in keys and keys & {"links", "edges"}:
            return graphs.grid(graphs.from_node_links(document), reading)
        if isinstance(document.get("values"), Mapping) and len(keys) == 1:
            return _from_json(document["values"], text, reading)
        if "values" not in keys and objects.is_table(document):
            # pandas leaves out the space after a colon, which Python's json module writes.
            return objects.from_mapping(document, reading, by_column='":{' in text)
        return documents.market_fields({str(key): x for key, x in document.items()}, text)
    if isinstance(document, list) and document and all(isinstance(x, Mapping) for x in document):
        return objects.from_records(document)
    rows = document if isinstance(document, list | tuple) else []
    if objects.has_names(rows):
        return Grid(typed.cells(listed_rows(rows)))
    return _bare(document, reading) if text and rows else {"values": document}


def _bare(values: Any, reading: Reading) -> _Found:
    """A file of numbers alone is a matrix, with a note if it looks like triples."""
    told = reading.layout or reading.range or reading.columns or reading.header or reading.row_names
    if not told and len(values) <= MAX_BIDDERS:
        rows = listed_rows(values)
        if {len(row) for row in rows} == {3}:
            cells = typed.cells(rows)
            long_table.is_long(cells, Grid(cells, bare=True), reading)  # only for its warning
    return {"values": values}


def _from_python(source: Any, reading: Reading) -> _Found:
    """What a Python object holds."""
    if isinstance(source, Market):
        return {key: getattr(source, key) for key in documents.FIELDS}
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        return objects.from_frame(source)
    if graphs.is_graph(source):
        return graphs.grid(source, reading)
    return _from_json(source, "", reading)


def _is_document(found: _Found) -> bool:
    """Whether the source gave more than values by key, as a market in our own format does."""
    return not isinstance(found, Grid) and len(found) > 1


def _fields(found: _Found, reading: Reading) -> dict[str, Any]:
    """The arguments of the Market, under the options that choose and turn its values."""
    if isinstance(found, Grid):
        return matrix.market_fields(found, reading)
    if reading.columns is not None and _is_document(found):
        market = Market(**_fields(found, replace(reading, columns=None)))
        return _only_items(market, reading) | {"tick": found.get("tick")}
    picked = reading.range is not None or reading.columns is not None
    if reading.header or reading.row_names or reading.layout == "long" or picked:
        if _is_document(found):
            raise ExplorerError(
                "a file with keys takes no --header, --row-names, --layout or --range"
            )
        table = Grid(typed.cells(listed_rows(found["values"])), bare=True)
        return matrix.market_fields(table, reading)
    if not reading.transpose:
        return found
    # Names and reservation prices that a document gives by key stay with their key.
    rows = listed_rows(found["values"])
    if len({*map(len, rows)}) > 1:
        raise ExplorerError("the rows differ in length")
    return found | {"values": list(zip(*rows, strict=True))}


def _only_items(market: Market, reading: Reading) -> dict[str, Any]:
    header = typed.cells([market.items])
    kept = selection.picked(header, header[0], reading)
    return {
        "values": [[row[i] for i in kept] for row in market.values],
        "reserve": [market.reserve[i] for i in kept],
        "bidders": market.bidders,
        "items": [market.items[i] for i in kept],
        "unit": market.unit,
    }
