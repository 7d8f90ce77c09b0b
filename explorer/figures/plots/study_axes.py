"""What the plots of a study have in common: scales, sizes, names and the caption."""

from collections.abc import Iterable
from decimal import Decimal

from matplotlib.axes import Axes
from matplotlib.ticker import LogLocator, NullLocator, SymmetricalLogLocator

from explorer.auction.amounts import Amount
from explorer.figures.plots.canvas import unit_for
from explorer.verify.studies.means import Means
from explorer.verify.studies.study import Study, as_noun, printed_name, sample, with_steps

SIZE = "bidders × items"
_LOGARITHMIC = ("states", "paths")


class Scale:
    """How the figures of a measure lie along an axis.

    With `log` the axis is logarithmic. Without it, states and paths are given as their logarithms,
    and so with it are any figures that no float holds.
    """

    def __init__(self, study: Study, measure: str, figures: Iterable[Amount], log: bool) -> None:
        figures = [*figures]
        self._unit, self._times = unit_for(max(max(figures), -min(figures)))
        self._takes_logarithms = self._unit > 1 if log else measure in _LOGARITHMIC
        self._is_logarithmic = log and not self._takes_logarithms
        self.noun, self._figures = as_noun(study, measure), figures

    def place(self, figure: Amount) -> float:
        """Where a figure lies. No graph has fewer than one state or path."""
        number = +Decimal(figure)  # the plus rounds a long number, as any arithmetic would
        return float(
            max(number, Decimal(1)).log10() if self._takes_logarithms else number / self._unit
        )

    def title(self, statistic: str = "") -> str:
        """What the labels of the axis are, such as "mean longest rounds"."""
        words = f"{statistic} {self.noun}".strip()
        return f"log₁₀ of {words}" if self._takes_logarithms else words + self._times

    def apply(self, axes: Axes) -> None:
        """Make y logarithmic if it should be. Figures of 0 or less get a linear stretch."""
        if not self._is_logarithmic:
            return
        sizes = [abs(self.place(figure)) for figure in self._figures if figure] or [1]
        digits = (1, 2, 5) if max(sizes) < 300 * min(sizes) else (1,)
        if min(self._figures) <= 0:
            linear = 10.0 ** Decimal(min(sizes)).adjusted()
            axes.set_yscale("symlog", linthresh=linear, linscale=0.4)
            axes.yaxis.set_major_locator(SymmetricalLogLocator(None, digits, linear, 10))
        else:
            axes.set_yscale("log")
            ends = [(0, min(sizes) / 1.1), (0, max(sizes) * 1.1)]  # one figure alone has no range
            axes.update_datalim(ends, updatex=False)
            axes.yaxis.set_major_locator(LogLocator(subs=digits))
        axes.yaxis.set_major_formatter(lambda y, _: f"{y:.7g}".replace("+", "").replace("-", "−"))
        axes.yaxis.set_minor_locator(NullLocator())


def caption(study: Study, key: str = "") -> list[str]:
    """The markets, the key to the marks, and the study's notes."""
    return [*filter(None, [sample(study) + with_steps(study, ","), key]), *study.notes]


def sizes(study: Study) -> list[tuple[int, int]]:
    """As the user listed them, or else by items and then by bidders."""
    found = list(dict.fromkeys((row.bidders or 0, row.items or 0) for row in study.means))
    return found if study.sizes else sorted(found, key=lambda size: (size[1], size[0]))


def size_names(study: Study) -> list[str]:
    """The same, for an axis."""
    return [f"{bidders}×{items}" for bidders, items in sizes(study)]


def series_name(study: Study, row: Means) -> str:
    """The rule, with its auction unless all ascend."""
    if not (name := printed_name(study, row.rule)):
        return str(row.auction)
    if all(other.auction == "ascending" for other in study.means if other.rule):
        return name
    return f"{name}, {row.auction}"


def distance(study: Study) -> str:
    """The title of an axis of distances."""
    return f"ticks from the start to {study.extreme.prices}"
