"""Holding a user's rule, auction or target to the same answer whenever it is asked."""

import hashlib
import marshal
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from typing import Any, NoReturn

from explorer.runtime.errors import ImpureRule
from explorer.usercode import functions
from explorer.usercode.identity import CACHED, VARIABLE, Identity
from explorer.usercode.randomness import Draws, holds_a_generator, names_a_source

_HARMLESS_DRAWS = "If the draws change no answer"
_UNCHECKED = nullcontext()


class Snapshot(Identity):
    """An identity that is quick for large tables, and is compared only within one process."""

    size = 0
    """About how many values were hashed one by one, or took as long."""

    def _compound(self, value: Any) -> str:
        self.size += 1
        if type(value) in (dict, list, set, frozenset, tuple):
            with suppress(ValueError):  # it holds more than plain data
                content = marshal.dumps(value, 2)  # later versions depend on reference counts
                self.size += len(content) // 256
                return hashlib.sha256(content).hexdigest()
        return super()._compound(value)


class Variables:
    """The hashes of the values that a function can reach, as they were when this was made."""

    def __init__(self, function: object) -> None:
        self._function = function
        self.latest = self._first = Snapshot(function)

    def change(self) -> str | None:
        """What the function has changed since, or why that cannot be told. None if nothing."""
        self.latest = Snapshot(self._function)
        before, after = self._first.parts, self.latest.parts
        keys = (key for key in after | before if not key.startswith(CACHED))
        changed = [key for key in keys if before.get(key) != after.get(key)]
        if opaque := self._first.opaque or self.latest.opaque:
            return f"may keep state in {opaque}, which holds something that cannot be compared"
        if names := [key.removeprefix(VARIABLE) for key in changed if key.startswith(VARIABLE)]:
            return f"keeps state in {names[0]}, which changed as it ran"
        return "keeps state in a value that changed as it ran" if changed else None


class PurityCheck:
    """Refuses a rule that changes a value which it can reach, or that draws random numbers."""

    def __init__(self, rule: Callable[..., Any], noun: str = "function", remedy: str = "") -> None:
        """The `remedy` says what the user can do in place of that."""
        self._name = f"{noun} {functions.name_of(rule)}"
        self._remedy = remedy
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

    @property
    def is_unchanged(self) -> bool:
        """Whether `compare` would let it pass."""
        try:
            self.compare()
        except ImpureRule:
            return False
        return True

    def draws(self) -> Draws:
        """A block, after which it is known whether random numbers were drawn."""
        return Draws(traced=self._traced)

    @property
    def checks_each_call(self) -> bool:
        """Whether `no_draws` has anything to do now."""
        return not self._covered

    def no_draws(self) -> AbstractContextManager[None]:
        """Refuse the rule if the block draws random numbers."""
        return _UNCHECKED if self._covered else self._refusing_draws()

    def many_calls(self) -> AbstractContextManager[None]:
        """`no_draws` for a block of many calls, which spares each its own, unless it is traced."""
        return _UNCHECKED if self._traced else self.no_draws()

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
            f"{self._name} {fault}. {self._remedy}. {exception}, add {functions.TRUST}"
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
        return self._check.is_unchanged and not self._drew
