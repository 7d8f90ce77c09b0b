"""Whether a user's function has changed any value that it can reach."""

import hashlib
import marshal
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from explorer.usercode.identity import CACHED, VARIABLE, Identity


class Snapshot(Identity):
    """An identity that is quick for large tables, and is compared only within one process."""

    size = 0
    """About how many values were hashed one by one, or took as long."""

    def _compound(self, value: Any) -> str:
        self.size += 1
        if type(value) in (dict, list, set, frozenset, tuple):
            with suppress(ValueError):  # it holds more than plain data
                content = marshal.dumps(value, 2)  # later versions depend on reference counts
                self.size += len(content) // 256
                return hashlib.sha256(content).hexdigest()
        return super()._compound(value)


class Variables:
    """The hashes of those values, as they were when this was made."""

    def __init__(self, function: object, ignored: Iterable[object] = ()) -> None:
        self._function, self._ignored = function, ignored
        self.latest = self._first = Snapshot(function, ignored=ignored)

    def change(self) -> str | None:
        """What the function has changed since, or why that cannot be told. None if nothing."""
        changed = self._changed_parts()
        if opaque := self._first.opaque or self.latest.opaque:
            return f"may keep state in {opaque}, which holds something that cannot be compared"
        if names := [key.removeprefix(VARIABLE) for key in changed if key.startswith(VARIABLE)]:
            return f"keeps state in {names[0]}, which changed as it ran"
        return "keeps state in a value that changed as it ran" if changed else None

    def changed_values(self) -> list[object]:
        """What the variables that have changed hold now."""
        changed = self._changed_parts()
        return [value for name, value in self.latest.data.items() if VARIABLE + name in changed]

    def _changed_parts(self) -> list[str]:
        self.latest = Snapshot(self._function, ignored=self._ignored)
        before, after = self._first.parts, self.latest.parts
        keys = (key for key in after | before if not key.startswith(CACHED))
        return [key for key in keys if before.get(key) != after.get(key)]
