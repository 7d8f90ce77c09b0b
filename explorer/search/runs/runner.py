"""What a run asks of a way to take rounds, and the values that pass between the two."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple, Protocol

import numpy as np

from explorer.auction.demand import Items
from explorer.auction.market import Prices
from explorer.auction.state import State
from explorer.search.arrays import Ints


class Move(NamedTuple):
    """Some rounds in a row, in each of which the same set moves by the same amount."""

    items: Items
    change: int
    """In ticks, and negative for a fall."""
    rounds: int


@dataclass
class Position:
    """How far a run has come."""

    prices: Prices
    moves: list[Move | State] | None
    """How it came there: by sets, or by the states of a function. None if that is not kept."""
    rounds: int = 0
    leg: int = 0
    ended: bool = False
    """Whether the rule was asked at these prices, and had no set."""
    memory: Hashable = None
    came_back: bool = False
    """Whether it has been at this state before, so that it could go round for ever."""


@dataclass
class DrawStream:
    """A `Draw` for each move of a run. They are the same however many are taken at a time."""

    seed: str
    items: int
    _generator: Random = field(init=False)

    def __post_init__(self) -> None:
        self._generator = Random(self.seed)

    def take(self, count: int) -> Ints:
        """The next ones, as rows."""
        data = bytearray(self._generator.randbytes(8 * count * self.items))
        return np.frombuffer(data, "<i8").astype(np.int64, copy=False).reshape(count, self.items)


class Runner(Protocol):
    """A way to take the rounds of one run."""

    def advance(self, limit: int) -> None:
        """Move its `Position` on by at most `limit` rounds, or find that the run has ended there.

        It works for a fraction of a second, and with a limit of 0 it only looks for the end.
        """
