"""A user's claim on one market: which states it is given, and what those cover."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import nullcontext
from functools import cached_property
from typing import Any, Protocol, TypeAlias

from explorer.auction.market import Market
from explorer.auction.state import State, profile_of, state_at
from explorer.runtime.errors import TooLarge
from explorer.search.rules.watching import Reads, WatchedState
from explorer.usercode import functions
from explorer.verify.checking import sampling
from explorer.verify.checking.case import Case, Coverage, cases_in
from explorer.verify.checking.context import MarketContext, require_few_items
from explorer.verify.forms.claim_form import Form, UserClaim
from explorer.verify.forms.loop_variables import LoopVariables


class StateSource(Protocol):
    """What one run of a user's claim may see: a market, or a single profile."""

    loop_variables: LoopVariables | None
    """For a plainly spelled claim, what is to be told when it asks for the states."""

    @property
    def market(self) -> Market:
        """The market, of which perhaps only the size may be read."""

    @property
    def context(self) -> MarketContext:
        """All else about the market."""

    def states(self) -> Iterable[State]:
        """States at feasible prices."""


Found: TypeAlias = tuple[int, Case | None]
"""How many cases were checked, and the one that failed."""
Run: TypeAlias = Callable[[StateSource], Found]


class MarketStates:
    """Every price vector of the box, or the context's sample, with a note of what was read."""

    def __init__(self, context: MarketContext, *, whole_box: bool = False) -> None:
        self.market, self.context, self._whole_box = context.market, context, whole_box
        self.asked = False
        self.loop_variables: LoopVariables | None = None
        self._reads = Reads()

    @cached_property
    def has_every_price(self) -> bool:
        """Whether its states are all those of the box."""
        return self._whole_box or sampling.is_small(
            sampling.box_of(self.context.paper_auction.economy)
        )

    @property
    def read_prices(self) -> bool:
        """If so, a state does not stand for the others of its cell."""
        return self._reads.prices

    def states(self) -> Iterator[State]:
        """Those of the box, or of the sample."""
        self.asked = True
        require_few_items(len(self.market.items))
        return self._of_the_box() if self._whole_box else self._of_the_sample()

    def _of_the_box(self) -> Iterator[State]:
        economy, deadline = self.context.paper_auction.economy, self.context.settings.deadline
        for p, D in sampling.every_price(economy):
            deadline.check_time()
            yield state_at(self.market, economy, p, D)

    def _of_the_sample(self) -> Iterator[State]:
        for known in self.context.tried_states.states:
            self.context.settings.deadline.check_time()
            profile = profile_of(known)
            # The market is not watched, since its values are the same in every cell.
            yield WatchedState(self.market, known.economy, known.p, profile, self._reads)


def over_states(claim: Callable[..., Any], source: StateSource) -> Iterator[object]:
    """The cases of a claim that is marked `each_state`."""
    for state in source.states():
        yield from cases_in(claim(state), state)


def over_rounds(claim: Callable[..., Any], source: StateSource) -> Iterator[object]:
    """The cases of a claim that is marked `each_round`."""
    auction = source.context.auction()
    graph = source.context.whole_sweep(auction).graph()
    for k in range(graph.expanded):
        p = graph.point(k)
        direction = auction.direction(profile := auction.profile(p))
        state = state_at(auction.market, auction.economy, p, profile.demand, direction)
        for target in graph.successors(k):
            after, items = auction.state(graph.point(target)), graph.moved(k, target)
            yield from cases_in(claim(state, items, after), state, items=items, after=after)


def run_claim(code: UserClaim, run: Run, context: MarketContext) -> Found:
    """What comes of the claim, with a note in the context of what it only sampled."""
    claim = functions.resolved(code.function)
    # What a claim keeps outside itself from a first run, on a sample, would spoil a second.
    doubted = code.form is Form.UNKNOWN or (code.form is Form.PLAIN and code.may_change_variables)
    source = MarketStates(context, whole_box=doubted and _box_is_in_reach(context))
    if code.form is Form.PLAIN and not source.has_every_price:
        source.loop_variables = LoopVariables((source.market,), claim)
    may_keep = code.is_undeclared and code.may_change_variables and not source.has_every_price
    with code.kept_samples.sampling(claim, _key(context)) if may_keep else nullcontext():
        found = run(source)
    if source.loop_variables and source.loop_variables.changed:
        code.form = Form.UNKNOWN
        if _box_is_in_reach(context):
            return run_claim(code, run, context)
    if code.form is Form.UNKNOWN:
        return _of_unknown_form(code, source, found)
    if source.asked and not source.has_every_price:
        if source.read_prices and found[1] is None and _box_is_in_reach(context):
            return run(MarketStates(context, whole_box=True))
        context.sampled.add(Coverage.PRICES if source.read_prices else context.tried_states.cells)
    return found


def _key(context: MarketContext) -> int:
    """A hash of the market that is the same in every process."""
    return hash(context.paper_auction.economy)


def _box_is_in_reach(context: MarketContext) -> bool:
    settings = context.settings
    return settings.exhaustive and _size_of_box(context) <= settings.max_states


def _size_of_box(context: MarketContext) -> int:
    return sampling.size_of(sampling.box_of(context.paper_auction.economy))


def _of_unknown_form(code: UserClaim, source: MarketStates, found: Found) -> Found:
    """Such a claim may count or relate states, so that on a sample it may pass or fail wrongly."""
    context, (checked, failure) = source.context, found
    if not (source.asked or code.may_ask_for_states):
        return found
    if not source.has_every_price:
        doubt = f"there are {_size_of_box(context):,} price vectors to try, more than --max-states"
    elif holder := code.kept_samples.holder(functions.resolved(code.function), _key(context)):
        doubt = f"{holder} may hold the sample of an earlier run: empty it"
        if context.settings.exhaustive:
            raise TooLarge(doubt)
    else:
        return found
    context.sampled.add(Coverage.UNDECLARED)
    if failure is not None and context.settings.exhaustive:
        raise TooLarge(f"the claim failed, which may be due to the sample: {doubt}")
    return checked, None if failure is None else failure._replace(on_a_sample=True)
