"""What a study can measure of a rule in one market."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from explorer.runtime.polling import poll
from explorer.search.sweep.graph import Graph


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
_KINDS_OF_ROUNDS = ("shortest", "longest", "expected")
IN_ROUNDS = (*_KINDS_OF_ROUNDS, ROUNDS.name)
"""The measures that count rounds, so that less is faster."""


def as_noun(name: str) -> str:
    """A measure in a title or a sentence, such as "longest rounds"."""
    return f"{name} rounds" if name in _KINDS_OF_ROUNDS else name


def needs_graphs(measures: Iterable[Measure]) -> bool:
    """Whether some of them cannot be had from runs."""
    return any(not measure.of_runs for measure in measures)


def expected_rounds(graph: Graph) -> Fraction:
    """The mean length of a path on which each state's arcs are equally likely."""
    left = [Fraction(0)] * len(graph)
    for k in reversed(range(len(graph))):
        poll()
        if after := graph.successors(k):
            left[k] = 1 + sum((left[t] for t in after), Fraction(0)) / len(after)
    return left[0]
