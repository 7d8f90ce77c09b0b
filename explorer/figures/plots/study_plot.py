"""The means of a study as line plots, with a bar of one standard error to each side."""

from collections.abc import Iterator, Sequence
from decimal import Decimal
from functools import partial
from itertools import groupby, pairwise
from typing import NamedTuple

from explorer.figures.plots import spread_plots
from explorer.figures.plots import study_labels as labels
from explorer.figures.plots.axes import Axes, Axis
from explorer.figures.plots.panels import Panel, grid
from explorer.figures.plots.series import Series
from explorer.figures.plots.study_labels import Scale
from explorer.figures.render.legend import SAMPLE_WIDTH, LegendEntry, with_legend
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import Item, Scene
from explorer.verify.studies.means import MEASURES, Means
from explorer.verify.studies.study import Study, has_several_sizes, is_by_distance, printed_name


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


def study(result: Study, options: FigureOptions, log: bool) -> Scene:
    """The means by the start's distance from p^min if it has one, and else by market size."""
    labels.require_means(result)
    panels, entries = _by_distance(result, log) if is_by_distance(result) else _by_size(result, log)
    caption = labels.caption(result, "bars: ± 1 standard error")
    return with_legend(grid(panels, options), options, caption, entries)


def _by_size(result: Study, log: bool) -> tuple[list[Panel], list[LegendEntry]]:
    """One panel for each measure, with a series for each rule and auction."""
    sizes = labels.sizes(result)
    names = list(dict.fromkeys(labels.series_name(result, row) for row in result.means))
    means = {(labels.series_name(result, row), row.bidders, row.items): row for row in result.means}
    lines = _growing_sizes(sizes) if result.sizes else _joined_sizes(sizes)
    panels = []
    for measure in result.measures:
        scale = Scale(result, measure, log)
        curves = [
            _Curve(
                Series(k, filled=True),
                {i: _estimate(means[name, *sizes[i]], scale) for i in joined},
            )
            for k, name in enumerate(names)
            for joined in lines
        ]
        y = scale.axis("", [end for curve in curves for x in curve.points.values() for end in x])
        panels.append(
            Panel(scale.title("mean"), labels.size_axis(sizes), y, partial(_draw, curves, []))
        )
    return panels, [Series(k, filled=True).legend_entry(name) for k, name in enumerate(names)]


def _joined_sizes(sizes: Sequence[tuple[int, int]]) -> list[list[int]]:
    """The positions that each line joins. If bidders vary, it breaks where the items change."""
    positions = range(len(sizes))
    (first_bidders, _), (last_bidders, _) = sizes[0], sizes[-1]
    if first_bidders == last_bidders:
        return [list(positions)]
    return [list(group) for _, group in groupby(positions, lambda i: sizes[i][1])]


def _growing_sizes(sizes: Sequence[tuple[int, int]]) -> list[list[int]]:
    """The same for sizes that the user listed. A line breaks where bidders or items fall."""
    lines = [[0]]
    for i, ((bidders, items), (next_bidders, next_items)) in enumerate(pairwise(sizes), 1):
        if next_bidders < bidders or next_items < items:
            lines.append([])
        lines[-1].append(i)
    return lines


def _by_distance(result: Study, log: bool) -> tuple[list[Panel], list[LegendEntry]]:
    """A panel for each measure and rule. An auction with its usual start is a baseline.

    Of the five measures of a graph, only the expected rounds are shown unless the user chose.
    """
    with_rules = [row for row in result.means if row.rule] or result.means
    headings = {_heading(result, row): row.rule for row in with_rules}
    auctions = list(dict.fromkeys(row.auction for row in result.means))
    distances = [row.distance for row in result.means if row.distance is not None]
    x = Axis(labels.distance(result), min(distances), max(distances))
    panels = []
    entries = {}
    for measure in ["expected"] if result.measures == MEASURES else result.measures:
        scale = Scale(result, measure, log)
        ends = [end for row in result.means for end in _estimate(row, scale)]
        y = scale.axis(scale.title("mean"), ends if log else [Decimal(0), *ends])
        for heading, rule in headings.items():  # an auction that has no rule is in every panel
            own = [row for row in result.means if _heading(result, row, rule) == heading]
            curves, baselines = [], []
            for k, auction in enumerate(auctions):
                series = Series(k, filled=True)
                rows = [row for row in own if row.auction == auction]
                if rows[0].distance is None:
                    baselines.append(_Baseline(series, _estimate(rows[0], scale)))
                    entries[auction] = LegendEntry([series.line([0, SAMPLE_WIDTH])], auction)
                else:
                    points = {row.distance or 0: _estimate(row, scale) for row in rows}
                    curves.append(_Curve(series, points))
                    entries[auction] = series.legend_entry(auction)
            draw = partial(_draw, curves, baselines)
            panels.append(Panel(heading, x, y, draw))
    return panels, list(entries.values())


def _heading(result: Study, row: Means, usual_rule: str | None = None) -> str:
    size = f"{row.bidders}×{row.items}" if has_several_sizes(result) else ""
    return ", ".join(filter(None, [printed_name(result, row.rule or usual_rule), size]))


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


def _estimate(row: Means, scale: Scale) -> _Estimate:
    """As it is plotted. A single market has no standard error, so its bar has no length."""
    mean = Decimal(getattr(row, scale.measure))
    error = getattr(row, f"{scale.measure}_se") or 0
    return _Estimate(*map(scale.place, (mean - error, mean, mean + error)))


PLOTS = {"means": study, "box": spread_plots.boxes, "histogram": spread_plots.histograms}
"""The plots of a study, by name."""
