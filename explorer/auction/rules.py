"""Rules: which sets the auctioneer may choose in Step 3 of Algorithm 3."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, TypeAlias

from explorer import usercode
from explorer.auction import enumeration, families
from explorer.auction.demand import Items
from explorer.auction.market import Market, economy
from explorer.auction.notation import show_prices, show_set
from explorer.auction.state import State, TooLarge, item_set, state_at, step_length, ticks
from explorer.auction.steps import raise_by
from explorer.errors import ExplorerError, brief

MAX_ROUNDS = 10_000

Chooser: TypeAlias = Callable[[State], Iterable[Iterable[int]]]
"""A user's rule: the sets that may rise at a state, or none to end the auction."""


@dataclass(frozen=True)
class Rule:
    """A named way to list the sets that may rise at a state."""

    name: str
    sets: Callable[[State], Iterable[Items]]
    own: Chooser | None = None
    """The user's function. Only a rule without one is known to depend on demand alone."""

    @property
    def identity(self) -> str:
        """What a resumed run must share with the run that it continues."""
        return usercode.fingerprint(self.own) if self.own else self.name

    def require_fit(self, market: Market) -> None:
        """Refuse a market whose sets this rule cannot list."""
        if self.name == "overdemanded" and len(market.items) > families.MAX_SCANNED_ITEMS:
            raise TooLarge(
                f"the rule overdemanded tries every subset, so it serves at most "
                f"{families.MAX_SCANNED_ITEMS} items, not {len(market.items)}"
            )


def _any_excess_demand(state: State) -> Iterable[Items]:
    """The paper's rule: any set in ED(p)."""
    return enumeration.sets_in_excess_demand(state.demand)


def _minimal_overdemanded(state: State) -> Iterable[Items]:
    """Demange, Gale and Sotomayor (1986): any set in MOD(p)."""
    return enumeration.minimal_overdemanded_sets(state.demand)


def _largest(state: State) -> Iterable[Items]:
    """Sankaran (1994): the set that the Ford-Fulkerson method labels."""
    largest = enumeration.largest_in_excess_demand(state.demand)
    return [largest] if largest else []


def _any_overdemanded(state: State) -> Iterable[Items]:
    """The unsound rule of the paper's introduction: any set in OD(p)."""
    return state.overdemanded


RULES = {
    "ed": Rule("ed", _any_excess_demand),
    "mod": Rule("mod", _minimal_overdemanded),
    "largest": Rule("largest", _largest),
    "overdemanded": Rule("overdemanded", _any_overdemanded),
}
ALIASES = {"dgs": "mod", "sankaran": "largest"}

RuleLike: TypeAlias = str | Chooser | Rule


def find_rule(rule: RuleLike) -> Rule:
    """The rule that a name, a `FILE.py:NAME` or a function stands for."""
    if isinstance(rule, Rule):
        return rule
    if isinstance(rule, str) and usercode.is_reference(rule):
        rule = usercode.load(rule)
    if callable(rule):
        return Rule(usercode.name_of(rule), _Checked(rule), rule)
    if isinstance(rule, str) and (known := RULES.get(ALIASES.get(rule, rule))):
        return known
    names = ", ".join([*RULES, *ALIASES])
    raise ExplorerError(f"unknown rule {brief(rule)}: choose from {names}, or give FILE.py:NAME")


@dataclass(frozen=True)
class _Checked:
    """A user's rule, with whatever it returns checked."""

    choose: Chooser

    def __call__(self, state: State) -> Iterable[Items]:
        def who() -> str:
            return f"rule {usercode.name_of(self.choose)} at prices {show_prices(state.prices)}"

        with usercode.blamed(who):
            answer = self.choose(state)
            if not isinstance(answer, Iterable) or isinstance(answer, str):
                raise ExplorerError(f"{who()} returned {brief(answer)}, not a list of sets")
            try:
                sets = {item_set(state.market, S) for S in answer}
            except ExplorerError as error:
                raise ExplorerError(f"{who()} must return a list of sets: {error}") from None
        p, values = ticks(state), economy(state.market).values
        for S in sets:
            # Some item of each set is still worth its price to someone, so every path ends.
            if all(row[i] < p[i] for i in S for row in values):
                chosen = show_set(state.market, S)
                raise ExplorerError(f"{who()} raises {chosen}, which is priced above every value")
        return families.canonical(sets)


class Round(NamedTuple):
    """One iteration of Algorithm 3: a state, and the set raised there (none at the end)."""

    state: State
    items: Items


Path: TypeAlias = tuple[Round, ...]


def successor(state: State, S: Items, step: str) -> State:
    """Step 4 of Algorithm 3."""
    return state_at(state.market, raise_by(ticks(state), S, step_length(state, S, step)))


def ascend(state: State, rule: Rule, step: str) -> Iterator[Round]:
    """Algorithm 3 from `state`, choosing the least of the first sets that the rule lists."""
    while sets := families.canonical(islice(rule.sets(state), 100)):
        yield Round(state, sets[0])
        state = successor(state, sets[0], step)
    yield Round(state, frozenset())


def run_to_end(state: State, rule: Rule, step: str) -> Path:
    """The whole of `ascend`, if it is of a length to show."""
    path = tuple(islice(ascend(state, rule, step), MAX_ROUNDS))
    if path[-1].items:
        raise TooLarge(f"rule {rule.name} takes over {MAX_ROUNDS:,} {step} steps from here")
    return path
