"""Line plots: prices over the rounds of a path, and the means of a study."""

import math
from decimal import Decimal

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from explorer.auction.rules import Path
from explorer.figures import canvas
from explorer.verify.study import MEASURES, Study

_RULE_NAMES = {"mod": "DGS", "largest": "Sankaran", "ed": "any set in ED"}


def rounds(path: Path, style: str, kind: str) -> bytes:
    """Each item's price over the rounds of a path."""
    market = path[0].state.market
    columns = 1 + len(market.items) // 12

    def paint(figure: Figure) -> None:
        axes = figure.subplots()
        prices = zip(*(state.prices for state, _ in path), strict=True)
        every = max(1, len(path) // 20)
        lines = [
            axes.plot([*map(float, column)], markevery=every, **canvas.series(i, style))[0]
            for i, column in enumerate(prices)
        ]
        axes.set(xlabel="round", ylabel=f"price ({market.unit})" if market.unit else "price")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
        names = [f"item {name}" for name in market.items]
        figure.legend(lines, names, loc="outside right upper", ncols=columns)

    return canvas.render(
        paint,
        (4.4 + columns * (0.9 + 0.08 * max(map(len, market.items))), 3.3),
        kind,
        "".join([*market.items, market.unit]),
    )


def study(result: Study, style: str, kind: str) -> bytes:
    """One panel for each measure: its mean by market size, with a line for each rule."""
    sizes = sorted({(row.items, row.bidders) for row in result.means})
    rules = [*dict.fromkeys(row.rule for row in result.means)]
    means = {(row.rule, row.items, row.bidders): row for row in result.means}

    def paint(figure: Figure) -> None:
        *panels, spare = figure.subplots(2, 3).flat
        for axes, measure in zip(panels, MEASURES, strict=True):
            logarithmic = measure in ("states", "paths")
            for k, rule in enumerate(rules):
                x, y = [], []
                for place, (m, n) in enumerate(sizes):
                    mean = Decimal(getattr(means[rule, m, n], measure))
                    new_run = place > 0 and sizes[place - 1][0] != m and sizes[0][1] != sizes[-1][1]
                    x += [math.nan] * new_run + [place]
                    y += [math.nan] * new_run + [float(mean.log10() if logarithmic else mean)]
                axes.plot(x, y, **canvas.series(k, style))
            axes.set_title(f"log₁₀ of mean {measure}" if logarithmic else f"mean {measure} rounds")
            shown = range(0, len(sizes), 1 + len(sizes) // 20)
            axes.set_xticks(shown, [f"{sizes[k][1]}×{sizes[k][0]}" for k in shown], rotation=90)
            axes.set_xlabel("bidders × items")
        spare.axis("off")
        title = f"{result.markets - result.too_large:,} markets, {result.step} steps"
        names = [_RULE_NAMES.get(rule, rule) for rule in rules]
        spare.legend(panels[0].get_lines(), names, loc="center", title=title)

    return canvas.render(paint, (10, 6), kind, "".join(rules))
