"""`save`, `load`, `draw` and `plot`. A file's extension says what is written."""

from typing import TYPE_CHECKING, Any

from explorer.api import kinds
from explorer.api.drawing import Drawing, Subject
from explorer.api.kinds import kind_of
from explorer.api.traces import Audit
from explorer.auction.equilibrium import Equilibrium
from explorer.auction.market import Market
from explorer.auction.path import Path, is_path
from explorer.auction.state import State
from explorer.reports import market_files, saved_results, study_results, table_files
from explorer.reports.widths import Room
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, brief
from explorer.search.cells.proof import Proof
from explorer.search.graphs.exploration import Exploration
from explorer.search.graphs.lengths import Lengths
from explorer.search.runs.run import Run
from explorer.verify.studies.study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def save(
    subject: Subject | Market | Equilibrium,
    path: files.PathLike,
    *,
    width: str | None = None,
    min_font: float | str | None = None,
    paired: bool = False,
    rules_in_columns: bool = False,
) -> None:
    """Write a market (.toml, .json), a graph (.json, .graphml) or a path (.json).

    All but a graph also come as a table, as do a state, an equilibrium, `Paths.lengths` and a
    study's means: .csv, .md, or .tex set to fit a `width` such as "3.4in" with type of at least
    `min_font` points. A run is saved as its path, and an audit as a table with its bad round
    marked. A study's table can be its `paired` comparison, or have its `rules_in_columns`.
    """
    room = Room.of(width, min_font=min_font)
    if isinstance(subject, Study):
        kind = kind_of(path, kinds.TABLES)
        if paired:
            table = study_results.paired_table(subject, kind, room)
        else:
            table = study_results.means_table(subject, kind, room, across=rules_in_columns)
        return files.write(path, table.pieces(kind, room))
    if paired or rules_in_columns:
        raise ExplorerError("paired and rules_in_columns apply to a study only")
    if isinstance(subject, Exploration | Proof):
        is_json = kind_of(path, kinds.GRAPHS) == "json"
        write = saved_results.write_json if is_json else saved_results.write_graphml
        with files.atomic(path) as file:
            return write(subject, file)
    if isinstance(subject, Audit):
        kind = kind_of(path, kinds.TABLES)
        table_of_rounds = table_files.of_path(subject.path, kind, room)
        marked = table_files.with_verdict(table_of_rounds, subject.fault, subject.reason)
        return files.write(path, marked.pieces(kind, room))
    if isinstance(subject, Market):
        if (kind := kind_of(path, kinds.MARKETS)) not in ("tex", "md"):
            return files.write(path, market_files.market_text(subject, kind))
    elif isinstance(subject, State | Equilibrium | Lengths):
        kind = kind_of(path, kinds.TABLES)
    elif not (isinstance(subject, Run) or is_path(subject)):
        raise ExplorerError(
            f"cannot save {brief(subject)}: give a market, a result, a path or a state"
        )
    elif (kind := kind_of(path, kinds.PATHS)) == "json":
        with files.atomic(path) as file:
            return saved_results.write_json(subject, file)
    return files.write(path, table_files.pieces(subject, kind, room))


def load(path: files.PathLike) -> Exploration | Proof | Path:
    """Read back a price graph, a cell graph or a path that was saved as JSON."""
    return saved_results.load(path)


def draw(subject: Subject, path: files.PathLike, **options: Any) -> None:
    """Draw a price graph, a cell graph, a path's prices, `Paths.lengths`, a state or a study.

    Any figure takes a `style` ("print" or "colour"), a `width` and a `height` such as "3.4in",
    a `min_font` in points, `legend=False` and `force=True`. A graph takes a `direction` ("down" or
    "right") and `layout_seconds`. `highlight`, `between`, `around`, `radius`, `plane` and `slides`
    apply to a price graph, and `mark`, a set of items, to a state. A study's `plot` is "means",
    "box" or "histogram", and `log` makes its scale logarithmic. docs/figures.md shows them all.
    """
    Drawing(subject, **options).write(path)


def plot(subject: Subject, **options: Any) -> "Figure":
    """What `draw` would write, as a `Figure` of matplotlib that you can restyle and save.

    The plot of a study, a path or `Paths.lengths` has axes, which hold the figures themselves.
    """
    return Drawing(subject, **options).for_matplotlib()
