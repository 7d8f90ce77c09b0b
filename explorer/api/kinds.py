"""The formats that each thing can be written in. A file's extension names one."""

from collections.abc import Sequence

from explorer.reports import tabular
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError

TABLES = tabular.KINDS
GRAPHS = ("json", "graphml")
MARKETS = ("toml", "json", *TABLES)
PATHS = ("json", *TABLES)
PICTURES = ("svg", "pdf", "png")
PLOTS = (*PICTURES, "tex", "tikz")
PLOTS_BESIDE_TABLES = (*PICTURES, "tikz")
"""Those of a command whose .tex file is a table."""
DOT = ("dot", "gv")
DIAGRAMS = (*PLOTS, *DOT)
FIGURES = (*DIAGRAMS, "html")


def kind_of(path: files.PathLike, kinds: Sequence[str]) -> str:
    """The format that a file's extension names, which must be one of these."""
    kind = files.path_of(path).suffix.lower().removeprefix(".")
    if kind not in kinds:
        raise ExplorerError(f"cannot write {path}: the name must end in .{', .'.join(kinds)}")
    return kind
