"""p^max, the auctions to it, and Vickrey payments."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np

from benchmarks.measuring import MARKETS, Bench, command, require
from explorer import Market, RandomMarkets, save, solve


@contextmanager
def _saved(*markets: Market) -> Iterator[list[Path]]:
    with TemporaryDirectory() as folder:
        files = [Path(folder, f"{k}.csv") for k in range(len(markets))]
        for market, file in zip(markets, files, strict=True):
            save(market, file)
        yield files


def _solving(file: Path, market: Market, *flags: str) -> Callable[[], float]:
    """A process, whose prices and payments must be those of the same call here."""
    found = solve(market, vcg="--vcg" in flags)
    wanted = {"p_min": found.p_min, "p_max": found.p_max, "vcg": found.vcg or ()}

    def wall() -> float:
        report = command("solve", file, *flags)
        require(all(tuple(report.get(key, ())) == wanted[key] for key in wanted), f"solve {flags}")
        return report["wall"]

    return wall


def highest_prices(bench: Bench) -> None:
    """What p^max adds to a process on 1,000 × 1,000, against the rest of it."""
    market = Market(np.random.default_rng(1).integers(0, 10**6, (1000, 1000)))

    def share() -> float:
        found, start = solve(market), perf_counter()
        require(None not in found.p_max, "p^max")
        return perf_counter() - start

    with _saved(market) as (file,):
        whole, part = bench.medians(_solving(file, market), share)
    print(f"  solve {whole:.2f} s, of which p^max {part:.2f} s")
    bench.ratio("solve with p^max, against the same without", whole / (whole - part), most=1.33)


def payments(bench: Bench) -> None:
    """`solve` on 300 × 300 with quantities, and `--vcg` for 300 students who want 3 of 40."""
    rng = np.random.default_rng(1)
    values = rng.integers(0, 10**6, (300, 300))
    for most in (5, 1000):
        quantity, supply = rng.integers(1, most + 1, (2, 300))
        markets = Market(values, quantity=quantity, supply=supply), Market(values)
        with _saved(*markets) as files:
            units, ones = bench.medians(*map(_solving, files, markets))
        print(f"  solve: quantities up to {most:,} {units:.2f} s, none {ones:.2f} s")
        bench.ratio(f"solve with quantities up to {most:,}, against none", units / ones, most=2)
    values = rng.integers(0, 101, (300, 40))
    with _saved(Market(values, quantity=3, supply=20)) as (file,):
        market = Market(values, quantity=3, supply=20, distinct=True)
        plain, vcg = bench.medians(
            _solving(file, market, "--distinct"), _solving(file, market, "--distinct", "--vcg")
        )
        ran = command("run", file, "--distinct")
    require(ran["status"] == "verified", "a run for different courses")
    print(f"  300 students: solve {plain:.2f} s, --vcg {vcg:.2f} s, run {ran['wall']:.1f} s")
    bench.ratio("solve --vcg against solve", vcg / plain, most=5)


def to_p_max(bench: Bench) -> None:
    """The time for an arc, in whole graphs of 12 × 6 with some millions of states.

    No market has such a graph for both targets: that to p^max is by far the larger.
    """

    def nanoseconds(file: Path, step: str, target: str) -> float:
        report = command("explore", file, "--step", step, "--target", target, "--jobs", 2)
        require(report["status"] == "verified", f"a graph to p^{target}")
        return 1e9 * report["seconds"] / report["arcs"]

    with _saved(RandomMarkets(bidders=12, items=6, max_value=30, seed=1)[0]) as (file,):
        for step in ("unit", "long"):
            highest, lowest = bench.medians(
                partial(nanoseconds, file, step, "max"),
                partial(nanoseconds, MARKETS / "bench/12x6.csv", step, "min"),
            )
            print(f"  an arc of {step} steps: to p^max {highest:.1f} ns, to p^min {lowest:.1f} ns")
            bench.ratio(f"an arc to p^max against p^min, {step} steps", highest / lowest, most=1.5)
