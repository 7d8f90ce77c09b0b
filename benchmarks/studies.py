"""Studies by runs, and the search for the worst market."""

import csv
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

from benchmarks.loop import rounds_of_dgs
from benchmarks.measuring import Bench, command, require
from explorer import RandomMarkets

_LOOPED = 2
"""So many of a study's markets are given to the loop."""


def runs(bench: Bench) -> None:
    """DGS beside a plain loop, and the memory of a long study."""
    with TemporaryDirectory() as name:
        folder = Path(name)
        _beside_the_loop(bench, folder, (100, 50), top=100, markets=200)
        _beside_the_loop(bench, folder, (200, 100), top=100, markets=50)
        _beside_the_loop(bench, folder, (200, 100), top=10_000, markets=20)
        few, many = (_study(folder, (100, 50), 100, count)["megabytes"] for count in (200, 4000))
    print(f"  100 × 50: {few} MB for 200 markets, {many} MB for 4,000")
    bench.ratio("memory of 20 times the markets", many / few, most=1.1, fails_at=1.1)


def _beside_the_loop(
    bench: Bench, folder: Path, size: tuple[int, int], top: int, markets: int
) -> None:
    """Ours is the whole process with one job. The loop's time leaves out its start."""
    some, looped = [*RandomMarkets(_LOOPED, sizes=[size], max_value=top)], []

    def loop() -> float:
        start = perf_counter()
        looped[:] = [rounds_of_dgs(market.values) for market in some]
        return (perf_counter() - start) / _LOOPED

    theirs, ours = bench.medians(loop, lambda: _study(folder, size, top, markets)["wall"] / markets)
    rows = list(csv.DictReader((folder / "rows.csv").read_text().splitlines()))
    require([int(row["rounds"]) for row in rows[:_LOOPED]] == looped, "the rounds of DGS")
    name = "{} × {} with values to {:,}".format(*size, top)
    print(f"  {name}, for each market: the loop {theirs:.3f} s, a study of {markets} {ours:.4f} s")
    bench.ratio(f"DGS on {name}, × a plain loop", theirs / ours, 40)


def _study(folder: Path, size: tuple[int, int], top: int, markets: int) -> dict[str, Any]:
    flags = "--sizes", "{}x{}".format(*size), "--markets", markets, "--max-value", top
    report = command(
        "study", *flags, "--rule", "dgs", "--runs", 1, "-j1", "-o", folder / "rows.csv"
    )
    require(report["status"] == "verified", "a study")
    return report


def worst(bench: Bench) -> None:
    """The default search among 5 × 3 markets with values to 20."""

    def seconds(measure: str, rule: str, least: int) -> float:
        flags = "--sizes", "5x3", "--max-value", 20, "--rule", rule, "--jobs", 2
        with TemporaryDirectory() as folder:
            report = command("study", "--worst", measure, *flags, "-o", Path(folder, "worst.toml"))
        value = report["worst"]["value"]
        print(f"  {measure} under {rule}: {value:,}")
        require(value >= least, f"the search found less than {least:,}")
        return report["wall"]

    searches = partial(seconds, "rounds", "dgs", 40), partial(seconds, "paths", "ed", 2_555_875)
    for name, wall in zip(("rounds", "paths"), bench.medians(*searches), strict=True):
        bench.seconds(f"the most {name} in 5 × 3", wall, most=35)
