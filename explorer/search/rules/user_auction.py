"""A user's functions as the moves of an auction, and as its target. Their answers are checked."""

from collections.abc import Callable, Generator, Iterable, Iterator, Mapping, Set
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from types import GeneratorType
from typing import Any, TypeAlias

import numpy as np

from explorer.auction.mechanisms import Mechanism
from explorer.auction.memories import show_state
from explorer.auction.state import State
from explorer.runtime.errors import ExplorerError, TooLarge, brief
from explorer.runtime.stops import Cause, Stopped
from explorer.search.rules.user_code import UserCode
from explorer.usercode import functions

AuctionFunction: TypeAlias = Callable[[State], Iterable[State]]
"""The states that may come next, or none to end the auction."""
TargetFunction: TypeAlias = Callable[[State], object]
"""Whether a path may end at a state."""

MAX_MOVES = 1 << 18
"""A state with more than this ends the run, for a function may yield for ever."""


@dataclass(eq=False)
class UserMechanism(UserCode, Mechanism):
    """A user's function from a state to the next ones."""

    NOUN, ANSWER = "auction", "moves"
    REMEDY = (
        "An auction may not be random or keep state: yield every move that it might make, and "
        "give state.to what it must remember"
    )

    alias: str = ""
    """The label that the user gave it."""

    @property
    def name(self) -> str:
        return self.alias or super().name

    def moves(self, state: State) -> list[State]:
        try:
            if self._purity and self._purity.checks_each_call:
                with self.no_draws():
                    moves = self._listed(state)
            else:
                moves = self._listed(state)
        except TooLarge as limit:
            place = functions.place_of(limit)
            raise TooLarge(f"auction {self.name} met a limit{place}: {limit}") from None
        except (Exception, SystemExit):
            with functions.errors_reported(lambda: self._who(state)):
                raise
        market = state.market
        for after in moves:
            if type(after) is not State or after.market is not market:
                raise self._refusal(state, after)
        if self._purity:
            self._purity.count_call()
        return moves

    def __getstate__(self) -> dict[str, object]:
        return {"function": self.function, "trusted": self.trusted, "alias": self.alias}

    @cached_property
    def _resolved(self) -> Callable[[State], Any]:
        return functions.resolved(self.function)  # type: ignore[no-any-return]

    def _listed(self, state: State) -> list[Any]:
        answer = self._resolved(state)
        if type(answer) is GeneratorType:
            answer = self._yielded(answer, state)
        elif not isinstance(answer, Iterable) or isinstance(answer, str | Mapping):
            raise self._returned(state, answer)
        if len(moves := [*islice(answer, MAX_MOVES + 1)]) > MAX_MOVES:
            raise Stopped(Cause.MOVES, MAX_MOVES)
        return moves

    def _yielded(self, moves: Generator[Any, None, Any], state: State) -> Iterator[Any]:
        """Python would drop what a generator returns, and the auction would seem to end."""
        if (returned := (yield from moves)) not in (None, [], ()):
            raise self._returned(state, returned)

    def _who(self, state: State) -> str:
        return f"auction {self.name} at prices {show_state(state)}"

    def _returned(self, state: State, answer: object) -> ExplorerError:
        return ExplorerError(
            f"{self._who(state)} returned {brief(answer)}: yield each next state, and nothing at "
            "an end"
        )

    def _refusal(self, state: State, after: object) -> ExplorerError:
        what = "a state of another market" if isinstance(after, State) else brief(after)
        hint = ". A function that gives sets is a --rule" if isinstance(after, Set) else ""
        return ExplorerError(
            f"{self._who(state)} gave {what}: make each next state with state.to(prices){hint}"
        )


@dataclass(eq=False)
class UserTest(UserCode):
    """A user's function from the last state of a path to whether it may end there."""

    NOUN, ANSWER = "target", "answer"
    REMEDY = "A target may not be random or keep state"

    def __call__(self, state: State) -> bool:
        def who() -> str:
            return f"target {self.name} at prices {show_state(state)}"

        with self.no_draws(), functions.errors_reported(who):
            answer = self.function(state)
        if not isinstance(answer, bool | np.bool_):
            raise ExplorerError(f"{who()} returned {brief(answer)}, not True or False")
        return bool(answer)
