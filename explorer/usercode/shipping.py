"""Sending work to another process, which must have the same modules of the user's."""

import io
import sys
from types import FunctionType, ModuleType
from typing import Any, NamedTuple

from explorer.usercode import functions, imports
from explorer.usercode.fingerprints import File
from explorer.usercode.references import references

_met: dict[str, tuple[str, object]] = {}
"""By module: the hash that its file had for earlier work, and its spec if it was loaded then."""


class Requirements(NamedTuple):
    """The users' files in some work, and the modules of theirs that do not travel with it."""

    files: tuple[functions.UserFunction, ...]
    modules: tuple[tuple[str, str, str], ...]
    """The name, the file and the hash of each."""

    def unmet(self) -> str | None:
        """What keeps this process from doing the work as the sender would."""
        names = {name for name, _, _ in self.modules}
        here = {name: digest for name, _, digest in _modules(self.files, names)}
        for name, label, digest in self.modules:
            if name not in here:
                return f"lacks {label}: copy it there"
            if here[name] != digest:
                return f"has another version of {label}: copy yours there, and restart it"
            before, spec = _met.get(name, (digest, None))
            if before != digest and name in sys.modules and (spec is None or spec is _spec(name)):
                return f"loaded {label} before it was edited: restart it"
        self.note()
        return None

    def note(self) -> None:
        """Remember what is loaded, since Python will not load it again after an edit."""
        for name, _, digest in self.modules:
            _met[name] = digest, _spec(name)


def _spec(name: str) -> object:
    return getattr(sys.modules.get(name), "__spec__", None)


def _modules(
    files: tuple[functions.UserFunction, ...], names: set[str]
) -> tuple[tuple[str, str, str], ...]:
    for own in files:
        functions.resolve(own)  # running a file may extend Python's path
        names |= {*File(own.path, own.source, own.neighbours, own.folder).imports.names}
    found = imports.follow(imports.Scan(tuple(names)))
    return tuple((x.name, x.label, imports.digest(x.content)) for x in found if x.file)


def packed(work: object) -> tuple[bytes, Requirements]:
    """The work as a pickle, and what the pickle only refers to."""
    import cloudpickle

    files: list[functions.UserFunction] = []
    names: set[str] = set()

    def notice(thing: Any) -> None:
        if isinstance(thing, functions.UserFunction):
            files.append(thing)
        elif isinstance(thing, ModuleType):
            names.add(thing.__name__)
        elif isinstance(thing, FunctionType | type) or "__wrapped__" in getattr(
            thing, "__dict__", ()
        ):
            if "<" not in getattr(thing, "__qualname__", ""):  # a nested one is sent whole
                names.add(str(thing.__module__))
            if isinstance(thing, FunctionType):
                absolute = (x for x in references(thing.__code__).imports if not x.level)
                names.update(name for statement in absolute for name in statement.candidates)

    class Pickler(cloudpickle.Pickler):  # type: ignore[misc]
        persistent_id = staticmethod(notice)

    Pickler(content := io.BytesIO()).dump(work)
    whole = cloudpickle.list_registry_pickle_by_value()
    names = {name for name in names if whole.isdisjoint({name, name.partition(".")[0]})}
    return content.getvalue(), Requirements(tuple(files), _modules(tuple(files), names))
