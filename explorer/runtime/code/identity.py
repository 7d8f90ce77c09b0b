"""Everything that a user's function is made of, as hashes that are the same in every process."""

import copyreg
import dataclasses
import functools
import hashlib
import importlib
import io
import logging
import sys
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterable, Mapping, MappingView
from contextlib import suppress
from importlib.util import resolve_name
from types import BuiltinMethodType, CodeType, FunctionType, MethodType, ModuleType, SimpleNamespace
from typing import Any

from explorer.runtime.code import imports, uses
from explorer.runtime.code.changes import Changes
from explorer.runtime.code.scope import PREFIX, is_own, is_own_class

_PLAIN = {type(None), bool, float, complex, str, type(...), range}
_OUTLETS = io.IOBase, logging.Logger, logging.LoggerAdapter, logging.Handler
_OUTLET_NAMES = {"lock", "RLock", "_TemporaryFileWrapper", "writer", "tqdm", "Console"}
_NEVER_RUN = {"__init__", "__post_init__", "__new__", "__setstate__"}


def _hash(*pieces: object) -> str:
    return hashlib.sha256(ascii(pieces).encode()).hexdigest()[:12]


class Identity:
    """A walk from a function through its code and all the values that it can reach.

    `folder` is that of a user's file. Its text is compared too, and stands for what has no hash.
    """

    def __init__(self, function: object, folder: str | None = None) -> None:
        self._folder = folder
        self._codes: tuple[set[CodeType], set[CodeType]] = set(), set()
        known = -1
        while known < (known := sum(map(len, self._codes))):  # what code changes shows as it is met
            self.parts: dict[str, str] = {}
            self.modules: set[str] = set()
            """The user's own modules that it draws on."""
            self.doubt: str | None = None
            self._changes = Changes(*self._codes, by_source=folder is not None)
            self._seen: dict[tuple[int, bool], tuple[object, str]] = {}
            self._idle, self._where, self._home = False, "it", ""
            self._bodies: list[str] = []
            self.parts[""] = _hash(self._variable("it", function), self._bodies)

    def _part(self, label: str, digest: str) -> str:
        name, k = label, 1
        while name in self.parts:
            name = f"{label} #{(k := k + 1)}"
        self.parts[name] = digest
        return name

    def _distrust(self, reason: str) -> str:
        if self._folder is None:
            self.doubt = self.doubt or reason
        return "?"

    def _variable(self, name: str, value: object, *, idle: bool = False) -> str:
        before = self._where, self._idle
        self._where, self._idle = name, self._idle or idle
        try:
            return self._of(value)
        except (
            Exception,
            SystemExit,
        ):  # users' objects can raise anything
            return self._distrust(f"{self._where} holds something that cannot be compared")
        finally:
            self._where, self._idle = before

    def _named(self, holder: object, variables: Mapping[str, object]) -> str:
        """Each variable is also a part, so that a refusal can name it."""
        settled = sorted(self._changes.settled(holder, variables).items(), key=lambda x: x[0])
        digests = [(name, self._variable(name, value)) for name, value in settled]
        for name, digest in digests:
            self.parts[f"={name}"] = _hash(self.parts.get(f"={name}"), digest)
        return _hash(digests)

    def _of(self, value: Any) -> str:
        if type(value) is int:
            return hex(value)
        if type(value) is str and self._folder:
            value = value.replace(self._folder, "")  # a folder may be moved
        if type(value) in _PLAIN:
            return _hash(value)
        if type(value) in (bytes, bytearray):
            return hashlib.sha256(value).hexdigest()
        key = id(value), self._idle
        if key not in self._seen:
            self._seen[key] = value, f"cycle {len(self.parts)}"
            self._seen[key] = value, self._compound(value)
        return self._seen[key][1]

    def _all(self, values: Iterable[object]) -> list[str]:
        return [*map(self._of, values)]

    def _compound(self, value: Any) -> str:
        kind = type(value)
        if kind in (tuple, list) or isinstance(value, MappingView):
            return _hash(kind.__name__, self._all(value))
        if kind in (set, frozenset):
            return _hash(kind.__name__, sorted(self._all(value)))
        if isinstance(value, Mapping) and kind.__module__ in ("builtins", "collections", "weakref"):
            return self._mapping(value)
        if isinstance(value, _OUTLETS) or value is sys.stdout or value is sys.stderr:
            return "outlet"
        match value:
            case CodeType():
                shape = value.co_argcount, value.co_kwonlyargcount, value.co_flags & 0x2AC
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
            case BuiltinMethodType() if value.__name__ in uses.ADDERS:
                return _hash(value.__qualname__, value.__module__)
            case functools.partial():
                code = getattr(value.func, "__code__", None)
                names_ = code.co_varnames[: code.co_argcount] if code else ()
                given = dict(zip(names_[isinstance(value.func, MethodType) :], value.args))  # noqa: B905
                rest = self._all([kind, value.func, value.args[len(given) :]])
                return _hash(rest, self._named(value, given | value.keywords))
            case property():
                return _hash(self._of(value.fget), self._variable("it", value.fset, idle=True))
            case functools.cached_property():
                return self._of(value.func)
            case staticmethod() | classmethod():
                return _hash(kind.__name__, self._of(value.__func__))
        return self._object(value)

    def _mapping(self, value: Mapping[Any, Any]) -> str:
        entries = self._changes.settled(value, value, whole=self._where in self._changes.uses.whole)
        factory = value.default_factory if isinstance(value, defaultdict) else None
        pairs = [
            (self._of(key), self._variable(key if type(key) is str else self._where, entry))
            for key, entry in entries.items()
        ]
        if factory in (int, float, list, set, dict):  # looking a key up adds it
            pairs = [pair for pair in pairs if pair[1] != self._of(factory())]
        order = sorted(pairs) if self._folder else pairs
        return _hash(type(value).__name__, self._of(factory), order)

    def _object(self, value: Any) -> str:
        kind = type(value)
        own = is_own_class(kind) or kind in (SimpleNamespace, Namespace)
        attributes = getattr(value, "__dict__", {})
        if not own:
            if kind.__name__ in _OUTLET_NAMES:
                return "outlet"
            if "__wrapped__" in attributes:  # lru_cache, numba.njit and the like
                return _hash(self._all([kind, value.__wrapped__]))
            if dataclasses.is_dataclass(kind) and any(x.compare for x in dataclasses.fields(kind)):
                compared = [getattr(value, x.name) for x in dataclasses.fields(kind) if x.compare]
                return _hash(self._all([kind, *compared]))
            if (value := self._changes.rewound(value)) is None:
                return "?"
        reducer: Any = copyreg.dispatch_table.get(kind)
        recipe = reducer(value) if reducer else value.__reduce_ex__(4)
        if isinstance(recipe, str):
            return _hash(getattr(value, "__module__", None), recipe)
        maker, arguments, state, items, pairs = (*recipe, None, None, None)[:5]
        if isinstance(value, set | frozenset):
            arguments = frozenset(value)
        made = self._all([kind, maker, arguments, [*(items or ())], dict(pairs or ())])
        if own:  # what it leaves out of a pickle still bears on what it does
            slots = object.__getstate__(value)
            state = attributes | (slots[1] if isinstance(slots, tuple) else {})
        if type(state) is not dict or not all(type(name) is str for name in state):
            return _hash(made, self._of(state))
        state = {
            name: entry
            for name, entry in state.items()
            if not isinstance(getattr(kind, name, None), functools.cached_property)
        }
        return _hash(made, self._named(value, state) if own else self._all(sorted(state.items())))

    def _draws_on(self, module: str) -> None:
        """Of the function's own module only what it uses counts, for a script may be edited."""
        self._home = self._home or module
        if module not in (self._home, "__main__") and not module.startswith(PREFIX):
            self.modules.add(module)

    def _function(self, function: FunctionType) -> str:
        code, scope = function.__code__, function.__globals__
        module = str(scope.get("__name__"))
        variables = dict(function.__kwdefaults__ or {})
        parameters = code.co_varnames[: code.co_argcount]
        variables |= zip(parameters[::-1], (function.__defaults__ or ())[::-1], strict=False)
        for name, cell in zip(code.co_freevars, function.__closure__ or (), strict=True):
            with suppress(ValueError):  # it is not bound yet
                variables[name] = cell.cell_contents
        if not is_own(module) and getattr(sys.modules.get(module), "__dict__", None) is scope:
            if "registry" in vars(function):  # singledispatch
                variables = {"registry": vars(function)["registry"]}
            made = self._all(variables.values()) if "<locals>" in code.co_qualname else ()
            return _hash(module, code.co_qualname, made)
        self._draws_on(module)
        self._codes[self._idle].add(code)
        by_text = self._folder and module.startswith(PREFIX)  # bytecode varies with Python
        label = self._part(f"def {code.co_name}", "" if by_text else self._of(code))
        self._seen[id(function), self._idle] = function, label
        used = uses.global_names(code)
        if by_name := sorted(uses.computed_names(code)):
            self._distrust(f"{code.co_name} calls {by_name[0]}, so what it uses is not known")
        names = (used & scope.keys()) - {"__file__", "__name__"}
        variables |= {name: scope[name] for name in names}
        variables = {k: v for k, v in vars(function).items() if k != "__wrapped__"} | variables
        late = self._late_imports(function)
        self._bodies.append(_hash(label, self._named(function, variables), late))
        return label

    def _late_imports(self, function: FunctionType) -> list[str]:
        """They are made now, so that it does not matter whether the function has run."""
        digests = []
        for name in uses.imported(function.__code__) if self._folder is None else ():
            try:
                name = resolve_name(name, function.__globals__.get("__package__"))
                if is_own(name):
                    self.modules.add(name)
                    digests.append(self._of(importlib.import_module(name)))
            except ImportError:
                if imports.unfound([name]) and {"sys", "path"} <= {*function.__code__.co_names}:
                    self._distrust(f"it imports {name}, which cannot be found before it runs")
        return digests

    def _module(self, module: ModuleType) -> str:
        if not is_own(module.__name__):
            return _hash(module.__name__)
        self._draws_on(module.__name__)
        names = (self._changes.read & vars(module).keys()) - {"__file__", "__name__"}
        return self._named(module, {name: vars(module)[name] for name in names})

    def _class(self, kind: type) -> str:
        if not is_own_class(kind):
            return _hash(kind.__module__, kind.__qualname__)
        self._draws_on(kind.__module__)
        methods, values = [], {}
        for name, member in sorted(vars(kind).items()):
            special = name.startswith("_") and name.endswith("_")
            if isinstance(member, FunctionType | property | staticmethod | classmethod):
                runs = name not in _NEVER_RUN if special else name in self._changes.uses.read
                methods.append((name, self._variable(name, member, idle=not runs)))
            elif (callable(member) or not special) and name != "_abc_impl":
                values[name] = member
        return _hash(kind.__name__, self._all(kind.__bases__), methods, self._named(kind, values))
