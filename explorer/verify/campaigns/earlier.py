"""What still stands of the records that an earlier release made with users' code.

That release judged a claim of unknown form by a guess, and recorded too little of some functions
to tell whether they have changed.
"""

from explorer.verify.campaigns.jobs import Record
from explorer.verify.campaigns.sums import verdicts_of
from explorer.verify.checking.case import Coverage
from explorer.verify.checking.claim import Claim
from explorer.verify.checking.outcome import Verdict


class EarlierClaims:
    """The `Review` of a campaign that checks claims."""

    def __init__(self, claims: dict[str, Claim], *, own_rule: bool) -> None:
        self._codes = {name: claim.code for name, claim in claims.items() if claim.code}
        self._own = {
            name for name, x in claims.items() if x.code or (x.uses_specification and own_rule)
        }

    @property
    def _guessed(self) -> set[str]:
        """A plainly spelled claim joins these once a replay shows it to carry something."""
        return {name for name, code in self._codes.items() if code.is_undeclared}

    def must_redo(self, record: Record) -> bool:
        """A failure may have been due to the sample."""
        return any(Verdict.VIOLATED in _verdicts(record, name) for name in self._guessed)

    def contradicts(self, stored: Record, again: Record) -> bool:
        """Whether a claim that rested on no guess has another verdict now."""
        for name in self._own - self._guessed:
            verdicts = _verdicts(stored, name), _verdicts(again, name)
            if verdicts[0] != verdicts[1] and all(Verdict.TOO_LARGE not in x for x in verdicts):
                return True
        return False

    def counted(self, stored: Record, again: Record | None, *, compared: bool) -> Record:
        """A new verdict replaces the stored one. What cannot be relied on counts as a sample."""
        record = stored
        if again and any(_verdicts(stored, name) != _verdicts(again, name) for name in self._own):
            record = again
        claims = dict(record["claims"])
        doubted = self._guessed if compared else self._own
        for name in doubted:
            if isinstance(entry := claims[name], dict):
                claims[name] = entry | {"coverage": Coverage.UNRECORDED}
            elif entry[0] != Verdict.TOO_LARGE:
                claims[name] = [*entry[:2], Coverage.UNRECORDED]
        return record | {"claims": claims}


def _verdicts(record: Record, name: str) -> set[Verdict]:
    return set(verdicts_of(record["claims"][name]))
