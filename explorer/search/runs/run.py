"""Follow one path of an auction, and hold its end to the target."""

import math
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from explorer.auction.amounts import Amount
from explorer.auction.auction import Auction
from explorer.auction.market import Prices
from explorer.auction.path import Path
from explorer.auction.rules import Listing
from explorer.auction.set_auction import SetAuction
from explorer.auction.state import State, ticks_of
from explorer.auction.steps import move_by
from explorer.runtime.errors import Incomplete, TooLarge
from explorer.runtime.limits import Limits, catching_stops
from explorer.runtime.memory import require_room
from explorer.runtime.polling import Polling
from explorer.runtime.progress import observer, without_progress
from explorer.runtime.stops import Cause, Status, Stop
from explorer.search.kernels import SINGLE_RUN
from explorer.search.native import Handover
from explorer.search.result import Gap, Result, gap_of
from explorer.search.rules.user_code import users_code
from explorer.search.runs import by_function
from explorer.search.runs.plain import PlainRunner
from explorer.search.runs.runner import DrawStream, Move, Position, Runner
from explorer.search.sweep import packing

MAX_SHOWN_ROUNDS = 10_000
"""Of a run that is made for a figure or a walk."""
WORK_BEFORE_COMPILING: float = 20_000
"""In rounds times bidders. 0 leaves all to the kernel, and inf all to plain Python."""
_ROUNDS_TO_START = 3
"""Plain Python finds the first demand and matching in the time of so many later rounds."""
_MOST_KEPT_ROUNDS = 1_000_000
_MOST_KEPT_PRICES = 10_000_000
_NO_LIMIT = 10**40
_COMPILED = (Listing.ALL, Listing.MINIMAL, Listing.LARGEST)


class RunTask(NamedTuple):
    """The settings that decide which path a run takes, and what it keeps."""

    auction: Auction
    is_random: bool = False
    """Whether it draws one of the rule's sets in each round, or takes the first."""
    seed: str | None = None
    """Of the draws, and of the shared generators that a user's rule may draw from."""
    keep_path: bool = True
    max_rounds: int | None = None


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Run(Result):
    """The one path that `run` took."""

    FIGURES = (
        *("status", "stopped", "rule", "auction", "start", "step", "rounds", "end", "p_min"),
        *("target", "tolerance", "increment"),
    )
    rounds: int
    last: State
    is_wrong: bool
    """Whether the path ended, and missed the target."""
    came_back: bool
    """Whether it stopped at a state that it had passed, so that it need never end."""
    moves: tuple[Move | State, ...] | None
    """None if the path was not wanted, or is too long to keep."""

    @property
    def end(self) -> tuple[Amount, ...]:
        """The last prices. If the run was cut short, the auction does not end there."""
        return self.last.prices

    @property
    def gap(self) -> Gap | None:
        """The most by which a price at its end is above p^min or p^max, and below it."""
        has_ended = not self.stop and not self.came_back
        return gap_of(self.searched, [ticks_of(self.last)]) if has_ended else None

    @property
    def status(self) -> str:
        """verified (this path meets the target), violated or incomplete."""
        return Status.of(violated=self.is_wrong or self.came_back, unfinished=self.stop).value

    def route(self) -> Iterator[State]:
        """The state at the start, and after each round."""
        if self.moves is None:
            most = most_kept_rounds(self.searched)
            raise TooLarge(f"the path has {self.rounds:,} rounds, and at most {most:,} are kept")
        return _states_along(self.searched, self.moves)

    @cached_property
    def path(self) -> Path:
        """Its rounds, each a `state` and the `items` moved there."""
        route = self.route()
        require_room(self.rounds * (1000 + 50 * len(self.end)), "the path")
        return self.searched.path(route)


def _states_along(auction: Auction, moves: Iterable[Move | State]) -> Iterator[State]:
    yield auction.state(p := auction.start)
    for move in moves:
        if isinstance(move, State):
            yield auction.state(ticks_of(move), move.memory, move.label)
            continue
        for _ in range(move.rounds):
            yield auction.state(p := move_by(p, move.items, move.change))


