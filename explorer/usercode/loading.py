"""Running a user's file with its neighbours, apart from those of every other file.

Python keeps one module of each name for the whole process. So each file gets a private package,
and its `import` statements look there first, whenever and in whichever thread they are run.
"""

import builtins
import hashlib
import importlib
import sys
import threading
from collections.abc import Sequence
from importlib.machinery import ModuleSpec
from pathlib import Path
from types import ModuleType
from typing import Any

from explorer.usercode.imports import Module, is_library

PREFIX = "explorer_user_"
_making = threading.Lock()


def is_own(module: object) -> bool:
    """Whether the module of this name is a user's."""
    name = str(module)
    return name.startswith(PREFIX) or not is_library(name)


def is_own_class(kind: type) -> bool:
    """Whether a class is a user's. One that is made by `exec` may say that it is built in."""
    mutable = not kind.__flags__ & 1 << 8
    return is_own(kind.__module__) or (kind.__module__ == "builtins" and mutable)


def loaded(path: str, source: bytes, neighbours: tuple[Module, ...], folder: str) -> ModuleType:
    """The module of a user's file. It is run once for each content of it and its neighbours."""
    file = str(Path(folder, Path(path).name))
    name = next((x.name for x in neighbours if x.file == file), "_main")  # one may import it back
    main = Module(name, path, False, source)
    package = PREFIX + hashlib.sha256(repr((main, neighbours, folder)).encode()).hexdigest()[:12]
    with _making:
        if package not in sys.modules:
            sys.modules[package] = ModuleType(package)
            sys.modules[package].__path__ = [folder]
            sys.meta_path.insert(0, _PackageLoader(package, main, neighbours, folder))
    return importlib.import_module(f"{package}.{main.name}")


class _PackageLoader:
    """The finder and loader of one private package. It serves what was read, not what is there."""

    def __init__(
        self, package: str, main: Module, neighbours: tuple[Module, ...], folder: str
    ) -> None:
        self._package, self._folder = package, folder
        self._names = {module.name for module in neighbours}
        self._modules = {f"{package}.{module.name}": module for module in (*neighbours, main)}
        self._builtins = vars(builtins) | {"__import__": self._import}
        stand_in: Any = ModuleType("importlib")
        stand_in.import_module = self._import_module
        stand_in.__getattr__ = lambda name: getattr(importlib, name)
        self._importlib: ModuleType = stand_in

    def find_spec(self, name: str, *_: object, **__: object) -> ModuleSpec | None:
        module = self._modules.get(name)
        if module is None or Path(module.file).suffix not in (".py", ""):
            return None  # Python itself loads a compiled module from the folder
        loader: Any = self
        spec = ModuleSpec(name, loader, origin=module.file or None)
        if module.is_package:
            spec.submodule_search_locations = [str(Path(self._folder, *module.name.split(".")))]
        return spec

    def create_module(self, _: ModuleSpec) -> None:
        return None

    def exec_module(self, module: Any) -> None:
        read = self._modules[module.__name__]
        module.__builtins__ = self._builtins
        if read.file:  # messages keep the path as the user gave it
            module.__file__ = str(Path(self._folder, read.label))
        exec(compile(read.content, read.file, "exec", dont_inherit=True), vars(module))

    def _import_module(self, name: str, package: str | None = None) -> ModuleType:
        def private(name: str) -> str:
            return f"{self._package}.{name}" if name.partition(".")[0] in self._names else name

        return importlib.import_module(private(name), package and private(package))

    def _import(
        self,
        name: str,
        globals: Any = None,
        locals: Any = None,
        fromlist: Sequence[str] | None = (),
        level: int = 0,
    ) -> ModuleType:
        top = name.partition(".")[0]
        if level or top not in self._names:
            module = builtins.__import__(name, globals, locals, fromlist, level)
            return self._importlib if module is importlib else module
        module = builtins.__import__(f"{self._package}.{name}", globals, locals, fromlist)
        if fromlist == []:  # so asks `pickle`, which then looks for the plain name
            sys.modules.setdefault(name, sys.modules[f"{self._package}.{name}"])
        return module if fromlist else sys.modules[f"{self._package}.{top}"]
