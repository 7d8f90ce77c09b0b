"""`check_path` and `revealed`: two questions about one path, whoever made it."""

import os
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain
from pathlib import PurePath
from typing import Any

from explorer.api.names import AuctionLike, Number, RuleLike, TargetLike, find_specification
from explorer.auction import amounts
from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.market import Economy, Market, prices_in_ticks
from explorer.auction.path import Path, is_path, path_of, rounds_through
from explorer.auction.rules import ED, LARGEST, MOD, OVERDEMANDED
from explorer.auction.state import State, state_anywhere, ticks_of
from explorer.auction.steps import Step
from explorer.auction.submarkets import arguments_of, market_from
from explorer.reading import formats, trace_tables
from explorer.reading.cells import MAX_BYTES
from explorer.reading.options import Reading
from explorer.reading.trace_tables import Listed
from explorer.reports import saved_results, tabular
from explorer.reports.why import explanation
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief, log, placed, require_choice
from explorer.runtime.limits import Limits, catching_stops
from explorer.runtime.polling import Polling
from explorer.runtime.stops import Status
from explorer.search.audit import Audited, Fault, Mistake, PriceTrace, audit
from explorer.search.cells.revealed import Revealed, along
from explorer.search.result import Result
from explorer.search.rules.user_code import assumed_of, kept_pure
from explorer.search.runs.run import Run

STEPS = ("any", *map(str, Step))
READING_OPTIONS = (
    "decimal",
    "separator",
    "encoding",
    "sheet",
    "range",
    "hidden",
    "header",
    "transpose",
)
"""Those of `read_market` that a trace takes too."""
_SAVED = re.compile(rb'\W*\{.*"kind"', re.DOTALL)


class BadTrace(ExplorerError):
    """A trace cannot be read. That says nothing against the market, the auction or other traces."""


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Audit(Result):
    """What `check_path` found."""

    FIGURES = (
        *("status", "stopped", "round", "reason", "rules", "rounds", "rule", "auction", "start"),
        *("step", "p_min", "target", "tolerance", "increment", "assumptions"),
    )
    trace: PriceTrace
    found: Audited
    any_step: bool

    @property
    def fault(self) -> Fault | None:
        """The first thing that is wrong."""
        return self.found.fault

    @property
    def status(self) -> str:
        """verified (it is a whole path, and meets the target), violated or incomplete."""
        return Status.of(violated=self.fault, unfinished=self.stop).value

    @property
    def round(self) -> int | None:
        """The first bad one, from 1. For a trace that stops too early it is the first missing."""
        return self.fault.round if self.fault else None

    @property
    def reason(self) -> str | None:
        """What is wrong. A set that may not move is explained on further lines."""
        if not self.fault:
            return None
        words, refused = self.fault.words, self.fault.refused
        sentence = f"{words[0].upper()}{words[1:]}."
        return f"{sentence}\n{explanation(*refused)}" if refused else sentence

    @property
    def rules(self) -> tuple[str, ...]:
        """The built-in rules that allow the trace, if it is legal and whole."""
        return self.found.rules

    @property
    def rounds(self) -> int:
        """How many the trace has."""
        return len(self.trace.rows) - 1

    @property
    def step(self) -> str | None:
        """any, unit or long."""
        return "any" if self.any_step else self.searched.step_name

    @property
    def assumptions(self) -> tuple[str, ...]:
        """What the verdict takes on trust of your code."""
        return assumed_of(self.searched.chooser, self.searched.target.test)

    @cached_property
    def path(self) -> Path:
        """All the rounds of the trace, legal or not. Its market has as fine a tick as they need."""
        market, states = _with_ticks_for(self.market, self.trace), self.found.route
        if market is not self.market or (self.fault and self.fault.mistake is Mistake.START):
            states = []
        rest = self.trace.rows[len(states) :]
        economy = Economy.of(market).towards(self.searched.economy.extreme)
        later = (
            state_anywhere(market, economy, prices_in_ticks(market, p), None, None) for p in rest
        )
        return path_of(rounds_through(chain(states, later)), self.auction, of_sets=bool(self.rule))


def _with_ticks_for(market: Market, trace: PriceTrace) -> Market:
    prices, tick = {*chain(*trace.rows)}, Fraction(market.tick)
    if not any(Fraction(price) % tick for price in prices):
        return market
    places = max(map(amounts.places, [market.tick, *prices]))
    return market_from(arguments_of(market) | {"tick": Decimal(f"1e-{places}")})