def most_kept_rounds(auction: Auction) -> int:
    """A longer run is only counted, so that its memory stays bounded."""
    return min(_MOST_KEPT_ROUNDS, _MOST_KEPT_PRICES // len(auction.start))


def follow(task: RunTask, limits: Limits) -> Run:
    """Run the auction until it has no move, or a limit is met."""
    auction = task.auction
    position = Position(auction.start, [] if task.keep_path else None)
    stop, is_wrong = None, False
    own = users_code(auction.chooser, auction.target.test)
    polling = Polling(limits.check, timed=limits.is_timed and bool(own))
    with limits, catching_stops() as stops, _seeded(task.seed if own else None), polling:
        if isinstance(auction, SetAuction):
            stop = _advance(auction, task, position, limits)
        else:
            stop = by_function.advance(
                auction,
                position,
                limits,
                seed=(task.seed or "0") if task.is_random else None,
                max_rounds=task.max_rounds,
                most_kept=most_kept_rounds(auction),
            )
        if position.ended:
            is_wrong = not auction.meets_target(auction.state(position.prices, position.memory))
    return Run(
        searched=auction,
        rounds=position.rounds,
        last=auction.state(position.prices, position.memory),
        is_wrong=is_wrong and not stops,  # a user's code may have caught the news of a limit
        came_back=position.came_back and not stops,
        moves=None if position.moves is None else tuple(position.moves),
        stop=stops[0] if stops else stop,
        seconds=limits.seconds,
    )


def first_route(auction: Auction, most_rounds: int) -> list[State]:
    """The states of the run that takes the first sets, for at most so many rounds."""
    task = RunTask(auction, max_rounds=most_rounds)
    result = without_progress(lambda: follow(task, Limits()))
    if result.stop and result.stop.cause is not Cause.LIMIT:
        raise Incomplete(str(result.stop))
    return list(result.route())


def route_to_show(auction: SetAuction) -> list[State]:
    """The whole of that run, if it is of a length to show."""
    most = min(MAX_SHOWN_ROUNDS, most_kept_rounds(auction) - 1)
    route = first_route(auction, most + 1)
    if len(route) - 1 > most:
        raise TooLarge(
            f"rule {auction.rule.name} takes over {most:,} {auction.step} steps from here: "
            "explorer run follows a path of any length"
        )
    return route


def _seeded(seed: str | None) -> AbstractContextManager[None]:
    if seed is None:
        return nullcontext()
    from explorer.usercode.randomness import seeded

    return seeded(f"rule {seed}")


def _advance(auction: SetAuction, task: RunTask, position: Position, limits: Limits) -> Stop | None:
    """Advance a fraction of a second at a time. Between, look at limits and report."""
    has_choice = task.is_random and auction.rule.listing is not Listing.LARGEST
    draws = DrawStream(task.seed or "0", len(auction.start)) if has_choice else None
    may_compile = auction.rule.listing in _COMPILED and packing.fits_a_run(auction)
    if may_compile:
        SINGLE_RUN.count_search(limits)
    handover = Handover(SINGLE_RUN, limits, WORK_BEFORE_COMPILING if may_compile else math.inf)
    bidders, whole_way = len(auction.economy.values), _ticks_left(auction, auction.start)
    runner: Runner | None = None
    while not position.ended:
        if stop := limits.reason_to_stop():
            return stop
        is_plain = runner is None or isinstance(runner, PlainRunner)
        if is_plain and handover.is_due((position.rounds + _ROUNDS_TO_START) * bidders):
            from explorer.search.runs.compiled import CompiledRunner

            runner = CompiledRunner(auction, position, draws, limits)
        runner = runner or PlainRunner(auction, position, draws)
        rounds_left = (task.max_rounds or _NO_LIMIT) - position.rounds
        runner.advance(rounds_left)
        if position.rounds > most_kept_rounds(auction):
            position.moves = None
        if not rounds_left and not position.ended:
            return Stop.at_limit(position.rounds, "round")
        if observer():
            covered = max(0, whole_way - _ticks_left(auction, position.prices))
            limits.report("rounds", position.rounds, covered, whole_way, task.max_rounds)
    return None


def _ticks_left(auction: Auction, p: Prices) -> int:
    return sum(abs(price - goal) for price, goal in zip(p, auction.goal, strict=True))
