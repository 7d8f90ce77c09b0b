"""`explore`, `prove`, `count` and `run`: the searches of one market."""

from collections.abc import Iterable

from explorer.api.names import AuctionLike, Number, RuleLike, TargetLike, find_specification
from explorer.auction.market import Market
from explorer.runtime import files
from explorer.runtime.errors import require_choice, require_whole
from explorer.runtime.limits import Limits
from explorer.search import exploring
from explorer.search.cells import proof
from explorer.search.cells.count import Count
from explorer.search.cells.count import count as count_cells
from explorer.search.cells.proof import Proof
from explorer.search.graphs.exploration import Exploration
from explorer.search.runs.run import Run, RunTask, follow

CHOICES = ("first", "random")


def explore(
    market: Market,
    *,
    rule: RuleLike | None = None,
    step: str | None = None,
    auction: AuctionLike = "ascending",
    start: Iterable[object] | None = None,
    increment: Number | None = None,
    target: TargetLike | None = None,
    tolerance: Number | None = None,
    jobs: int | None = None,
    max_states: int | None = None,
    max_seconds: int | None = None,
    max_memory: int | None = None,
    count_paths: bool | None = None,
    keep_graph: bool = False,
    checkpoint: files.PathLike | None = None,
    trust_code: bool = False,
) -> Exploration:
    """Follow every move of the auction from the start, and hold every end to the target.

    The rule is by default "ed", and the step "long". With `target="max"` the rule's sets are
    those that lead to p^max. An `auction` that is "greedy", "min-max", "increments" or your own
    function takes no rule and no step, and stops at two million states unless you say otherwise.

    `max_memory` is in MB. Paths are counted up to 100,000 states unless `count_paths` says
    otherwise. Without `keep_graph`, a later use of the graph runs the search again. With
    `trust_code`, your own code may change its variables, and resumes though they differ.

    >>> result = explore(Market([[5, 1], [4, 1], [0, 3]]))
    >>> result.status, result.states, result.sinks
    ('verified', 3, ((4, 1),))
    """
    require_whole("jobs", jobs)
    require_whole("max_states", max_states)
    found = find_specification(
        rule, step, auction, start, trust_code, increment, target, tolerance
    ).apply(market)
    return exploring.explore(
        found,
        Limits(max_seconds, max_memory),
        max_states,
        count_paths=count_paths,
        keep_graph=keep_graph,
        jobs=jobs,
        checkpoint=None if checkpoint is None else files.path_of(checkpoint),
    )


def prove(
    market: Market,
    *,
    rule: RuleLike | None = None,
    auction: AuctionLike = "ascending",
    start: Iterable[object] | None = None,
    increment: Number | None = None,
    target: TargetLike | None = None,
    tolerance: Number | None = None,
    jobs: int | None = None,
    max_cells: int | None = None,
    max_seconds: int | None = None,
    max_memory: int | None = None,
    sizes: bool = False,
    trust_code: bool = False,
) -> Proof:
    """Check every unit-step path at once, in a time that hardly depends on the values' size.

    With `sizes`, the cell graph gives each cell's number of price vectors.

    >>> proof = prove(Market([[5_000_000, 1], [4_000_000, 1], [0, 3]]))
    >>> proof.status, proof.p_min
    ('verified', (4000000, 1))
    """
    require_whole("max_cells", max_cells)
    wanted = find_specification(
        rule, None, auction, start, trust_code, increment, target, tolerance
    )
    wanted.require_cells("prove")
    return proof.prove(
        wanted.of_sets(market), Limits(max_seconds, max_memory), jobs, max_cells, sizes=sizes
    )


def count(
    market: Market,
    *,
    rule: str | None = None,
    auction: AuctionLike = "ascending",
    start: Iterable[object] | None = None,
    increment: Number | None = None,
    target: TargetLike | None = None,
    tolerance: Number | None = None,
    jobs: int | None = None,
    max_cells: int | None = None,
    max_seconds: int | None = None,
    max_memory: int | None = None,
) -> Count:
    """Count the unit-step graph of rule ed or mod exactly, without walking it.

    >>> count(Market([[5_000_000, 0], [4_000_000, 0], [0, 3_000_000], [0, 2_000_000]])).states
    8000006000001
    """
    require_whole("max_cells", max_cells)
    wanted = find_specification(
        rule, None, auction, start, increment=increment, target=target, tolerance=tolerance
    )
    wanted.require_cells("count")
    return count_cells(wanted.of_sets(market), Limits(max_seconds, max_memory), jobs, max_cells)


def run(
    market: Market,
    *,
    rule: RuleLike | None = None,
    step: str | None = None,
    auction: AuctionLike = "ascending",
    start: Iterable[object] | None = None,
    increment: Number | None = None,
    target: TargetLike | None = None,
    tolerance: Number | None = None,
    choose: str = "first",
    seed: int | None = None,
    max_rounds: int | None = None,
    max_seconds: int | None = None,
    max_memory: int | None = None,
) -> Run:
    """Follow one path with no graph, and hold its end to the target.

    Each round takes the "first" set or move, or a "random" one, which the `seed` (by default 0)
    decides. A function of your own may be random or keep state. If there is a `seed`, `random` and
    `numpy.random` are seeded with it for the length of the run.

    >>> result = run(Market([[5, 1], [4, 1], [0, 3]]), rule="dgs")
    >>> result.status, result.rounds, result.end
    ('verified', 2, (4, 1))
    """
    require_choice("choice", choose, CHOICES)
    require_whole("seed", seed, least=0)
    require_whole("max_rounds", max_rounds)
    limits = Limits(max_seconds, max_memory)
    with limits.paused():
        found = find_specification(
            rule, step, auction, start, increment=increment, target=target, tolerance=tolerance
        ).apply(market)
    task = RunTask(found, choose == "random", None if seed is None else str(seed), True, max_rounds)
    return follow(task, limits)
