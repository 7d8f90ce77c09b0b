"""`solve`, `sets`, `run` and `walk` on markets up to the limits on size."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np
from scipy.optimize import linear_sum_assignment

from benchmarks.measuring import Bench, command, process, require
from explorer import Market, solve
from tests import literal

_SIZES = [(100, 100), (300, 300), (1000, 1000), (10_000, 100), (500, 2000)]
"""The last three have as many values as a market may."""


def _uniform(bidders: int, items: int, top: int = 10**6) -> np.ndarray:
    return np.random.default_rng(1).integers(0, top + 1, (bidders, items))


@contextmanager
def _as_csv(values: np.ndarray, form: str = "%d") -> Iterator[Path]:
    with TemporaryDirectory() as folder:
        np.savetxt(file := Path(folder, "market.csv"), values, form, ",")
        yield file


def _position_auction(size: int) -> tuple[np.ndarray, list[int]]:
    """Its values, with bidders and slots in no order, and its prices by Vickrey's formula."""
    worth, clicks = np.random.default_rng(2).integers(1, 1001, (2, size))
    slots = np.argsort(-clicks)
    displaced = np.append(-np.sort(-worth)[1:], 0)
    lost_clicks = clicks[slots] - np.append(clicks[slots][1:], 0)
    prices = np.empty(size, int)
    prices[slots] = np.cumsum((displaced * lost_clicks)[::-1])[::-1]
    return np.outer(worth, clicks), prices.tolist()


def solving(bench: Bench) -> None:
    """1,000 × 1,000 beside scipy's assignment solver, and by position."""
    values, (position, vickrey) = _uniform(1000, 1000), _position_auction(1000)
    found = solve(Market(values))
    require(found.welfare == values[linear_sum_assignment(values, True)].sum(), "the welfare")

    def wall(file: Path, p_min: list[int]) -> float:
        report = command("solve", file)
        require(report["p_min"] == p_min, "p^min of a large market")
        return report["wall"]

    with _as_csv(values) as file, _as_csv(position) as other:
        random = partial(wall, file, [*found.p_min])
        now, by_position = bench.medians(random, partial(wall, other, vickrey))
        print(f"  solve: random {now:.2f} s, a position auction {by_position:.2f} s")
        bench.ratio("solve, a position auction against a random one", by_position / now, most=3)

    def seconds(work) -> float:
        start = perf_counter()
        work()
        return perf_counter() - start

    ours, theirs = bench.medians(
        partial(seconds, lambda: solve(Market(values))),
        partial(seconds, lambda: linear_sum_assignment(values, True)),
    )
    print(f"  solve(Market(array)) {ours:.3f} s, scipy's assignment {theirs:.3f} s")
    bench.ratio("solve(Market(array)) against scipy's assignment", ours / theirs, most=5)


def decimals(bench: Bench) -> None:
    """The same 1,000 × 1,000 in cents, against whole amounts."""
    values = _uniform(1000, 1000)
    cents = solve(Market(values)).p_min

    def wall(file: Path, scale: int) -> float:
        report = command("solve", file)
        require(tuple(round(p * scale) for p in report["p_min"]) == cents, "p^min in cents")
        return report["wall"]

    with _as_csv(values) as whole, _as_csv(values / 100, "%.2f") as other:
        plain, decimal = bench.medians(partial(wall, whole, 1), partial(wall, other, 100))
    print(f"  solve: whole amounts {plain:.2f} s, cents {decimal:.2f} s")
    bench.ratio("solve, amounts in cents against whole ones", decimal / plain, most=1.5)


def listing(bench: Bench) -> None:
    """`sets` where ties make the minimal sets hard to list, and `walk` among many bidders."""
    for size in (600, 1000):
        for top in (size // 3, size):
            values = _uniform(size, size, top)
            with _as_csv(values) as file:
                name = f"sets on {size:,} × {size:,} with values to {top:,}"
                _beside_solve(bench, name, file, partial(_sets, file, values), seconds=5)
    with _as_csv(values := _uniform(10_000, 3)) as file:
        _beside_solve(bench, "walk on 10,000 × 3", file, partial(_walk, file, values), seconds=2)


def _beside_solve(bench: Bench, name: str, file: Path, run, seconds: float) -> None:
    """The yardstick is reading and solving the same file."""
    wall, solving = bench.medians(run, lambda: command("solve", file)["wall"])
    bench.seconds(name, wall, most=seconds)
    bench.ratio(f"{name}, against solve", wall / solving, most=6)


def _sets(file: Path, values: np.ndarray) -> float:
    report = command("sets", file)
    D = literal.demand(values.tolist(), [0] * len(values[0]))
    for family in ("minimal_overdemanded", "excess_demand"):
        sets = [{int(name) - 1 for name in names} for names in report[family]]
        require(bool(sets) and all(len(literal.only(S, D)) > len(S) for S in sets), family)
    return report["wall"]


def _walk(file: Path, values: np.ndarray) -> float:
    ran = process("walk", file)
    offered = [
        {int(x) - 1 for x in S.split(",")} for S in re.findall(r"raise \{(.*?)\}", ran["out"])
    ]
    D = literal.demand(values.tolist(), [0, 0, 0])
    require(offered == literal.family("ed", D, 3), "the sets that a walk offers")
    return ran["wall"]


def growth(bench: Bench) -> None:
    """Time and memory for each value, past what Example 1 takes, from 100 × 100 to the limits.

    A round of `run` looks at each value once, so all sizes are given as many rounds.
    """
    for name, *flags in (["solve"], ["sets"], ["run", "--max-rounds", 50], ["walk"]):
        seconds, megabytes = _cost(bench, name, "example1", *flags)
        times, memories = [], []
        for n, m in _SIZES:
            with _as_csv(_uniform(n, m)) as file:
                wall, peak = _cost(bench, name, file, *flags)
            print(f"  {name} {n:,} × {m:,}: {wall:.2f} s, {peak} MB")
            times.append((wall - seconds) / (n * m))
            memories.append((peak - megabytes) / (n * m))
        for what, costs in (("time", times), ("memory", memories)):
            growth = max(costs[2:]) / max(costs[:2])
            bench.ratio(f"{name}, {what} for each value, largest against small", growth, most=1.5)


def _cost(bench: Bench, *arguments: object) -> tuple[float, int]:
    peaks = []

    def wall() -> float:
        ran = process(*arguments)
        peaks.append(ran["megabytes"])
        return ran["wall"]

    return bench.medians(wall)[0], max(peaks)
