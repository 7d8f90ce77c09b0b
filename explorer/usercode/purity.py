"""Holding a user's rule to the same answer whenever it is asked."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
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

    @contextmanager
    def no_draws(self) -> Iterator[None]:
        """Refuse the rule if the block draws random numbers."""
        with Draws(traced=self._traced) as draws:
            yield
        if draws.source:
            self._refuse(f"is random: it draws from {draws.source}", _HARMLESS_DRAWS)

    def _refuse(self, fault: str, exception: str) -> NoReturn:
        raise ImpureRule(
            f"rule {self._name} {fault}. A rule may not be random or keep state: make it return "
            f"every set that it might choose. {exception}, add {functions.TRUST}"
        )
