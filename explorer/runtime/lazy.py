"""A part of a result that is worked out when it is first wanted."""

from collections.abc import Callable
from functools import partial
from typing import Any, Generic, TypeVar

_T = TypeVar("_T")


class Lazy(Generic[_T]):
    """Unlike a cached closure, it can be pickled, and drops its arguments once it has run."""

    def __init__(self, function: Callable[..., _T], *arguments: Any) -> None:
        self._work: Callable[[], _T] = partial(function, *arguments)

    def __call__(self) -> _T:
        value = self._work()
        self._work = partial(known, value)
        return value


def known(value: _T) -> _T:
    """For a `Lazy` that has nothing left to work out."""
    return value
