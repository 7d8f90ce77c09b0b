"""Users' own rules and claims: loading `FILE.py:NAME`, telling them apart, and blaming them.

The modules of `code` are imported late, since most runs have no code of a user's.
"""

import contextlib
import importlib
import os
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, Any

from explorer.runtime.errors import ExplorerError

if TYPE_CHECKING:
    from explorer.runtime.code.fingerprints import Subject
    from explorer.runtime.code.imports import Module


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

    def __call__(self, argument: object) -> Any:
        return resolve(self)(argument)

    def __str__(self) -> str:
        return f"{self.path}:{self.name}"


def is_reference(text: str) -> bool:
    """Whether `text` is meant as `FILE.py:NAME`."""
    return ".py:" in text or text.endswith(".py")


def load(reference: str) -> UserFunction:
    """The function that `FILE.py:NAME` names."""
    from explorer.runtime.code import imports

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


def fingerprint(function: Callable[..., Any]) -> str:
    """A text that stands for the function with all that it uses. Compare it by `difference`."""
    return _subject(function).fingerprint()


def difference(saved: str, function: Callable[..., Any]) -> str | None:
    """What has changed since `saved` was the fingerprint, in plain words; None if nothing has."""
    return _subject(function).difference(saved)


def may_remember(function: Callable[..., Any]) -> bool:
    """Whether its code shows a sign of keeping state between calls."""
    from explorer.runtime.code import remembering

    itself = resolve(function) if isinstance(function, UserFunction) else function
    return remembering.may_remember(itself)


def _subject(function: Callable[..., Any]) -> "Subject":
    from explorer.runtime.code.fingerprints import File, Subject

    if not isinstance(function, UserFunction):
        return Subject(name_of(function), function)
    file = File(function.path, function.source, function.neighbours, function.folder)
    return Subject(function.name, resolve(function), file)


@contextlib.contextmanager
def blamed(describe: Callable[[], str]) -> Iterator[None]:
    """Turn whatever a user's code raises into one line that says where."""
    try:
        yield
    except (Exception, SystemExit) as error:
        package = f"{Path(__file__).parents[1]}{os.sep}"
        frames = traceback.extract_tb(error.__traceback__)
        ours = package, contextlib.__file__, importlib.__file__, "<frozen importlib"
        theirs = [frame for frame in frames if not frame.filename.startswith(ours)]
        if isinstance(error, ExplorerError) and (type(error) is not ExplorerError or not theirs):
            raise  # a limit, or a refusal that is already in these terms
        place = f" ({theirs[0].filename}, line {theirs[0].lineno})" if theirs else ""
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        raise ExplorerError(f"{describe()} raised {cause}{place}") from error


@lru_cache(maxsize=32)
def _module(function: UserFunction) -> ModuleType:
    from explorer.runtime.code import scope

    with blamed(lambda: f"loading {function.path}"):
        return scope.loaded(function.path, function.source, function.neighbours, function.folder)
