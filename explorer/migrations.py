"""Checkpoints and campaigns of earlier releases, as today's. No other code knows of those releases.

What an old file is known to say is kept. What it cannot vouch for is done again, and the file is
then kept beside the new one. The caller compares the settings first, so a refusal changes nothing.
"""

import hashlib
import json
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import suppress
from itertools import takewhile
from pathlib import Path
from typing import Any, TypeAlias

from explorer.runtime import files, ownership
from explorer.runtime.errors import log
from explorer.usercode import functions

Json: TypeAlias = dict[str, Any]
Function: TypeAlias = Callable[..., Any]

_CAMPAIGN_DEFAULTS = {
    "auction": "ascending",
    "auctions": ["ascending"],
    "start": None,
    "distances": [],
    "exhaustive": False,
    "anonymous": False,
    "max_supply": 1,
    "max_quantity": 1,
    "bids": "plain",
}
"""The settings that an earlier format may not name."""
_UNNAMED_FILES = {"verify": ["report.json"], "study": ["study.csv", "study.png"]}


def old_checkpoint(head: Json, settings: Json, rule: Function | None) -> tuple[Json, bool]:
    """Today's head, and whether the states stand. `rule` is the user's function, if there is one.

    Formats 1 and 2 recorded too little of what a user's rule can read, such as the tick.
    A head that does not say where its auction leads is of one to p^min.
    """
    head = head | {"settings": {"to_p_max": False} | head["settings"]}
    if head["format"] >= 3:
        return head, True
    theirs = {"auction": "ascending", "start": [0] * len(settings["start"])} | head["settings"]
    if rule:
        theirs |= {"rule": _fingerprint(theirs["rule"], rule)[0], "shown": settings["shown"]}
    return {"turns": [], "leg": 0} | head | {"settings": theirs}, rule is None


def claims_to_keep(head: Json | None, wanted: Collection[str], named: set[str]) -> Collection[str]:
    """Groups of claims have grown since format 2. A campaign goes on with those it began with."""
    if head and head.get("begun_in", head["format"]) in (1, 2):
        begun = head.get("claims")
        if isinstance(begun, dict) and named <= begun.keys() < set(wanted):
            lacking = ", ".join(name for name in wanted if name not in begun)
            log.warning("This campaign was begun without %s, and goes on so.", lacking)
            return begun
    return wanted


