"""Proving and counting by cells."""

from functools import partial
from pathlib import Path

from benchmarks.measuring import EXPECTED, MARKETS, Bench, baseline, command, require
from benchmarks.search import OWN_RULE, SPIN


def _checked(name: str, market: Path, *flags: object, **how: object) -> dict:
    report = command(name, market, "--jobs", 2, *flags, **how)
    known = EXPECTED[f"{market.parent.name}/{market.name}"]
    require(report["status"] in ("verified", "complete"), str(market))
    require("--auction" in flags or report["cells"] == known["cells"], str(market))
    if name == "count":
        require(all(report[key] == str(x) for key, x in known["ed unit"].items()), str(market))
    return report


def _seconds(*arguments: object) -> float:
    return _checked(*arguments)["seconds"]


def proving(bench: Bench) -> None:
    """Beside SPIN, on a large market, with a user's rule, and falling."""
    large, market = _checked("prove", MARKETS / "huge/16x8.csv"), MARKETS / "bench/10x6.csv"
    print(f"  16x8: {large['seconds']:.2f} s, {large['megabytes']} MB, {large['arcs']:,} cell arcs")
    (ours,) = bench.medians(partial(_seconds, "prove", market))
    theirs = baseline(SPIN, market, "unit")["seconds"]
    bench.target(f"prove on 10x6, {1000 * ours:.0f} ms, × SPIN", theirs / ours, 300)
    own, falling = bench.medians(
        partial(_seconds, "prove", MARKETS / "huge/12x6-millions.csv", "--rule", OWN_RULE),
        partial(_seconds, "prove", MARKETS / "huge/8x5-trillions.csv", "--auction", "descending"),
    )
    bench.target("seconds, prove with a user's rule on 12x6-millions", own, most=30)
    bench.target("seconds, prove descending on 8x5-trillions", falling, most=5)


def counting(bench: Bench) -> None:
    """Beside the barvinok library's counting alone, and on the 31 items of a real market."""
    _checked("count", MARKETS / "huge/16x8.csv")
    for name, least in {
        "12x6-millions": 3,
        "12x8-millions": 1,
        "8x5-trillions": 1,
        "16x8": 1,
    }.items():
        market = MARKETS / f"huge/{name}.csv"
        (ours,) = bench.medians(partial(_seconds, "count", market))
        print(f"  {name}: {ours:.3f} s")
        if bench.has("barvinok"):
            theirs = baseline(bench.barvinok, market)["seconds"]
            bench.target(f"count {name}, × barvinok's {theirs:.3f} s", theirs / ours, least)
    if bench.has("published"):
        ours = _checked("count", market := bench.published / "bids-31.txt")
        bench.target(
            f"peak MB, count bids-31 in {ours['seconds']:.0f} s", ours["megabytes"], most=1500
        )
        if bench.has("released"):
            theirs = _checked("prove", market, "--rule", "mod", package=bench.released)["seconds"]
            bench.target(f"× the release's prove, {theirs:.0f} s", theirs / ours["seconds"], 2.5)
