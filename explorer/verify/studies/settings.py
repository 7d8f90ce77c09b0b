"""What a study fixes for all of its markets."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import NamedTuple

from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.rules import Rule
from explorer.auction.specification import Specification
from explorer.auction.steps import Directions
from explorer.search.rules.user_code import users_code
from explorer.verify.campaigns.batches import Record
from explorer.verify.campaigns.campaign import code_of, stored_options
from explorer.verify.checking.settings import Deadline
from explorer.verify.markets.exhaustive import Namings
from explorer.verify.studies.measures import OF_ENDS, Measure, needs_graphs


class StudySettings(NamedTuple):
    """What a study does with every market."""

    auctions: tuple[Specification, ...]
    """They differ only in their directions, or their mechanisms."""
    rules: dict[str, Rule]
    """Each takes the place of the rule in each auction that has one."""
    distances: tuple[int, ...]
    """Two-way auctions start at a guess that is so many ticks from the goal, once for each."""
    max_states: int
    deadline: Deadline
    measures: tuple[Measure, ...]
    """Those that a record holds."""
    runs: int | None
    """For the measures of runs. One run takes the first sets, and more take random ones."""
    seed: int
    mechanisms_guess: bool = False
    """Whether the auctions that are functions start at the guesses too."""
    top: Amount | None = None
    """For the measure revealed: the highest value that is thought possible."""

    @property
    def step(self) -> str | None:
        """That of every auction that has one."""
        return next((x.step.value for x in self.auctions if not x.mechanism), None)

    def under_each_rule(self, auction: Specification) -> dict[str, Specification]:
        """By the rule's name in a record. That is empty for an auction that has no rule."""
        if auction.mechanism:
            return {"": auction}
        return {name: replace(auction, rule=rule) for name, rule in self.rules.items()}

    @property
    def parts(self) -> tuple[object, ...]:
        """The rules, the mechanisms and the test of the target."""
        variants = (x for auction in self.auctions for x in self.under_each_rule(auction).values())
        return tuple({id(part): part for x in variants for part in x.parts}.values())

    @property
    def start(self) -> Iterable[Amount] | None:
        """The user's start for every auction."""
        return self.auctions[0].start

    @property
    def is_the_papers(self) -> bool:
        """Whether only rules are compared, in the auction that rises from r."""
        directions = [auction.mechanism or auction.directions for auction in self.auctions]
        return directions == [Directions.ASCENDING] and self.start is None

    @property
    def namings(self) -> Namings:
        """A user's code may tell all names apart, and each market has draws of its own.

        A start and the first set go by the order of the items, and a first move by any order.
        """
        in_order = self.runs and any(auction.mechanism for auction in self.auctions)
        if self.has_users_code or self.distances or (self.runs or 1) > 1 or in_order:
            return Namings.ALL
        return Namings.OF_ITEMS if self.runs or self.start is not None else Namings.ONE

    @property
    def has_users_code(self) -> bool:
        """Whether a rule, an auction, the target or a measure is the user's."""
        return bool(users_code(*self.parts)) or any(x.function for x in self.measures)

    @property
    def stored(self) -> Record:
        """The settings as a journal keeps them. What a study of graphs lacks is None."""
        own = {x.name: x.function for x in self.measures if x.function}
        own_auctions = users_code(*(auction.mechanism for auction in self.auctions))
        return {
            "rules": {name: code_of(rule) for name, rule in self.rules.items()},
            "step": self.step,
            "auctions": [auction.name for auction in self.auctions],
            "own_auctions": {x.name: x.function for x in own_auctions} or None,
            "start": None if self.start is None else [*map(amounts.text, self.start)],
            "distances": self.distances,
            "mechanisms_guess": self.mechanisms_guess or None,
            "max_states": self.max_states,
            "runs": self.runs,
            "seed_of_runs": self.seed if self.runs or own else None,  # a measure may draw too
            "graphs": needs_graphs(self.measures) if self.runs else None,
            "measures": own or None,
            "measures_of_runs": sorted(x.name for x in self.measures if x.of_runs) or None,
            "measures_of_ends": [name for name, x in OF_ENDS.items() if x in self.measures] or None,
            "top": None if self.top is None else amounts.text(self.top),
            **stored_options(*self.auctions),
        }

    @property
    def starts(self) -> Iterator[tuple[Specification, int | None]]:
        """Each auction, with the distance of its guess if it has one."""
        for auction in self.auctions:
            guesses = self.mechanisms_guess if auction.mechanism else auction.directions.is_two_way
            guessed = self.distances if guesses else ()
            yield from ((auction, distance) for distance in guessed or [None])
