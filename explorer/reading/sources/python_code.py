"""Python's dicts, lists with names in them and data frames, through its reader of literals."""

import ast
import re
import warnings
from typing import Any

from explorer.auction.validation import listed_rows
from explorer.reading.sources import keys, objects
from explorer.reading.sources.python_values import cells
from explorer.reading.tables.grid import Grid, ReadContext, listing, require_cells
from explorer.reading.tables.numerals import NOT_ALLOWED
from explorer.runtime.errors import ExplorerError, brief

KEYED = re.compile(
    r"""\{\s*(["'(][^:{}]*|\d+)\s*:|\[\s*\{\s*["']|(\w+\.)?DataFrame\(|\[\s*[\[(]\s*["']"""
)


def grid(code: str, context: ReadContext) -> Grid:
    """The table in code that starts as `KEYED` does."""
    data, frame = _evaluated(code)
    if frame is not None:
        return _of_frame(data, frame, context)
    if isinstance(data, dict):
        if (inner := keys.chosen(data, context)) is not None:
            return _of_data(inner, context)._replace(sheet_label=f"key {brief(context.sheet)}")
        keys.refuse_wrapped(data)
    return _of_data(data, context)


def _is_records(data: Any) -> bool:
    return isinstance(data, list) and bool(data) and all(isinstance(x, dict) for x in data)


def _of_data(data: Any, context: ReadContext) -> Grid:
    if isinstance(data, dict) and objects.is_table(data):
        return objects.from_mapping(data, context)
    return objects.from_records(data) if _is_records(data) else Grid(cells(listed_rows(data)))


def _of_frame(data: Any, frame: dict[str, Any], context: ReadContext) -> Grid:
    """`frame` has the other arguments of DataFrame. Those that are used are taken out of it."""
    if isinstance(data, dict) and objects.is_table(data):
        wanted = frame.get("columns")
        if isinstance(wanted, list) and wanted and all(x in [*data] for x in wanted):
            if others := [str(key) for key in data if key not in wanted]:
                context.warnings.append(f"`columns` leaves out {listing(others)}")
            data = {key: data[key] for key in frame.pop("columns")}
        columns = [*data.values()]
        if all(isinstance(x, list) and len(x) == len(columns[0]) for x in columns):
            rows = [*zip(*columns, strict=True)]
            table = objects.from_rows(rows, [*data], frame.pop("index", None))
        else:
            table = objects.from_mapping(data, context, by_column=True)
    elif _is_records(data):
        table = objects.from_records(data)
    else:
        table = objects.from_rows(data, frame.pop("columns", None), frame.pop("index", None))
    if frame:
        context.warnings.append(f"code is not run: left out DataFrame's {listing(frame)}")
    return table


def _evaluated(code: str) -> tuple[Any, dict[str, Any] | None]:
    """The data in the code, and the other arguments if it stands in a call of DataFrame."""
    require_cells(20 * code.count(","))  # its syntax tree takes a kilobyte for each value
    code = re.sub(
        r"""(?:(?:np|numpy|math)\.inf|float\(["']inf["']\)|(?<![\w"'])(?<!["']-)inf(?![\w"']))""",
        "1e999",
        code,
    )
    code = re.sub(r"""float\(["']-inf["']\)""", "-1e999", code)
    code = re.sub(r"(?<=[:,\[]) ?(?:np\.|numpy\.)?nan(?=[,}\]])", '"nan"', code)
    code = re.sub(r"(?:np|numpy)\.(?:(?:int|float)\d+|array)(?=\()", "", code)
    try:
        with warnings.catch_warnings(action="ignore"):
            node = ast.parse(code, mode="eval").body
        if not (isinstance(node, ast.Call) and ast.unparse(node.func).endswith("DataFrame")):
            return _literal(node), None
        nodes = dict(zip(("data", "index", "columns"), node.args, strict=False))
        if len(nodes) < len(node.args):
            raise ValueError
        nodes |= {str(x.arg): x.value for x in node.keywords if x.arg != "dtype"}
        data = _literal(nodes.pop("data"))
        return data, {key: ast.literal_eval(x) for key, x in nodes.items()}
    except ExplorerError:
        raise
    except (SyntaxError, ValueError, TypeError, KeyError, RecursionError, MemoryError):
        raise ExplorerError(f"{brief(code)} is more than plain data, and code is not run") from None


def _literal(node: ast.expr) -> Any:
    """Its value. Of a key that comes twice, Python would keep the last in silence."""
    for part in ast.walk(node):
        if isinstance(part, ast.Dict):
            objects.require_distinct_keys(ast.literal_eval(key or part) for key in part.keys)
        members = part.values if isinstance(part, ast.Dict) else getattr(part, "elts", [])
        for member in members:
            value = member.operand if isinstance(member, ast.UnaryOp) else member
            if isinstance(value, ast.Name | ast.Attribute):
                raise ExplorerError(
                    f"{brief(ast.unparse(member))} is not a number, and code is not run: "
                    f"{NOT_ALLOWED}"
                )
    return ast.literal_eval(node)
