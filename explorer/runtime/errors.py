"""The one error that bad input raises, and the channel for warnings."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal

log = logging.getLogger("explorer")


class ExplorerError(ValueError):
    """Bad input. The message is one line that names the cause and the place."""


class Incomplete(ExplorerError):
    """A limit or an interrupt kept the answer out of reach."""


class TooLarge(ExplorerError):
    """The market is valid, but past what the method at hand can serve."""


class ImpureRule(ExplorerError):
    """A user's rule may give two answers to one question."""


@contextmanager
def placed(place: object) -> Iterator[None]:
    """Start every refusal in the block with its place, such as a file or a bidder."""
    try:
        yield
    except ExplorerError as error:
        raise type(error)(f"{place}: {error}") from error.__cause__


def brief(value: object, width: int = 40) -> str:
    """Quote a user's value so that it fits in a one-line message."""
    if isinstance(value, int) and value.bit_length() > 1000:
        return "a number of over 300 digits"
    text = " ".join((str(value) if isinstance(value, Decimal) else repr(value)).split())
    return text if len(text) <= width else text[: width - 1] + "…"


def require_whole(name: str, value: object, least: int = 1) -> None:
    """Refuse an option that is neither None nor a whole number from `least` up."""
    if value is not None and (type(value) is not int or value < least):
        raise ExplorerError(f"{name} must be a whole number from {least} up, not {brief(value)}")


def require_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    """Refuse an option that is not among its choices."""
    if value not in choices:
        raise ExplorerError(f"unknown {name} {brief(value)}: choose from {', '.join(choices)}")
