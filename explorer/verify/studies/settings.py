"""What a study fixes for all of its markets."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.auction import Specification
from explorer.auction.rules import Rule
from explorer.auction.steps import Directions, Step
from explorer.search.rules.user_rule import UserRule
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.campaign import code_of
from explorer.verify.checking.settings import Deadline
from explorer.verify.markets.exhaustive import Namings
from explorer.verify.studies.measures import Measure, needs_graphs


class StudySettings(NamedTuple):
    """What a study does with every market."""

    auctions: tuple[Specification, ...]
    """They differ only in their directions."""
    rules: dict[str, Rule]
    """Each takes the place of the rule in each auction."""
    distances: tuple[int, ...]
    """Two-way auctions start at a guess that is so many ticks from p^min, once for each."""
    max_states: int
    deadline: Deadline
    measures: tuple[Measure, ...]
    """Those that a record holds."""
    runs: int | None
    """For the measures of runs. One run takes the first sets, and more take random ones."""
    seed: int

    @property
    def step(self) -> Step:
        """That of every auction."""
        return self.auctions[0].step

    @property
    def start(self) -> Iterable[Amount] | None:
        """The user's start for every auction."""
        return self.auctions[0].start

    @property
    def is_the_papers(self) -> bool:
        """Whether only rules are compared, in the auction that rises from r."""
        directions = [auction.directions for auction in self.auctions]
        return directions == [Directions.ASCENDING] and self.start is None

    @property
    def namings(self) -> Namings:
        """A user's code may tell all names apart, and each market has draws of its own.

        A start and the first set go by the order of the items.
        """
        if self.has_users_code or self.distances or (self.runs or 1) > 1:
            return Namings.ALL
        return Namings.OF_ITEMS if self.runs or self.start is not None else Namings.ONE

    @property
    def has_users_code(self) -> bool:
        """Whether a rule or a measure is the user's."""
        own_rule = any(isinstance(rule, UserRule) for rule in self.rules.values())
        return own_rule or any(x.function for x in self.measures)

    @property
    def stored(self) -> Record:
        """The settings as a journal keeps them. What a study of graphs lacks is None."""
        own = {x.name: x.function for x in self.measures if x.function}
        return {
            "rules": {name: code_of(rule) for name, rule in self.rules.items()},
            "step": self.step,
            "auctions": [str(auction.directions) for auction in self.auctions],
            "start": None if self.start is None else [*map(amounts.text, self.start)],
            "distances": self.distances,
            "max_states": self.max_states,
            "runs": self.runs,
            "seed_of_runs": self.seed if self.runs or own else None,  # a measure may draw too
            "graphs": needs_graphs(self.measures) if self.runs else None,
            "measures": own or None,
            "measures_of_runs": sorted(x.name for x in self.measures if x.of_runs) or None,
        }

    @property
    def starts(self) -> Iterator[tuple[Specification, int | None]]:
        """Each auction, with the distance of its guess if it has one."""
        for auction in self.auctions:
            guessed = self.distances if auction.directions.is_two_way else ()
            yield from ((auction, distance) for distance in guessed or [None])
