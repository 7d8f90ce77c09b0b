"""What a checkpoint or a journal knows of the users' functions that made it."""

from collections.abc import Callable, Mapping
from typing import Any

from explorer.runtime.errors import log
from explorer.usercode import functions


class RecordedCode:
    """The functions of a run, each under a label such as "rule", and what is taken on trust.

    `head` is what was stored, or empty for a new run.
    """

    def __init__(self, head: Mapping[str, Any], *, trusted: bool) -> None:
        self.assumptions = [str(words) for words in head.get("assumptions", ())]
        self._after, self._trusted = dict(head.get("after", {})), trusted
        self._functions: dict[str, Callable[..., Any]] = {}

    def first(self, label: str, function: Callable[..., Any]) -> str:
        """The fingerprint to store for a function that has not yet run."""
        self._functions[label], before = function, functions.fingerprint(function)
        if not self._trusted and (change := functions.change(function, before)):
            name = functions.name_of(function)
            log.warning("Only --trust-code will resume this run of %s: %s.", name, change.reason)
        return before

    def resumed(self, label: str, function: Callable[..., Any], before: object) -> str:
        """The fingerprint to store from now on. Raises `CodeChanged`."""
        self._functions[label] = function
        change = functions.change(function, before, self._after.get(label))
        if change and change.is_another:
            raise CodeChanged(change.reason, "choose another folder")
        if change and not self._trusted:
            remedy = f"choose another folder, or if that changes no result add {functions.TRUST}"
            raise CodeChanged(change.reason, remedy)
        if change:
            self.assume(
                f"{functions.name_of(function)} does as it did in the stored part, although "
                f"{change.reason} (--trust-code)"
            )
        is_current = change is None and label in self._after
        return str(before) if is_current else functions.fingerprint(function)

    def assume(self, *assumptions: str) -> None:
        """Add to what the stored results rest on."""
        self.assumptions = list(dict.fromkeys([*self.assumptions, *assumptions]))

    def entries(self) -> dict[str, object]:
        """What to store beside the fingerprints, now that the functions have run."""
        after = {label: functions.fingerprint(x) for label, x in self._functions.items()}
        return {"after": after, "assumptions": self.assumptions}


class CodeChanged(Exception):
    """A function is not the one that made the stored results. The message says how it differs."""

    def __init__(self, reason: str, remedy: str) -> None:
        super().__init__(reason)
        self.remedy = remedy
