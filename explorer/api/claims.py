"""From the words and functions that users give to claims."""

import difflib
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass
from typing import Any, TypeAlias

from explorer.api.names import one_or_several
from explorer.api.trial import Trial
from explorer.runtime.errors import ExplorerError, brief, log
from explorer.usercode import functions
from explorer.verify.campaigns import profiles
from explorer.verify.checking.case import Coverage
from explorer.verify.checking.claim import Claim
from explorer.verify.checking.user_claims import StateSource, over_rounds, over_states
from explorer.verify.claims.catalogue import ADDED_CLAIMS, CLAIMS, GROUPS, RULE_CLAIM
from explorer.verify.forms.claim_form import Form, UserClaim

ClaimLike: TypeAlias = str | Callable[..., Any]


@dataclass(frozen=True)
class _UserPredicate:
    function: Callable[..., Any]
    form: Form

    def __call__(self, source: StateSource) -> Any:
        if self.form is Form.EACH_STATE:
            return over_states(self.function, source)
        if self.form is Form.EACH_ROUND:
            return over_rounds(self.function, source)
        return self.function(Trial(source))


def find_claims(
    wanted: ClaimLike | Iterable[ClaimLike],
    *,
    by_profiles: bool,
    with_rule: bool,
    begun_with: Collection[str],
) -> dict[str, Claim]:
    """The claims that names, groups, `FILE.py:NAME` and functions stand for.

    On profiles a group stands for those of its claims that profiles can settle, and for theorem-4
    only `with_rule`. `begun_with` is the claims of the journal, if the campaign has one.
    """
    found: dict[str, Claim] = {}
    named: set[str] = set()
    for claim in one_or_several(wanted):
        if isinstance(claim, str) and claim in GROUPS:
            for name, member in GROUPS[claim].items():
                settled = profiles.can_settle(member) or (with_rule and name == RULE_CLAIM)
                if settled or not by_profiles:
                    found[name] = member
            continue
        name, member = _one(claim)
        named.add(name)
        if by_profiles and not (profiles.can_settle(member) or member is CLAIMS[RULE_CLAIM]):
            raise profiles.unsuited(name)
        if found.setdefault(name, member) != member:
            raise ExplorerError(f"two claims are named {name}")
    if not found:
        why = "profiles can settle none of these" if by_profiles else "none was given"
        raise ExplorerError(f"there is no claim to check: {why}")
    added = [x for x in found if x in ADDED_CLAIMS and x not in named and x not in begun_with]
    if added and begun_with and found.keys() - added == set(begun_with):
        log.warning("This campaign was begun without %s, and goes on so.", ", ".join(added))
        return {name: claim for name, claim in found.items() if name not in added}
    return found


def provable(name: str) -> bool:
    """Whether profiles may prove a claim. A user's could still turn out to read prices."""
    claim = _one(name)[1]
    if claim.code:
        return claim.code.form in (Form.EACH_STATE, Form.PLAIN)
    return name == RULE_CLAIM or profiles.can_settle(claim)


def _one(claim: object) -> tuple[str, Claim]:
    if isinstance(claim, str) and functions.is_reference(claim):
        claim = functions.load(claim)
    if callable(claim):
        code = UserClaim.of(claim)
        own = Claim(_UserPredicate(claim, code.form), usual_coverage=Coverage.UNRECORDED, code=code)
        return functions.name_of(claim), own
    if isinstance(claim, str) and claim in CLAIMS:
        return claim, CLAIMS[claim]
    close = difflib.get_close_matches(str(claim), CLAIMS, 1)
    hint = f"did you mean {close[0]}?" if close else "see verify --list"
    raise ExplorerError(f"unknown claim {brief(claim)}: {hint}")
