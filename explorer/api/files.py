"""`save`, `load` and `draw`. A file's extension says what is written."""

from collections.abc import Iterable, Sequence

from explorer.api import drawing
from explorer.api.figure_searches import Highlight
from explorer.api.runs import Run
from explorer.api.searches import Exploration, Proof, exploration_of, proof_of, unwrapped
from explorer.auction.equilibrium import Equilibrium
from explorer.auction.market import Market
from explorer.auction.path import Path
from explorer.auction.state import State
from explorer.figures.graphs import layout
from explorer.reports import (
    market_files,
    saved_results,
    study_results,
    table_files,
    tabular,
    widths,
)
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief
from explorer.search.cells.proof import ProofResult
from explorer.search.sweep.exploration import SweepResult
from explorer.search.sweep.path_totals import Lengths
from explorer.verify.studies.study import Study

GRAPHS = ("json", "graphml")
MARKETS = ("toml", "json", *tabular.KINDS)
PATHS = ("json", *tabular.KINDS)


def save(
    subject: Market | Exploration | Proof | Run | Path | Lengths | State | Equilibrium | Study,
    path: files.PathLike,
    *,
    width: str | None = None,
    paired: bool = False,
) -> None:
    """Write a market (.toml, .json), a graph (.json, .graphml) or a path (.json).

    All but a graph also come as a table, as do a state, an equilibrium, `Paths.lengths` and a
    study's means: .csv, .md, or .tex set to fit a `width` such as "3.4in". A run is saved as its
    path. With `paired`, a study's table is its paired comparison.
    """
    subject = subject.path if isinstance(subject, Run) else subject
    room = None if width is None else widths.points(width)
    if isinstance(subject, Study):
        kind = drawing.kind_of(path, tabular.KINDS)
        table = study_results.paired_table if paired else study_results.means_table
        return files.write(path, table(subject, kind, room).text(kind, room))
    if paired:
        raise ExplorerError("only a study has a paired comparison")
    if isinstance(subject, Exploration | Proof):
        kind = drawing.kind_of(path, GRAPHS)
    elif isinstance(subject, Market):
        if (kind := drawing.kind_of(path, MARKETS)) not in ("tex", "md"):
            return files.write(path, market_files.market_text(subject, kind))
    elif isinstance(subject, State | Equilibrium | Lengths) or drawing.is_path(subject):
        kind = drawing.kind_of(path, PATHS if isinstance(subject, tuple) else tabular.KINDS)
    else:
        raise ExplorerError(
            f"cannot save {brief(subject)}: give a market, a result, a path or a state"
        )
    if kind in tabular.KINDS:
        return files.write(path, table_files.text(unwrapped(subject), kind, room))
    with files.atomic(path) as file:
        write = saved_results.write_json if kind == "json" else saved_results.write_graphml
        return write(unwrapped(subject), file)


def load(path: files.PathLike) -> Exploration | Proof | Path:
    """Read back a price graph, a cell graph or a path that was saved as JSON."""
    if isinstance(saved := saved_results.load(path), SweepResult):
        return exploration_of(saved)
    return proof_of(saved) if isinstance(saved, ProofResult) else saved


def draw(
    subject: Exploration | Proof | Run | Path | Lengths | State | Study,
    path: files.PathLike,
    *,
    style: str = "print",
    width: str | None = None,
    height: str | None = None,
    direction: str | None = None,
    legend: bool = True,
    highlight: Highlight | None = None,
    between: Sequence[Iterable[object]] | None = None,
    around: Iterable[object] | None = None,
    radius: int = 2,
    plane: bool = False,
    slides: Highlight | None = None,
    mark: Iterable[int] | None = None,
    plot: str = "means",
    log: bool = False,
    force: bool = False,
    layout_seconds: int = layout.SECONDS,
) -> None:
    """Draw a price graph, a cell graph, a path's prices, `Paths.lengths`, a state or a study.

    `highlight`, `between`, `around`, `plane` and `slides` apply to a price graph, and `mark`, a
    set of items, to a state. A study's `plot` is "means", "box" or "histogram", and `log` makes its
    scale logarithmic. `width` and `height` are such as "3.4in", and a graph's `direction` is
    "down" or "right". docs/figures.md shows them all.
    """
    figure = drawing.Drawing(
        subject.path if isinstance(subject, Run) else unwrapped(subject),
        style,
        width=width,
        height=height,
        direction=direction,
        legend=legend,
        highlight=highlight,
        between=between,
        around=around,
        radius=radius,
        plane=plane,
        slides=slides,
        mark=mark,
        plot=plot,
        log=log,
        force=force,
        layout_seconds=layout_seconds,
    )
    figure.write(path)
