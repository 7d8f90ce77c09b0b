"""Rules: which sets the auctioneer may choose in Step 3 of Algorithm 3."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from enum import IntEnum, StrEnum, auto
from functools import partial
from typing import NamedTuple, Protocol

from explorer.auction import choice, enumeration, families
from explorer.auction.choice import Draw
from explorer.auction.demand import Items, Profile
from explorer.auction.enumeration import Largest
from explorer.auction.market import Economy, Market, Prices
from explorer.auction.steps import Direction
from explorer.runtime.errors import ExplorerError


class Listing(IntEnum):
    """The families that the kernels list by themselves. For any other they ask the rule."""

    ALL = auto()
    MINIMAL = auto()
    LARGEST = auto()
    SCANNED = auto()


class Dependence(StrEnum):
    """What an answer can depend on beyond the profile."""

    PRICES = "prices"
    VALUES = "values"
    WORTH = "worth"
    """Not the rule's reading but ours: that a set which nobody demands may still rise."""


class Answer(NamedTuple):
    """What may happen at a state."""

    direction: Direction
    sets: Iterable[Items]
    depends_on: Dependence | None = None
    """If this is None, the same may happen at every state with this profile."""


class Rule(Protocol):
    """What an auction needs of its rule. It is a `BuiltInRule`, or a user's function."""

    @property
    def name(self) -> str:
        """How reports refer to it."""

    @property
    def alias(self) -> str:
        """What the user called it, if that is not its name. It is only for print."""

    @property
    def sound(self) -> bool | None:
        """Whether it offers only sets of ED(p) or ES(p), and some set wherever there is one.

        It is None where that is not known.
        """

    @property
    def listing(self) -> Listing | None:
        """Its family, if the kernels can list that."""

    @property
    def max_items(self) -> int | None:
        """The most items that it serves."""

    def answer(
        self, market: Market, economy: Economy, p: Prices, profile: Profile, direction: Direction
    ) -> Answer:
        """The sets that may move that way at p."""


@dataclass(frozen=True)
class BuiltInRule:
    """A named map from a profile to the sets that may move there."""

    name: str
    sets: Callable[[Profile, Direction], Iterable[Items]]
    aliases: tuple[str, ...] = ()
    listing: Listing | None = None
    sound: bool = True
    max_items: int | None = None
    pick: Callable[[Largest, Draw | None], Items] | None = None
    """A way to choose one of the sets without listing them."""
    has: Callable[[Items, Profile, Direction], bool] | None = None
    """A way to tell whether a set is one of them, likewise."""
    alias: str = field(default="", compare=False)
    """The alias or the label that the user gave, for a figure to repeat."""

    def answer(
        self, market: Market, economy: Economy, p: Prices, profile: Profile, direction: Direction
    ) -> Answer:
        """It sees only the profile."""
        return Answer(direction, self.sets(profile, direction))

    def allows(self, S: Items, profile: Profile, direction: Direction) -> bool:
        """Whether S is one of its sets."""
        return self.has(S, profile, direction) if self.has else S in self.sets(profile, direction)


@dataclass(frozen=True)
class RecordedRule:
    """A user's rule as a result holds it: its name and its answers, but none of its code."""

    name: str
    answers: Mapping[Profile | Prices, Answer] = field(compare=False, repr=False)
    """By profile, or by prices where the answer depends on more."""
    alias: str = ""
    listing = max_items = sound = None

    def answer(
        self, market: Market, economy: Economy, p: Prices, profile: Profile, direction: Direction
    ) -> Answer:
        """What the rule answered there."""
        if known := self.answers.get(profile) or self.answers.get(p):
            return known
        raise ExplorerError("a result does not hold the code of its rule")


def rule_name(rule: Rule) -> str:
    """The name that the user gave."""
    return rule.alias or rule.name


def _by_name(*rules: BuiltInRule) -> dict[str, BuiltInRule]:
    return {
        name: rule if name == rule.name else replace(rule, alias=name)
        for rule in rules
        for name in (rule.name, *rule.aliases)
    }


def _any(profile: Profile, direction: Direction) -> Iterable[Items]:
    """The paper's rule: any set in ED(p). Falling, any set in ES(p)."""
    if direction is Direction.UP:
        return enumeration.sets_in_excess_demand(profile.demand, profile.quantities)
    return enumeration.sets_in_excess_supply(profile.demand, profile.raised, profile.quantities)


def _minimal(profile: Profile, direction: Direction) -> Iterable[Items]:
    """Demange, Gale and Sotomayor (1986): any set in MOD(p). Falling, a minimal set of ES(p)."""
    if direction is Direction.UP:
        return enumeration.minimal_overdemanded_sets(profile.demand, profile.quantities)
    return enumeration.minimal_in_excess_supply(profile.demand, profile.raised, profile.quantities)


def _largest(profile: Profile, direction: Direction) -> Iterable[Items]:
    """Sankaran (1994): the set that the Ford-Fulkerson method labels."""
    return filter(None, [enumeration.largest(profile, direction)])


def _unsound(profile: Profile, direction: Direction) -> Iterable[Items]:
    """The rule of the paper's introduction: any set in OD(p). Falling, any set in WUD(p)."""
    D, q = families.anonymous(profile.demand, profile.quantities)
    if direction is Direction.UP:
        return families.overdemanded(D, profile.items, q)
    return families.weakly_underdemanded(D, profile.raised, q)


def _is_unsound_set(S: Items, profile: Profile, direction: Direction) -> bool:
    if direction is Direction.UP:
        return families.is_overdemanded(S, profile.demand, profile.quantities)
    return families.is_weakly_underdemanded(S, profile.demand, profile.raised, profile.quantities)


ED = BuiltInRule("ed", _any, listing=Listing.ALL, pick=choice.any_set, has=enumeration.may_move)
MOD = BuiltInRule(
    "mod",
    _minimal,
    aliases=("dgs",),
    listing=Listing.MINIMAL,
    pick=choice.minimal_set,
    has=partial(enumeration.may_move, minimal=True),
)
LARGEST = BuiltInRule(
    "largest", _largest, aliases=("sankaran",), listing=Listing.LARGEST, pick=choice.largest_set
)
OVERDEMANDED = BuiltInRule(
    "overdemanded",
    _unsound,
    listing=Listing.SCANNED,
    sound=False,
    max_items=families.MAX_SCANNED_ITEMS,
    has=_is_unsound_set,
)
RULES = _by_name(ED, MOD, LARGEST, OVERDEMANDED)
