"""Jobs that differ little from a quick one, each beside that one."""

import subprocess
import sys
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

from benchmarks.loop import rounds_of_dgs
from benchmarks.measuring import MARKETS, Bench, command, process, require
from benchmarks.search import OWN_RULE, THREE, seconds
from explorer import RandomMarkets, save

SMALL = MARKETS / "bench/10x6-small.csv"
_RULES = """
def cheapest(state):
    sets = state.minimal_overdemanded
    return sorted(sets, key=lambda S: sum(state.prices[i] for i in S))[:1]

def first(state):
    return filter(None, [state.first_in_excess_demand])

def reads_prices(state):
    return state.excess_demand if state.prices else []
"""


def wide_run(bench: Bench) -> None:
    """DGS on 200 × 100 with values to 10,000, beside the plain loop."""
    market, looped = RandomMarkets(sizes=[(200, 100)], max_value=10_000)[0], []

    def loop() -> float:
        start = perf_counter()
        looped.append(rounds_of_dgs(market.values))
        return perf_counter() - start

    def ours() -> float:
        ran = process("run", file, "--rule", "dgs")
        require(f"rounds   {looped[-1]:,}\n" in ran["out"] and "verified" in ran["out"], "a run")
        return ran["wall"]

    with TemporaryDirectory() as folder:
        save(market, file := Path(folder, "market.csv"))
        theirs, wall = bench.medians(loop, ours)
    print(f"  {looped[0]:,} rounds: the loop {theirs:.1f} s, a process {wall:.2f} s")
    bench.ratio("a process of run on 200 × 100, × a plain loop", theirs / wall, 25)


def own_rules(bench: Bench) -> None:
    """Rules that read a whole family, or the prices, beside ones that read less."""
    with TemporaryDirectory() as folder:
        (rules := Path(folder, "rules.py")).write_text(_RULES)
        save(RandomMarkets(sizes=[(50, 25)], max_value=100)[0], file := Path(folder, "market.csv"))

        def rounds_a_second(name: str) -> float:
            report = command("run", file, "--rule", f"{rules}:{name}")
            require(report["status"] == "verified", f"a run of {name}")
            return report["rounds"] / report["seconds"]

        cheapest, first = bench.medians(
            *(partial(rounds_a_second, x) for x in ("cheapest", "first"))
        )
        reading, blind = bench.medians(
            *(
                partial(seconds, SMALL, "unit", 2, "--rule", rule, key="wall")
                for rule in (f"{rules}:reads_prices", OWN_RULE)
            )
        )
    print(f"  50 × 25, rounds a second: the cheapest set {cheapest:,.0f}, the first {first:,.0f}")
    bench.ratio("a round that lists MOD(p), against one that does not", first / cheapest, most=4)
    print(f"  10x6-small: a rule that reads prices {reading:.1f} s, none {blind:.2f} s")
    bench.ratio("a rule that reads prices, against one that does not", reading / blind, most=8)


def lengths(bench: Bench) -> None:
    """Counting the paths of 10x6-small by length, beside counting them all."""
    counts = set()

    def wall(*flags: str) -> float:
        report = command("paths", SMALL, "--step", "unit", *flags)
        counts.add(sum(map(int, report.get("lengths", {0: report["paths"]}).values())))
        return report["wall"]

    by_length, in_all = bench.medians(partial(wall, "--lengths"), wall)
    require(len(counts) == 1, "the paths by length")
    print(f"  paths --lengths {by_length:.2f} s, paths {in_all:.2f} s")
    bench.ratio("paths --lengths against paths", by_length / in_all, most=4)


def too_few_cores(bench: Bench) -> None:
    """More jobs than cores, and two jobs while another program holds one of the two cores."""
    wall = partial(seconds, THREE[1], "unit", key="wall")
    many, two = bench.medians(partial(wall, 32), partial(wall, 2))
    print(f"  12x8: 32 jobs {many:.2f} s, 2 jobs {two:.2f} s")
    bench.ratio("32 jobs against 2", many / two, most=1.05)
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as busy:
        try:
            two, one = bench.medians(partial(wall, 2), partial(wall, 1))
        finally:
            busy.kill()
    print(f"  beside a busy program: 2 jobs {two:.2f} s, 1 job {one:.2f} s")
    bench.ratio("2 jobs against 1, beside a busy program", two / one, most=1.05, fails_at=1.2)
