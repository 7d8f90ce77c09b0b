"""A campaign's folder: its settings, and one line for each market done, in order.

The lines are the only record of progress, so no market can be lost or counted twice. A last line
that a killed run left unfinished is dropped.
"""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from explorer.runtime import files, usercode
from explorer.runtime.errors import ExplorerError, brief, log
from explorer.runtime.version import VERSION
from explorer.verify.campaigns.batches import Record

FORMAT = 2
_HEAD = "campaign.json"
_IN_FORMAT_1 = {
    "auction": "ascending",
    "auctions": ["ascending"],
    "start": None,
    "distances": [],
    "exhaustive": False,
}
"""The settings that it does not name."""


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
    if version not in (1, FORMAT):
        maker = f" such as {brief(theirs['version'])}" if "version" in theirs else ""
        raise ExplorerError(f"{head} has format {brief(version)}: it needs a newer release{maker}")
    return _IN_FORMAT_1 | theirs if version == 1 else theirs


class Journal:
    """The files `campaign.json` and `markets.jsonl` of a claimed folder.

    A setting is a JSON value, a user's function, or a mapping from names to either.
    """

    def __init__(self, folder: Path, settings: dict[str, Any]) -> None:
        self._lines, theirs = folder / "markets.jsonl", head_of(folder)
        if theirs is None:
            if self._lines.exists():
                raise ExplorerError(f"{folder} has lost its {_HEAD}: choose another folder")
            head = {"format": FORMAT, "version": VERSION, **settings}
            text = json.dumps(head, indent=1, default=usercode.fingerprint)
            files.write(folder / _HEAD, text + "\n")
            if doubt := _change(json.loads(text), settings):
                log.warning("This campaign will not be resumed: it would differ in %s.", doubt)
        elif change := _change(theirs, settings):
            raise ExplorerError(
                f"{folder} holds a campaign that differs in {change}: choose another folder"
            )

    def records(self) -> Iterator[Record]:
        """The records so far."""
        with self._opened() as file:
            file.seek(end := 0)
            for k, line in enumerate(file):
                if not line.endswith(b"\n"):
                    file.truncate(end)
                    return
                try:
                    record = json.loads(line)
                    sound = record["market"] == k and "overdue" not in record
                except (ValueError, TypeError, KeyError, RecursionError):
                    sound = False
                if not sound:
                    raise self.damage(k)
                yield record
                end += len(line)

    def damage(self, k: int) -> ExplorerError:
        """The refusal of the record of market k."""
        return ExplorerError(f"{self._lines}, line {k + 1}, is damaged: choose another folder")

    def append(self, records: list[Record]) -> None:
        """Add the next records."""
        text = "".join(json.dumps(record, separators=(",", ":")) + "\n" for record in records)
        with self._opened() as file:
            file.write(text.encode())

    @contextmanager
    def _opened(self) -> Iterator[BinaryIO]:
        try:
            with self._lines.open("a+b") as file:
                yield file
        except OSError as error:
            raise ExplorerError(f"cannot write {self._lines}: {error.strerror}") from None


def whole(number: object) -> int:
    """A count that was read from a journal, if it is one."""
    if type(number) is not int or number < 0:
        raise ValueError(number)
    return number


def _change(theirs: Mapping[str, Any], ours: Mapping[str, Any]) -> str | None:
    """The first setting that differs, and how."""
    for key, value in ours.items():
        if how := _difference(theirs.get(key), value):
            return "its markets" if key == "source" else f"{key} ({how})"
    return None


def _difference(saved: Any, value: Any) -> str | None:
    if callable(value):
        return usercode.difference(saved, value)
    if isinstance(value, Mapping) and isinstance(saved, dict):
        for names, words in ((saved.keys() - value, "it has"), (value.keys() - saved, "it lacks")):
            if names:
                return f"{words} {brief(', '.join(sorted(names)), 100)}"
        changes = ((name, _difference(saved[name], x)) for name, x in value.items())
        return next((f"{name}: {how}" for name, how in changes if how), None)
    if isinstance(value, Mapping):
        return "it names none"
    if saved == (plain := json.loads(json.dumps(value))):
        return None
    return f"it was {_shown(saved)}, not {_shown(plain)}"


def _shown(value: object) -> str:
    """A user's function is saved as its name and then what it was made of."""
    text = value.partition(' {"')[0] if isinstance(value, str) else json.dumps(value)
    return {"null": "unset"}.get(text, " ".join(text.replace('"', "").split())[:80])
