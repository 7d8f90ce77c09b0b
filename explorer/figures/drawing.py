"""The one way out for results: the file's extension says what is written."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from explorer import files
from explorer.auction.market import Market
from explorer.auction.rules import Path, RuleLike
from explorer.auction.state import State, item_set
from explorer.errors import ExplorerError, brief, log, require_choice, require_whole
from explorer.figures import fonts, layout, scope
from explorer.figures.diagram import STYLES, Diagram
from explorer.figures.other_diagrams import cell_diagram, demand_diagram
from explorer.figures.price_diagram import Highlight, price_diagram
from explorer.figures.scope import Scope
from explorer.formats import results, writing
from explorer.search.exploration import Exploration, explore, graph_of
from explorer.search.proof import Proof, prove
from explorer.search.watch import Incomplete, require_room
from explorer.verify.study import Study

PICTURES = ("svg", "pdf", "png")
DIAGRAMS = (*PICTURES, "dot", "gv", "tex", "tikz")
GRAPHS = ("json", "graphml")
MARKETS = ("toml", "json", "csv")
_PLANE_STATES = 2000


class _Look(NamedTuple):
    kind: str
    style: str
    seconds: int


def kind_of(path: files.PathLike, kinds: Sequence[str]) -> str:
    """The format that a file's extension names, which must be one of these."""
    kind = files.path_of(path).suffix.lower().removeprefix(".")
    if kind not in kinds:
        raise ExplorerError(f"cannot write {path}: the name must end in .{', .'.join(kinds)}")
    return kind


def save(subject: Market | Exploration | Proof | Path, path: files.PathLike) -> None:
    """Write a market (.toml, .json, .csv), a graph (.json, .graphml) or a path (.json)."""
    if isinstance(subject, Market):
        files.write(path, writing.market_text(subject, kind_of(path, MARKETS)))
        return
    if not isinstance(subject, Exploration | Proof) and not _is_path(subject):
        raise ExplorerError(f"cannot save {brief(subject)}: give a market, a result or a path")
    kind = kind_of(path, ["json"] if isinstance(subject, tuple) else GRAPHS)
    with files.atomic(path) as file:
        if isinstance(subject, tuple) or kind == "json":
            results.write_json(subject, file)
        else:
            results.write_graphml(subject, file)


def draw(
    subject: Exploration | Proof | Path | State | Study,
    path: files.PathLike,
    *,
    style: str = "print",
    highlight: Highlight | None = None,
    between: Sequence[Iterable[object]] | None = None,
    around: Iterable[object] | None = None,
    radius: int = 2,
    plane: bool = False,
    mark: Iterable[int] | None = None,
    force: bool = False,
    layout_seconds: int = layout.SECONDS,
) -> None:
    """Draw a price graph, a cell graph, a path's prices, a state's demand, or a study.

    `highlight`, `between`, `around` and `plane` apply to a price graph, and `mark`, a set of
    items, to a state. docs/figures.md shows them all.
    """
    require_choice("style", style, STYLES)
    require_whole("radius", radius, least=0)
    require_whole("layout_seconds", layout_seconds)
    if between is not None and len(between) != 2:
        raise ExplorerError("between takes two price vectors")
    part = Scope(between, around, radius)
    if not isinstance(subject, Exploration) and (highlight or part.anchors or plane):
        raise ExplorerError("highlight, between, around and plane apply to a price graph only")

    def look(*kinds: str) -> _Look:
        return _Look(kind_of(path, kinds), style, layout_seconds)

    content: str | bytes
    if isinstance(subject, Exploration):
        kinds = PICTURES if plane else (*DIAGRAMS, "html")
        content = _price_graph(subject, part, highlight, plane, force, look(*kinds))
    elif isinstance(subject, Proof):
        _require_size(subject.cells, subject.arcs, "cell", scope.MAX_NODES, force, look(*DIAGRAMS))
        content = _diagram(cell_diagram(subject), look(*DIAGRAMS))
    elif isinstance(subject, State):
        S = frozenset[int]() if mark is None else item_set(subject.market, mark)
        content = _diagram(demand_diagram(subject, S), look(*DIAGRAMS))
    elif isinstance(subject, Study) or _is_path(subject):
        from explorer.figures import plots

        kind = kind_of(path, PICTURES)
        if isinstance(subject, Study):
            content = plots.study(subject, style, kind)
        else:
            content = plots.rounds(subject, style, kind)
    else:
        raise ExplorerError(f"cannot draw {brief(subject)}: give a result, a path or a state")
    files.write(path, content)


