"""A user's function that must give the same answer whenever it is asked."""

from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar

from explorer.usercode import functions

if TYPE_CHECKING:
    from explorer.usercode.purity import PurityCheck

REPEATED = 16
"""It is asked so many of its first questions again, and after that one in so many."""


@dataclass
class UserCode:
    """A rule, an auction or a target. Nothing is assumed of it unless it is `trusted`."""

    NOUN: ClassVar[str]
    ANSWER: ClassVar[str]
    """What it gives."""
    REMEDY: ClassVar[str]
    """What the user is told if it is random or keeps state."""

    function: Callable[..., Any]
    trusted: bool = False
    _purity: "PurityCheck | None" = field(default=None, compare=False, repr=False, kw_only=True)

    def __hash__(self) -> int:
        return hash(self.name)  # the function may be an object that has no hash

    @property
    def name(self) -> str:
        """How reports refer to it."""
        return functions.name_of(self.function)

    @property
    def assumption(self) -> str:
        """What is taken on the user's word where it is not checked."""
        return f"{self.NOUN} {self.name} gives the same {self.ANSWER} whenever it is asked"

    @contextmanager
    def kept_pure(self) -> Iterator[None]:
        """Refuse it if it keeps state or draws random numbers within the block."""
        if self.trusted or self._purity:
            yield
            return
        from explorer.usercode.purity import PurityCheck

        self._purity = PurityCheck(self.function, self.NOUN, self.REMEDY)
        try:
            yield
            self._purity.compare()
        finally:
            self._purity = None

    def require_unchanged(self) -> None:
        """Within `kept_pure`: refuse it now, before something that it did is stored."""
        if self._purity:
            self._purity.compare()

    def no_draws(self) -> AbstractContextManager[None]:
        """Within `kept_pure`: a block in which only this function could draw random numbers."""
        return self._purity.no_draws() if self._purity else nullcontext()


def users_code(*parts: object) -> tuple[UserCode, ...]:
    """Those of the parts of some auctions that a user wrote."""
    return tuple(part for part in parts if isinstance(part, UserCode))


def kept_pure(part: object) -> AbstractContextManager[None]:
    """A block in which a user's function is refused if it keeps state or is random."""
    return part.kept_pure() if isinstance(part, UserCode) else nullcontext()


def many_calls(part: object) -> AbstractContextManager[None]:
    """Within `kept_pure`: a block of a search, after which its draws are looked for once."""
    purity = part._purity if isinstance(part, UserCode) else None
    return purity.many_calls() if purity else nullcontext()


def assumed_of(*parts: object) -> tuple[str, ...]:
    """What a verdict on them takes on the user's word."""
    trusted = (code for code in users_code(*parts) if code.trusted)
    return tuple(dict.fromkeys(f"{code.assumption} (--trust-code)" for code in trusted))
