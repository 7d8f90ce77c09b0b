"""Proving and counting by cells."""

from functools import partial
from pathlib import Path

from benchmarks.measuring import EXPECTED, MARKETS, Bench, baseline, command, require
from benchmarks.search import OWN_RULE, SPIN


def _checked(name: str, market: Path, *flags: object) -> dict:
    report = command(name, market, "--jobs", 2, *flags)
    known = EXPECTED[f"{market.parent.name}/{market.name}"]
    require(report["status"] in ("verified", "complete"), str(market))
    require("--auction" in flags or report["cells"] == known["cells"], str(market))
    if name == "count":
        require(all(report[key] == str(x) for key, x in known["ed unit"].items()), str(market))
    return report


def _seconds(*arguments: object) -> float:
    return _checked(*arguments)["seconds"]


def proving(bench: Bench) -> None:
    """Beside SPIN, on a large market, and falling."""
    large, market = _checked("prove", MARKETS / "huge/16x8.csv"), MARKETS / "bench/10x6.csv"
    print(f"  16x8: {large['seconds']:.2f} s, {large['megabytes']} MB, {large['arcs']:,} cell arcs")
    (ours,) = bench.medians(partial(_seconds, "prove", market))
    theirs = baseline(SPIN, market, "unit")["seconds"]
    print(f"  10x6: {1000 * ours:.0f} ms")
    bench.ratio("prove on 10x6, × SPIN", theirs / ours, 300)
    (falling,) = bench.medians(
        partial(_seconds, "prove", MARKETS / "huge/8x5-trillions.csv", "--auction", "descending"),
    )
    bench.seconds("prove descending on 8x5-trillions", falling, most=5)


def own_rule(bench: Bench) -> None:
    """A user's rule that reads `excess_demand`, beside the built-in one."""

    def wall(*flags: object) -> float:
        return _checked("prove", MARKETS / "huge/12x6-millions.csv", *flags)["wall"]

    own = partial(wall, "--rule", OWN_RULE)
    now, built_in = bench.medians(own, wall)
    print(f"  12x6-millions: a user's rule {now:.2f} s, the rule ed {built_in:.2f} s")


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
            print(f"  barvinok: {theirs:.3f} s")
            bench.ratio(f"count {name}, × barvinok", theirs / ours, least)
    if bench.has("published"):
        ours = _checked("count", market := bench.published / "bids-31.txt")
        print(f"  bids-31: {ours['seconds']:.0f} s")
        bench.megabytes("count bids-31", ours["megabytes"], most=1500)
