"""A user's function as a line of text, and what has changed since such a line was written.

The line is the function's name and a JSON object of hashes. Each key names a file, a function or a
variable, so that a refusal can say which one differs.
"""

import json
import re
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from explorer.usercode import imports
from explorer.usercode.identity import CACHED, CODE, VARIABLE, Identity
from explorer.usercode.imports import Module, Scan

_DOUBT, _FILE, _FORMAT = "?", "file ", "format"
_LINE = re.compile(r'(?P<name>.*?) (?P<parts>\{".*\})', re.DOTALL)


class Change(NamedTuple):
    """Why a function is not known to be the one that was recorded."""

    reason: str
    is_another: bool = False
    """Whether it has another name, so that nobody could take it for the same."""


class File(NamedTuple):
    """A user's file, and the neighbours that it imports."""

    path: str
    source: bytes
    neighbours: tuple[Module, ...]
    folder: str

    @property
    def imports(self) -> Scan:
        """What they import from elsewhere."""
        scans = [imports.scan(self.source), *map(imports.scan_of, self.neighbours)]
        near = {module.name for module in self.neighbours}
        names = (x for scan in scans for x in scan.names if x.partition(".")[0] not in near)
        return Scan(tuple(names), moves_path=any(scan.moves_path for scan in scans))


class CurrentCode:
    """A function as it is now, and its file if it was named as `FILE.py:NAME`."""

    def __init__(self, name: str, function: Callable[..., Any], file: File | None = None) -> None:
        self._name, self._function, self._file = name, function, file
        self._identity = Identity(function, file.folder if file else None)
        self._parts = {_FORMAT: "3"} | (self._file_parts(file) if file else self._live_parts())
        self._parts |= {key: digest for key, digest in self._identity.parts.items() if digest}

    def fingerprint(self) -> str:
        """The line."""
        return f"{self._name} {json.dumps(self._parts)}"

    def change(self, before: object, after: object = None) -> Change | None:
        """None if the function matches its line from before the first run or after the last."""
        line = _LINE.fullmatch(str(before))
        if not line or line["name"] != self._name:
            was = line["name"] if line else before
            return Change(f"it was {was}, not {self._name}", is_another=True)
        lines = filter(None, [line, _LINE.fullmatch(str(after))])
        try:
            records = [json.loads(line["parts"]) for line in lines]
        except (ValueError, TypeError, RecursionError):
            return Change("the record of its code is damaged")
        if doubt := self._parts.get(_DOUBT) or records[0].get(_DOUBT):
            return Change(f"it cannot be shown to be the same code, since {doubt}")
        nearest = min(records, key=lambda record: len(self._differing(record)))
        if not (keys := self._differing(nearest)):
            return None
        return Change(self._reason(nearest, keys) or "it holds other values or functions")

    def _differing(self, record: dict[str, str]) -> list[str]:
        return [key for key in self._parts | record if record.get(key) != self._parts.get(key)]

    def _reason(self, record: dict[str, str], keys: list[str]) -> str | None:
        """The plainest of the differences."""
        changed = [key for key in keys if key in record and key in self._parts]
        for among, prefix, words in (
            (changed, "source", lambda _: self._edited),
            (changed, _FILE, "{} was edited".format),
            (changed, "python", lambda _: f"it was run by Python {record['python']}"),
            (changed, CODE, "the code of {} is different".format),
            ([key for key in keys if key in record], _FILE, "it no longer imports {}".format),
            (keys, _FILE, "it now imports {}".format),
            (changed + keys, VARIABLE, "{} has another value".format),
            (keys, CACHED, "{} has another value".format),
        ):
            for key in among:
                if key.startswith(prefix):
                    return str(words(key.removeprefix(prefix).partition(" #")[0]))
        return None

    @property
    def _edited(self) -> str:
        return f"{self._file.path if self._file else self._name} was edited"

    def _file_parts(self, file: File) -> dict[str, str]:
        """The text stands for the values that have no hash."""
        far = file.imports
        parts = {"source": imports.digest(file.source)}
        if far.moves_path and (lost := imports.unfound(far.names)):
            parts[_DOUBT] = f"it imports {lost[0]}, which cannot be found before it runs"
        return parts | _texts([*file.neighbours, *imports.follow(far)])

    def _live_parts(self) -> dict[str, str]:
        identity = self._identity
        parts = {"python": f"{sys.version_info.major}.{sys.version_info.minor}"}
        if identity.unnamed:
            parts[_DOUBT] = identity.unnamed
        elif identity.opaque:
            parts[_DOUBT] = f"{identity.opaque} holds something that cannot be compared"
        return parts | _texts([*imports.follow(Scan(tuple(identity.modules)))])


def _texts(modules: list[Module]) -> dict[str, str]:
    return {_FILE + x.label: imports.digest(x.content) for x in modules if x.file}
