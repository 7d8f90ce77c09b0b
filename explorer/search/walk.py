"""One path, chosen a round at a time. States are expanded on demand."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise
from typing import NamedTuple

from explorer.auction import enumeration
from explorer.auction.demand import Items
from explorer.auction.families import Family, canonical
from explorer.auction.market import Market
from explorer.auction.notation import show_prices, show_set
from explorer.auction.rules import RULES, Path, Round, Rule, run_to_end, successor
from explorer.auction.state import State
from explorer.errors import ExplorerError
from explorer.search.frontier import Task
from explorer.search.graph import Graph, link
from explorer.search.paths import Onward
from explorer.search.sweep import Sweep
from explorer.search.watch import Cut, unobserved

PAGE = 20
_SORTED_SETS = 500
_OUTLOOK_ARCS = 12_000


class Choice(NamedTuple):
    """A set that may rise."""

    items: Items
    leads_to: State
    dgs: bool
    sankaran: bool
    outlook: tuple[int, int, int] | None
    """The paths left after it, and their fewest and most rounds, if the graph is small enough."""


class Walk:
    """The rounds so far, and the state that they have reached."""

    def __init__(self, market: Market, rule: Rule, step: str) -> None:
        rule.require_fit(market)
        self.rule, self.step, self.state = rule, step, State(market)
        self._rounds: list[Round] = []
        self._ahead: tuple[Graph, Onward] | None = None

    @property
    def path(self) -> Path:
        """The path so far."""
        return (*self._rounds, Round(self.state, frozenset()))

    def choices(self) -> Iterator[Choice]:
        """The rule's sets in canonical order; past one page, DGS's and Sankaran's come first."""
        state, D = self.state, self.state.demand
        largest = enumeration.largest_in_excess_demand(D)
        head = canonical(islice(self.rule.sets(state), _SORTED_SETS))
        sets = head if len(head) < _SORTED_SETS else self.rule.sets(state)
        first: Family = ()
        if len(head) > PAGE:
            named = {*islice(enumeration.minimal_overdemanded_sets(D), PAGE // 2), largest}
            first = canonical(filter(self._allows, named))
        ahead = self._look_ahead()
        for S in chain(first, (S for S in sets if S not in first)):
            after, outlook = successor(state, S, self.step), None
            if ahead and (k := ahead[0].find(after)) is not None:
                outlook = ahead[1].paths[k], ahead[1].shortest[k], ahead[1].longest[k]
            yield Choice(S, after, enumeration.is_minimal(S, D), largest == S, outlook)

    def choose(self, S: Items) -> None:
        """Raise a set of the rule."""
        if not self._allows(S):
            raise ExplorerError(
                f"rule {self.rule.name} cannot raise {show_set(self.state.market, S)} "
                f"at {show_prices(self.state.prices)}"
            )
        self._rounds.append(Round(self.state, S))
        self.state = successor(self.state, S, self.step)

    def back(self) -> None:
        """Take the last round back."""
        if not self._rounds:
            raise ExplorerError("this is the start")
        self.state, _ = self._rounds.pop()

    def finish(self, rule: Rule) -> None:
        """Let a rule choose from here to its end."""
        rule.require_fit(self.state.market)
        *rounds, (self.state, _) = run_to_end(self.state, rule, self.step)
        self._rounds += rounds

    def replay(self, path: Path) -> None:
        """Start again and take a saved path, if every round of it is legal."""
        if path[0].state != State(self.state.market):
            raise ExplorerError("the path is of another market")
        again = Walk(self.state.market, self.rule, self.step)
        for (_, S), (after, _) in pairwise(path):
            again.choose(S)
            if again.state != after:
                raise ExplorerError(f"the path does not take {self.step} steps: see --step")
        self._rounds, self.state = again._rounds, again.state

    def _allows(self, S: Items) -> bool:
        if self.rule is RULES["ed"]:
            return not enumeration.failing_subset(S, self.state.demand)
        return S in self.rule.sets(self.state)

    def _look_ahead(self) -> tuple[Graph, Onward] | None:
        """The graph from here on, if plain Python finds it in a moment."""
        if self._ahead and self._ahead[0].find(self.state) is not None:
            return self._ahead
        market, budget = self.state.market, _OUTLOOK_ARCS
        if not self.rule.own:  # demand does not depend on r, so the graph from here is a market's
            market = Market(market.values, reserve=self.state.prices, tick=market.tick)

        def rationed(state: State) -> Iterator[Items]:
            nonlocal budget
            for S in self.rule.sets(state):
                if (budget := budget - len(market.items)) < 0:
                    raise Cut("too large")
                yield S

        task = Task(market, replace(self.rule, sets=rationed), self.step, keep_graph=True)
        sweep = Sweep(task, compiled=False, until=lambda tally: tally.arcs > _OUTLOOK_ARCS)
        if unobserved(sweep.run):
            return None
        graph = link(market, sweep.tally.traces)
        self._ahead = graph, Onward(graph)
        return self._ahead
