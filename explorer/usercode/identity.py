"""A user's function and every value that it can reach, as hashes that every process agrees on.

No exception is made for a variable that serves as a cache or a log. Only the caches of `functools`
are known to be caches.
"""

import copyreg
import dataclasses
import functools
import hashlib
import io
import itertools
import logging
import os
import sys
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterable, Mapping, MappingView
from contextlib import suppress
from types import CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any, cast

from explorer.usercode import imports
from explorer.usercode.loading import PREFIX, is_own, is_own_class
from explorer.usercode.randomness import is_shared_generator
from explorer.usercode.references import Import, references

VARIABLE, CACHED, CODE = "=", "~", "def "
"""The names of the parts start with one of these."""
_SCALARS = {type(None), bool, float, complex, str, type(...), range}
_OUTPUTS = io.IOBase, logging.Logger, logging.LoggerAdapter, logging.Handler
_OUTPUT_NAMES = {"lock", "RLock", "_TemporaryFileWrapper", "writer", "tqdm", "Console"}
_ANY_VARIABLE = {"globals", "eval", "exec"}
_ANY_MODULE = imports.BY_NAME - _ANY_VARIABLE
_SIGNATURE_FLAGS = 0x2AC
"""The flags of a code object that say how it is called: *args, **kwargs, generator, async."""


def _hash(*pieces: object) -> str:
    return hashlib.sha256(ascii(pieces).encode()).hexdigest()[:12]


