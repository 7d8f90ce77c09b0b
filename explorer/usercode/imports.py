"""The modules that a user's code imports, found without running it."""

import ast
import codecs
import hashlib
import sys
import sysconfig
import warnings
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache, lru_cache
from importlib import machinery, util
from pathlib import Path
from typing import NamedTuple

from explorer.runtime import files

_MAX_BYTES = 1 << 24
BY_NAME = frozenset({"import_module", "__import__", "exec", "eval", "run_path", "run_module"})
"""Code that calls one of these can reach a module that no import statement names."""


class Module(NamedTuple):
    """A module of the user's own, as it was when it was read."""

    name: str
    file: str
    """Empty for a folder with no `__init__.py`."""
    is_package: bool
    content: bytes

    @property
    def label(self) -> str:
        """Its file, without the part of the path that depends on the machine."""
        depth = self.name.count(".") + self.is_package + 1
        return "/".join(Path(self.file).parts[-depth:])


class Scan(NamedTuple):
    """What one source file imports, at its top or later."""

    names: tuple[str, ...] = ()
    by_name: bool = False
    moves_path: bool = False
    """Whether one of its functions touches `sys.path`."""


def read(file: str) -> bytes:
    """A module's file. Python takes a byte-order mark only in UTF-8; PowerShell writes UTF-16."""
    content = files.read(file, _MAX_BYTES)
    if content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return content.decode("utf-16", "replace").encode()
    return content


def _stamp(file: str) -> bytes:
    """A compiled module may be large, and is loaded from its place, so its hash stands for it."""
    with suppress(OSError), Path(file).open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").digest()
    return b""


def digest(content: bytes) -> str:
    """A short hash of a file. Git gives the same file other line ends on Windows."""
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()[:12]


def parsed(source: str | bytes) -> ast.Module:
    """The syntax tree, or an empty one: faults are reported when the source is run."""
    with suppress(SyntaxError, ValueError, RecursionError), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        return ast.parse(source)
    return ast.Module([], [])


@lru_cache(maxsize=256)
def scan(source: bytes, package: str = "") -> Scan:
    """Read the imports of a file in `package`. `from a import b` may mean the module a.b."""
    names: list[str] = []
    by_name = moves_path = False
    for node in ast.walk(parsed(source)):
        match node:
            case ast.Import():
                names += [alias.name for alias in node.names]
            case ast.ImportFrom():
                with suppress(ImportError):
                    base = util.resolve_name("." * node.level + (node.module or ""), package)
                    names += [f"{base}.{alias.name}" for alias in node.names]
                by_name |= any(alias.name in BY_NAME for alias in node.names)
            case ast.Name(id=word) | ast.Attribute(attr=word):
                by_name |= word in BY_NAME
            case ast.FunctionDef():
                moves_path |= any(
                    isinstance(x, ast.Attribute) and x.attr == "path" and _is_sys(x.value)
                    for x in ast.walk(node)
                )
    return Scan(tuple(names), by_name, moves_path)


def _is_sys(node: ast.expr) -> bool:
    return isinstance(node, ast.Name) and node.id == "sys"


def scan_of(module: Module) -> Scan:
    """The imports of a module, if it is in Python."""
    package = module.name if module.is_package else module.name.rpartition(".")[0]
    return scan(module.content, package) if module.file.endswith(".py") else Scan()


@cache
def _libraries() -> tuple[Path, ...]:
    ours = str(Path(__file__).parents[1])
    standard = map(sysconfig.get_path, ("stdlib", "platstdlib"))
    return tuple(Path(folder).resolve() for folder in (*standard, ours))


@lru_cache(maxsize=1024)
def is_installed(file: str) -> bool:
    """Whether a file belongs to Python, to an installed package, or to this one."""
    path = Path(file).resolve()
    among_packages = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return among_packages or any(map(path.is_relative_to, _libraries()))


def is_library(name: str) -> bool:
    """Whether `import name` gives a module that is not the user's own."""
    top = name.partition(".")[0]
    spec = None if top == "__main__" else _on_path(top)
    if spec is None or not spec.has_location:
        folders = spec and spec.submodule_search_locations
        return top in sys.stdlib_module_names or any(map(is_installed, folders or ()))
    return is_installed(str(spec.origin))


def _on_path(top: str) -> machinery.ModuleSpec | None:
    with suppress(ImportError, ValueError):
        return util.find_spec(top)
    return None


def _in_folders(name: str, folders: Iterable[str]) -> machinery.ModuleSpec | None:
    """Python's own finders remember a folder's listing, so these are made anew."""
    kinds = (
        (machinery.ExtensionFileLoader, machinery.EXTENSION_SUFFIXES),
        (machinery.SourceFileLoader, machinery.SOURCE_SUFFIXES),
        (machinery.SourcelessFileLoader, machinery.BYTECODE_SUFFIXES),
    )
    specs = (machinery.FileFinder(folder, *kinds).find_spec(name) for folder in folders)
    return next(filter(None, specs), None)


def _listed(folders: Iterable[str]) -> Iterator[str]:
    for folder in map(Path, folders):
        yield from sorted(file.stem for file in folder.glob("*.py") if file.stem != "__init__")
        yield from sorted(file.parent.name for file in folder.glob("*/__init__.py"))


def follow(start: Scan, folder: str | None = None) -> tuple[Module, ...]:
    """The user's modules that these imports lead to: those in `folder`, or else on Python's path.

    Where a module is imported by a computed name, all that it could be are taken.
    """
    found: dict[str, Module] = {}
    inside: dict[str, list[str]] = {"": [folder] if folder else []}
    scans, wide = [start], False

    def visit(name: str) -> None:
        parent, _, last = name.rpartition(".")
        if parent:
            visit(parent)
        if last == "*" or name in inside or name == "__main__":
            return
        inside[name] = []
        spec = _in_folders(name, inside[parent]) if parent or folder else _on_path(name)
        if spec is None or (not parent and is_library(name)):
            return
        file = str(spec.origin) if spec.has_location else ""
        if folder and not parent and not file and (other := _on_path(name)) and other.has_location:
            return  # a mere folder yields to a module
        inside[name] = [*(spec.submodule_search_locations or ())]
        content = read(file) if file.endswith(".py") else _stamp(file)
        found[name] = Module(name, file, bool(inside[name]), content)
        scans.append(scan_of(found[name]))

    while scans:
        now = scans.pop()
        wide |= now.by_name
        for name in now.names:
            visit(name)
        starred = {name[:-2] for name in now.names if name.endswith(".*")}
        for package in [name for name in inside if wide or name in starred]:
            for name in _listed(inside[package]):
                visit(f"{package}.{name}".lstrip("."))
    return tuple(sorted(found.values()))


def unfound(names: Iterable[str]) -> list[str]:
    """The top-level modules among these that cannot be imported as things stand."""
    tops = {name.partition(".")[0] for name in names} - sys.stdlib_module_names - {"__main__"}
    return sorted(top for top in tops if not _on_path(top))
