"""The names that a function's code refers to. What it does with them is never guessed."""

import inspect
from collections.abc import Iterator
from functools import lru_cache
from modulefinder import ModuleFinder
from types import CodeType
from typing import NamedTuple

from cloudpickle.cloudpickle import _extract_code_globals


class Import(NamedTuple):
    """An import statement within a function, as the arguments of `__import__`."""

    module: str
    members: tuple[str, ...]
    level: int

    @property
    def candidates(self) -> list[str]:
        """The modules that it may mean: `from a import b` may import a.b."""
        return [self.module, *(f"{self.module}.{member}" for member in self.members)]


class References(NamedTuple):
    """What a function refers to, with the functions and classes that are defined within it."""

    variables: frozenset[str]
    """The names that it looks up in its module, which cloudpickle would send to a worker."""
    names: frozenset[str]
    """Those, and its attributes and imports."""
    strings: frozenset[str]
    imports: tuple[Import, ...]


def _nested(code: CodeType) -> Iterator[CodeType]:
    """The code, and that of the functions, classes and comprehensions within it."""
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _nested(constant)


@lru_cache(maxsize=1024)
def references(code: CodeType) -> References:
    """What a function's code refers to."""
    parts = list(_nested(code))
    variables = set(_extract_code_globals(code))
    for part in parts:
        if not part.co_flags & inspect.CO_OPTIMIZED:  # cloudpickle passes over a class's body
            variables.update(part.co_names)
    return References(
        frozenset(variables),
        frozenset(name for part in parts for name in part.co_names),
        frozenset(text for part in parts for text in _strings(part.co_consts)),
        tuple(statement for part in parts for statement in _imports(part)),
    )


def _strings(constants: tuple[object, ...] | frozenset[object]) -> Iterator[str]:
    for constant in constants:
        if isinstance(constant, str):
            yield constant
        elif isinstance(constant, tuple | frozenset):
            yield from _strings(constant)


def _imports(code: CodeType) -> Iterator[Import]:
    for kind, arguments in ModuleFinder().scan_opcodes(code):
        match kind, arguments:
            case "absolute_import", (members, module):
                yield Import(str(module), tuple(members or ()), 0)
            case "relative_import", (int(level), members, module):
                yield Import(str(module), tuple(members or ()), level)
