"""The files that explore and prove write. Most runs write none, so the writers are loaded late."""

from collections.abc import Sequence
from dataclasses import asdict

from explorer.api.searches import Exploration, Proof, unwrapped
from explorer.cli import options, page_options, terminal
from explorer.cli.help_layout import Section
from explorer.cli.option_groups import PageOptions
from explorer.runtime.errors import ExplorerError, Incomplete, log

figure_options = options.together(
    page_options.graph_figure,
    Section.OUTPUT.option(
        "--force", is_flag=True, help="Draw the graph even if it is too large to read."
    ),
)


class Outputs:
    """The files asked for, and how to draw those that are figures."""

    def __init__(self, files: Sequence[str], page: PageOptions, force: bool) -> None:
        self._page, self._force = page, force
        self._kinds: dict[str, str] = {}
        for file in files:
            from explorer.api import drawing, figure_types
            from explorer.api.files import GRAPHS

            self._kinds[file] = drawing.kind_of(file, (*figure_types.DIAGRAMS, "html", *GRAPHS))

    @property
    def need_the_graph(self) -> bool:
        """A picture is of a small graph, which is found again in a moment."""
        return any(kind in ("dot", "gv", "json", "graphml") for kind in self._kinds.values())

    def write(self, result: Exploration | Proof) -> int:
        """Write what can be, and return the exit status. A violation outranks a failure."""
        status = terminal.STATUS[result.status]
        if not self._kinds:
            return status
        if (stop := unwrapped(result).stop) and not stop.leaves_room:
            log.warning("No file was written.")
            return status
        from explorer.api.drawing import Drawing
        from explorer.api.files import GRAPHS, save

        figure = Drawing(unwrapped(result), force=self._force, **asdict(self._page))
        for file, kind in self._kinds.items():
            try:
                with terminal.progress():
                    if kind in GRAPHS:
                        save(result, file)
                    else:
                        figure.write(file)
                terminal.note(f"Wrote {file}")
            except ExplorerError as error:
                cut_short = isinstance(error, Incomplete)
                failure = terminal.STATUS["incomplete"] if cut_short else terminal.BAD_INPUT
                terminal.fail(error if file in str(error) else f"{file}: {error}", failure)
                status = status or failure
        return status
