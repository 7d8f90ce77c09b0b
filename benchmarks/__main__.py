"""python -m benchmarks [PART...]. It exits with 1 for a wrong answer or a slowing."""

import argparse
import io
import sys
from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from benchmarks import (
    campaigns,
    cells,
    cliffs,
    figures,
    large,
    lattice,
    own_auction,
    quantities,
    search,
    studies,
)
from benchmarks.measuring import Bench
from explorer.figures.render.painter import matplotlib_settings
from explorer.figures.render.styles import COLOURS
from explorer.runtime import files
from explorer.runtime.limits import Limits
from explorer.search import kernels

PARTS = {
    part.__name__: part
    for part in (
        search.spin,
        search.scaling,
        search.starting,
        cliffs.wide_run,
        cliffs.own_rules,
        cliffs.lengths,
        cliffs.too_few_cores,
        own_auction.own_auction,
        cells.proving,
        cells.counting,
        cells.own_rule,
        large.solving,
        large.decimals,
        large.listing,
        large.growth,
        campaigns.campaigns,
        campaigns.whole_commands,
        campaigns.covering,
        campaigns.rules,
        studies.runs,
        studies.worst,
        quantities.quantities,
        lattice.highest_prices,
        lattice.payments,
        lattice.to_p_max,
        figures.figures,
    )
}


def plot(bars: dict[str, tuple[float, float]], file: Path) -> None:
    """Our seconds beside SPIN's."""
    ours, theirs = zip(*bars.values(), strict=True)
    picture = io.BytesIO()
    with matplotlib_settings(""), rc_context({"font.size": 11}):
        figure = Figure((6, 3.6), layout="constrained")
        axes = figure.subplots()
        for offset, times, name, colour in (
            (-0.2, theirs, "SPIN", COLOURS[1]),
            (0.2, ours, "explorer, 2 jobs", COLOURS[0]),
        ):
            places = [row + offset for row in range(len(bars))]
            drawn = axes.barh(places, times, 0.38, label=name, color=colour)
            axes.bar_label(drawn, fmt="%.2f", padding=3, size=9)
        axes.set_yticks(range(len(bars)), bars)
        axes.invert_yaxis()
        axes.set_xlabel("seconds of search")
        axes.spines[["top", "right"]].set_visible(False)
        axes.legend(loc="lower right", frameon=False)
        figure.savefig(picture, format="png", dpi=200, bbox_inches="tight")
    files.write(file, picture.getvalue())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"of {', '.join(PARTS)}; by default all")
    parser.add_argument("--published", help="the folder that holds bids-26.txt and bids-31.txt")
    parser.add_argument("--barvinok", default="", help="a command that counts a market with it")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--plot", type=Path, help="a PNG of the times beside SPIN's")
    options = parser.parse_args()
    parts = options.parts or [*PARTS]
    if not set(parts) <= set(PARTS):
        parser.error(f"choose among {', '.join(PARTS)}")
    published = Path(options.published).resolve() if options.published else None
    bench = Bench(published, options.barvinok, options.repeats)
    for kernel in kernels.EVERY:
        kernel.wait(Limits())
    for part in parts:
        print(f"== {part}", flush=True)
        bench.run(PARTS[part])
    if options.plot and bench.bars:
        plot(bench.bars, options.plot)
    sys.exit(bench.sum_up())


if __name__ == "__main__":
    main()
