"""How the figures of a study's markets are spread: box plots and histograms."""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import count
from typing import NamedTuple, TypeAlias

from explorer.figures.plots import study_labels as labels
from explorer.figures.plots.axes import Axes, CategoryAxis, counting_axis, decimal_axis
from explorer.figures.plots.panels import Panel, grid
from explorer.figures.plots.series import Series
from explorer.figures.plots.study_labels import Scale
from explorer.figures.render.legend import SAMPLE_WIDTH, LegendEntry, with_legend
from explorer.figures.render.options import FigureOptions
from explorer.figures.render.scene import Item, Scene
from explorer.runtime.errors import ExplorerError
from explorer.verify.studies.means import Distribution, Means
from explorer.verify.studies.study import Study, has_several_sizes, is_by_distance

_QUARTILES = [Fraction(k, 4) for k in range(5)]
_GROUP_WIDTH = 0.8
"""Of the boxes of one group together, where two groups are 1 apart."""
_WIDEST_BOX = 44
_MOST_BINS = 30
_MOST_PANELS = 24
_USUAL_START = "usual"

_Spread: TypeAlias = dict[str, dict[int, Mapping[str, Distribution]]]
"""By the label of a group, and the number of a series: each measure's values."""


class _Box(NamedTuple):
    series: Series
    middle: float
    half_width: float
    quartiles: list[Decimal]
    """From the least value to the greatest."""


def boxes(study: Study, options: FigureOptions, log: bool) -> Scene:
    """A panel for each measure, with a box for each rule in each group."""
    names, spread = _spread(study)
    title = labels.distance(study) if is_by_distance(study) else labels.SIZE
    x = CategoryAxis(title, 0, len(spread) - 1, least_margin=0.55, names=list(spread))
    panels = []
    for measure in study.measures:
        scale = Scale(study, measure, log)
        drawn = []
        for place, group in enumerate(spread.values()):
            room = _GROUP_WIDTH / len(group)
            for k, (number, values) in enumerate(group.items()):
                quartiles = [scale.place(values[measure].quantile(q)) for q in _QUARTILES]
                middle = place + room * (k - (len(group) - 1) / 2)
                drawn.append(_Box(Series(number, filled=True), middle, 0.42 * room, quartiles))
        y = scale.axis("", [end for box in drawn for end in box.quartiles])
        panels.append(Panel(scale.title(), x, y, partial(_draw_boxes, drawn)))
    key = "boxes: the quartiles, and a mark at the median; whiskers: the least and the most"
    entries = [Series(k, filled=True).box_entry(name) for k, name in enumerate(names)]
    return with_legend(grid(panels, options), options, labels.caption(study, key), entries)


def _draw_boxes(drawn: Sequence[_Box], axes: Axes) -> Iterator[Item]:
    for series, middle, half_width, quartiles in drawn:
        least, lower, median, upper, most = (
            axes.place(middle, axes.y.offset(y)) for y in quartiles
        )
        half = min(axes.place(half_width, 0).real - axes.place(0, 0).real, _WIDEST_BOX / 2)
        yield from series.error_bar(least, most)
        yield series.bar(lower - half, upper + half)
        yield series.thin_line([median - half, median + half])
        yield from series.markers([median])


def histograms(study: Study, options: FigureOptions, log: bool) -> Scene:
    """A panel for each measure and group, with an outline for each rule."""
    names, spread = _spread(study)
    if (needed := len(study.measures) * len(spread)) > _MOST_PANELS:
        raise ExplorerError(
            f"{needed} histograms are too many to read: choose a --measure, or draw a box plot"
        )
    panels = []
    for measure in study.measures:
        for label, group in spread.items():
            heading = f"distance {label}" if is_by_distance(study) else label
            heading = heading.replace(f"distance {_USUAL_START}", "the usual start")
            values = {number: by_measure[measure] for number, by_measure in group.items()}
            panels.append(_histogram(heading, Scale(study, measure, log), values))
    entries = [
        LegendEntry([Series(k).line([0, SAMPLE_WIDTH])], name) for k, name in enumerate(names)
    ]
    body = grid(panels, options, most_columns=2)
    return with_legend(body, options, labels.caption(study), entries)


def _histogram(heading: str, scale: Scale, values: Mapping[int, Distribution]) -> Panel:
    """All series have the same bins. Bin k holds the figures from k widths up to k + 1."""
    counts = {
        number: [(scale.place(figure), markets) for figure, markets in x.counts()]
        for number, x in values.items()
    }
    figures = [figure for pairs in counts.values() for figure, _ in pairs]
    if not all(figure.is_finite() for figure in figures):
        raise scale.refusal()
    are_whole = all(figure == figure.to_integral() for figure in figures)
    width = _bin_width(max(figures) - min(figures), are_whole=are_whole)
    bins = {number: Counter[int]() for number in counts}
    for number, pairs in counts.items():
        for figure, markets in pairs:
            bins[number][math.floor(figure / width)] += markets
    # A bin of one whole number stands over it, and any other between its ends.
    shift = -0.5 if are_whole and width == 1 else 0
    first, last = math.floor(min(figures) / width), math.floor(max(figures) / width)
    x = decimal_axis(scale.title_of_places, first, last if shift else last + 1, width)
    y = counting_axis("markets", max(max(heights.values()) for heights in bins.values()))
    return Panel(heading, x, y, partial(_draw_outlines, bins, shift))


def _bin_width(span: Decimal, *, are_whole: bool) -> Decimal:
    """The least round number that covers the span with few enough bins."""
    if not span:
        return Decimal(1)
    power = max(0, span.adjusted() - 2) if are_whole else span.adjusted() - 2
    widths = (Decimal(digit).scaleb(k) for k in count(power) for digit in (1, 2, 5))
    return next(width for width in widths if span / width < _MOST_BINS)


def _draw_outlines(bins: Mapping[int, Counter[int]], shift: float, axes: Axes) -> Iterator[Item]:
    for number, heights in bins.items():
        left, right = min(heights), max(heights) + 1
        corners = [(left, 0)]
        for k in range(left, right):
            corners += [(k, heights[k]), (k + 1, heights[k])]
        corners.append((right, 0))
        yield Series(number).line(
            [axes.place(k - axes.x.low + shift, axes.y.offset(Decimal(y))) for k, y in corners]
        )


def _spread(study: Study) -> tuple[list[str], _Spread]:
    """The name of each series, and the values."""
    labels.require_means(study)
    if not study.distributions[0]:
        raise ExplorerError("this plot needs each market's figure: make the study with keep_values")
    names = list(dict.fromkeys(labels.series_name(study, row) for row in study.means))
    spread: _Spread = {}
    if not is_by_distance(study):
        spread = {label: {} for label in labels.size_axis(labels.sizes(study)).names}
    for row, values in zip(study.means, study.distributions, strict=True):
        group = spread.setdefault(_group_label(study, row), {})
        group[names.index(labels.series_name(study, row))] = values
    return names, spread


def _group_label(study: Study, row: Means) -> str:
    if not is_by_distance(study):
        return f"{row.bidders}×{row.items}"
    distance = _USUAL_START if row.distance is None else str(row.distance)
    return f"{distance} ({row.bidders}×{row.items})" if has_several_sizes(study) else distance
