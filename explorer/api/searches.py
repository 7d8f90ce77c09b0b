"""`explore`, `prove` and `count`, and their results."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

from explorer.api.names import RuleLike, find_specification
from explorer.auction.amounts import Amount
from explorer.auction.market import Market
from explorer.auction.path import Path
from explorer.reports import json_objects, networks
from explorer.runtime import files
from explorer.runtime.errors import require_whole
from explorer.runtime.limits import Limits
from explorer.search.cells import proof
from explorer.search.cells.count import CountResult
from explorer.search.cells.count import count as count_cells
from explorer.search.cells.proof import ProofResult, Violation
from explorer.search.sweep.exploration import SweepResult, run_sweep
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.sweep import Sweep

if TYPE_CHECKING:
    import networkx


@dataclass(frozen=True)
class Exploration:
    """What `explore` found. Prices are in the market's own unit."""

    market: Market = field(repr=False)
    rule: str
    step: str
    status: str
    """verified, violated (some sink is not p^min) or incomplete."""
    states: int
    """The states that were expanded."""
    arcs: int
    sinks: tuple[tuple[Amount, ...], ...]
    p_min: tuple[Amount, ...]
    paths: int | None
    shortest: int | None
    longest: int | None
    """These three are None if the run was cut short; `paths` also if it was not counted."""
    stopped: str | None
    """Why the run was cut short, if it was."""
    seconds: float = field(compare=False)
    auction: str
    start: tuple[Amount, ...]
    assumptions: tuple[str, ...]
    """What the verdict takes on trust of a rule of your own."""
    _result: SweepResult = field(repr=False, compare=False)

    @cached_property
    def witness(self) -> Path | None:
        """A path to a sink that is not p^min, if there is one."""
        return self._result.witness()

    def to_networkx(self) -> "networkx.DiGraph[Any]":
        """The graph. Nodes are price vectors, and arcs carry the names of their `items`.

        Each node says whether it was `expanded` and whether it is a `sink`.
        """
        return networks.of_prices(self._result)

    def _repr_html_(self) -> str:
        from explorer.api import drawing

        return drawing.in_notebook(self._result)


@dataclass(frozen=True)
class Proof:
    """What `prove` found. Prices are in the market's own unit."""

    market: Market = field(repr=False)
    rule: str
    status: str
    cells: int
    """The cells that were expanded and checked."""
    arcs: int
    p_min: tuple[Amount, ...]
    violation: Violation | None
    stopped: str | None
    """Why the run was cut short, if it was."""
    seconds: float = field(compare=False)
    auction: str
    start: tuple[Amount, ...]
    assumptions: tuple[str, ...]
    """What the verdict takes on trust of a rule of your own."""
    _result: ProofResult = field(repr=False, compare=False)

    def to_networkx(self) -> "networkx.MultiDiGraph[int]":
        """The cell graph. Node 0 holds the start, and a loop stays within a cell.

        Nodes carry `demand`, `raised`, `lower`, `upper`, `falling`, `expanded` and, if it was asked
        for, `size`; arcs carry `items`. Items go by name, and the null item is None.
        """
        return networks.of_cells(self._result)

    def _repr_html_(self) -> str:
        from explorer.api import drawing

        return drawing.in_notebook(self._result)


@dataclass(frozen=True)
class Count:
    """What `count` found. Prices are in the market's own unit."""

    market: Market = field(repr=False)
    rule: str
    status: str
    """complete or incomplete."""
    states: int | None
    arcs: int | None
    shortest: int | None
    """These three are None if the run was cut short; `shortest` also for a large graph of mod."""
    cells: int
    p_min: tuple[Amount, ...]
    stopped: str | None
    seconds: float = field(compare=False)
    auction: str
    start: tuple[Amount, ...]
    _result: CountResult = field(repr=False, compare=False)


def unwrapped(subject: Any) -> Any:
    """The search's own result inside a public one; anything else as it is."""
    return subject._result if isinstance(subject, Exploration | Proof | Count) else subject


def exploration_of(swept: SweepResult) -> Exploration:
    """A sweep's result, for users."""
    figures: dict[str, Any] = json_objects.of_exploration(swept) | {"paths": swept.paths}
    return Exploration(swept.auction.market, **figures, seconds=swept.seconds, _result=swept)


def proof_of(proved: ProofResult) -> Proof:
    """A proof, for users."""
    figures: dict[str, Any] = json_objects.of_proof(proved) | {"violation": proved.violation}
    return Proof(proved.auction.market, **figures, seconds=proved.seconds, _result=proved)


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
    found = find_specification(rule, step, auction, start, trust_code).apply(market)
    task = SweepTask(found, count_paths, keep_graph)
    return explore_task(task, jobs, max_states, max_seconds, max_memory, checkpoint)


def explore_task(
    task: SweepTask,
    jobs: int | None,
    max_states: int | None,
    max_seconds: int | None,
    max_memory: int | None,
    checkpoint: files.PathLike | None,
) -> Exploration:
    """`explore`, once its words have become a task."""
    require_whole("jobs", jobs)
    require_whole("max_states", max_states)
    sweep = Sweep(task, Limits(max_seconds, max_memory), jobs, max_states)
    folder = None if checkpoint is None else files.path_of(checkpoint)
    return exploration_of(run_sweep(sweep, folder))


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
    return proof_of(
        proof.prove(found, Limits(max_seconds, max_memory), jobs, max_cells, sizes=sizes)
    )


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
    counted = count_cells(found, Limits(max_seconds, max_memory), jobs, max_cells)
    figures: dict[str, Any] = {"states": counted.states, "arcs": counted.arcs}
    figures = json_objects.of_count(counted) | figures
    return Count(market, **figures, seconds=counted.seconds, _result=counted)
