"""The syntax tree of a function that is already running."""

import ast
import linecache
import warnings
from functools import lru_cache
from types import CodeType, FunctionType
from typing import TypeAlias

from explorer.usercode.loading import source_of_module
from explorer.usercode.references import nested

Definition: TypeAlias = ast.FunctionDef | ast.Lambda


def definitions(function: FunctionType) -> list[Definition]:
    """Its `def` or `lambda`, or several if they share its line and its parameters.

    The list is empty if the source is not kept, or was edited after the function was made.
    """
    code = function.__code__
    source = source_of_module(function.__globals__)
    tree, compiled = _parsed(source or "".join(linecache.getlines(code.co_filename)))
    if _outline(code) not in compiled:
        return []
    nodes = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef | ast.Lambda))
    return [node for node in nodes if _defines(node, code)]


def _defines(node: Definition, code: CodeType) -> bool:
    if isinstance(node, ast.Lambda):
        name, line = "<lambda>", node.lineno
    else:
        name = node.name
        line = min([node.lineno, *(x.lineno for x in node.decorator_list)])
    wanted = code.co_name, code.co_firstlineno, code.co_varnames[: code.co_argcount]
    return (name, line, parameters(node)) == wanted


def parameters(node: Definition) -> tuple[str, ...]:
    """The names of those that may be given by position."""
    return tuple(parameter.arg for parameter in (*node.args.posonlyargs, *node.args.args))


@lru_cache(maxsize=16)
def _parsed(source: str | bytes) -> tuple[ast.Module, set[object]]:
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            tree = ast.parse(source)
            module = compile(tree, "", "exec", ast.PyCF_ALLOW_TOP_LEVEL_AWAIT, dont_inherit=True)
    except (SyntaxError, ValueError, RecursionError):
        return ast.Module([], []), set()
    return tree, {_outline(code) for code in nested(module)}


def _outline(code: CodeType) -> object:
    """What an edit would change, and a notebook's way of compiling a cell in pieces would not."""
    return tuple(
        (part.co_name, part.co_firstlineno, part.co_names, part.co_varnames, _extent(part))
        for part in nested(code)
    )


def _extent(code: CodeType) -> frozenset[object]:
    """Where each of its expressions ends."""
    return frozenset((line, column) for _, line, _, column in code.co_positions())
