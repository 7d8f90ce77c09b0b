"""The means of a study as lines, with a bar of one standard error to each side."""

from collections.abc import Mapping, Sequence
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from explorer.auction.amounts import Amount
from explorer.figures.plots import study_axes
from explorer.figures.plots.canvas import Panel, Plot, pen
from explorer.figures.plots.study_axes import Scale, series_name
from explorer.verify.studies.means import MEASURES, Means
from explorer.verify.studies.study import (
    Study,
    has_several_sizes,
    is_by_distance,
    printed_name,
)

_KEY = "bars: ± 1 standard error"


class _Curve(NamedTuple):
    """Means that one line joins, by their x. A mean without an x holds for every x."""

    name: str
    pen: dict[str, Any]
    points: Mapping[Any, Means]


def means(study: Study, style: str, log: bool) -> Plot:
    """By the start's distance from p^min if it has one, and else by the markets' size."""
    return (_by_distance if is_by_distance(study) else _by_size)(study, style, log)


def _by_size(study: Study, style: str, log: bool) -> Plot:
    """One panel for each measure, with a series for each rule and auction."""
    sizes = study_axes.sizes(study)
    rows = {(series_name(study, row), row.bidders, row.items): row for row in study.means}
    pens = {name: pen(k, style) for k, name in enumerate(dict.fromkeys(x for x, *_ in rows))}
    curves = [
        _Curve(name, its, {x: rows[name, *sizes[x]] for x in joined})
        for name, its in pens.items()
        for joined in _joined(sizes)
    ]
    panels = []
    for measure in study.measures:
        scale = Scale(study, measure, [x for row in study.means for x in _bar(row, measure)], log)
        draw = partial(_draw, curves, measure, scale)
        names = study_axes.size_names(study)
        panels.append(Panel(scale.title("mean"), study_axes.SIZE, "", draw, names))
    legend = {name: Line2D([], [], **its) for name, its in pens.items()}
    return Plot(panels, study_axes.caption(study, _KEY), legend)


def _joined(sizes: Sequence[tuple[int, int]]) -> list[list[int]]:
    """The positions that each line joins. It breaks where the bidders or the items fall."""
    lines = [[0]]
    for x, ((bidders, items), (next_bidders, next_items)) in enumerate(pairwise(sizes), 1):
        if next_bidders < bidders or next_items < items:
            lines.append([])
        lines[-1].append(x)
    return lines


def _by_distance(study: Study, style: str, log: bool) -> Plot:
    """A panel for each measure and rule. An auction with its usual start is a level.

    Of the five measures of a graph, only the expected rounds are shown unless the user chose.
    """
    with_rules = [row for row in study.means if row.rule] or study.means
    headings = {_heading(study, row): row.rule for row in with_rules}
    auctions = dict.fromkeys(str(row.auction) for row in study.means)
    pens = {name: pen(k, style) for k, name in enumerate(auctions)}
    for row in study.means:
        if row.distance is None:
            pens[row.auction]["marker"] = ""
    panels = []
    for measure in ["expected"] if study.measures == MEASURES else study.measures:
        ends = [x for row in study.means for x in _bar(row, measure)] + ([] if log else [0])
        scale = Scale(study, measure, ends, log)
        for heading, rule in headings.items():  # an auction that has no rule is in every panel
            own = [row for row in study.means if _heading(study, row, rule) == heading]
            curves = [
                _Curve(name, its, {row.distance: row for row in own if row.auction == name})
                for name, its in pens.items()
            ]
            draw = partial(_draw, curves, measure, scale, span=(min(ends), max(ends)))
            panels.append(Panel(heading, study_axes.distance(study), scale.title("mean"), draw))
    legend = {name: Line2D([], [], **its) for name, its in pens.items()}
    return Plot(panels, study_axes.caption(study, _KEY), legend)


def _heading(study: Study, row: Means, usual_rule: str | None = None) -> str:
    size = f"{row.bidders}×{row.items}" if has_several_sizes(study) else ""
    return ", ".join(filter(None, [printed_name(study, row.rule or usual_rule), size]))


def _draw(
    curves: Sequence[_Curve], measure: str, scale: Scale, axes: Axes, span: Sequence[Amount] = ()
) -> None:
    """Panels that are given one `span` of figures have the same y axis."""
    scale.apply(axes)
    for name, its, points in curves:
        bars = [[*map(scale.place, _bar(row, measure))] for row in points.values()]
        if None in points:
            ((low, mean, high),) = bars
            axes.axhspan(low, high, color=its["color"], alpha=0.18, linewidth=0)
            axes.axhline(mean, label=name, **its)
        elif bars:
            errors = [
                [mean - low for low, mean, _ in bars],
                [high - mean for _, mean, high in bars],
            ]
            middles = [mean for _, mean, _ in bars]
            axes.errorbar([*points], middles, errors, label=name, elinewidth=0.7, capsize=2, **its)
    axes.update_datalim([(0, scale.place(figure)) for figure in span], updatex=False)
    axes.locator_params("x", integer=True, min_n_ticks=1)


def _bar(row: Means, measure: str) -> tuple[Amount, Amount, Amount]:
    """A mean between the ends of its bar. A single market has no standard error."""
    mean, error = getattr(row, measure), getattr(row, f"{measure}_se") or 0
    return mean - error, mean, mean + error
