"""A user's function as a line of text, and what has changed since such a line was written.

The line is the function's name and a JSON object of hashes. Each key names a file, a function or a
variable, so that a refusal can say which one differs.
"""

import hashlib
import inspect
import json
import re
import sys
from collections.abc import Callable
from enum import Enum, auto
from typing import Any, NamedTuple

from explorer.usercode import imports
from explorer.usercode.identity import CACHED, CODE, VARIABLE, Identity
from explorer.usercode.imports import Module, Scan

_DOUBT, _FILE, _FORMAT = "?", "file ", "format"
_LINE = re.compile(r'(?P<name>.*?) (?:\(source (?P<source>\w{12})\)|(?P<parts>\{".*\}))', re.DOTALL)


class ChangeKind(Enum):
    """How a function stands to the one that was recorded."""

    OTHER = auto()
    """It has another name."""
    CHANGED = auto()
    """It differs, or cannot be compared."""
    UNRECORDED = auto()
    """An earlier release recorded too little to tell."""


class Change(NamedTuple):
    """Why a function is not known to be the one that was recorded."""

    reason: str
    kind: ChangeKind = ChangeKind.CHANGED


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
            return Change(
                f"it was {line['name'] if line else before}, not {self._name}", ChangeKind.OTHER
            )
        if line["source"]:
            return self._change_since_format_1(line["source"])
        lines = filter(None, [line, _LINE.fullmatch(str(after))])
        try:
            records = [json.loads(line["parts"]) for line in lines]
        except (ValueError, TypeError, RecursionError):
            return Change("the record of its code is damaged")
        if _FORMAT not in records[0]:
            return self._change_since_format_2(records[0])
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

    def _change_since_format_1(self, digest: str) -> Change | None:
        """It kept a hash of the function's own text and nothing else."""
        try:
            text = self._file.source if self._file else inspect.getsource(self._function).encode()
        except (OSError, TypeError):
            text = getattr(getattr(self._function, "__code__", None), "co_code", b"")
        if hashlib.sha256(text).hexdigest()[:12] != digest:
            return Change(self._edited)
        if self._file and not self._identity.data and not any(_FILE in x for x in self._parts):
            return None
        return self._unrecorded

    def _change_since_format_2(self, record: dict[str, str]) -> Change | None:
        """It left out, or rewound, each variable that it took for a cache or a log.

        Its hashes of texts, code, numbers and strings are those of today.
        """
        data, keys = self._identity.data, self._differing(record)
        scalars = [VARIABLE + x for x in data if type(data[x]) in (bool, int, float, str)]
        comparable = ["source", *scalars, *(key for key in keys if key.startswith(_FILE))]
        if record.get("python") == self._parts.get("python"):
            comparable.append(CODE + self._name)
        known = [key for key in keys if key in comparable and key in record and key in self._parts]
        if reason := self._reason(record, known):
            return Change(reason)
        unknown = {_DOUBT, *comparable, *(VARIABLE + name for name in data)}
        return None if self._file and unknown.isdisjoint(keys) else self._unrecorded

    @property
    def _unrecorded(self) -> Change:
        reason = f"an earlier release did not record all that {self._name} uses"
        return Change(reason, ChangeKind.UNRECORDED)


def _texts(modules: list[Module]) -> dict[str, str]:
    return {_FILE + x.label: imports.digest(x.content) for x in modules if x.file}
