"""Holding a user's rule to the same answer whenever it is asked."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from typing import Any, NoReturn

from explorer.runtime.errors import ImpureRule
from explorer.usercode import functions
from explorer.usercode.randomness import Draws, holds_a_generator, names_a_source
from explorer.usercode.variables import Variables

_HARMLESS_DRAWS = "If the draws change no set"


class PurityCheck:
    """Refuses a rule that changes a value which it can reach, or that draws random numbers."""

    def __init__(self, rule: Callable[..., Any]) -> None:
        self._name = functions.name_of(rule)
        self._variables = Variables(functions.resolved(rule))
        self._traced = names_a_source(self._variables.latest.names)
        self._calls, self._due = 0, 1 + self._variables.latest.size // 32
        self._covered = False
        """Whether a block that is under way will notice any draw."""

    def count_call(self) -> None:
        """Compare the values now and then, since a rule may put them back before the end."""
        self._calls += 1
        if self._calls >= self._due:
            self._due *= 2
            self.compare()

    def compare(self) -> None:
        """Refuse the rule if its values are not as they were at the start."""
        if change := self._variables.change():
            self._refuse(change, "If that is only a cache or a log")
        if self._traced and holds_a_generator(self._variables.latest.caches):
            self._refuse("is random: it keeps a generator in a cache", _HARMLESS_DRAWS)

    def draws(self) -> Draws:
        """A block, after which it is known whether random numbers were drawn."""
        return Draws(traced=self._traced)

    def no_draws(self) -> AbstractContextManager[None]:
        """Refuse the rule if the block draws random numbers."""
        return nullcontext() if self._covered else self._refusing_draws()

    def many_calls(self) -> AbstractContextManager[None]:
        """`no_draws` for a block of many calls, which spares each its own, unless it is traced."""
        return nullcontext() if self._traced else self.no_draws()

    @contextmanager
    def _refusing_draws(self) -> Iterator[None]:
        """The draws are named even if the block failed, for they may be why."""
        draws = self.draws()
        self._covered = not self._traced
        try:
            with draws:
                yield
        finally:
            self._covered = False
            if draws.source:
                self._refuse(f"is random: it draws from {draws.source}", _HARMLESS_DRAWS)

    def _refuse(self, fault: str, exception: str) -> NoReturn:
        raise ImpureRule(
            f"rule {self._name} {fault}. A rule may not be random or keep state: make it return "
            f"every set that it might choose. {exception}, add {functions.TRUST}"
        )


class Observed:
    """A user's function, of which it is noted whether it would pass a `PurityCheck`."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.__name__ = functions.name_of(function)
        self._function = function
        self._check = PurityCheck(function)
        self._drew = False

    def __call__(self, *arguments: object) -> Any:
        with self._check.draws() as draws:
            answer = self._function(*arguments)
            if isinstance(answer, Iterator):
                answer = list(answer)
        self._drew = self._drew or draws.source is not None
        return answer

    @property
    def is_pure(self) -> bool:
        """Whether it has so far drawn nothing, and left its variables as they were."""
        try:
            self._check.compare()
        except ImpureRule:
            return False
        return not self._drew
