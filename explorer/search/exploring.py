"""Every path of an auction: by the sweep where that serves, and else by the search of any graph."""

import pathlib

from explorer.auction.auction import Auction
from explorer.auction.set_auction import SetAuction
from explorer.runtime.errors import ExplorerError
from explorer.runtime.limits import Limits
from explorer.search.graphs.exploration import Exploration
from explorer.search.graphs.search import search
from explorer.search.sweep.frontier import SweepTask, Trace
from explorer.search.sweep.results import run_sweep
from explorer.search.sweep.sweep import Sweep


def explore(
    auction: Auction,
    limits: Limits,
    max_states: int | None = None,
    *,
    count_paths: bool | None = False,
    keep_graph: bool = False,
    jobs: int | None = None,
    checkpoint: pathlib.Path | None = None,
) -> Exploration:
    """The keywords are for the sweep. The other search counts and keeps all, on one thread."""
    if isinstance(auction, SetAuction):
        task = SweepTask(auction, count_paths, keep_graph)
        return run_sweep(Sweep(task, limits, jobs, max_states), checkpoint)
    if checkpoint:
        raise ExplorerError(
            f"a checkpoint holds prices alone, so it cannot serve the auction {auction.name}"
        )
    return search(auction, limits, max_states)


def one_of_many(
    auction: Auction, limits: Limits, max_states: int, **keep: bool
) -> tuple[Exploration, list[Trace]]:
    """The same in a campaign, with the traces of a sweep. The keywords are of a `SweepTask`."""
    if not isinstance(auction, SetAuction):
        return search(auction, limits, max_states), []
    sweep = Sweep.one_of_many(SweepTask(auction, **keep), limits, max_states)
    return run_sweep(sweep), sweep.tally.traces
