"""Claims on many markets."""

from contextlib import chdir
from functools import partial
from tempfile import TemporaryDirectory
from time import perf_counter
from typing import Any

from benchmarks.measuring import ROOT, Bench, command, require
from explorer import RandomMarkets, check_claims, solve
from explorer.verify.campaigns.profiles import can_settle
from explorer.verify.claims.catalogue import CLAIMS, GROUPS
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
    bench.ratio("theorem-4, × a literal loop", loop / ours, 50)

    def seconds(*flags: object) -> float:
        return _verified(*flags)["seconds"]

    one, two = bench.medians(
        *(partial(seconds, *FLAGS, "--markets", 20_000, "-j", j) for j in (1, 2))
    )
    print(f"  20,000 markets, with start-up: 1 job {one:.1f} s, 2 jobs {two:.1f} s")
    bench.goal("campaign, 2 jobs against 1", one / two, 1.7)
    size = ("--bidders", 4, "--items", 3, "--max-value", 3)
    whole = seconds("--all-markets", *size, "--claim", "numbered", "--jobs", 2)
    bench.seconds("eight claims on 131,505 markets", whole, most=120)


def whole_commands(bench: Bench) -> None:
    """Theorem 4, and a bare `verify`, as whole processes."""
    for name, flags in {
        "theorem-4 on 4,000 markets": (*FLAGS, "--markets", 4000),
        "a bare verify": (),
    }.items():
        (wall,) = bench.medians(lambda flags=flags: _verified(*flags, "-j", 2)["wall"])
        print(f"  {name}: {wall:.1f} s")


def covering(bench: Bench) -> None:
    """Every profile of a size, and every cell of a named market."""
    size = ("--bidders", 6, "--items", 4)
    report = _verified("--all-profiles", *size, "--claim", "theorem-1,corollary-1", "--jobs", 2)
    require(report["profiles"] == 1_439_124, "the number of profiles")
    bench.seconds("two claims on all profiles of 6 × 4", report["wall"], most=120)

    of_rounds = "--claim", f"{ROOT}/configs/conjectures.py:excess_never_grows", "--jobs", 2
    for n, m, flags, most in ((4, 3, (), 10), (5, 4, ("--anonymous",), 300)):
        report = _verified("--all-profiles", "--bidders", n, "--items", m, *of_rounds, *flags)
        bench.seconds(f"a claim on all rounds of {n} × {m}", report["wall"], most=most)

    market = RandomMarkets(bidders=6, items=4, max_value=10**9)[0]
    values = "; ".join(" ".join(map(str, row)) for row in market.values)
    true = (name for name in CLAIMS if name not in GROUPS["false"] | GROUPS["anywhere"])
    about_demand = ",".join(name for name in true if can_settle(CLAIMS[name]))

    def seconds() -> float:
        report = _verified("--values", values, "--claim", about_demand, "--jobs", 2)
        require(all(x["coverage"] == "all" for x in report["claims"].values()), "the coverage")
        return report["wall"]

    seconds()
    (wall,) = bench.medians(seconds)
    bench.seconds("every cell of a 6 × 4 market with values to 10^9", wall, most=10)


def rules(bench: Bench) -> None:
    """A wrong rule refuted, and a right one proved, for every market of a size."""

    def settled(name: str, bidders: int, status: str) -> float:
        flags = "--all-profiles", "--bidders", bidders, "--items", 4, "--jobs", 2
        with TemporaryDirectory() as folder, chdir(folder):  # a counterexample is saved there
            report = command("verify", *flags, "--rule", f"{ROOT}/configs/rules.py:{name}")
        require(report["status"] == status, f"the verdict on {name}")
        return report["wall"]

    refuted, proved = bench.medians(
        partial(settled, "checks_pairs", 5, "violated"),
        partial(settled, "any_excess_demand", 6, "verified"),
    )
    bench.seconds("a wrong rule refuted for 5 × 4", refuted, most=20)
    bench.seconds("a rule of families proved for 6 × 4", proved, most=60)


def _verified(*flags: object) -> dict[str, Any]:
    report = command("verify", *flags)
    require(report["status"] == "verified", "a campaign")
    return report