def explore_to_draw(
    market: Market,
    rule: RuleLike,
    step: str,
    part: Scope,
    plane: bool = False,
    *,
    whole: bool = False,
) -> Exploration:
    """Explore no further than a drawing can show, unless the `whole` graph is wanted anyway."""
    if part.anchors:
        return scope.explore_enough(market, rule, step, part)
    most = None if whole else _PLANE_STATES if plane else scope.MAX_NODES
    result = explore(market, rule=rule, step=step, max_states=most and most + 1, keep_graph=True)
    _require_finished(result.stopped, result.states, most, "state")
    return result


def prove_to_draw(market: Market, rule: str, *, whole: bool) -> Proof:
    """The same for the cell graph."""
    most = None if whole else scope.MAX_NODES
    proof = prove(market, rule=rule, max_cells=most and most + 1)
    _require_finished(proof.stopped, proof.cells, most, "cell")
    return proof


def _require_finished(stopped: str | None, size: int, most: int | None, noun: str) -> None:
    if most and size > most:
        raise scope.too_large(f"more than {most:,} {noun}s", noun)
    if stopped:
        raise Incomplete(f"nothing was drawn: {stopped}")


def _is_path(subject: object) -> bool:
    return isinstance(subject, tuple) and bool(subject) and hasattr(subject[0], "state")


def _require_size(nodes: int, arcs: int, noun: str, most: int, force: bool, look: _Look) -> None:
    require_room(1200 * (nodes + arcs), "the drawing")
    if look.kind in ("dot", "gv"):
        if nodes > most:
            log.warning("The DOT file has %s nodes: a viewer may hang on it.", f"{nodes:,}")
    elif not force:
        scope.require_readable(nodes, arcs, noun, most)
        if nodes > most // 2:
            log.warning("A drawing of %d %ss is read by zooming in, or in parts.", nodes, noun)


def _price_graph(
    result: Exploration,
    part: Scope,
    highlight: Highlight | None,
    plane: bool,
    force: bool,
    look: _Look,
) -> str | bytes:
    if plane and (m := len(result.market.items)) != 2:
        raise ExplorerError(f"the price plane needs a market with two items, not {m}")
    most = _PLANE_STATES if plane else scope.MAX_NODES
    if not part.anchors:
        _require_size(result.states, result.arcs, "state", most, force, look)
    graph = graph_of(result)
    states = part.states(graph)
    if part.anchors:
        inside = set(states)
        arcs = sum(len(inside.intersection(graph.successors(k))) for k in states)
        _require_size(len(states), arcs, "state", most, force, look)
    diagram = price_diagram(result, states, highlight)
    if plane:
        from explorer.figures.plane import plane as in_plane

        return in_plane(result, states, diagram, look.style, look.kind)
    if look.kind == "html":
        from explorer.figures.page import page

        return page(result, states, diagram, "colour", look.seconds)
    return _diagram(diagram, look)


def _diagram(diagram: Diagram, look: _Look) -> str | bytes:
    from explorer.figures import arrangement, dot, tikz

    kind, style, seconds = look
    if kind in ("tex", "tikz"):
        return tikz.to_tikz(diagram, style, seconds, standalone=kind == "tex")
    source = dot.to_dot(diagram, style, arrangement.best_nudge(diagram, seconds))
    if kind in ("pdf", "png"):
        fonts.covering(diagram.text(), kind)
    return layout.render(source, kind, seconds) if kind in PICTURES else source
