"""Claims on many markets."""

from functools import partial
from time import perf_counter

from benchmarks.measuring import Bench, command, require
from explorer import RandomMarkets, check_claims, solve
from tests import literal

SIZE = {"bidders": 6, "items": 4, "max_value": 100}
FLAGS = ("--bidders", 6, "--items", 4, "--max-value", 100, "--claim", "theorem-4")


def campaigns(bench: Bench) -> None:
    """Theorem 4 beside a literal loop, two jobs beside one, and all 4 × 3 markets."""
    markets = RandomMarkets(40, **SIZE)
    start = perf_counter()
    for market in markets:
        graph = literal.graph(market.values, market.reserve, "ed", "unit")
        require([p for p in graph if not graph[p]] == [solve(market).p_min], "the literal loop")
    loop = perf_counter() - start
    check_claims(markets, "theorem-4", jobs=1)
    (ours,) = bench.medians(lambda: check_claims(markets, "theorem-4", jobs=1).seconds)
    print(f"  40 markets: literal loop {loop:.1f} s, 1 job {ours:.2f} s")
    bench.target("theorem-4, × a literal loop", loop / ours, 50)

    def seconds(*flags: object) -> float:
        report = command("verify", *flags)
        require(report["status"] == "verified", "a campaign")
        return report["seconds"]

    one, two = bench.medians(
        *(partial(seconds, *FLAGS, "--markets", 20_000, "-j", j) for j in (1, 2))
    )
    print(f"  20,000 markets, with start-up: 1 job {one:.1f} s, 2 jobs {two:.1f} s")
    bench.target("campaign, 2 jobs against 1", one / two, 1.7)
    size = ("--bidders", 4, "--items", 3, "--max-value", 3)
    whole = seconds("--all-markets", *size, "--claim", "numbered", "--jobs", 2)
    bench.target("seconds, eight claims on 131,505 markets", whole, most=120)
