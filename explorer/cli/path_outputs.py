"""The files that run and paths write: a path, or the lengths of all, as a table or a plot."""

from collections.abc import Sequence
from dataclasses import asdict

from explorer.auction.path import Path
from explorer.cli import terminal
from explorer.cli.option_groups import PageOptions
from explorer.runtime.errors import ExplorerError
from explorer.search.sweep.path_totals import Lengths


class PathOutputs:
    """The files asked for. Their names are checked at once, and the writers are loaded late."""

    def __init__(
        self, files: Sequence[str], page: PageOptions, *, of_lengths: bool = False
    ) -> None:
        self._page = page
        self._is_plot: dict[str, bool] = {}
        for file in files:
            from explorer.api import drawing, figure_types
            from explorer.api.files import PATHS
            from explorer.reports import tabular

            plots = figure_types.PLOTS_BESIDE_TABLES
            kind = drawing.kind_of(file, (*(tabular.KINDS if of_lengths else PATHS), *plots))
            self._is_plot[file] = kind in plots

    def write(self, subject: Path | Lengths) -> int:
        """Write each file that can be written, and return the exit status of that."""
        status = 0
        for file, is_plot in self._is_plot.items():
            from explorer.api.files import draw, save

            try:
                if is_plot:
                    draw(subject, file, **asdict(self._page))
                else:
                    save(subject, file, width=self._page.width)
                terminal.note(f"Wrote {file}")
            except ExplorerError as error:
                cause = error if file in str(error) else f"{file}: {error}"
                status = terminal.fail(cause, terminal.BAD_INPUT)
        return status
