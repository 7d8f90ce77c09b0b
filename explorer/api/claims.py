"""From the words and functions that users give to claims, and what a user's claim is given."""

import difflib
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias

from explorer.api.names import RuleLike, find_specification
from explorer.api.searches import Exploration, exploration_of
from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.state import State
from explorer.runtime.errors import ExplorerError, TooLarge, brief, log
from explorer.search.rules.user_rule import UserRule
from explorer.usercode import functions
from explorer.verify.campaigns import profiles
from explorer.verify.checking.case import Coverage
from explorer.verify.checking.claim import Claim, ClaimScope
from explorer.verify.checking.user_claims import StateSource, over_rounds, over_states
from explorer.verify.claims.catalogue import CLAIMS, GROUPS, RULE_CLAIM, SINCE_FORMAT_2
from explorer.verify.forms.claim_form import Form, UserClaim


class Trial:
    """One market as a claim sees it. Whatever several claims need is found once."""

    def __init__(self, view: StateSource) -> None:
        self.market, self._view = view.market, view

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            of_a_state = hasattr(State, name) and not name.startswith("_")
            hint = ": mark a claim about one state with @each_state" if of_a_state else ""
            raise AttributeError(f"a Trial has no attribute {name!r}{hint}")

    @property
    def p_min(self) -> tuple[Amount, ...]:
        """The minimum Walrasian prices, found without the auction."""
        paper = self._view.context.paper_auction
        return paper.amounts(paper.target)

    def states(self) -> list[State]:
        """States at feasible prices, reachable or not: all, some of each cell, or a sample."""
        if self._view.loop_variables:
            self._view.loop_variables.begin(sys._getframe(1), self)
        with self._limited():
            return list(self._view.states())

    def explore(
        self,
        rule: RuleLike | None = None,
        step: str | None = None,
        *,
        auction: str | None = None,
        start: Iterable[object] | None = None,
    ) -> Exploration:
        """The exploration, by default of the campaign's auction. Another has its usual start."""
        with self._limited():
            found = self._auction(rule, step, auction, start)
            return exploration_of(self._view.context.whole_sweep(found))

    def reachable(
        self,
        rule: RuleLike | None = None,
        step: str | None = None,
        *,
        auction: str | None = None,
        start: Iterable[object] | None = None,
    ) -> list[State]:
        """The states of that exploration, each after those that lead to it."""
        with self._limited():
            found = self._auction(rule, step, auction, start)
            return [*map(found.state, self._view.context.reached(found))]

    @contextmanager
    def _limited(self) -> Iterator[None]:
        try:
            yield
        except TooLarge as limit:
            self._view.context.limit = limit
            raise

    def _auction(
        self,
        rule: RuleLike | None,
        step: str | None,
        auction: str | None,
        start: Iterable[object] | None,
    ) -> Auction:
        context = self._view.context
        own = context.settings.specification
        wanted = find_specification(
            rule or own.rule,
            step or own.step,
            auction or str(own.directions),
            start,
            context.settings.trust_code,
        )
        if auction or start is not None:
            found = wanted.apply(self.market, context.paper_auction)
        else:
            found = context.auction(wanted.rule, wanted.step)
        if rule and isinstance(found.rule, UserRule):
            context.forget(found)  # the claim may have changed what the function reads
        return found


ClaimLike: TypeAlias = str | Callable[..., Any]


@dataclass(frozen=True)
class _OwnClaim:
    function: Callable[..., Any]
    form: Form

    def __call__(self, view: StateSource) -> Any:
        if self.form is Form.EACH_STATE:
            return over_states(self.function, view)
        if self.form is Form.EACH_ROUND:
            return over_rounds(self.function, view)
        return self.function(Trial(view))


def find_claims(
    wanted: ClaimLike | Iterable[ClaimLike], *, by_profiles: bool, with_rule: bool, old: bool
) -> dict[str, Claim]:
    """The claims that names, groups, `FILE.py:NAME` and functions stand for.

    A group stands for those of its claims that profiles can settle, or that an `old` journal has.
    On profiles it holds theorem-4 only `with_rule`.
    """
    several = isinstance(wanted, Iterable) and not isinstance(wanted, str)
    found: dict[str, Claim] = {}
    left_out: list[str] = []
    for claim in wanted if several else [wanted]:  # type: ignore[union-attr]
        if isinstance(claim, str) and claim in GROUPS:
            for name, member in GROUPS[claim].items():
                settled = profiles.can_settle(member) or (with_rule and name == RULE_CLAIM)
                if old and name in SINCE_FORMAT_2:
                    left_out.append(name)
                elif settled or not by_profiles:
                    found[name] = member
            continue
        name, member = _one(claim)
        if by_profiles and not (profiles.can_settle(member) or member is CLAIMS[RULE_CLAIM]):
            raise profiles.unsuited(name)
        if found.setdefault(name, member) != member:
            raise ExplorerError(f"two claims are named {name}")
    if not found:
        why = "profiles can settle none of these" if by_profiles else "none was given"
        raise ExplorerError(f"there is no claim to check: {why}")
    if left_out:
        log.warning("This campaign was begun without %s, and goes on so.", ", ".join(left_out))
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
        own = Claim(_OwnClaim(claim, code.form), ClaimScope.OWN, Coverage.UNRECORDED, code=code)
        return functions.name_of(claim), own
    if isinstance(claim, str) and claim in CLAIMS:
        return claim, CLAIMS[claim]
    close = difflib.get_close_matches(str(claim), CLAIMS, 1)
    hint = f"did you mean {close[0]}?" if close else "see verify --list"
    raise ExplorerError(f"unknown claim {brief(claim)}: {hint}")
