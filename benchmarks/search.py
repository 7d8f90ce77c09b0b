"""The sweep and the cells."""

import statistics
from functools import partial

from benchmarks.measuring import EXPECTED, MARKETS, Bench, command, require
from explorer import explore, prove, read_market
from explorer.auction.rules import RULES
from explorer.search.frontier import Task
from explorer.search.sweep import Sweep

LARGE = "bench/12x6-large.csv"


def _sweep(name: str, step: str, jobs: int) -> float:
    result = explore(read_market(MARKETS / name), step=step, jobs=jobs)
    counts = {"states": result.states, "arcs": result.arcs}
    require(result.status == "verified" and counts == EXPECTED[name][f"ed {step}"], name)
    return result.seconds


def _arcs(name: str, step: str = "unit") -> int:
    return EXPECTED[name][f"ed {step}"]["arcs"]


def spin(bench: Bench) -> None:
    """The search beside SPIN's."""
    _sweep("bench/10x6-small.csv", "unit", 2)
    for step, least in (("unit", 12), ("long", 6)):
        ratios = []
        for size in ("12x6", "12x8", "10x6"):
            name = f"bench/{size}.csv"
            theirs = bench.spin(name, step)
            one, two = bench.medians(*(partial(_sweep, name, step, jobs) for jobs in (1, 2)))
            print(f"  {size} {step}: SPIN {theirs:.2f} s, 1 job {one:.2f} s, 2 jobs {two:.2f} s")
            ratios.append(theirs / two)
            bench.bars[f"{size}, {step}"] = two, theirs
        bench.target(f"{step} steps, 2 jobs, × SPIN", statistics.geometric_mean(ratios), least)


def scaling(bench: Bench) -> None:
    """More cores, and larger graphs."""
    _sweep("bench/10x6-small.csv", "unit", 2)
    runs = ((LARGE, 1), (LARGE, 2), ("bench/12x6.csv", 2))
    one, two, small = bench.medians(*(partial(_sweep, name, "unit", jobs) for name, jobs in runs))
    per_arc = [1e9 * two / _arcs(LARGE), 1e9 * small / _arcs("bench/12x6.csv")]
    print(f"  12x6-large: 1 job {one:.2f} s, 2 jobs {two:.2f} s")
    print(f"  ns per arc: 12x6-large {per_arc[0]:.1f}, 12x6 {per_arc[1]:.1f}")
    bench.target("2 jobs against 1", one / two, 1.6)
    bench.target("time per arc, 12x6-large against 12x6", per_arc[0] / per_arc[1], most=1.5)
    large, middle = (
        command("explore", MARKETS / name, "--step", "unit", "--jobs", 2)["megabytes"]
        for name in (LARGE, "bench/12x8.csv")
    )
    bench.target("peak MB, 12x6-large", large, most=500)
    bench.target(f"peak memory against 12x8's {middle} MB", large / middle, most=1.5)


def wide(bench: Bench) -> None:
    """26 items: the kernels beside our plain Python."""
    if not bench.published:
        print("  skipped: it needs --published")
        return
    market = read_market(bench.published / "bids-26.txt")
    for step in ("unit", "long"):

        def seconds(way: bool | None, step: str = step) -> float:
            sweep = Sweep(Task(market, RULES["ed"], step, None), jobs=2, compiled=way)
            sweep.run()
            counts = {"states": sweep.tally.states, "arcs": sweep.tally.arcs}
            require(counts == EXPECTED["published/bids-26.txt"][f"ed {step}"], "bids-26")
            return sweep.watch.seconds

        seconds(True)
        plain, (compiled,) = seconds(False), bench.medians(partial(seconds, None))
        print(f"  bids-26 {step}: plain {plain:.2f} s, compiled {compiled:.3f} s")
        bench.target(f"bids-26, {step} steps, × plain", plain / compiled, 30)


def cells(bench: Bench) -> None:
    """The proof by cells."""
    arcs = {}

    def seconds(name: str) -> float:
        proof = prove(read_market(MARKETS / name), jobs=2)
        require(proof.status == "verified" and proof.cells == EXPECTED[name]["cells"], name)
        arcs[name] = proof.arcs
        return proof.seconds

    names = ("bench/10x6.csv", "bench/12x6.csv", "huge/12x6-millions.csv")
    seconds(names[0])
    times = bench.medians(*(partial(seconds, name) for name in names))
    for name, time in zip(names, times, strict=True):
        print(f"  {name}: {1000 * time:.1f} ms, {arcs[name]:,} cell arcs")
    bench.target("prove on 10x6, × SPIN", bench.spin(names[0], "unit") / times[0], 300)
    ratio = times[2] / arcs[names[2]] / (times[1] / arcs[names[1]])
    bench.target("time per cell arc, millions against hundreds", ratio, most=2)
    report = command("prove", MARKETS / "huge/16x8.csv", "--jobs", 2)
    require(report["cells"] == EXPECTED["huge/16x8.csv"]["cells"], "16x8")
    bench.target("seconds, prove on 16x8", report["seconds"], most=30)
    bench.target("peak MB, prove on 16x8", report["megabytes"], most=1000)
