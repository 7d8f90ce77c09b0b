"""What the sweep asks of a way to expand levels, and the values that pass between the two.

All prices in the search are net: in ticks above the reservation prices. A level is their sum,
or while prices fall its negative. The order within a level is mirrored in the same way.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, Protocol

from explorer.auction.market import Prices
from explorer.auction.set_auction import SetAuction
from explorer.search.arrays import Ints, integers, to_limbs


class SweepTask(NamedTuple):
    """The settings that decide what a sweep finds and keeps."""

    auction: SetAuction
    count_paths: bool | None = False
    """None counts them in graphs of modest size only."""
    keep_graph: bool = False
    keep_states: bool = False
    """Whether to trace the states even if their arcs are not kept."""


class Sink(NamedTuple):
    """A state with the paths that end there."""

    prices: Prices
    shortest: int
    longest: int
    paths: int


class Trace(NamedTuple):
    """A run of expanded states, and a run of arcs in the same order."""

    prices: Ints
    degrees: Ints
    sets: Ints
    """Item i is bit i."""
    steps: Ints
    """Negative for a fall."""


class Pending(NamedTuple):
    """The states found and not yet expanded. One may come twice, each time with some paths."""

    prices: Ints
    lengths: Ints
    """The shortest and the longest path to each."""
    counts: Ints
    """The number of paths to each, in limbs from the lowest; no limbs where none are counted."""

    @classmethod
    def of(cls, states: Sequence[Sink], items: int, *, counting: bool) -> "Pending":
        """These states, as arrays."""
        counts = to_limbs([state.paths for state in states])
        if not counting:
            counts = counts[:, :0]
        prices = [state.prices for state in states]
        lengths = [(state.shortest, state.longest) for state in states]
        return cls(integers(prices, items), integers(lengths, 2), counts)


@dataclass
class Tally:
    """What the expanded states come to. They are always the first ones in canonical order."""

    states: int = 0
    arcs: int = 0
    level: int = 0
    sinks: list[Sink] = field(default_factory=list)
    traces: list[Trace] = field(default_factory=list)
    turns: list[Sink] = field(default_factory=list)
    """The states at which this leg ends and the next will start. They are not yet expanded."""
    leg: int = 0

    def add(self, later: "Tally") -> None:
        """Take in the states that were expanded next."""
        self.states += later.states
        self.arcs += later.arcs
        if later.states:
            self.level = later.level
        self.turns += later.turns
        self.sinks += later.sinks
        self.traces += later.traces


class Frontier(Protocol):
    """The pending states, and a way to expand them."""

    @property
    def done(self) -> bool:
        """Whether no state is pending."""

    def advance(self, limit: int) -> Tally:
        """Expand the next states: at most `limit`, and for a fraction of a second."""

    def pending(self) -> Pending:
        """A copy of the pending states."""

    def close(self) -> None:
        """Give back any threads."""
