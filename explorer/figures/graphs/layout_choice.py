"""Choosing a diagram's layout, and fitting it to the size that the user asks for.

Graphviz takes hints but no orders, so a small diagram is laid out with three sets of hints, and the
first layout with the fewest flaws is kept.
"""

from collections.abc import Iterable
from dataclasses import replace

from explorer.figures.graphs import layout
from explorer.figures.graphs.diagram import Diagram
from explorer.figures.graphs.dot import LayoutHints
from explorer.figures.graphs.laid_out import Layout
from explorer.figures.render.options import DIRECTIONS, DOWN, FigureOptions
from explorer.figures.render.styles import FONT_SIZE
from explorer.reports.widths import FONTS
from explorer.runtime.errors import TooLarge

_HINTS_TO_TRY = [
    LayoutHints(weight=2, effort={"mclimit": "20"}),  # as a rule, the fewest arcs cross
    LayoutHints(weight=20, effort={"mclimit": "20"}),  # narrower
    LayoutHints(weight=20, effort={"mclimit": "20"}, main_path_last=True, clusters=True),
]
_QUICK_HINTS = LayoutHints(weight=3, effort={"nslimit": "10"}, main_path_last=True, clusters=True)
_DENSE_HINTS = _QUICK_HINTS._replace(spacing=2.2)  # many arcs run along between its ranks
_QUICKEST_HINTS = LayoutHints(
    weight=3,
    effort={"splines": "line", "nslimit": "1", "mclimit": "0.3"},  # or it would take minutes
    main_path_last=True,
    spacing=3,
)
_WIDENINGS = (1.6, 2.5)
_SHORT_SPAN, _LONG_SPAN = 300, 3000


def choose_layout(diagrams: Iterable[Diagram], options: FigureOptions, seconds: int) -> Layout:
    """The best layout of the first diagram. To fit a size, it is squeezed, and then later ones.

    Arcs run down, unless only the other direction fits, or a given height leaves small type.
    """
    if not options.width and not options.height:
        first = next(iter(diagrams))
        return _ranked(replace(first, direction=options.direction or DOWN), seconds)[0]
    diagrams = list(diagrams)
    directions = [options.direction] if options.direction else DIRECTIONS
    tried: list[Layout] = []
    fitting: list[Layout] = []
    for direction in [DOWN] if diagrams[0].first_column else directions:
        for form in (x for d in diagrams for x in replace(d, direction=direction).narrower_forms()):
            best, *others = _ranked(form, seconds)
            clear = [with_clear_labels(best), *(x for x in others if not x.flaws.crossed_labels)]
            tried += clear
            if readable := next((x for x in clear if x.scale(options)), None):
                if readable.scale(options) >= options.comfortable_scale:
                    return readable
                fitting.append(readable)
        if fitting and not options.height:
            break
    if not fitting:
        raise _refusal(tried, options)
    nearly_largest = 0.95 * max(candidate.scale(options) for candidate in fitting)
    finalists = (x for x in fitting if x.scale(options) >= nearly_largest)
    return min(finalists, key=lambda candidate: (candidate.flaws, candidate.hints.weight))


def has_crossed_labels(laid_out: Layout) -> bool:
    """Whether some arc crosses the label of another. The straight lines of a tangled graph do."""
    return laid_out.hints == _QUICKEST_HINTS or laid_out.flaws.crossed_labels > 0


def with_clear_labels(first: Layout) -> Layout:
    """This layout, or one with wider gaps if arcs cross the labels of others."""
    best = first
    for widening in _WIDENINGS:
        if first.hints == _QUICKEST_HINTS or not best.flaws.crossed_labels:
            break  # straight lines cross them at any spacing
        wider = replace(first, hints=first.hints._replace(spacing=first.hints.spacing * widening))
        best = min(best, wider, key=lambda candidate: candidate.flaws.crossed_labels)
    return best


def _refusal(tried: list[Layout], options: FigureOptions) -> TooLarge:
    """With the size nearest to the one asked for, or the type, in which a layout does fit."""

    def enlargement(size: complex) -> float:
        sides = (size.real, options.width), (size.imag, options.height)
        return max(needed / given for needed, given in sides if given)

    needed = min((candidate.least_size(options) for candidate in tried), key=enlargement)
    scale = max(candidate.scale(replace(options, min_font=FONTS[0])) for candidate in tried)
    ways = [f"--min-font {int(scale * FONT_SIZE)}"] if scale else []
    if less := tried[0].diagram.ways_to_draw_less:
        ways.append(f"draw less of it, with {less}")
    return options.refusal("the graph", needed, "; or ".join(ways))


def _ranked(diagram: Diagram, seconds: int) -> list[Layout]:
    """Layouts, with the fewest flaws first. A large diagram gets only one."""
    if len(diagram.arcs) > _LONG_SPAN or _span(diagram) > _LONG_SPAN:
        return [Layout(diagram, _QUICKEST_HINTS, seconds)]
    if _span(diagram) > _SHORT_SPAN:
        return [Layout(diagram, _DENSE_HINTS, seconds)]
    if not diagram.main_path or len(diagram.arcs) < 2:
        return [Layout(diagram, _QUICK_HINTS, seconds)]
    tried = [Layout(diagram, hints, seconds) for hints in _HINTS_TO_TRY]
    geometries = layout.lay_out([candidate.source for candidate in tried], seconds)
    for candidate, geometry in zip(tried, geometries, strict=True):
        candidate.geometry = geometry
    return sorted(tried, key=lambda candidate: candidate.flaws)


def _span(diagram: Diagram) -> int:
    """About how many ranks the arcs cross in all, which is what a layout's time depends on."""
    rank = [0] * len(diagram.nodes)
    for arc in diagram.arcs:
        rank[arc.target] = max(rank[arc.target], rank[arc.source] + 1)
    return sum(abs(rank[arc.target] - rank[arc.source]) for arc in diagram.arcs)
