"""Matrix Market, DIMACS and Octave text files. PrefLib files are recognised, and refused."""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from explorer.auction.validation import MAX_BIDDERS, MAX_ITEMS, require_size
from explorer.reading.cells import Pairs, Rows, from_pairs
from explorer.reading.options import Reading
from explorer.reading.tables.doubts import RANKINGS
from explorer.reading.tables.numerals import is_number
from explorer.runtime.errors import ExplorerError, brief

_BANNER = re.compile(
    r"%+matrixmarket matrix (coordinate|array) ((?:unsigned-)?integer|real|double|pattern)"
    r"(?: (general|symmetric|skew-symmetric)\D*)?"
)
_DIMACS = re.compile(
    r"\s*+(?:c(?:[ \t].*)?\n\s*+)*+p[ \t]+([a-z]+)[ \t]+\d+[ \t]+\d+[ \t]*\n", re.IGNORECASE
)
_OCTAVE = re.compile(r"^[#%] name: (.*)\n[#%] type: (?:global )?(.*)\n", re.MULTILINE)
_PREFLIB = re.compile(
    r"^# (DATA TYPE|NUMBER ALTERNATIVES):|\A(\d+: ?\{?\d+\}?(,\{?\d+\}?)+\n){2}", re.MULTILINE
)


class _Line(NamedTuple):
    number: int
    words: list[str]


def rows(text: str, reading: Reading) -> Rows | None:
    """The table, if the text is in one of these formats."""
    if _PREFLIB.search(text[:2000]):
        raise ExplorerError(RANKINGS)
    if text.lstrip()[:20].lower().startswith(("%%matrixmarket", "%matrixmarket")):
        return _matrix_market(text, reading)
    if problem := _DIMACS.match(text):
        return _dimacs(text, problem[1].lower(), reading)
    if _OCTAVE.search(text[:10_000]):
        return _octave(text, reading)
    return None


def _lines(text: str, comment: str) -> Iterator[_Line]:
    """The number and the words of each line that is no comment."""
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


def _enter(pairs: Pairs, pair: tuple[int, int], value: str, line: int) -> None:
    if pair in pairs:
        raise ExplorerError(f"line {line}: the pair is repeated")
    if not is_number(value):
        raise ExplorerError(f"line {line}: {brief(value)} is not a number")
    pairs[pair] = value


def _coordinates(lines: Iterable[_Line], n: int, m: int, form: str) -> Pairs:
    pairs: Pairs = {}
    for line in lines:
        b, i = _integers(line, form)
        if not (1 <= b <= n and 1 <= i <= m):
            raise ExplorerError(f"line {line.number}: {b}, {i} is outside the {n} × {m} matrix")
        _enter(pairs, (b - 1, i - 1), [*line.words, "1"][2], line.number)
    return pairs


def with_zeros(pairs: Pairs, n: int, m: int, reading: Reading) -> Rows:
    """What a sparse matrix does not list is zero, in Matrix Market, Octave and SciPy."""
    require_size(*((m, n) if reading.transpose else (n, m)))
    reading.assume_bare()
    reading.assume(layout="matrix", decimal=".")
    return [[pairs.get((b, i), "0") for i in range(m)] for b in range(n)]


def _require_count(line: int, promised: int, found: int, what: str) -> None:
    if promised != found:
        raise ExplorerError(f"line {line} promises {promised:,} {what}, but {found:,} follow")


def _matrix_market(text: str, reading: Reading) -> Rows:
    first = " ".join(text.lstrip().partition("\n")[0].lower().split())
    if not (banner := _BANNER.fullmatch(first)):
        raise ExplorerError(f"line 1: expected a matrix of real numbers, not {brief(first, 70)}")
    layout, kind, symmetry = banner[1], banner[2], banner[3] or "general"
    reading.captions.extend(re.findall(r"\n%+ *(.*)", text[:2000]))
    lines = _lines(text, "%")
    size = next(lines, _Line(2, []))
    sparse = layout == "coordinate"
    n, m, *count = _integers(size, "ROWS COLUMNS ENTRIES" if sparse else "ROWS COLUMNS")
    require_size(*((m, n) if reading.transpose else (n, m)))
    if symmetry != "general" and n != m:
        raise ExplorerError(f"line {size.number}: a {symmetry} matrix must be square")
    if sparse:
        pairs = _coordinates(lines, n, m, "ROW COLUMN" if kind == "pattern" else "ROW COLUMN value")
        _require_count(size.number, count[0], len(pairs), "entries")
    else:
        # An array is listed column by column, and of a symmetric one only the lower half.
        skip = {"general": -m, "symmetric": 0, "skew-symmetric": 1}[symmetry]
        places = [(b, i) for i in range(m) for b in range(max(0, i + skip), n)]
        cells = [word for line in lines for word in line.words]
        _require_count(size.number, len(places), len(cells), "values")
        pairs = dict(zip(places, cells, strict=True))
    for (b, i), value in [*pairs.items()] if symmetry != "general" else ():
        negated = value[1:] if value[0] == "-" else f"-{value.lstrip('+')}"
        if b != i:
            _enter(pairs, (i, b), value if symmetry == "symmetric" else negated, size.number)
    return with_zeros(pairs, n, m, reading)


