"""Users' own rules and claims: loading `FILE.py:NAME`, telling them apart, and blaming them.

The other modules of this package are imported late, since most runs have no code of a user's.
"""

import contextlib
import importlib
import inspect
import os
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from explorer.runtime.errors import ExplorerError
from explorer.runtime.stops import Stopped

if TYPE_CHECKING:
    from explorer.usercode.fingerprints import Change, CurrentCode
    from explorer.usercode.imports import Module

TRUST = "--trust-code (in Python, trust_code=True)"
"""How refusals name the way to override them."""


@dataclass(frozen=True)
class UserFunction:
    """A function in a user's file.

    It carries the source, and that of the neighbours which the file imports, so it runs the same
    where they are absent or have been edited since.
    """

    path: str
    name: str
    source: bytes = field(repr=False)
    neighbours: tuple["Module", ...] = field(default=(), repr=False)
    folder: str = ""

    def __call__(self, *arguments: object) -> Any:
        return resolve(self)(*arguments)

    def __str__(self) -> str:
        return f"{self.path}:{self.name}"


def is_reference(text: str) -> bool:
    """Whether `text` is meant as `FILE.py:NAME`."""
    return ".py:" in text or text.endswith(".py")


def load(reference: str) -> UserFunction:
    """The function that `FILE.py:NAME` names."""
    from explorer.usercode import imports

    path, _, name = reference.rpartition(":")
    if not path.endswith(".py") or not name:
        raise ExplorerError(f"{reference}: name a function too, as in FILE.py:NAME")
    source, folder = imports.read(path), str(Path(path).absolute().parent)
    function = UserFunction(
        path, name, source, imports.follow(imports.scan(source), folder), folder
    )
    if not callable(getattr(_module(function), name, None)):
        raise ExplorerError(f"{path} defines no function {name!r}")
    return function


def resolve(function: UserFunction) -> Any:
    """The function itself. Its file is run if this process has not yet done so."""
    return getattr(_module(function), function.name)


def name_of(function: Callable[..., Any]) -> str:
    """How reports refer to a user's function."""
    if isinstance(function, UserFunction):
        return str(function)
    return getattr(function, "__name__", type(function).__name__)


def resolved(function: Callable[..., Any]) -> Any:
    """The function, whether it was given as it is or as `FILE.py:NAME`."""
    return resolve(function) if isinstance(function, UserFunction) else function


def fingerprint(function: Callable[..., Any]) -> str:
    """A text that stands for the function with all that it can reach. Compare it by `change`."""
    return _current(function).fingerprint()


def change(function: Callable[..., Any], before: object, after: object = None) -> "Change | None":
    """None if the function matches its fingerprint from before the first run or after the last.

    A cache that it filled itself matches `after` in the same process and `before` in a new one. An
    edited setting matches neither.
    """
    return _current(function).change(before, after)


def _current(function: Callable[..., Any]) -> "CurrentCode":
    from explorer.usercode.fingerprints import CurrentCode, File

    if not isinstance(function, UserFunction):
        return CurrentCode(name_of(function), function)
    file = File(function.path, function.source, function.neighbours, function.folder)
    return CurrentCode(function.name, resolve(function), file)


@contextlib.contextmanager
def errors_reported(describe: Callable[[], str]) -> Iterator[None]:
    """Turn whatever a user's code raises into one line that says where."""
    try:
        yield
    except Stopped:
        raise
    except (Exception, SystemExit) as error:
        place = place_of(error)
        if isinstance(error, ExplorerError) and (type(error) is not ExplorerError or not place):
            raise  # a limit, or a refusal that is already in these terms
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        raise ExplorerError(f"{describe()} raised {cause}{place}") from error


def place_of(error: BaseException) -> str:
    """The file and line of the user's code that it came through, in brackets, if it did."""
    package = f"{Path(__file__).parents[1]}{os.sep}"
    ours = package, contextlib.__file__, importlib.__file__, "<frozen importlib"
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not frame.filename.startswith(ours)]
    return f" ({theirs[0].filename}, line {theirs[0].lineno})" if theirs else ""


@lru_cache(maxsize=32)
def _module(function: UserFunction) -> ModuleType:
    from explorer.usercode import loading

    with errors_reported(lambda: f"loading {function.path}"):
        return loading.loaded(function.path, function.source, function.neighbours, function.folder)


def first_parameter(function: Callable[..., Any]) -> str | None:
    """Its name, by which a user says what the function is to be given."""
    try:
        return next(iter(inspect.signature(resolved(function)).parameters), None)
    except (TypeError, ValueError):  # a function of C may have no signature
        return None
