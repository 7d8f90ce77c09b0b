"""The means of a study as line plots, with a bar of one standard error to each side."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import groupby
from typing import NamedTuple

from explorer.auction.rules import RULES
from explorer.figures.plots.axes import Axes, Axis, CategoryAxis, axis_around
from explorer.figures.plots.panels import Panel, grid
from explorer.figures.plots.series import Series
from explorer.figures.render.legend import SAMPLE_WIDTH, LegendEntry, with_legend
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import Item, Scene
from explorer.runtime.errors import ExplorerError
from explorer.runtime.wording import show_count
from explorer.verify.studies.means import MEASURES, Means
from explorer.verify.studies.study import Study

_AUTHORS = {"dgs": "DGS", "sankaran": "Sankaran"}
_LOGARITHMIC = ("states", "paths")


class _Estimate(NamedTuple):
    """A mean, between the ends of its error bar."""

    low: Decimal
    mean: Decimal
    high: Decimal


class _Curve(NamedTuple):
    """Estimates that one line joins, by their x."""

    series: Series
    points: dict[int, _Estimate]


class _Baseline(NamedTuple):
    """An estimate that holds for every x."""

    series: Series
    estimate: _Estimate


def study(result: Study, options: FigureOptions) -> Scene:
    """The means by the start's distance from p^min if it has one, and else by market size."""
    if not result.means:
        raise ExplorerError("the study finished no market, so it has no means to draw")
    if all(row.distance is None for row in result.means):
        panels, entries = _by_size(result)
    else:
        panels, entries = _by_distance(result)
    caption = [
        f"{show_count(result.markets - result.too_large, 'market')}, {result.step} steps",
        "bars: ± 1 standard error",
    ]
    return with_legend(grid(panels, options), options, caption, entries)


def _by_size(result: Study) -> tuple[list[Panel], list[LegendEntry]]:
    """One panel for each measure, with a series for each rule and auction."""
    sizes = sorted({(row.items or 0, row.bidders or 0) for row in result.means})
    variants = list(dict.fromkeys((row.rule, row.auction) for row in result.means))
    means = {(row.rule, row.auction, row.items, row.bidders): row for row in result.means}
    x = CategoryAxis.of("bidders × items", [f"{bidders}×{items}" for items, bidders in sizes])
    panels = []
    for measure in MEASURES:
        curves = [
            _Curve(
                Series(k, filled=True),
                {i: _estimate(means[*variant, *sizes[i]], measure) for i in joined},
            )
            for k, variant in enumerate(variants)
            for joined in _joined_sizes(sizes)
        ]
        y = axis_around("", [end for curve in curves for x in curve.points.values() for end in x])
        title = f"log₁₀ of mean {measure}" if measure in _LOGARITHMIC else f"mean {measure} rounds"
        panels.append(Panel(title, x, y, partial(_draw, curves, [])))

    all_ascend = all(auction == "ascending" for _, auction in variants)
    entries = []
    for k, (rule, auction) in enumerate(variants):
        name = _rule_name(result, rule)
        entries.append(
            Series(k, filled=True).legend_entry(name if all_ascend else f"{name}, {auction}")
        )
    return panels, entries


def _joined_sizes(sizes: Sequence[tuple[int, int]]) -> list[list[int]]:
    """The positions that each line joins. If bidders vary, it breaks where the items change."""
    positions = range(len(sizes))
    (_, first_bidders), (_, last_bidders) = sizes[0], sizes[-1]
    if first_bidders == last_bidders:
        return [list(positions)]
    return [list(group) for _, group in groupby(positions, lambda i: sizes[i][0])]


def _by_distance(result: Study) -> tuple[list[Panel], list[LegendEntry]]:
    """A panel for each rule, all on one scale. An auction with its usual start is a baseline."""
    rules = list(dict.fromkeys(row.rule for row in result.means))
    auctions = list(dict.fromkeys(row.auction for row in result.means))
    distances = [row.distance for row in result.means if row.distance is not None]
    x = Axis("ticks from the start to the minimum prices", min(distances), max(distances))
    highest = max(_estimate(row, "expected").high for row in result.means)
    y = axis_around("mean expected rounds", [Decimal(0), highest])
    panels = []
    entries = {}
    for rule in rules:
        curves, baselines = [], []
        for k, auction in enumerate(auctions):
            series = Series(k, filled=True)
            rows = [row for row in result.means if (row.rule, row.auction) == (rule, auction)]
            if rows[0].distance is None:
                baselines.append(_Baseline(series, _estimate(rows[0], "expected")))
                entries[auction] = LegendEntry([series.line([0, SAMPLE_WIDTH])], auction)
            else:
                points = {row.distance or 0: _estimate(row, "expected") for row in rows}
                curves.append(_Curve(series, points))
                entries[auction] = series.legend_entry(auction)
        panels.append(Panel(_rule_name(result, rule), x, y, partial(_draw, curves, baselines)))
    return panels, list(entries.values())


def _draw(curves: Sequence[_Curve], baselines: Sequence[_Baseline], axes: Axes) -> Iterator[Item]:
    def across(y: Decimal) -> list[complex]:
        """The two ends of a baseline."""
        left = complex(axes.origin.real, axes.place(0, axes.y.offset(y)).imag)
        return [left, left + axes.width]

    # The widest band comes first, so that it hides no other.
    for series, estimate in sorted(baselines, key=lambda x: x.estimate.low - x.estimate.high):
        yield series.band([*across(estimate.low), *reversed(across(estimate.high))])
    for series, estimate in baselines:
        yield series.line(across(estimate.mean))
    for series, points in curves:
        means = []
        for x, estimate in points.items():
            low, mean, high = (axes.place(x - axes.x.low, axes.y.offset(y)) for y in estimate)
            yield from series.error_bar(low, high)
            means.append(mean)
        if len(means) > 1:
            yield series.line(means)
        yield from series.markers(means)


def _rule_name(result: Study, rule: str) -> str:
    """The name that the user gave."""
    for alias in result._aliases:
        if RULES[alias].name == rule:
            return _AUTHORS.get(alias, alias)
    return rule


def _estimate(row: Means, measure: str) -> _Estimate:
    """As it is plotted. A single market has no standard error, so its bar has no length."""
    mean = Decimal(getattr(row, measure))
    error = getattr(row, f"{measure}_se") or 0
    ends = mean - error, +mean, mean + error  # the plus rounds a long mean as the others are
    if measure in _LOGARITHMIC:  # no graph has fewer than one state or path
        return _Estimate(*(max(x, Decimal(1)).log10() for x in ends))
    return _Estimate(*ends)
