"""From what a sweep has traced to its `Exploration` and its `Graph`."""

import pathlib
from collections.abc import Sequence
from contextlib import nullcontext
from math import prod

import numpy as np

from explorer.auction.market import Prices
from explorer.auction.set_auction import SetAuction
from explorer.auction.state import ticks_of
from explorer.auction.steps import Direction
from explorer.runtime import files
from explorer.runtime.errors import Incomplete
from explorer.runtime.lazy import Lazy
from explorer.runtime.limits import Limits
from explorer.search.arrays import integers
from explorer.search.graphs.exploration import Exploration, judged
from explorer.search.graphs.graph import Graph
from explorer.search.rules.user_code import assumed_of
from explorer.search.rules.user_rule import Recording
from explorer.search.sweep.checkpoint import Checkpoint
from explorer.search.sweep.frontier import SweepTask, Tally, Trace
from explorer.search.sweep.sweep import Sweep

_ARCS_FOR_CHANCES = 1_000_000
"""A larger graph is searched again for the chances of its ends only if the user wants its paths."""


def run_sweep(sweep: Sweep, checkpoint: pathlib.Path | None = None) -> Exploration:
    """Run a sweep, from and into the folder `checkpoint` if there is one."""
    task, auction = sweep.task, sweep.task.auction
    recording = Recording(auction.rule)
    with files.locked(checkpoint) if checkpoint else nullcontext():
        stored = Checkpoint(checkpoint, task) if checkpoint else None
        with nullcontext() if task.keep_graph else recording:  # a kept graph says it all
            stop = sweep.run(stored)
    assumptions = stored.assumptions if stored else assumed_of(auction.rule)
    assumptions += assumed_of(auction.target.test)
    tally, sinks = sweep.tally, sweep.tally.sinks
    ends = tuple(auction.state(auction.economy.gross(sink.prices)) for sink in sinks)
    auction, wrong = judged(auction, ends, sweep.limits)
    if task.keep_graph or not tally.states:
        auction = auction.under(recording.settled())
        graph = to_violation = Lazy(link, auction, tally.traces)
    else:
        auction = auction.under(recording.settled(saw_all=not (stored and stored.resumed)))
        again = auction, sweep.jobs, sweep.limits.max_memory, tally.states, tally.arcs
        sought = {auction.economy.net(ticks_of(state)) for state in wrong}
        graph, to_violation = (Lazy(_traced_again, *again, x) for x in (set(), sought))
    return Exploration(
        searched=auction,
        states=tally.states,
        arcs=tally.arcs,
        last_states=ends,
        wrong_ends=wrong,
        has_chances=bool(task.keep_graph or task.count_paths or tally.arcs <= _ARCS_FOR_CHANCES),
        paths=sum(sink.paths for sink in sinks) if sweep.counted and not stop else None,
        shortest=None if stop else min(sink.shortest for sink in sinks),
        longest=None if stop else max(sink.longest for sink in sinks),
        stop=stop,
        seconds=sweep.limits.seconds,
        graph=graph,
        graph_to_violation=to_violation,
        assumptions=assumptions,
    )


def _traced_again(
    auction: SetAuction,
    jobs: int | None,
    memory: int | None,
    states: int,
    arcs: int,
    sought: set[Prices],
) -> Graph:
    """The same graph, or its part as far as the first of the sinks that are `sought`."""

    def found(tally: Tally) -> bool:
        return any(sink.prices in sought for sink in tally.sinks)

    again = Sweep(
        SweepTask(auction, keep_graph=True), Limits(max_memory=memory), jobs, states, found
    )
    stop = again.run()
    if (again.tally.states, again.tally.arcs) != (states, arcs) and not found(again.tally):
        was_cut = stop and again.tally.states < states
        other = f"rule {auction.rule.name} gave other sets when asked again"
        raise Incomplete(str(stop) if was_cut else other)
    return link(auction, again.tally.traces)


def link(auction: SetAuction, traces: Sequence[Trace]) -> Graph:
    """The graph that a sweep traced. Arcs find their targets by the prices' mixed-radix codes."""
    m = len(auction.start)
    if not traces:
        start = integers([auction.economy.net(auction.start)], m)
        return Graph(auction, start, np.zeros(1, np.int64), integers([]))
    prices, degrees, sets, steps = map(np.concatenate, zip(*traces, strict=True))
    radices = [int(top) + int(steps.max(initial=0)) + 1 for top in prices.max(axis=0)]
    weights = [1] * m
    for i in reversed(range(m - 1)):
        weights[i] = weights[i + 1] * radices[i + 1]
    level_weight = prod(radices)
    kind = np.int64 if level_weight * sum(radices) < 1 << 63 else object
    unit_rise = np.array([level_weight + weight for weight in weights], kind)

    codes = prices.astype(kind) @ unit_rise
    distinct = np.unique(sets)
    rises = sum(((distinct >> i) & 1).astype(kind) * unit_rise[i] for i in range(m))
    reached = np.asarray(rises)[np.searchsorted(distinct, sets)] * steps.astype(kind)
    del sets, steps
    reached += np.repeat(codes, degrees)
    order = np.argsort(codes, kind="stable")
    targets = order[np.searchsorted(codes[order], reached) % len(codes)]
    missing = np.flatnonzero(codes[targets] != reached)
    unexpanded, places = np.unique(reached[missing], return_inverse=True)
    del reached
    direction = auction.direction(auction.profile(auction.economy.gross(prices[-1].tolist())))
    if direction is Direction.DOWN:  # the order of the sweep is then that of falling codes
        unexpanded = unexpanded[::-1]
        places = len(unexpanded) - 1 - places
    targets[missing] = len(codes) + places

    # One sort puts each state's arcs in the order of their targets.
    count = len(codes) + len(unexpanded)
    targets += np.repeat(np.arange(len(codes)) * count, degrees)
    targets.sort()
    targets %= count
    beyond = [unexpanded // w % radix for w, radix in zip(weights, radices, strict=True)]
    prices = np.concatenate([prices, integers(np.stack(beyond, axis=1).tolist(), m)])
    return Graph(auction, prices, np.concatenate([[0], np.cumsum(degrees)]), targets)
