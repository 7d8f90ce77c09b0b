"""Variables as they were before a user's code ran, so that running does not make it other code."""

import ast
import copy
import linecache
import random
import re
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from itertools import zip_longest
from types import CodeType
from typing import Any

from explorer.runtime.code.imports import parsed
from explorer.runtime.code.uses import ADDERS, TAKERS, Uses, uses_of

_EMPTY = re.compile(
    r"\{\}|\[\]|0|None|(\w+\.)?"
    r"((dict|list|set|Counter|OrderedDict)\(\)|defaultdict\(\w+\)|deque\((maxlen=\w+)?\))"
)
_first: dict[int, tuple[object, Any]] = {}
"""By id: an object, kept so that no other takes its id, and a copy from when it was first met."""


def _as_first_met(thing: object, copier: Callable[[], Any]) -> Any:
    if id(thing) not in _first:
        _first[id(thing)] = thing, copier()
    return _first[id(thing)][1]


class Changes:
    """What some functions change as they run.

    A variable that they never read (a log) or that starts empty (a cache) is left out. Any other
    that they change may hold a setting too, so it counts as it was when first met. With `by_source`
    it is left out as well, since a file's text says how it starts.
    """

    def __init__(self, running: set[CodeType], idle: set[CodeType], *, by_source: bool) -> None:
        self.uses, self._by_source = Uses(), by_source
        self._empty: set[str] = set()
        fillers = {place for code in running for place in _filled_parameters(code)}
        for code in running:
            uses = uses_of(code)
            filled = uses.filled | {name for name, to, k in uses.passed if (to, k) in fillers}
            self.uses.read |= uses.read
            self.uses.whole |= uses.whole
            self.uses.rebound |= uses.rebound
            self.uses.filled |= filled
            if filled:
                self._empty |= filled & _born_empty("".join(linecache.getlines(code.co_filename)))
        self.read = self.uses.read.union(*(uses_of(code).read for code in idle))

    def settled(
        self, holder: object, variables: Mapping[Any, Any], *, whole: bool = False
    ) -> dict[Any, Any]:
        """The variables of a function, an object or a dictionary, without the marks of running.

        With `whole`, those that are not read by name may still be read.
        """

        def is_spare(name: str) -> bool:
            return self._by_source or not (whole or name in self.read)

        rebound, filled = self.uses.rebound, self.uses.filled
        found = {name: value for name, value in variables.items() if name not in rebound}
        for name in filled & found.keys():
            if _is_container(found[name]):
                spare = is_spare(name) or name in self._empty
                found[name] = None if spare else _first_content(found[name])
        if kept := sorted(name for name in rebound if not is_spare(name)):
            first = _as_first_met(holder, lambda: dict(variables))
            found |= {name: first[name] for name in kept if name in first}
        return found

    def rewound(self, value: object) -> object:
        """A source of random numbers or an iterator as it was when first met; else the value."""
        is_random = isinstance(value, random.Random) or type(value).__module__.startswith(
            "numpy.random"
        )
        if not is_random and not isinstance(value, Iterator):
            return value
        return None if self._by_source else _as_first_met(value, lambda: copy.deepcopy(value))


def _filled_parameters(code: CodeType) -> Iterator[tuple[str, int]]:
    """The function's name, with the place of each argument that it changes."""
    names = [x for x in code.co_varnames[: code.co_argcount] if x not in ("self", "cls")]
    return ((code.co_name, k) for k, name in enumerate(names) if name in uses_of(code).filled)


def _is_container(value: object) -> bool:
    kind = type(value)
    plain = kind.__module__ in ("builtins", "collections", "weakref", "numpy")
    return plain and (
        isinstance(value, Mapping | list | set | deque | bytearray) or kind.__name__ == "ndarray"
    )


def _first_content(container: Any) -> object:
    """What was added since is taken for the work of the code. An entry that was edited shows."""
    first = _as_first_met(container, lambda: copy.copy(container))
    if isinstance(container, Mapping):
        return {key: container.get(key, first[key]) for key in first}
    return first


@lru_cache(maxsize=64)
def _born_empty(source: str) -> set[str]:
    """The variables that start with nothing in them, by a file or a notebook's cell."""
    tree = parsed(source)
    starts: list[tuple[ast.AST, ast.expr | None]] = []
    for node in ast.walk(tree):
        match node:
            case ast.Assign():
                starts += [(target, node.value) for target in node.targets]
            case ast.AnnAssign():
                starts.append((node.target, node.value))
            case ast.arguments():  # a caller may give any value
                starts += [(x, None) for x in (*node.posonlyargs, *node.args, *node.kwonlyargs)]
    for statement in tree.body:  # what is filled outside any function is a setting
        if not isinstance(statement, ast.FunctionDef | ast.ClassDef):
            for node in ast.walk(statement):
                match node:
                    case ast.Attribute() if node.attr in ADDERS | TAKERS:
                        starts.append((node.value, None))
                    case ast.Subscript(ctx=ast.Store()):
                        starts.append((node.value, None))
    empty: dict[str, bool] = {}
    for target, value in starts:
        if isinstance(target, ast.Tuple):
            values = value.elts if isinstance(value, ast.Tuple) else []
            starts += zip_longest(target.elts, values[: len(target.elts)])
        name = ast.unparse(target).partition(":")[0].rpartition(".")[2]
        is_empty = value is not None and bool(_EMPTY.fullmatch(ast.unparse(value)))
        empty[name] = empty.get(name, True) and is_empty
    return {name for name in empty if empty[name]}
