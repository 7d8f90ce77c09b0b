"""A user's function as a line of text, and what has changed since such a line was written.

The line is the function's name and a JSON object of hashes. Each key names a file, a function or a
variable, so that a refusal can say which one differs.
"""

import hashlib
import inspect
import json
import os
import re
import sys
from collections.abc import Callable
from typing import Any, NamedTuple

from explorer.runtime.code import imports
from explorer.runtime.code.identity import Identity
from explorer.runtime.code.imports import Module, Scan
from explorer.runtime.errors import log

_DOUBT = "?"
_of_files: dict[tuple["File", str], Identity] = {}
"""A file's text settles how its code starts out, so its values are looked at only once."""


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


class Subject(NamedTuple):
    """A function, and its file if it was named as `FILE.py:NAME`."""

    name: str
    function: Callable[..., Any]
    file: File | None = None

    def fingerprint(self) -> str:
        """The line."""
        parts = self._parts()
        if _DOUBT in parts:
            parts[""] = os.urandom(6).hex()  # it equals no other
        return f"{self.name} {json.dumps(parts)}"

    def difference(self, saved: str) -> str | None:
        """What has changed since the line was `saved`, if anything."""
        match = re.fullmatch(r'(.*?) (?:\(source (\w{12})\)|(\{".*\}))', str(saved), re.DOTALL)
        if not match or match[1] != self.name:
            return f"it was {match[1] if match else saved}, not {self.name}"
        if match[2]:
            return self._source_difference(match[2])
        try:
            then = json.loads(match[3])
        except (ValueError, RecursionError):
            return "the record of its code is damaged"
        now = self._parts()
        if doubt := now.get(_DOUBT) or then.get(_DOUBT):
            return f"it cannot be shown to be the same code, since {doubt}"
        odd = [key for key in now | then if then.get(key) != now.get(key)]
        changed = [key for key in odd if key in then and key in now]
        for keys, prefix, words in (
            (changed, "source", lambda _: self._edited),
            (changed, "file ", "{} was edited".format),
            (changed, "python", f"it was run by Python {then.get('python')}".format),
            (changed, "def ", "the code of {} is different".format),
            ([key for key in odd if key in then], "file ", "it no longer imports {}".format),
            (odd, "file ", "it now imports {}".format),
            (changed, "=", "{} has another value".format),
        ):
            for key in keys:
                if key.startswith(prefix):
                    return str(words(key.removeprefix(prefix).partition(" #")[0]))
        return "it holds other values or functions" if odd else None

    @property
    def _edited(self) -> str:
        return f"{self.file.path if self.file else self.name} was edited"

    def _parts(self) -> dict[str, str]:
        if file := self.file:
            if (file, self.name) not in _of_files:
                _of_files[file, self.name] = Identity(self.function, file.folder)
            identity, far = _of_files[file, self.name], file.imports
            parts = {"source": imports.digest(file.source)}
            modules = [*file.neighbours, *imports.follow(far)]
            if far.moves_path and (lost := imports.unfound(far.names)):
                parts[_DOUBT] = f"it imports {lost[0]}, which cannot be found before it runs"
        else:
            identity = Identity(self.function)
            parts = {"python": f"{sys.version_info.major}.{sys.version_info.minor}"}
            modules = [*imports.follow(Scan(tuple(identity.modules)))]
        parts |= {f"file {x.label}": imports.digest(x.content) for x in modules if x.file}
        parts |= {_DOUBT: identity.doubt} if identity.doubt else {}
        return parts | {key: digest for key, digest in identity.parts.items() if digest}

    def _source_difference(self, saved: str) -> str | None:
        """Version 0.1 kept a hash of the function's own text and nothing else."""
        try:
            source = self.file.source if self.file else inspect.getsource(self.function).encode()
        except (OSError, TypeError):
            source = getattr(getattr(self.function, "__code__", None), "co_code", b"")
        if hashlib.sha256(source).hexdigest()[:12] != saved:
            return self._edited
        unrecorded = ("file ",) if self.file else ("file ", "=")
        if any(key.startswith(unrecorded) for key in self._parts()):
            log.warning(
                f"version 0.1 did not record what {self.name} uses: it is taken to be the same"
            )
        return None
