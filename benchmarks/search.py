"""The sweep, as a user sees it from the command line."""

import statistics
import tempfile
from functools import partial
from pathlib import Path

from benchmarks.measuring import EXPECTED, MARKETS, ROOT, Bench, baseline, command, require
from explorer import RandomMarkets, count

LARGE = MARKETS / "bench/12x6-large.csv"
THREE = [MARKETS / f"bench/{size}.csv" for size in ("12x6", "12x8", "10x6")]
SPIN = ROOT / "benchmarks" / "spin.py"
OWN_RULE = f"{ROOT}/configs/rules.py:any_excess_demand"


def explored(market: Path, step: str, jobs: int = 2, *flags: object, **how: object) -> dict:
    """The report of a sweep, which must have the known figures where there are any."""
    report = command("explore", market, "--step", step, "--jobs", jobs, *flags, **how)
    known = EXPECTED.get(f"{market.parent.name}/{market.name}", {}).get(f"ed {step}", {})
    right = "--auction" in flags or all(report[key] == known[key] for key in known)
    require(report["status"] == "verified" and right, str(market))
    return report


def seconds(*arguments: object, key: str = "seconds", **how: object) -> float:
    """The time of `explored`."""
    return explored(*arguments, **how)[key]


def spin(bench: Bench) -> None:
    """The search beside SPIN's, on the three markets and on three others of their size."""
    explored(THREE[0], "unit")
    with tempfile.TemporaryDirectory() as folder:
        for markets, which in ((THREE, ""), (_others(Path(folder)), ", other markets")):
            for step, least in (("unit", 35), ("long", 30)):
                ratios = zip(*(_beside_spin(bench, x, step) for x in markets), strict=True)
                search, whole = map(statistics.geometric_mean, ratios)
                bench.ratio(f"{step} steps, × SPIN{which}", search, least)
                if step == "unit":
                    bench.ratio(f"whole process, × SPIN{which}", whole, 8)


def _beside_spin(bench: Bench, market: Path, step: str) -> tuple[float, float]:
    ours = explored(market, step)

    def by_spin() -> float:
        report = baseline(SPIN, market, step)
        require(report["states"] == ours["states"], f"SPIN on {market}")
        return report["seconds"]

    theirs, two, one, wall = bench.medians(
        by_spin,
        *(partial(seconds, market, step, jobs) for jobs in (2, 1)),
        partial(seconds, market, step, key="wall"),
    )
    print(
        f"  {market.stem} {step}: {ours['states']:,} states, {ours['arcs']:,} arcs; SPIN "
        f"{theirs:.2f} s, 1 job {one:.3f} s, 2 jobs {two:.3f} s, process {wall:.2f} s"
    )
    if market in THREE:
        bench.bars[f"{market.stem}, {step}"] = two, theirs
        bench.goal(f"{market.stem} {step}, 2 jobs against 1", one / two, 1.6)
    return theirs / two, theirs / wall


def _others(folder: Path) -> list[Path]:
    """The first random market of each size that has one to five million states."""
    paths = []
    for n, m in ((12, 6), (12, 8), (10, 6)):
        markets = RandomMarkets(bidders=n, items=m, max_value=100, seed=1)
        market = next(x for x in markets if 10**6 <= count(x).states <= 5 * 10**6)
        paths.append(folder / f"other-{n}x{m}.csv")
        paths[-1].write_text("".join(",".join(map(str, row)) + "\n" for row in market.values))
    return paths


def scaling(bench: Bench) -> None:
    """A large graph, a user's rule on it, and falling prices."""
    report = explored(LARGE, "unit")
    runs = [partial(seconds, LARGE, "unit", jobs) for jobs in (1, 2)]
    one, two, own = bench.medians(*runs, partial(seconds, LARGE, "unit", 2, "--rule", OWN_RULE))
    print(f"  12x6-large: 1 job {one:.2f} s, 2 jobs {two:.2f} s, a user's rule {own:.2f} s")
    bench.megabytes("12x6-large", report["megabytes"], most=300)
    bench.ratio("a user's rule against the built-in one", own / two, most=3)
    market, p_min = THREE[2], EXPECTED["bench/10x6.csv"]["p_min"]
    flags = "--auction", "descending", "--start", ",".join(str(p + 12) for p in p_min)
    falling, rising = explored(market, "unit", 2, *flags), explored(market, "unit")
    require(falling["states"] >= 10**6, "the falling graph is too small")
    down, up = bench.medians(*(partial(seconds, market, "unit", 2, *x) for x in (flags, ())))
    down, up = 1e9 * down / falling["arcs"], 1e9 * up / rising["arcs"]
    print(f"  ns per arc: {down:.1f} falling ({falling['states']:,} states), {up:.1f} rising")
    bench.ratio("time per arc, falling against rising", down / up, most=1.5)


def starting(bench: Bench) -> None:
    """Runs with no compiled code at hand."""

    def cold(*arguments: object) -> float:
        with tempfile.TemporaryDirectory() as folder:
            return command(*arguments, NUMBA_CACHE_DIR=folder)["wall"]

    plain, *others = bench.medians(
        *(partial(cold, name, "example1") for name in ("explore", "prove", "count"))
    )
    print(f"  explore example1: {plain:.2f} s")
    bench.ratio("prove and count example1 against that", max(others) / plain, most=1.5)
    (first,) = bench.medians(partial(cold, "explore", THREE[0], "--step", "unit", "--jobs", 2))
    print(f"  first explore of 12x6, which compiles: {first:.1f} s")
