"""What the plots of a study have in common: scales, sizes, names and the caption."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import NamedTuple

from explorer.auction.amounts import Amount
from explorer.figures.plots.axes import Axis, CategoryAxis, axis_around, log_axis
from explorer.runtime.errors import ExplorerError
from explorer.verify.studies.means import Means
from explorer.verify.studies.study import Study, as_noun, printed_name, sample, with_steps

SIZE = "bidders × items"
_LOGARITHMIC = ("states", "paths")


def require_means(study: Study) -> None:
    """Refuse a study that has nothing to draw."""
    if not study.means:
        raise ExplorerError("the study finished no market, so it has no means to draw")


class Scale(NamedTuple):
    """How the figures of a measure are laid along an axis."""

    study: Study
    measure: str
    log: bool
    """Whether the user asked for logarithms. States and paths are plotted so in any case."""

    def place(self, figure: Amount) -> Decimal:
        """Where a figure lies. The logarithm of one that is not above 0 is minus infinity."""
        number = +Decimal(figure)  # the plus rounds a long number, as any arithmetic would
        if self.measure in _LOGARITHMIC:  # no graph has fewer than one state or path
            return max(number, Decimal(1)).log10()
        return max(number, Decimal(0)).log10() if self.log else number

    def axis(self, title: str, places: Sequence[Decimal]) -> Axis:
        """A y axis that holds these places."""
        if not self.log:
            return axis_around(title, places)
        if not (finite := [place for place in places if place.is_finite()]):
            raise self.refusal()
        return log_axis(title, finite, has_floor=len(finite) < len(places))

    def refusal(self) -> ExplorerError:
        """Of figures that a logarithmic scale cannot show."""
        return ExplorerError(
            f"this plot cannot show {self.measure} of 0 or less on a log scale: leave out --log"
        )

    def title(self, statistic: str = "") -> str:
        """What the labels of that axis are, such as "mean longest rounds"."""
        words = f"{statistic} {as_noun(self.study, self.measure)}".strip()
        return f"log₁₀ of {words}" if self.measure in _LOGARITHMIC and not self.log else words

    @property
    def title_of_places(self) -> str:
        """The same for an axis that is labelled with the places themselves."""
        return f"log₁₀ of {as_noun(self.study, self.measure)}" if self.log else self.title()


def caption(study: Study, key: str = "") -> list[str]:
    """The markets, the key to the marks, and the study's notes."""
    return [*filter(None, [sample(study) + with_steps(study, ","), key]), *study.notes]


def sizes(study: Study) -> list[tuple[int, int]]:
    """As the user listed them, or else by items and then by bidders."""
    found = list(dict.fromkeys((row.bidders or 0, row.items or 0) for row in study.means))
    return found if study.sizes else sorted(found, key=lambda size: (size[1], size[0]))


def size_axis(listed: Iterable[tuple[int, int]]) -> CategoryAxis:
    """An x axis with these sizes."""
    return CategoryAxis.of(SIZE, [f"{bidders}×{items}" for bidders, items in listed])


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
