"""A sign that a user's function may answer by what it was asked before."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from types import FunctionType, MethodType

from explorer.runtime.code.scope import is_own
from explorer.runtime.code.uses import global_names, uses_of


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
    elif not isinstance(thing, FunctionType):
        yield from (x for x in vars(type(thing)).values() if isinstance(x, FunctionType))
    else:
        for cell in thing.__closure__ or ():
            with suppress(ValueError):  # it is not bound yet
                yield cell.cell_contents
        if is_own(str(thing.__module__)):
            yield from thing.__defaults__ or ()
            yield from map(thing.__globals__.get, global_names(thing.__code__))