def check_path(
    market: Market,
    trace: Any,
    *,
    rule: RuleLike | None = None,
    step: str | None = None,
    auction: AuctionLike = "ascending",
    start: Iterable[object] | None = None,
    increment: Number | None = None,
    target: TargetLike | None = None,
    tolerance: Number | None = None,
    max_seconds: int | None = None,
    max_memory: int | None = None,
    trust_code: bool = False,
    **reading: Any,
) -> Audit:
    """Check that some prices are a whole path of the auction, and name the first bad round.

    The `trace` has a row for the start and one for each round. It is a file, a list, an array, a
    data frame, a path or a run. With the `step` "any", which is the default, a row is one or more
    rounds of one set, each of between one tick and its long step. A file takes the `decimal`,
    `separator`, `encoding`, `sheet`, `range`, `hidden`, `header` and `transpose` of `read_market`.

    >>> audit = check_path(Market([[5, 1], [4, 1], [0, 3]]), [[0, 0], [3, 0], [4, 0], [4, 1]])
    >>> audit.status, audit.round
    ('violated', 2)
    """
    if step is not None:
        require_choice("step", step, STEPS)
    for name in reading:
        require_choice("option", name, READING_OPTIONS)
    any_step, limits = step in (None, "any"), Limits(max_seconds, max_memory)
    found = find_specification(
        rule, None if any_step else step, auction, start, trust_code, increment, target, tolerance
    ).apply(market)
    rivals = [ED, MOD, LARGEST, *([OVERDEMANDED] if len(found.legs) == 1 else [])]
    prices, audited = PriceTrace([found.amounts(found.start)]), Audited([], None)
    polling = Polling(limits.check, timed=limits.is_timed)
    with catching_stops() as stops, kept_pure(found.chooser), kept_pure(found.target.test), polling:
        try:
            prices = read_trace(trace, found, **reading)
        except ExplorerError as error:
            raise BadTrace(str(error)) from None
        audited = audit(found, prices, any_step=any_step, rivals=rivals)
    return Audit(
        searched=found,
        trace=prices,
        found=Audited([], None) if stops else audited,
        any_step=any_step and bool(found.rule_name),
        stop=stops[0] if stops else None,
        seconds=limits.seconds,
    )


def read_trace(source: Any, auction: Auction, **flags: Any) -> PriceTrace:
    """The prices in a file, on standard input ("-"), or in a Python object."""
    market = auction.market
    if isinstance(source, Run) or is_path(source):
        return PriceTrace.of(source.path if isinstance(source, Run) else source, market)
    is_file = isinstance(source, str | os.PathLike)
    reading = Reading(**flags, layout="matrix", is_trusted=not is_file)
    name, content = "the trace", b""
    if is_file:
        limit = saved_results.MAX_BYTES if str(source).lower().endswith(".json") else MAX_BYTES
        name, content = files.read_input(source, limit)
    with placed(name):
        if _SAVED.match(content[:1000].replace(b"\0", b"")):
            return saved_results.trace_in(content, market)
        if is_file:
            rows = formats.from_bytes(content, PurePath(name).suffix.lower(), reading)
        else:
            is_listed = isinstance(source, list | tuple)
            rows = formats.from_python([*map(_prices_of, source)] if is_listed else source, reading)
        if isinstance(rows, dict):
            raise ExplorerError("it holds a market, not a trace")
        is_ours = tabular.STAMP.encode() in content[:100]  # so its notes are no rounds
        reading.is_trusted |= is_ours
        prices = _from_the_start(trace_tables.prices_in(rows, auction, reading), auction)
    for level, note in () if is_ours else reading.notes:
        log.log(level, "%s: %s", name, note)
    return PriceTrace(prices)


def _from_the_start(listed: Listed, auction: Auction) -> list[Sequence[Amount]]:
    """Rounds that are numbered from 1 may leave the start out."""
    start = auction.state(auction.start)
    if not listed.is_from_one:
        return listed.rows
    if tuple(listed.rows[0]) != start.prices:
        return [start.prices, *listed.rows]
    if not auction.rule_name and any(x.prices == start.prices for x in auction.choices(start)):
        raise ExplorerError(
            "its first row may be the start, or a round 1 that changes no price: give the start a "
            "row with the number 0"
        )
    return listed.rows


def _prices_of(row: object) -> object:
    return row.prices if isinstance(row, State) else row


def revealed(path: Path | Run, top: Number) -> Revealed:
    """What each bidder's demand along a path says of their values, if those are from 0 to `top`.

    Where one set moves, demand is seen at every tick. The bits are those of values that are all
    equally likely. It serves unit demand, with up to 10 items.

    >>> from explorer import run
    >>> given_away = revealed(run(Market([[5], [3]])), top=7)
    >>> given_away.bits, given_away.bounds[0]
    ((1.0, 3.0), (Inequality(item=0, other=None, at_least=4, at_most=7),))
    """
    if isinstance(path, Run):
        return along(path.market, map(ticks_of, path.route()), top)
    if not is_path(path):
        raise ExplorerError(f"expected a path, or the result of run, not {brief(path)}")
    return along(path[0].state.market, (ticks_of(state) for state, _ in path), top)
