"""Writing a large graph as DOT."""

import tempfile
from pathlib import Path
from time import perf_counter

from benchmarks.measuring import EXPECTED, MARKETS, Bench, require
from explorer import draw, explore, read_market, save

NAME = "bench/10x6-small.csv"


def figures(bench: Bench) -> None:
    """DOT, with DGS's and Sankaran's marks, beside the same graph as JSON."""
    result = explore(read_market(MARKETS / NAME), keep_graph=True)
    require(result.arcs == EXPECTED[NAME]["ed long"]["arcs"], NAME)
    with tempfile.TemporaryDirectory() as folder:

        def seconds(write, name: str) -> float:
            start = perf_counter()
            write(result, Path(folder, name))
            return perf_counter() - start

        dot, json = bench.medians(lambda: seconds(draw, "g.dot"), lambda: seconds(save, "g.json"))
        require(Path(folder, "g.dot").read_text().count(" -> ") == result.arcs, "the DOT file")
    print(f"  {result.arcs:,} arcs: DOT {dot:.1f} s, JSON {json:.1f} s")
    bench.ratio("DOT, × the time of JSON", dot / json, most=5)
    bench.seconds("DOT of a million arcs", dot / result.arcs * 1e6, most=6)
