"""`Trial`: one market as a user's claim sees it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NoReturn

from explorer.api.names import RuleLike, find_specification
from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.state import State
from explorer.runtime.errors import TooLarge
from explorer.search.rules.user_rule import UserRule
from explorer.search.sweep.exploration import Exploration
from explorer.verify.checking.context import MarketContext


class Trial:
    """One market as a claim sees it. Whatever several claims need is found once."""

    def __init__(self, context: MarketContext) -> None:
        self.market, self._context = context.market, context

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> NoReturn:
            of_a_state = hasattr(State, name) and not name.startswith("_")
            hint = ": mark a claim about one state with @each_state" if of_a_state else ""
            raise AttributeError(f"a Trial has no attribute {name!r}{hint}")

    @property
    def p_min(self) -> tuple[Amount, ...]:
        """The minimum Walrasian prices, found without the auction."""
        paper = self._context.paper_auction
        return paper.amounts(paper.target)

    def states(self) -> list[State]:
        """The states at all prices from the reserve to one tick above each item's highest value."""
        with self._limited():
            return list(self._context.box())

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
            return self._context.whole_sweep(found)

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
            return [*map(found.state, self._context.reached(found))]

    @contextmanager
    def _limited(self) -> Iterator[None]:
        try:
            yield
        except TooLarge as limit:
            self._context.limit = limit
            raise

    def _auction(
        self,
        rule: RuleLike | None,
        step: str | None,
        auction: str | None,
        start: Iterable[object] | None,
    ) -> Auction:
        context = self._context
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
