"""`run`, and its result."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property

from explorer.api.names import RuleLike, find_specification
from explorer.auction.amounts import Amount
from explorer.auction.market import Market
from explorer.auction.path import Path
from explorer.reports import json_objects
from explorer.runtime.display import as_html
from explorer.runtime.errors import require_choice, require_whole
from explorer.runtime.limits import Limits
from explorer.runtime.wording import show_count
from explorer.search.runs.run import RunResult, RunTask, follow

CHOICES = ("first", "random")
_NOTEBOOK_PRICES = 2000


@dataclass(frozen=True)
class Run:
    """The one path that `run` took. Prices are in the market's own unit."""

    market: Market = field(repr=False)
    rule: str
    step: str
    status: str
    """verified (this path ends at p^min), violated (it ends elsewhere) or incomplete."""
    rounds: int
    end: tuple[Amount, ...]
    """The last prices. If the run was cut short, the auction does not end there."""
    p_min: tuple[Amount, ...]
    stopped: str | None
    """Why the run was cut short, if it was."""
    seconds: float = field(compare=False)
    auction: str
    start: tuple[Amount, ...]
    _result: RunResult = field(repr=False, compare=False)

    @cached_property
    def path(self) -> Path:
        """Its rounds, each a `state` and the `items` moved there."""
        return self._result.path()

    def _repr_html_(self) -> str:
        words = f"{self.status}: one path of {show_count(self.rounds, 'round')}"
        summary = f"<p>{words}</p>"
        is_small = self.rounds * len(self.market.bidders) * len(self.end) <= _NOTEBOOK_PRICES
        return f"{summary}{as_html(self.path)}" if is_small else summary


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
    result = follow(task, limits)
    return Run(market, **json_objects.of_run(result), seconds=result.seconds, _result=result)
