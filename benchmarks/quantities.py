"""Markets with quantities."""

import json
from functools import partial

from benchmarks.measuring import MARKETS, Bench, command, require

FOLDER = MARKETS / "quantities"
EXPECTED = json.loads((FOLDER / "expected.json").read_text())


def _wall(name: str, file: str, *flags: object) -> float:
    report = command(name, FOLDER / file, *flags)
    require(report["p_min"] == EXPECTED[file]["p_min"], f"{name} {file}")
    require(report.get("status", "complete") in ("verified", "complete"), f"{name} {file}")
    return report["wall"]


def quantities(bench: Bench) -> None:
    """A thousand of everything beside one, and whole processes on two large markets."""
    for step in ("unit", "long"):
        graphs = set()

        def seconds(market: object, step: str = step, graphs: set = graphs) -> float:
            report = command("explore", market, "--step", step, "--jobs", 2)
            graphs.add((report["status"], report["states"], report["arcs"]))
            return report["seconds"]

        markets = FOLDER / "12x6-thousands.csv", MARKETS / "bench/12x6.csv"
        thousands, ones = bench.medians(*(partial(seconds, market) for market in markets))
        require(len(graphs) == 1 and graphs.pop()[0] == "verified", "12x6-thousands")
        print(f"  {step} steps: 12x6-thousands {thousands:.2f} s, 12x6 {ones:.2f} s")
        bench.ratio(f"12x6-thousands against 12x6, {step} steps", thousands / ones, most=1.5)
    for name, file, *flags in (
        ("prove", "14x5-millions.csv", "--jobs", 2),
        ("count", "14x5-millions.csv", "--jobs", 2),
        ("solve", "400x12-seats.csv"),
        ("run", "400x12-seats.csv"),
    ):
        (wall,) = bench.medians(partial(_wall, name, file, *flags))
        bench.seconds(f"a process of {name} {file}", wall, most=1)
