"""An auction that a user writes, beside a bare search with a dict."""

from collections import defaultdict
from fractions import Fraction
from functools import partial
from time import perf_counter

from benchmarks.measuring import ROOT, Bench, command, require
from explorer import Market, explore, read_market
from explorer.runtime.memory import without_cycle_collection

TOP = 46
"""Three prices from 0 to this make 103,823 states."""


def example_times(factor):
    return [[factor * value for value in row] for row in read_market("example1").values]


def any_price(state, top=TOP):
    """It does next to nothing, so that nearly all the time is the search's own."""
    for i, price in enumerate(state.prices):
        if price < top:
            yield state.to([p + (j == i) for j, p in enumerate(state.prices)])


def any_price_up_to_99(state):
    """A million states."""
    return any_price(state, 99)


def bare_any_price(prices, _):
    for i, price in enumerate(prices):
        if price < TOP:
            yield tuple([p + (j == i) for j, p in enumerate(prices)]), None


def bids(values, prices, holders):
    """Bidding by increments of one tick. Both searches get these moves."""
    holders = holders or (None,) * len(prices)
    for bidder, row in enumerate(values):
        if bidder not in holders:
            surplus = [value - price - 1 for value, price in zip(row, prices, strict=True)]
            for i in range(len(prices)):
                if surplus[i] == max(surplus) >= 0:
                    after = [p + (j == i and holders[i] is not None) for j, p in enumerate(prices)]
                    yield tuple(after), (*holders[:i], bidder, *holders[i + 1 :])


def bidding(state):
    for prices, holders in bids(state.market.values, state.prices, state.memory):
        yield state.to(prices, holders)


def bare_graph(moves, start):
    """Each state with its successors."""
    graph, waiting = {(start, None): None}, [(start, None)]
    for state in waiting:
        after = graph[state] = [*dict.fromkeys(moves(*state))]
        for target in after:
            if target not in graph:
                graph[target] = None
                waiting.append(target)
    return graph


def bare_figures(moves, start):
    """What `explore` gives too. Chances are worked out only if there are several ends."""
    graph = bare_graph(moves, start)
    arcs_left = defaultdict(int)
    for after in graph.values():
        for target in after:
            arcs_left[target] += 1
    arcs, order = sum(arcs_left.values()), [(start, None)]
    for state in order:
        for target in graph[state]:
            arcs_left[target] -= 1
            if not arcs_left[target]:
                order.append(target)
    onward = {}
    for state in reversed(order):
        onward[state] = 1, 0, 0
        if graph[state]:
            paths, fewest, most = zip(*[onward[target] for target in graph[state]], strict=True)
            onward[state] = sum(paths), 1 + min(fewest), 1 + max(most)
    ends = dict.fromkeys({state[0] for state in order if not graph[state]}, 1)
    if len(ends) > 1:
        chances, ends = defaultdict(Fraction, {order[0]: Fraction(1)}), dict.fromkeys(ends, 0)
        for state in order:
            chance = chances.pop(state)
            for target in graph[state]:
                chances[target] += chance / len(graph[state])
            if not graph[state]:
                ends[state[0]] += chance
    return len(graph), arcs, *onward[start, None], sorted(ends.items())


def our_figures(market, auction):
    found = explore(market, auction=auction, target="none")
    return found.states, found.arcs, found.paths, found.shortest, found.longest, [*found.ends]


def timed(work, *arguments):
    """Our search turns off the collection of cycles, so the bare one may too."""
    with without_cycle_collection():
        start = perf_counter()
        work(*arguments)
        return perf_counter() - start


def own_auction(bench: Bench) -> None:
    """Some 100,000 states for the time, and a million for the memory."""
    values = example_times(3)
    for name, market, auction, moves in (
        ("any price", Market([[1, 1, 1]]), any_price, bare_any_price),
        ("bidding", Market(values), bidding, partial(bids, values)),
    ):
        figures = our_figures(market, auction)
        require(figures == bare_figures(moves, market.reserve), name)
        ours, bare, states_alone = bench.medians(
            partial(timed, our_figures, market, auction),
            *(partial(timed, x, moves, market.reserve) for x in (bare_figures, bare_graph)),
        )
        print(
            f"  {name}: {figures[0]:,} states, {figures[1]:,} arcs; {ours:.2f} s, a bare search "
            f"{bare:.2f} s, and {states_alone:.2f} s for the graph with no figures"
        )
        bench.ratio(f"{name}, against a bare search", ours / bare, most=3)
    auction = f"{ROOT}/benchmarks/own_auction.py:any_price_up_to_99"
    large = command("explore", "--values", "1 1 1", "--auction", auction, "--target", "none")
    require(large["states"] == 10**6 and large["status"] == "verified", "a million states")
    print(f"  a million states, {large['arcs']:,} arcs: {large['wall']:.1f} s")
    bench.megabytes("a million states", large["megabytes"], most=1500)
    large = command("explore", "--values", example_times(11), "--auction", "increments")
    require(large["states"] >= 10**6 and large["status"] == "verified", "a million with memories")
    print(f"  increments, {large['states']:,} states: {large['wall']:.1f} s")
    bench.megabytes("a million states with memories and labels", large["megabytes"], most=1500)