class OldCampaign:
    """A campaign of format 1 to 4, which is to go on with these `settings`."""

    def __init__(self, head: Json, settings: Json) -> None:
        self.head: Json = _CAMPAIGN_DEFAULTS | head | {"begun_in": head["format"]}
        """As today's format has it."""
        self.head.pop("earlier", None)
        self._format, self._kind = head["format"], head["kind"]
        claims = _own(settings.get("claims")) if self._kind == "verify" else {}
        self._given_states = {name for name, x in claims.items() if _may_be_given_states(x)}
        self._stands = "earlier" not in head  # it has records of format 1 or 2 in front
        if self._format < 3:
            self._renew_fingerprints(settings)
            self._stands &= not self._given_states  # a guess said whether a sample would do
        if runs := head.get("runs"):  # these rules took other sets than they do now
            drew_anyhow = runs > 1 and "overdemanded" in head["rules"]
            self._stands &= not drew_anyhow and not _own(settings.get("rules"))
        if "namings" in settings:  # each class of markets had one record
            self.head["namings"] = settings["namings"]
            self._stands &= settings["namings"] == "one"
        if not self._stands:
            self.head["assumptions"] = []

    def _renew_fingerprints(self, settings: Json) -> None:
        places = [(self.head, settings, "rule")]
        for key in ("claims", "rules"):
            if isinstance(self.head.get(key), dict) and key in settings:
                self.head[key] = dict(self.head[key])
                places += [(self.head[key], settings[key], name) for name in settings[key]]
        for stored, today, name in places:
            if name in stored and callable(today.get(name)):
                stored[name], is_same = _fingerprint(stored[name], today[name])
                self._stands &= is_same

    def rewrite(self, lines: Path) -> None:
        """Bring the file of records up to date, and let the campaign replace its old reports.

        Those are copied first, since nothing shows that the campaign wrote them as they are.
        """
        for name in _UNNAMED_FILES.get(self._kind, []):
            if (report := lines.with_name(name)).is_file():
                log.warning("A copy of %s is kept as %s.", report, _copy(report, self._format))
                ownership.adopt(report)
        if not lines.exists() or (self._stands and not self._given_states):
            return
        kept = sum(1 for _ in takewhile(bool, self._converted(lines)))
        if kept < sum(1 for _ in _lines(lines)):
            set_aside(lines, self._format, f"The markets from number {kept:,} on are done again")
        with files.atomic(lines, resumed=True) as file:
            file.writelines(takewhile(bool, self._converted(lines)))

    def _converted(self, lines: Path) -> Iterator[bytes]:
        """Each line in today's format, and an empty one for a record that does not stand."""
        for line in _lines(lines):
            with suppress(ValueError, LookupError, TypeError):  # the journal names the damage
                record = json.loads(line)
                stands = self._stands and ("profiles" in record or self._relabel(record))
                line = json.dumps(record, separators=(",", ":")).encode() + b"\n" if stands else b""
            yield line

    def _relabel(self, record: Json) -> bool:
        """Whether the record stands. It does not say whether a claim read prices."""
        for name in self._given_states:
            match entry := record["claims"][name]:
                case ["violated", _, "undeclared"]:
                    return False  # the sample may have been the cause
                case [_, _, "undeclared"]:
                    entry[2] = "prices"
                case [_, _, "all"]:
                    entry[2] = "box"
        return True


def set_aside(path: Path, version: int, consequence: str) -> None:
    """Keep a copy of an old file whose work is done again."""
    log.warning(
        "%s, since what an earlier release stored cannot be relied on. It is kept as %s.",
        consequence,
        _copy(path, version),
    )


def _copy(path: Path, version: int) -> ownership.Output:
    copy = ownership.Output(str(path.with_stem(f"{path.stem}-format-{version}")), named=False)
    with files.atomic(copy) as file:
        file.writelines(_lines(path))
    return copy


def _lines(path: Path) -> Iterator[bytes]:
    with path.open("rb") as file:
        yield from file


def _own(named: Mapping[str, object] | None) -> dict[str, Function]:
    return {name: x for name, x in (named or {}).items() if callable(x)}


def _may_be_given_states(claim: Function) -> bool:
    from explorer.usercode.identity import Identity

    function = functions.resolved(claim)
    is_marked = getattr(function, "_explorer_form", None) == "each_state"
    return is_marked or "states" in Identity(function).names


def _fingerprint(old: str, function: Function) -> tuple[str, bool]:
    """Today's form of one of format 1 or 2, and whether the function is known to be unchanged.

    Only their hashes of texts mean what they do today, so only an edit will be refused.
    """
    from explorer.usercode.identity import VARIABLE, Identity

    name, _, rest = old.partition(" ")
    if not rest:  # a built-in rule or claim
        return old, False
    now = json.loads("{" + functions.fingerprint(function).partition(" {")[2])
    if not isinstance(function, functions.UserFunction):
        return f"{name} {json.dumps(now)}", False
    if rest.startswith("(source "):  # format 1 has a hash of the one file, as its bytes were
        if rest != f"(source {hashlib.sha256(function.source).hexdigest()[:12]})":
            now["source"] = rest
        return f"{name} {json.dumps(now)}", False
    then = json.loads(rest)
    texts = {key: then[key] for key in then if key == "source" or key.startswith("file ")}
    data = Identity(functions.resolve(function), function.folder).data
    compared = ["?", *(VARIABLE + x for x in data), *(x for x in now if x.startswith("file "))]
    is_same = all(then.get(key) == now.get(key) for key in compared)
    return f"{name} {json.dumps(now | texts)}", is_same
