"""How the figures of a study's markets are spread: box plots and histograms."""

import math
from collections import Counter
from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from functools import partial
from itertools import count
from typing import Any, TypeAlias

from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from explorer.figures.plots import study_axes
from explorer.figures.plots.canvas import Panel, Plot, pen, tint
from explorer.figures.plots.study_axes import Scale, series_name
from explorer.runtime.errors import ExplorerError
from explorer.verify.studies.means import Distribution
from explorer.verify.studies.study import Study, has_several_sizes, is_by_distance

_QUARTILES = {key: Fraction(k, 4) for k, key in enumerate(("whislo", "q1", "med", "q3", "whishi"))}
_MOST_BINS, _MOST_PANELS = 30, 24

_Pens: TypeAlias = dict[str, dict[str, Any]]
_Groups: TypeAlias = dict[str, dict[str, Distribution]]
"""The figures of one measure, by the label of a group and the name of a series."""


def boxes(study: Study, style: str, log: bool) -> Plot:
    """A panel for each measure, with a box for each rule in each group."""
    pens, panels = _pens(study, style, linestyle=""), []
    title = study_axes.distance(study) if is_by_distance(study) else study_axes.SIZE
    for measure in study.measures:
        groups = _groups(study, measure)
        scale = _scale(study, measure, log)
        draw = partial(_draw_boxes, groups, pens, scale)
        panels.append(Panel(scale.title(), title, "", draw, [*groups]))
    key = "boxes: the quartiles, and a mark at the median; whiskers: the least and the most"
    legend = {name: Line2D([], [], **its) for name, its in pens.items()}
    return Plot(panels, study_axes.caption(study, key), legend)


def _draw_boxes(groups: _Groups, pens: _Pens, scale: Scale, axes: Axes) -> None:
    scale.apply(axes)
    for x, group in enumerate(groups.values()):
        room = min(0.8 / len(group), len(groups) / 6)
        for k, (name, figures) in enumerate(group.items()):
            place = x + room * (k - (len(group) - 1) / 2)
            stats = {key: scale.place(figures.quantile(q)) for key, q in _QUARTILES.items()}
            thin = {"color": pens[name]["color"], "linewidth": 0.6}
            looks: dict[str, Any] = dict.fromkeys(("whiskerprops", "capprops", "medianprops"), thin)
            looks |= {"boxprops": tint(thin["color"]), "patch_artist": True, "widths": 0.84 * room}
            axes.bxp([stats], [place], showfliers=False, manage_ticks=False, **looks)
            axes.plot(place, stats["med"], label=name, **pens[name])


def histograms(study: Study, style: str, log: bool) -> Plot:
    """A panel for each measure and group, with an outline for each rule."""
    pens, panels = _pens(study, style, marker=""), []
    for measure in study.measures:
        scale = _scale(study, measure, log=False)
        for label, group in _groups(study, measure).items():
            counts = {name: Counter[Decimal]() for name in group}
            for name, figures in group.items():
                for figure, markets in figures.counts():
                    if log and figure <= 0:
                        raise ExplorerError(
                            f"this plot cannot show {measure} of 0 or less on a log scale: leave "
                            "out --log"
                        )
                    place = Decimal(figure).log10() if log else Decimal(str(scale.place(figure)))
                    counts[name][place] += markets
            heading = f"distance {label}" if is_by_distance(study) else label
            heading = heading.replace("distance usual", "the usual start")
            title = f"log₁₀ of {scale.noun}" if log else scale.title()
            panels.append(Panel(heading, title, "markets", partial(_draw_bins, counts, pens)))
    if len(panels) > _MOST_PANELS:
        raise ExplorerError(
            f"{len(panels)} histograms are too many to read: choose a --measure, or draw a box plot"
        )
    legend = {name: Line2D([], [], **its) for name, its in pens.items()}
    return Plot(panels, study_axes.caption(study), legend, most_columns=2)


def _draw_bins(counts: Mapping[str, Counter[Decimal]], pens: _Pens, axes: Axes) -> None:
    """All series have the same bins. Bin k holds the figures from k widths up to k + 1."""
    figures = [figure for markets in counts.values() for figure in markets]
    are_whole, span = all(x == x.to_integral() for x in figures), max(figures) - min(figures)
    power = max(0, span.adjusted() - 2) if are_whole else span.adjusted() - 2
    round_widths = (Decimal(digit).scaleb(k) for k in count(power) for digit in (1, 2, 5))
    width = next(width for width in round_widths if span / width < _MOST_BINS)
    shift = -0.5 if are_whole and width == 1 else 0  # a bin of one whole number stands over it
    for name, markets in counts.items():
        bins = Counter[int]()
        for figure, number in markets.items():
            bins[math.floor(figure / width)] += number
        edges = range(min(bins), max(bins) + 2)
        look = {key: pens[name][key] for key in ("color", "linestyle", "linewidth")}
        places = [float(k * width) + shift for k in edges]
        axes.stairs([float(bins[k]) for k in edges[:-1]], places, label=name, **look)
    axes.locator_params("y", integer=True)
    axes.locator_params("x", integer=are_whole, min_n_ticks=1)


def _pens(study: Study, style: str, **changes: str) -> _Pens:
    if not study.distributions[0]:
        raise ExplorerError("this plot needs each market's figure: make the study with keep_values")
    names = dict.fromkeys(series_name(study, row) for row in study.means)
    return {name: pen(k, style) | changes for k, name in enumerate(names)}


def _scale(study: Study, measure: str, log: bool) -> Scale:
    figures = [figure for x in study.distributions for figure, _ in x[measure].counts()]
    return Scale(study, measure, figures, log)


def _groups(study: Study, measure: str) -> _Groups:
    by_distance = is_by_distance(study)
    groups: _Groups = {} if by_distance else {name: {} for name in study_axes.size_names(study)}
    for row, figures in zip(study.means, study.distributions, strict=True):
        label = size = f"{row.bidders}×{row.items}"
        if by_distance:
            label = "usual" if row.distance is None else str(row.distance)
            label += f" ({size})" if has_several_sizes(study) else ""
        groups.setdefault(label, {})[series_name(study, row)] = figures[measure]
    return groups
