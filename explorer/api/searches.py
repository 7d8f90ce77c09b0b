"""`explore`, `prove`, `count` and `run`: the searches of one market."""

from collections.abc import Iterable

from explorer.api.names import RuleLike, find_specification
from explorer.auction.market import Market
from explorer.runtime import files
from explorer.runtime.errors import require_choice, require_whole
from explorer.runtime.limits import Limits
from explorer.search.cells import proof
from explorer.search.cells.count import Count
from explorer.search.cells.count import count as count_cells
from explorer.search.cells.proof import Proof
from explorer.search.runs.run import Run, RunTask, follow
from explorer.search.sweep.exploration import Exploration, run_sweep
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.sweep import Sweep

CHOICES = ("first", "random")


def explore(
    market: Market,
    *,
    rule: RuleLike = "ed",
    step: str = "long",
    auction: str = "ascending",
    start: Iterable[object] | None = None,
    jobs: int | None = None,
    max_states: int | None = None,
    max_seconds: int | None = None,
    max_memory: int | None = None,
    count_paths: bool | None = None,
    keep_graph: bool = False,
    checkpoint: files.PathLike | None = None,
    trust_code: bool = False,
) -> Exploration:
    """Follow every set of the rule from the start, and check every sink.

    `max_memory` is in MB. Paths are counted up to 100,000 states unless `count_paths` says
    otherwise. Without `keep_graph`, a later use of the graph runs the search again. With
    `trust_code`, a rule of your own may change its variables, and resumes though they differ.

    >>> result = explore(Market([[5, 1], [4, 1], [0, 3]]))
    >>> result.status, result.states, result.sinks
    ('verified', 3, ((4, 1),))
    """
    require_whole("jobs", jobs)
    require_whole("max_states", max_states)
    found = find_specification(rule, step, auction, start, trust_code).apply(market)
    task = SweepTask(found, count_paths, keep_graph)
    sweep = Sweep(task, Limits(max_seconds, max_memory), jobs, max_states)
    return run_sweep(sweep, None if checkpoint is None else files.path_of(checkpoint))


def prove(
    market: Market,
    *,
    rule: RuleLike = "ed",
    auction: str = "ascending",
    start: Iterable[object] | None = None,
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
    found = find_specification(rule, "unit", auction, start, trust_code).apply(market)
    return proof.prove(found, Limits(max_seconds, max_memory), jobs, max_cells, sizes=sizes)


def count(
    market: Market,
    *,
    rule: str = "ed",
    auction: str = "ascending",
    start: Iterable[object] | None = None,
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
    found = find_specification(rule, "unit", auction, start).apply(market)
    return count_cells(found, Limits(max_seconds, max_memory), jobs, max_cells)


def run(
    market: Market,
    *,
    rule: RuleLike = "ed",
    step: str = "long",
    auction: str = "ascending",
    start: Iterable[object] | None = None,
    choose: str = "first",
    seed: int | None = None,
    max_rounds: int | None = None,
    max_seconds: int | None = None,
    max_memory: int | None = None,
) -> Run:
    """Follow one path with no graph, and compare its end with p^min.

    Each round takes the rule's "first" set, or a "random" one, which the `seed` (by default 0)
    decides. A rule of your own may be random or keep state. If there is a `seed`, `random` and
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
        found = find_specification(rule, step, auction, start).apply(market)
    task = RunTask(found, choose == "random", None if seed is None else str(seed), True, max_rounds)
    return follow(task, limits)
