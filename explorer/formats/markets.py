"""The one way in for markets, whatever they are kept as."""

import os
import re
import sys
from importlib import resources
from pathlib import Path
from typing import Any

from explorer import files
from explorer.auction import amounts
from explorer.auction.market import Market, axis_names, listed_rows
from explorer.errors import ExplorerError
from explorer.formats import binary, delimited, documents, layout, pasted
from explorer.formats.table import MAX_BYTES, Reading, Table
from explorer.formats.words import is_wordy

_CATALOGUE = resources.files("explorer.formats") / "catalogue"
_TOML = re.compile(r"^[ \t]*(format|bidders|items|reserve|tick|unit)[ \t]*=", re.MULTILINE)
_JSON = re.compile(r'\s*(\[\s*)?\{\s*"')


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
) -> Market:
    """Read a file, standard input ("-"), a named example, a list, an array or a data frame.

    Or give `text`, a matrix as one would type or paste it. The other options are the command
    line's flags of the same names: see docs/formats.md.

    >>> print(read_market("example1"))
    5 bidders × 3 items, tick 1
    >>> read_market(text="2.4 0.8; 0 1.2", reserve=0.5).reserve
    (Decimal('0.5'), Decimal('0.5'))
    """
    if (source is None) == (text is None):
        raise ExplorerError("give either a market or its values as text")
    reading = Reading(
        header, row_names, size_line, layout, decimal, separator, encoding, sheet, transpose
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
            found = _from_python(source)
        fields = _fields(found, reading)
        given = {"reserve": reserve, "tick": tick}
        market = Market(**fields | {key: x for key, x in given.items() if x is not None})
    reading.give_warnings(name)
    return market


def _fetch(source: files.PathLike) -> tuple[str, bytes]:
    if source == "-":
        return "standard input", files.read_stream(sys.stdin.buffer, "standard input", MAX_BYTES)
    if re.fullmatch(r"[\w-]{1,100}", str(source)) and not Path(source).is_file():
        if source in catalogue():
            return f"{source}.toml", (_CATALOGUE / f"{source}.toml").read_bytes()
        if not Path(source).exists():
            raise ExplorerError(f"{source} is no file, and no example ({', '.join(catalogue())})")
    return str(source), files.read(source, MAX_BYTES)


def _parse(content: bytes, suffix: str, reading: Reading) -> Table | dict[str, Any]:
    if content.startswith(b"PK\x03\x04"):
        return binary.workbook(content, reading)
    if content.startswith(b"\x93NUMPY"):
        return {"values": binary.array(content)}
    if content.startswith((b"\xd0\xcf\x11\xe0", b"MATLAB ", b"\x1f\x8b", b"PAR1")):
        raise ExplorerError("this format is not read: save the table as xlsx or CSV")
    text = delimited.decode(content, reading)
    if not text.strip():
        raise ExplorerError("the file holds no values")
    if suffix == ".json" or _JSON.match(text):
        return _from_json(documents.parse(text, "json"), text, reading)
    if suffix == ".toml" or _TOML.search(text):
        return documents.market_fields(documents.parse(text, "toml"), text)
    return pasted.matrix(text, reading) or delimited.split(text, reading)


def _parse_typed(text: str, reading: Reading) -> Table | dict[str, Any]:
    if "\n" in text.strip():
        return _parse(text.encode(errors="replace"), "", reading)
    bracketed = "[" in text or "&" in text or "\\" in text or text.lstrip().startswith(("{", "(("))
    return (pasted.matrix(text, reading) if bracketed else None) or pasted.typed(text, reading)


def _from_json(document: Any, text: str, reading: Reading) -> Table | dict[str, Any]:
    if isinstance(document, dict):
        if "kind" in document and isinstance(document.get("market"), dict):
            reading.warnings.append("only the market of this saved result is read")
            document = document["market"]
        if document.keys() == {"columns", "index", "data"}:  # pandas' orient="split"
            return {
                "values": document["data"],
                "items": document["columns"],
                "bidders": document["index"],
            }
        if document and all(isinstance(x, dict) for x in document.values()):
            raise ExplorerError(
                "nested objects do not say which keys are bidders: save records, or CSV"
            )
        return documents.market_fields(document, text)
    if isinstance(document, list) and document and all(isinstance(x, dict) for x in document):
        keys = list(document[0])
        if odd := [k for k, record in enumerate(document) if record.keys() != document[0].keys()]:
            raise ExplorerError(f"record {odd[0] + 1} has other keys than record 1")
        rows = [keys, *([record[key] for key in keys] for record in document)]
        return Table(binary.cells(rows, first_row=0), headed=True)
    return {"values": document}


def _from_python(source: Any) -> Table | dict[str, Any]:
    if isinstance(source, Market):
        return documents.market_fields(documents.market_document(source))
    if hasattr(source, "iloc") and hasattr(source, "columns"):
        return _from_frame(source)
    return {"values": source}


def _from_frame(frame: Any) -> Table:
    """A data frame as the table that it would be saved as. Its first row of data is row 1."""
    frame = frame.reset_index() if frame.index.nlevels > 1 else frame
    columns = [frame.iloc[:, i].array for i in range(frame.shape[1])]
    head, body = axis_names(frame.columns), list(zip(*columns, strict=True))
    if head is None:
        named = bool(body) and is_wordy(binary.cells([body[0][:1]])[0])
        head = [*["bidder"] * named, *range(1, len(columns) + 1 - named)]
    rows = binary.cells([head, *body], first_row=0)
    if names := axis_names(frame.index):
        index = binary.cells(([name] for name in ["", *names]), first_row=0)
        rows = [[name._replace(column=0), *row] for (name,), row in zip(index, rows, strict=True)]
    return Table(rows, headed=True)


def _fields(found: Table | dict[str, Any], reading: Reading) -> dict[str, Any]:
    if isinstance(found, Table):
        return layout.market_fields(found, reading)
    if reading.header or reading.row_names or reading.layout == "long":
        if len(found) > 1:
            raise ExplorerError("a file with keys takes no --header, --row-names or --layout")
        table = Table(binary.cells(listed_rows(found["values"])), bare=True)
        return layout.market_fields(table, reading)
    if not reading.transpose:
        return found
    # Names and reservation prices that a document gives by key stay with their key.
    return found | {"values": list(zip(*Market(found["values"]).values, strict=True))}
