"""A sign that a user's function may answer by what it was asked before."""

import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from itertools import islice
from types import FunctionType, MethodType, ModuleType, SimpleNamespace

from explorer.runtime.code.scope import is_own, is_own_class
from explorer.runtime.code.uses import global_names, imported, uses_of

_LISTED = 16


def may_remember(function: object) -> bool:
    """Whether it, or a helper that it names, reads a lasting variable that it also changes.

    A cache does so too, and hidden state need not: this says only where to test harder.
    """
    read, changed = set[str](), set[str]()
    met, waiting = dict[int, object](), [function]
    while waiting:
        if id(thing := waiting.pop()) in met:
            continue
        met[id(thing)] = thing
        if isinstance(thing, Iterator):
            return True
        if isinstance(thing, FunctionType) and is_own(str(thing.__module__)):
            uses = uses_of(thing.__code__)
            read, changed = read | uses.read, changed | uses.rebound | uses.filled
        waiting += _named_by(thing)
    return bool(read & changed)


def _named_by(thing: object) -> Iterator[object]:
    if isinstance(thing, partial):
        yield from (thing.func, *thing.args, *thing.keywords.values())
    elif isinstance(thing, MethodType):
        yield from (thing.__func__, thing.__self__)
    elif isinstance(thing, property):
        yield thing.fget
    elif isinstance(thing, FunctionType):
        yield from _used_by(thing)
    elif isinstance(thing, ModuleType):
        yield from _members(thing) if is_own(thing.__name__) else ()
    elif isinstance(thing, type):
        yield from (*_members(thing), *thing.__bases__) if is_own_class(thing) else ()
    elif isinstance(thing, dict | list | tuple):  # a table of functions is short, and data is long
        yield from islice(thing.values() if isinstance(thing, dict) else thing, _LISTED)
    elif is_own_class(type(thing)) or isinstance(thing, SimpleNamespace):
        yield from (type(thing), *_members(thing))
    elif callable(thing) or isinstance(thing, classmethod):
        yield getattr(thing, "__wrapped__", None)


def _members(thing: object) -> list[object]:
    members = getattr(thing, "__dict__", {}).items()
    return [x for name, x in members if not name.startswith("__") or isinstance(x, FunctionType)]


def _used_by(function: FunctionType) -> Iterator[object]:
    for cell in function.__closure__ or ():
        with suppress(ValueError):  # it is not bound yet
            yield cell.cell_contents
    if is_own(module := str(function.__module__)):
        yield from (function.__defaults__, function.__kwdefaults__)
        yield from map(function.__globals__.get, global_names(function.__code__))
        for name in imported(function.__code__):  # a file's neighbours are in its own package
            for prefix in ("", f"{module.partition('.')[0]}."):
                yield sys.modules.get(prefix + name.lstrip("."))
