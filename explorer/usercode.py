"""Users' own rules and claims: loading `FILE.py:NAME`, and reporting what goes wrong in them."""

import contextlib
import hashlib
import inspect
import sys
import traceback
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from types import ModuleType
from typing import Any

from explorer import files
from explorer.errors import ExplorerError


@dataclass(frozen=True)
class UserFunction:
    """A function in a user's file. It carries the source, so it runs where the file is absent."""

    path: str
    name: str
    source: bytes

    def __call__(self, argument: object) -> Any:
        return getattr(_module(self.path, self.source), self.name)(argument)

    def __str__(self) -> str:
        return f"{self.path}:{self.name}"


def is_reference(text: str) -> bool:
    """Whether `text` is meant as `FILE.py:NAME`."""
    return ".py:" in text or text.endswith(".py")


def load(reference: str) -> UserFunction:
    """The function that `FILE.py:NAME` names."""
    path, _, name = reference.rpartition(":")
    if not path.endswith(".py") or not name:
        raise ExplorerError(f"{reference}: name a function too, as in FILE.py:NAME")
    function = UserFunction(path, name, files.read(path, 1 << 24))
    if not callable(getattr(_module(path, function.source), name, None)):
        raise ExplorerError(f"{path} defines no function {name!r}")
    return function


def name_of(function: Callable[..., Any]) -> str:
    """How reports refer to a user's function."""
    if isinstance(function, UserFunction):
        return str(function)
    return getattr(function, "__name__", type(function).__name__)


def fingerprint(function: Callable[..., Any]) -> str:
    """A name that changes with the function's source, so that edited code is not resumed."""
    if isinstance(function, UserFunction):
        name, source = function.name, function.source
    else:
        name = name_of(function)
        try:
            source = inspect.getsource(function).encode()
        except (OSError, TypeError):
            code = getattr(function, "__code__", None)
            source = code.co_code if code else b""
    return f"{name} (source {hashlib.sha256(source).hexdigest()[:12]})"


@contextlib.contextmanager
def blamed(describe: Callable[[], str]) -> Iterator[None]:
    """Turn whatever a user's code raises into one line that says where."""
    try:
        yield
    except (Exception, SystemExit) as error:
        package = str(Path(__file__).parent)
        frames = traceback.extract_tb(error.__traceback__)
        theirs = [f for f in frames if not f.filename.startswith((package, contextlib.__file__))]
        if isinstance(error, ExplorerError) and (type(error) is not ExplorerError or not theirs):
            raise  # a limit, or a refusal that is already in these terms
        place = f" ({theirs[0].filename}, line {theirs[0].lineno})" if theirs else ""
        cause = " ".join(f"{type(error).__name__}: {error}".split())
        raise ExplorerError(f"{describe()} raised {cause}{place}") from error


@lru_cache(maxsize=32)
def _module(path: str, source: bytes) -> ModuleType:
    module = ModuleType(f"explorer_user_{hashlib.sha256(source).hexdigest()[:12]}")
    module.__file__ = path
    sys.modules[module.__name__] = module  # dataclasses look their module up
    if (folder := str(Path(path).absolute().parent)) not in sys.path:
        sys.path.append(folder)  # it may import its neighbours
    with blamed(lambda: f"loading {path}"):
        exec(compile(source, path, "exec"), module.__dict__)
    return module
