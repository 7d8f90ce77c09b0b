"""A campaign's folder: its settings, and one line for each market done, in order.

The lines are the only record of progress, so no market can be lost or counted twice. A last line
that a killed run left unfinished is dropped.
"""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from explorer import files
from explorer.errors import ExplorerError
from explorer.verify.batches import Record

FORMAT = 1


class Journal:
    """The files `campaign.json` and `markets.jsonl` of a claimed folder."""

    def __init__(self, folder: Path, settings: dict[str, Any]) -> None:
        self._lines, head = folder / "markets.jsonl", folder / "campaign.json"
        ours = json.loads(json.dumps({"format": FORMAT, **settings}))
        if not head.exists() and not self._lines.exists():
            files.write(head, json.dumps(ours, indent=1) + "\n")
        content = files.read(head, 1 << 24)
        try:
            theirs = dict(json.loads(content))
        except (ValueError, TypeError, RecursionError):
            raise ExplorerError(f"{head} is damaged: choose another folder") from None
        if odd := [key for key in ours if theirs.get(key) != ours[key]]:
            raise ExplorerError(
                f"{folder} holds a campaign that differs in {odd[0]}: choose another folder"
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
                    sound = record["market"] == k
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