class Identity:
    """A walk from a function through its code and all the values that it can reach.

    `folder` is that of a user's file. The file's text is compared too, and stands for its code.
    """

    def __init__(self, function: object, folder: str | None = None) -> None:
        self.parts: dict[str, str] = {}
        """A hash for each variable and function, so that a refusal can name it; "" is the whole."""
        self.data: dict[str, object] = {}
        """The variables that hold neither a function, a class nor a module."""
        self.modules: set[str] = set()
        """The user's own modules that it draws on."""
        self.names: set[str] = set()
        """Each name in its code, and each library that it holds something of."""
        self.caches: list[object] = []
        """The caches of `functools` that it has, or what they hold."""
        self.opaque: str | None = None
        """A variable whose value has no hash."""
        self.unnamed: str | None = None
        """Why it may use more than its code names."""
        self._folder, self._where, self._home = folder, "it", ""
        self._seen = dict[int, tuple[object, str]]()
        self._strings: set[str] = set()
        self._bodies: list[str] = []
        self._own_modules: list[tuple[ModuleType, set[str]]] = []
        digest = self._variable("it", function)
        self._walk_modules()
        self.parts[""] = _hash(digest, self._bodies, self._environment())

    def _variable(self, name: str, value: object) -> str:
        outer, self._where = self._where, name
        try:
            return self._of(value)
        except (Exception, SystemExit):  # users' objects can raise anything
            self.opaque = self.opaque or name
            return "?"
        finally:
            self._where = outer

    def _named(self, variables: Mapping[str, object], kind: str = VARIABLE) -> str:
        digests = [(name, self._variable(name, variables[name])) for name in sorted(variables)]
        for name, digest in digests:
            self.parts[kind + name] = _hash(self.parts.get(kind + name), digest)
            if not isinstance(variables[name], FunctionType | type | ModuleType):
                self.data[name] = variables[name]
        return _hash(digests)

    def _of(self, value: Any) -> str:
        if type(value) is int:
            return hex(value)
        if type(value) is str and self._folder:
            value = value.replace(self._folder, "")  # a folder may be moved
        if type(value) in _SCALARS:
            return _hash(value)
        if type(value) in (bytes, bytearray):
            return hashlib.sha256(value).hexdigest()
        if id(value) not in self._seen:
            self._seen[id(value)] = value, f"cycle {len(self.parts)}"
            self._seen[id(value)] = value, self._compound(value)
        return self._seen[id(value)][1]

    def _all(self, values: Iterable[object]) -> list[str]:
        return [self._of(value) for value in values]

    def _compound(self, value: Any) -> str:
        kind = type(value)
        if kind in (tuple, list) or isinstance(value, MappingView):
            return _hash(kind.__name__, self._all(value))
        if kind in (set, frozenset):
            return _hash(kind.__name__, sorted(self._all(value)))
        if isinstance(value, Mapping) and kind.__module__ in ("builtins", "collections", "weakref"):
            return self._mapping(value)
        if isinstance(value, _OUTPUTS) or value is sys.stdout or value is sys.stderr:
            return "outlet"
        match value:
            case CodeType():
                flags = value.co_flags & _SIGNATURE_FLAGS
                shape = value.co_argcount, value.co_kwonlyargcount, flags
                names = value.co_names, value.co_varnames, value.co_freevars
                steps = value.co_code, value.co_exceptiontable
                return _hash(shape, names, steps, self._all(value.co_consts))
            case FunctionType():
                return self._function(value)
            case ModuleType():
                return self._module(value)
            case type():
                return self._class(value)
            case MethodType():
                return _hash(self._all([value.__func__, value.__self__]))
            case functools.partial():
                return self._partial(value)
            case property():
                return _hash(self._all([value.fget, value.fset]))
            case functools.cached_property():
                return self._of(value.func)
            case staticmethod() | classmethod():
                return _hash(kind.__name__, self._of(value.__func__))
        return self._object(value) if is_own_class(kind) else self._library_object(value)

    def _mapping(self, value: Mapping[Any, Any]) -> str:
        factory = value.default_factory if isinstance(value, defaultdict) else None
        pairs = [(self._of(key), self._of(entry)) for key, entry in value.items()]
        order = sorted(pairs) if self._folder else pairs  # a file may fill it from a set
        return _hash(type(value).__name__, self._of(factory), order)

    def _partial(self, value: functools.partial[Any]) -> str:
        code = getattr(value.func, "__code__", None)
        names = code.co_varnames[: code.co_argcount] if code else ()
        if isinstance(value.func, MethodType):
            names = names[1:]
        given = dict(zip(names, value.args, strict=False))
        rest = self._all([type(value), value.func, value.args[len(given) :], vars(value)])
        return _hash(rest, self._named(given | value.keywords))

    def _library_object(self, value: Any) -> str:
        kind = type(value)
        self.names.add(str(getattr(value, "__module__", kind.__module__)))
        if kind in (SimpleNamespace, Namespace):
            return self._object(value)
        if kind.__name__ in _OUTPUT_NAMES or value is os.environ or is_shared_generator(value):
            return "outlet"
        if kind is itertools.count:
            return _hash(repr(value))
        if kind.__module__ == "itertools":
            raise TypeError("from Python 3.14 on, it does not tell its state")
        if "__wrapped__" in getattr(value, "__dict__", ()):  # lru_cache, numba.njit and the like
            self.caches.append(value)
            return _hash(self._all([kind, value.__wrapped__]))
        if dataclasses.is_dataclass(kind) and any(x.compare for x in dataclasses.fields(kind)):
            compared = [getattr(value, x.name) for x in dataclasses.fields(kind) if x.compare]
            if kind.__module__.startswith("explorer.") and hasattr(kind, "_stored_fields"):
                compared = [*value._stored_fields().values()]  # new fields leave old hashes alone
            return _hash(self._all([kind, *compared]))
        made, state = self._recipe(value)
        if type(state) is dict and all(type(name) is str for name in state):
            state = [(x, state[x]) for x in sorted(state) if not _is_cached_property(kind, x)]
        return _hash(made, self._of(state))

    def _object(self, value: Any) -> str:
        """All of its attributes count, even those that it leaves out of a pickle."""
        made, slots = self._recipe(value)[0], object.__getstate__(value)
        state = getattr(value, "__dict__", {}) | (slots[1] if isinstance(slots, tuple) else {})
        cached = {x: state.pop(x) for x in list(state) if _is_cached_property(type(value), x)}
        self.caches += cached.values()
        self._named(cached, CACHED)
        return _hash(made, self._named(state))

    def _recipe(self, value: Any) -> tuple[object, Any]:
        """The hashes of what pickle would make the object from, and the state that it would set."""
        reducer: Any = copyreg.dispatch_table.get(type(value))
        recipe = reducer(value) if reducer else value.__reduce_ex__(4)
        if isinstance(recipe, str):
            return _hash(getattr(value, "__module__", None), recipe), None
        maker, arguments, state, items, pairs = (*recipe, None, None, None)[:5]
        if isinstance(value, set | frozenset):
            arguments = frozenset(value)
        made = [type(value), maker, arguments, list(items or ()), dict(pairs or ())]
        return self._all(made), state

    def _draws_on(self, module: str) -> None:
        """Of the function's own module only what it uses counts, for a script may be edited."""
        self._home = self._home or module
        if module not in (self._home, "__main__") and not module.startswith(PREFIX):
            self.modules.add(module)

    def _library(self, module: str) -> str:
        """Our own functions and classes go by name alone, since a release may move them."""
        self.names.add(module)
        return "explorer" if module.startswith("explorer.") else module

    def _function(self, function: FunctionType) -> str:
        code, scope = function.__code__, function.__globals__
        module, variables = str(scope.get("__name__")), _defaults_and_closure(function)
        if not is_own(module) and getattr(sys.modules.get(module), "__dict__", None) is scope:
            if "registry" in vars(function):  # singledispatch
                variables = {"registry": vars(function)["registry"]}
            made = self._all(variables.values()) if "<locals>" in code.co_qualname else ()
            return _hash(self._library(module), code.co_qualname, made)
        self._draws_on(module)
        label, copies = CODE + code.co_name, 1
        while label in self.parts:
            copies += 1
            label = f"{CODE}{code.co_name} #{copies}"
        by_text = self._folder and module.startswith(PREFIX)  # compiled code varies with Python
        self.parts[label] = "" if by_text else self._of(code)
        self._seen[id(function)] = function, label
        variables |= self._globals(function)
        variables = {k: v for k, v in vars(function).items() if k != "__wrapped__"} | variables
        imported = [self._imported(function, x) for x in references(code).imports]
        self._bodies.append(_hash(label, self._named(variables), imported))
        return label

    def _globals(self, function: FunctionType) -> dict[str, object]:
        used, scope = references(function.__code__), function.__globals__
        self.names |= used.names
        self._strings |= used.strings
        if calls := sorted(used.variables & _ANY_VARIABLE | used.names & _ANY_MODULE):
            reason = f"{function.__name__} calls {calls[0]}, so what it uses is not known"
            self.unnamed = self.unnamed or reason
        wanted = scope.keys() if used.variables & _ANY_VARIABLE else used.variables
        return _among(scope, wanted)

    def _imported(self, function: FunctionType, statement: Import) -> str:
        """The import is made now, so that it does not matter whether the function has run."""
        name, members, level = statement
        if not level and not is_own(name):
            return self._library(name)
        try:
            do_import = cast(Any, function).__builtins__["__import__"]
            module = do_import(name, function.__globals__, None, members, level)
        except Exception:  # the function may expect that, and else it is blamed when it runs
            moves_path = {"sys", "path"} <= references(function.__code__).names
            if moves_path and imports.unfound([name]):
                reason = f"it imports {name}, which cannot be found before it runs"
                self.unnamed = self.unnamed or reason
            return "?"
        if not level and not module.__name__.startswith(PREFIX):
            self.modules.add(name)
        return self._of(module)

    def _module(self, module: ModuleType) -> str:
        if not is_own(module.__name__):
            return _hash(self._library(module.__name__))
        self._draws_on(module.__name__)
        self._own_modules.append((module, set()))
        return f"module {len(self._own_modules)}"

    def _walk_modules(self) -> None:
        """Walk the variables of the user's modules that some code names. Each may name more."""
        growing = True
        while growing:
            growing = False
            for module, walked in self._own_modules:
                any_name = not self.names.isdisjoint({"getattr", "vars", "__dict__"})
                wanted = vars(module).keys() if any_name else self.names
                if new := _among(vars(module), wanted - walked):
                    walked.update(new)
                    self._bodies.append(self._named(new))
                    growing = True

    def _environment(self) -> str:
        """The environment variables that its code spells out."""
        if self.names.isdisjoint({"environ", "getenv"}):
            return ""
        return self._named({f"${x}": os.environ[x] for x in os.environ.keys() & self._strings})

    def _class(self, kind: type) -> str:
        if not is_own_class(kind):
            return _hash(self._library(kind.__module__), kind.__qualname__)
        self._draws_on(kind.__module__)
        members = {
            name: member
            for name, member in vars(kind).items()
            if (callable(member) or not (name.startswith("_") and name.endswith("_")))
            and not name.startswith(("_abc_impl", "__annotate"))
        }
        return _hash(kind.__name__, self._all(kind.__bases__), self._named(members))


def _among(scope: Mapping[str, object], names: Iterable[str]) -> dict[str, object]:
    """A module's variables of these names, but for those that Python gives every module."""
    return {x: scope[x] for x in names if x in scope and not (x[:2] == "__" == x[-2:])}


def _defaults_and_closure(function: FunctionType) -> dict[str, object]:
    code, variables = function.__code__, dict(function.__kwdefaults__ or {})
    parameters = code.co_varnames[: code.co_argcount]
    variables |= zip(reversed(parameters), reversed(function.__defaults__ or ()), strict=False)
    for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
        with suppress(ValueError):  # it is not bound yet
            variables[name] = cell.cell_contents
    return variables


def _is_cached_property(kind: type, name: str) -> bool:
    return isinstance(getattr(kind, name, None), functools.cached_property)
