"""What a study can measure of a rule in one market."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Measure:
    """A figure of the whole graph, or the mean of a figure over some runs."""

    name: str
    of_runs: bool = False
    function: Callable[[Any], object] | None = None
    """A user's own, of a path or of an exploration."""


OF_GRAPHS = tuple(map(Measure, ("states", "paths", "shortest", "longest", "expected")))
ROUNDS = Measure("rounds", of_runs=True)
BUILT_IN = {measure.name: measure for measure in (*OF_GRAPHS, ROUNDS)}
OF_ENDS = {name: Measure(name) for name in ("gap", "ends")}
REVEALED = Measure("revealed", of_runs=True)
ON_REQUEST = OF_ENDS | {REVEALED.name: REVEALED}
"""These are recorded only if they are asked for, and a user's measure may have such a name."""
ENDLESS = "a path never ends"
"""Why a market has no figures, in the place of a limit."""
KINDS_OF_ROUNDS = ("shortest", "longest", "expected")
IN_ROUNDS = (*KINDS_OF_ROUNDS, ROUNDS.name)
"""The measures that count rounds, so that less is faster."""


def needs_graphs(measures: Iterable[Measure]) -> bool:
    """Whether some of them cannot be had from runs."""
    return any(not measure.of_runs for measure in measures)