def _dimacs(text: str, problem: str, reading: Reading) -> Rows:
    if problem != "asn":
        raise ExplorerError(f"the DIMACS problem {brief(problem)} is no assignment problem (asn)")
    lines = _lines(text, "c")
    size = next(lines)
    nodes, count = _integers(size, "p asn NODES ARCS")
    if nodes > MAX_BIDDERS + MAX_ITEMS:
        raise ExplorerError(f"{nodes:,} nodes are past the limits on bidders and items")
    sources = set()
    arcs: Pairs = {}
    for line in lines:
        kind = line.words[0].lower()
        ends = _integers(line, "n NODE" if kind == "n" else "a SOURCE TARGET cost")
        if kind not in ("n", "a") or not all(1 <= end <= nodes for end in ends):
            raise ExplorerError(f"line {line.number}: expected n or a, with nodes 1 to {nodes}")
        if kind == "n":
            sources.add(ends[0])
        else:
            _enter(arcs, (ends[0], ends[1]), line.words[3], line.number)
    _require_count(size.number, count, len(arcs), "arcs")
    bidders = {x: k for k, x in enumerate(sorted(sources or {source for source, _ in arcs}))}
    items = {x: k for k, x in enumerate(x for x in range(1, nodes + 1) if x not in bidders)}
    for source, target in arcs:
        if source not in bidders or target not in items:
            raise ExplorerError(f"the arc {source}, {target} must lead from an n node to another")
    reading.assume(header=True, layout="matrix", decimal=".")
    return from_pairs(bidders, items, {(bidders[b], items[i]): x for (b, i), x in arcs.items()})


def _octave(text: str, reading: Reading) -> Rows:
    """What `save -text` writes: each variable under its name and its type."""
    heads = [*_OCTAVE.finditer(text)]
    ends = [head.start() for head in heads[1:]] + [len(text)]
    found = {head[1].strip(): (head, end) for head, end in zip(heads, ends, strict=True)}
    likely = [name for name, (head, _) in found.items() if head[2].strip().endswith("matrix")]
    name = reading.choose("variable", found, likely)
    head, end = found[name]
    body = text[head.end() : end]
    kind = head[2].strip()
    if not re.fullmatch(r"((u?int\d+|float|sparse) )?matrix", kind):
        raise ExplorerError(f"{brief(name)} is a {brief(kind)}, not a matrix of numbers")
    said = dict(re.findall(r"^[#%] (\w+): (\d{1,9})[ \t]*$", body, re.MULTILINE))
    before = text.count("\n", 0, head.end())
    lines = [_Line(before + number, words) for number, words in _lines(body, "#%")]
    flat = "ndims" in said
    if flat:  # the size on a line of its own, then column by column
        n, m = _integers(lines.pop(0) if lines else _Line(before, []), "ROWS COLUMNS")
    else:
        n, m = int(said.get("rows", 0)), int(said.get("columns", 0))
    require_size(*((m, n) if reading.transpose else (n, m)))
    if kind == "sparse matrix":
        pairs = _coordinates(lines, n, m, "ROW COLUMN value")
        _require_count(before + 1, int(said.get("nnz", len(pairs))), len(pairs), "entries")
        return with_zeros(pairs, n, m, reading)
    cells = [word for line in lines for word in line.words]
    _require_count(before - 1, n * m, len(cells), "values")
    places = [divmod(k, n)[::-1] if flat else divmod(k, m) for k in range(n * m)]
    return with_zeros(dict(zip(places, cells, strict=True)), n, m, reading)
