"""A campaign's folder: its settings, and one line for each market done, in order.

The lines are the only record of progress, so no market can be lost or counted twice. A last line
that a killed run left unfinished is dropped.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from explorer.migrations import OldCampaign
from explorer.runtime import files, ownership
from explorer.runtime.errors import ExplorerError, brief
from explorer.runtime.version import VERSION
from explorer.usercode.recorded import CodeChanged, RecordedCode
from explorer.verify.campaigns.batches import Record

FORMAT = 5
_HEAD = "campaign.json"


def head_of(folder: Path) -> dict[str, Any] | None:
    """The settings of the campaign in a folder, if it holds one."""
    if not (head := folder / _HEAD).exists():
        return None
    content = files.read(head, 1 << 24)
    try:
        theirs = dict(json.loads(content))
        version = theirs["format"]
    except (ValueError, TypeError, KeyError, RecursionError):
        raise ExplorerError(f"{head} is damaged: choose another folder") from None
    if version not in range(1, FORMAT + 1):
        maker = f" such as {brief(theirs['version'])}" if "version" in theirs else ""
        raise ExplorerError(f"{head} has format {brief(version)}: it needs a newer release{maker}")
    return theirs


class Journal:
    """The files `campaign.json` and `markets.jsonl` of a locked folder.

    A setting is a JSON value, a user's function, or a mapping from names to either. Nothing is
    written unless the folder is new or has the same settings.
    """

    def __init__(self, folder: Path, settings: dict[str, Any], *, trusted: bool) -> None:
        self._folder, self._lines = folder, folder / "markets.jsonl"
        ownership.note_input(folder / _HEAD)
        ownership.note_input(self._lines)
        theirs = head_of(folder)
        if theirs is None and self._lines.exists():
            raise ExplorerError(f"{folder} has lost its {_HEAD}: choose another folder")
        self._is_new, old = theirs is None, None
        try:
            if theirs and theirs["format"] < FORMAT:
                old = OldCampaign(theirs, settings)
            self._head = old.head if old else theirs or {}
            self.code = RecordedCode(self._head, trusted=trusted)
        except (TypeError, ValueError, LookupError, AttributeError):
            raise ExplorerError(f"{folder / _HEAD} is damaged: choose another folder") from None
        self._head = self._head | {
            key: self._setting(key, value, self._head.get(key)) for key, value in settings.items()
        }
        with self._writing():
            if old:
                old.rewrite(self._lines)
            elif self._is_new:  # what another campaign wrote here is not this one's
                (folder / ownership.LEDGER).unlink(missing_ok=True)

    def _setting(self, key: str, value: Any, saved: Any, name: str | None = None) -> Any:
        """A setting as it is stored. It must be the one that was `saved`, if any were."""
        if callable(value):
            label = key if name is None else f"{key} {name}"
            if self._is_new:
                return self.code.first(label, value)
            try:
                return self.code.resumed(label, value, saved)
            except CodeChanged as change:
                raise self._refusal(key, name, str(change), change.remedy) from None
        if isinstance(value, Mapping):
            if not self._is_new and (difference := _other_names(saved, value)):
                raise self._refusal(key, name, difference)
            return {x: self._setting(key, value[x], saved and saved[x], x) for x in value}
        plain = json.loads(json.dumps(value))
        if not self._is_new and saved != plain:
            raise self._refusal(key, name, f"it was {_shown(saved)}, not {_shown(plain)}")
        return plain

    def _refusal(
        self, key: str, name: str | None, difference: str, remedy: str = "choose another folder"
    ) -> ExplorerError:
        what = f"{key} ({difference})" if name is None else f"{key} ({name}: {difference})"
        what = "its markets" if key == "source" else what
        return ExplorerError(f"{self._folder} holds a campaign that differs in {what}: {remedy}")

    def save_head(self) -> None:
        """Write the settings, and the users' functions as they are now."""
        stamp = {"format": FORMAT, "version": VERSION}
        head = stamp | self._head | stamp | self.code.entries()
        with files.atomic(self._folder / _HEAD, resumed=True) as file:
            file.write(f"{json.dumps(head, indent=1)}\n".encode())

    def records(self) -> Iterator[Record]:
        """The records so far."""
        if not self._lines.exists():
            return
        with self._writing(), self._lines.open("a+b") as file:
            file.seek(end := 0)
            for k, line in enumerate(file):
                if not line.endswith(b"\n"):
                    file.truncate(end)
                    return
                try:
                    record = json.loads(line)
                    intact = record["market"] == k and "overdue" not in record
                except (ValueError, TypeError, KeyError, RecursionError):
                    intact = False
                if not intact:
                    raise self.damage(k)
                yield record
                end += len(line)

    def damage(self, k: int) -> ExplorerError:
        """The refusal of the record of market k."""
        return ExplorerError(f"{self._lines}, line {k + 1}, is damaged: choose another folder")

    def append(self, records: list[Record]) -> None:
        """Add the next records."""
        text = "".join(json.dumps(record, separators=(",", ":")) + "\n" for record in records)
        with self._writing(), self._lines.open("a+b") as file:
            file.write(text.encode())

    @contextmanager
    def _writing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise ExplorerError(f"cannot write {self._lines}: {error.strerror}") from None


def stored_count(number: object) -> int:
    """A count that was read from a journal, if it is one."""
    if type(number) is not int or number < 0:
        raise ValueError(number)
    return number


def _other_names(saved: Any, value: Mapping[str, Any]) -> str | None:
    """How the names of the claims or rules that were saved differ from these."""
    if not isinstance(saved, dict):
        return "it names none"
    for names, words in ((saved.keys() - value, "it has"), (value.keys() - saved, "it lacks")):
        if names:
            return f"{words} {brief(', '.join(sorted(names)), 100)}"
    return None


def _shown(value: object) -> str:
    """A user's function is saved as its name and then what it was made of."""
    text = value.partition(' {"')[0] if isinstance(value, str) else json.dumps(value)
    return {"null": "unset"}.get(text, " ".join(text.replace('"', "").split())[:80])
