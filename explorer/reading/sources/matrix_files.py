"""Matrix Market, DIMACS and Octave text files. PrefLib files are recognised, and refused."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from explorer.reading.tables.grid import (
    Grid,
    ReadContext,
    TableCell,
    from_pairs,
    require_cells,
    require_market_size,
)
from explorer.reading.tables.headings import RANKINGS
from explorer.runtime.errors import ExplorerError, brief

_DIMACS = re.compile(
    r"\s*+(?:c(?:[ \t].*)?\n\s*+)*+p[ \t]+([a-z]+)[ \t]+\d+[ \t]+\d+[ \t]*\n", re.IGNORECASE
)
_OCTAVE = re.compile(r"^[#%] name: (.*)\n[#%] type: (?:global )?(.*)\n", re.MULTILINE)
_PREFLIB = re.compile(r"^# (?:DATA TYPE: (\w+)|NUMBER ALTERNATIVES:)", re.MULTILINE)
_ORDER = re.compile(r"\d+: ?\{?\d+\}?(, ?\{?\d+\}?)+")
_Pairs = dict[tuple[int, int], TableCell]


class _Line(NamedTuple):
    number: int
    words: list[str]


def grid(text: str, suffix: str, context: ReadContext) -> Grid | None:
    """The table, if the text is in one of these formats."""
    _refuse_preflib(text[:100_000], suffix)
    if text.lstrip()[:20].lower().startswith(("%%matrixmarket", "%matrixmarket")):
        return _matrix_market(text, context)
    if problem := _DIMACS.match(text):
        return _dimacs(text, problem[1].lower(), context)
    if _OCTAVE.search(text[:10_000]):
        return _octave(text, context)
    return None


def _refuse_preflib(text: str, suffix: str) -> None:
    banner = _PREFLIB.search(text)
    kind = (banner and banner[1]) or suffix[1:]
    if kind == "wmd":
        raise ExplorerError("a PrefLib matching graph has no two sides of bidders and items")
    lines = [line.strip() for line in text.split("\n")[:100] if line.strip() and line[0] != "#"]
    orders = [re.findall(r"\d+", line)[1:] for line in lines if _ORDER.fullmatch(line)]
    named = {name for order in orders for name in order}
    counted = named == {*map(str, range(1, len(named) + 1))} and len(orders) == len(lines) > 0
    if (
        banner
        or kind in ("soc", "soi", "toc", "toi", "cat")
        or (counted and all(len(set(x)) == len(x) for x in orders))
    ):
        raise ExplorerError(RANKINGS)


def _lines(text: str, comment: str) -> Iterator[_Line]:
    """The number and the words of each line that is no comment."""
    require_cells(text.count("\n"))
    for k, line in enumerate(text.split("\n")):
        if (words := line.split()) and not words[0].lower().startswith(tuple(comment)):
            yield _Line(k + 1, words)


def _integers(line: _Line, form: str) -> list[int]:
    """The numbers of a line whose words the form names. Those in capitals must be whole."""
    number, words = line
    names = form.split()
    found = [word for word, name in zip(words, names, strict=False) if name.isupper()]
    if len(words) != len(names) or not all(re.fullmatch("[0-9]{1,12}", x) for x in found):
        raise ExplorerError(f"line {number}: expected {form.lower()}, not {brief(' '.join(words))}")
    return [*map(int, found)]


def _enter(pairs: _Pairs, pair: tuple[int, int], cell: TableCell) -> None:
    if (first := pairs.setdefault(pair, cell)) is not cell:
        raise ExplorerError(f"line {cell.row}: the pair is repeated from line {first.row}")


def _coordinates(lines: Iterable[_Line], n: int, m: int, form: str) -> _Pairs:
    pairs: _Pairs = {}
    for line in lines:
        b, i = _integers(line, form)
        if not (1 <= b <= n and 1 <= i <= m):
            raise ExplorerError(f"line {line.number}: {b}, {i} is outside the {n} × {m} matrix")
        value = line.words[2] if len(line.words) > 2 else "1"
        _enter(pairs, (b - 1, i - 1), TableCell(value, line.number, 3))
    return pairs


def _cells(lines: Iterable[_Line]) -> list[TableCell]:
    return [TableCell(x, number, k + 1) for number, words in lines for k, x in enumerate(words)]


def _require_count(line: int, promised: int, found: int, what: str) -> None:
    if promised != found:
        raise ExplorerError(f"line {line} promises {promised:,} {what}, but {found:,} follow")


def _matrix_market(text: str, context: ReadContext) -> Grid:
    banner = text.lstrip().partition("\n")[0].lower().split()
    padded = banner + ["general"] * 4
    thing, layout, kind, symmetry = padded[1:5]
    if (
        any(word[0].isdigit() for word in banner[5:])
        or (thing, layout) not in (("matrix", "coordinate"), ("matrix", "array"))
        or kind not in ("integer", "real", "double", "pattern", "unsigned-integer")
        or symmetry not in ("general", "symmetric", "skew-symmetric")
    ):
        raise ExplorerError(
            f"line 1: expected a matrix of real numbers, not {brief(' '.join(banner[1:]), 60)}"
        )
    context.captions.extend(re.findall(r"\n%+ *(.*)", text[:2000]))
    lines = _lines(text, "%")
    size = next(lines, _Line(2, []))
    sparse = layout == "coordinate"
    n, m, *count = _integers(size, "ROWS COLUMNS ENTRIES" if sparse else "ROWS COLUMNS")
    require_market_size(n, m, context)
    if symmetry != "general" and n != m:
        raise ExplorerError(f"line {size.number}: a {symmetry} matrix must be square")
    if sparse:
        pairs = _coordinates(lines, n, m, "ROW COLUMN" if kind == "pattern" else "ROW COLUMN value")
        _require_count(size.number, count[0], len(pairs), "entries")
    else:
        places = _array_places(n, m, symmetry)
        cells = _cells(lines)
        _require_count(size.number, len(places), len(cells), "values")
        pairs = (
            {(k, k): TableCell("0", 0, 0) for k in range(n)} if symmetry == "skew-symmetric" else {}
        )
        pairs |= zip(places, cells, strict=True)
    if symmetry != "general":
        _mirror(pairs, negate=symmetry == "skew-symmetric")
    if kind == "pattern":
        context.warnings.append("the matrix is a pattern without values: each pair is worth 1")
    return from_pairs(range(1, n + 1), range(1, m + 1), pairs)


def _array_places(n: int, m: int, symmetry: str) -> list[tuple[int, int]]:
    """An array is listed column by column, and of a symmetric one only the lower half."""
    if symmetry == "general":
        return [(b, i) for i in range(m) for b in range(n)]
    below_diagonal = 1 if symmetry == "skew-symmetric" else 0
    return [(b, i) for i in range(m) for b in range(i + below_diagonal, n)]


def _mirror(pairs: _Pairs, *, negate: bool) -> None:
    """Enter each value once more, on the other side of the diagonal."""
    for (b, i), cell in [*pairs.items()]:
        if b != i:
            text = cell.text
            if negate:
                text = text[1:] if text[0] == "-" else f"-{text.lstrip('+')}"
            _enter(pairs, (i, b), cell._replace(content=text))


def _dimacs(text: str, problem: str, context: ReadContext) -> Grid:
    if problem != "asn":
        raise ExplorerError(f"the DIMACS problem {brief(problem)} is no assignment problem (asn)")
    lines = _lines(text, "c")
    size = next(lines)
    nodes, count = _integers(size, "p asn NODES ARCS")
    require_cells(4 * max(count, nodes))
    sources: dict[int, int] = {}
    arcs: _Pairs = {}
    for line in lines:
        is_node = line.words[0].lower() == "n"
        ends = _integers(line, "n NODE" if is_node else "a SOURCE TARGET cost")
        if line.words[0].lower() not in ("n", "a") or not all(1 <= end <= nodes for end in ends):
            raise ExplorerError(
                f"line {line.number}: expected n or a, with nodes from 1 to {nodes}"
            )
        if is_node:
            sources.setdefault(ends[0], len(sources))
        else:
            _enter(arcs, (ends[0], ends[1]), TableCell(line.words[3], line.number, 4))
    _require_count(size.number, count, len(arcs), "arcs")
    bidders = {x: k for k, x in enumerate(sorted(sources or {source for source, _ in arcs}))}
    items = {x: k for k, x in enumerate(x for x in range(1, nodes + 1) if x not in bidders)}
    for (source, target), cell in arcs.items():
        if source not in bidders or target not in items:
            raise ExplorerError(f"line {cell.row}: an arc must lead from an n node to another kind")
    context.captions.append("DIMACS arcs carry costs")
    pairs = {(bidders[source], items[target]): cell for (source, target), cell in arcs.items()}
    return from_pairs([*bidders], [*items], pairs)


def _octave(text: str, context: ReadContext) -> Grid:
    """What `save -text` writes: each variable under its name and its type."""
    heads = [*_OCTAVE.finditer(text)]
    if stray := next(_lines(text[: heads[0].start()], "#%"), None):
        context.warnings.append(f"left out line {stray.number} ({brief(' '.join(stray.words))})")
    ends = [head.start() for head in heads[1:]] + [len(text)]
    found = {head[1].strip(): (head, end) for head, end in zip(heads, ends, strict=True)}
    likely = [name for name, (head, _) in found.items() if head[2].strip().endswith("matrix")]
    name = context.choose("variable", found, likely)
    head, end = found[name]
    body = text[head.end() : end]
    kind = head[2].strip()
    if not re.fullmatch(r"((u?int\d+|float|sparse) )?matrix", kind):
        raise ExplorerError(
            f"the variable {brief(name)} is a {brief(kind)}, not a matrix of numbers"
        )
    said = dict(re.findall(r"^[#%] (\w+): (\d{1,9})[ \t]*$", body, re.MULTILINE))
    before = text.count("\n", 0, head.end())
    lines = [_Line(before + number, words) for number, words in _lines(body, "#%")]
    flat = "ndims" in said
    if flat:  # the size on a line of its own, then column by column
        n, m = _integers(lines.pop(0) if lines else _Line(before, []), "ROWS COLUMNS")
    else:
        n, m = int(said.get("rows", 0)), int(said.get("columns", 0))
    require_cells(4 * max(n * m, n, m))
    if kind == "sparse matrix":
        pairs = _coordinates(lines, n, m, "ROW COLUMN value")
        _require_count(before + 1, int(said.get("nnz", len(pairs))), len(pairs), "entries")
        return from_pairs(range(1, n + 1), range(1, m + 1), pairs)
    cells = _cells(lines)
    _require_count(before - 1, n * m, len(cells), "values")
    rows = [cells[b::n] if flat else cells[b * m : (b + 1) * m] for b in range(n)]
    return Grid(
        [
            [x._replace(row=b + 1, column=i + 1) for i, x in enumerate(row)]
            for b, row in enumerate(rows)
        ],
        values_only=True,
    )
