"""The means of a study as line plots, with a bar of one standard error to each side."""

import math
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from explorer.auction.rules import RULES
from explorer.figures.render import canvas
from explorer.figures.render.options import FigureOptions
from explorer.runtime.errors import ExplorerError
from explorer.verify.studies.means import MEASURES, Means
from explorer.verify.studies.study import Study

_AUTHORS = {"dgs": "DGS", "sankaran": "Sankaran"}
_LOGARITHMIC = ("states", "paths")


def study(result: Study, style: str, kind: str, options: FigureOptions) -> bytes:
    """The means by the start's distance from p^min if it has one, and else by market size."""
    if not result.means:
        raise ExplorerError("the study finished no market, so it has no means to draw")
    rules = [*dict.fromkeys(row.rule for row in result.means)]
    title = f"{result.markets - result.too_large:,} markets, {result.step} steps"
    title += "\nbars: ± 1 standard error"
    if all(row.distance is None for row in result.means):
        return canvas.render(
            lambda x: _by_size(x, result, style, title), (10, 6), kind, "".join(rules), options
        )
    size = 2.4 + 3.4 * len(rules), 3.5
    return canvas.render(
        lambda x: _by_distance(x, result, style, title), size, kind, "".join(rules), options
    )


def _called(result: Study, rule: str) -> str:
    """The name that the user gave."""
    given = (alias for alias in result._aliases if RULES[alias].name == rule)
    return next((_AUTHORS.get(alias, alias) for alias in given), rule)


def _by_size(figure: Figure, result: Study, style: str, title: str) -> None:
    """One panel for each measure, with a line for each rule and auction."""
    sizes = sorted({(row.items or 0, row.bidders or 0) for row in result.means})
    lines = [*dict.fromkeys((row.rule, row.auction) for row in result.means)]
    means = {(row.rule, row.auction, row.items, row.bidders): row for row in result.means}
    narrow = figure.get_figwidth() < 6
    *panels, spare = figure.subplots(2, 3).flat
    for axes, measure in zip(panels, MEASURES, strict=True):
        drawn = []
        for k, line in enumerate(lines):
            points: list[tuple[float, Means | None]] = []
            for place, (m, n) in enumerate(sizes):
                new_run = place > 0 and sizes[place - 1][0] != m and sizes[0][1] != sizes[-1][1]
                points += [*[(math.nan, None)] * new_run, (place, means[*line, m, n])]
            drawn.append(_line(axes, points, measure, canvas.series(k, style)))
        logarithmic = measure in _LOGARITHMIC
        axes.set_title(f"log₁₀ of mean {measure}" if logarithmic else f"mean {measure} rounds")
        shown = range(0, len(sizes), 1 + (len(sizes) - 1) // (8 if narrow else 16))
        axes.set_xticks(shown, [f"{sizes[k][1]}×{sizes[k][0]}" for k in shown], rotation=90)
        axes.set_xlabel("bidders × items")
    spare.axis("off")
    plain = all(auction == "ascending" for _, auction in lines)
    names = [_called(result, rule) + f", {auction}" * (not plain) for rule, auction in lines]
    spare.legend(drawn, names, loc="center", title=title)


def _by_distance(figure: Figure, result: Study, style: str, title: str) -> None:
    """One panel for each rule. An auction that has its usual start is a level band."""
    rules = [*dict.fromkeys(row.rule for row in result.means)]
    auctions = [*dict.fromkeys(row.auction for row in result.means)]
    panels = figure.subplots(1, len(rules), sharey=True, squeeze=False)[0]
    for axes, rule in zip(panels, rules, strict=True):
        drawn = []
        for k, auction in enumerate(auctions):
            rows = [row for row in result.means if (row.rule, row.auction) == (rule, auction)]
            look = canvas.series(k, style)
            if rows[0].distance is None:
                low, mean, high = _span(rows[0], "expected")
                axes.axhspan(low, high, color=look["color"], alpha=0.15, linewidth=0)
                drawn.append(axes.axhline(mean, **look | {"marker": ""}))
            else:
                drawn.append(_line(axes, [(x.distance or 0, x) for x in rows], "expected", look))
        axes.set(title=_called(result, rule), xlabel="ticks from the start to the minimum prices")
        axes.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1, steps=[1, 2, 5]))
    panels[0].set_ylabel("mean expected rounds")
    panels[0].set_ylim(bottom=0)
    figure.legend(drawn, auctions, loc="outside right center", title=title)


def _line(
    axes: Axes, points: Sequence[tuple[float, Means | None]], measure: str, look: dict[str, Any]
) -> Any:
    """A point without means breaks the line."""
    spans = [_span(row, measure) if row else (math.nan,) * 3 for _, row in points]
    bars = [[mean - low for low, mean, _ in spans], [high - mean for _, mean, high in spans]]
    x, y = [x for x, _ in points], [mean for _, mean, _ in spans]
    return axes.errorbar(x, y, bars, elinewidth=0.8, capsize=2, **look)[0]


def _span(row: Means, measure: str) -> tuple[float, ...]:
    """The mean, between the ends of its bar. No graph has fewer than one state or path."""
    mean, error = Decimal(getattr(row, measure)), getattr(row, f"{measure}_se") or 0
    ends = mean - error, +mean, mean + error
    return tuple(float(max(x, Decimal(1)).log10() if measure in _LOGARITHMIC else x) for x in ends)
