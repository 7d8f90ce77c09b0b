"""The files that a study writes."""

import itertools
import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import BinaryIO

import click

from explorer.api import drawing, figure_types
from explorer.api.files import draw, save
from explorer.cli import terminal
from explorer.cli.option_groups import PageOptions
from explorer.cli.study_options import Written
from explorer.reports import study_results, tabular
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, log
from explorer.verify.studies.comparing import LABEL_COLUMNS
from explorer.verify.studies.study import Row, Study

_PLOTS = figure_types.PLOTS_BESIDE_TABLES


class StudyFiles:
    """The names are checked before the study, which may take hours."""

    def __init__(self, written: Written, page: PageOptions, folder: str | None) -> None:
        self._written = written
        self._page = page
        output = written.output
        if not output and not written.means and not written.differences:
            output = [str(Path(folder or "outputs", f"study.{x}")) for x in ("csv", "png")]
        kinds = {file: drawing.kind_of(file, (*tabular.KINDS, *_PLOTS)) for file in output}
        self._rows = [file for file, kind in kinds.items() if kind == "csv"]
        self._plots = [file for file, kind in kinds.items() if kind in _PLOTS]
        self._tables = [file for file, kind in kinds.items() if kind in ("tex", "md")]
        if written.plot != "means" and not self._plots:
            raise click.UsageError("--plot needs a file to draw: add -o FILE.pdf")
        taken = [*click.get_current_context().params["market"], *self._rows]
        if written.means:
            _require_free("--means", written.means, taken)
            self._tables.append(written.means)
        if written.differences:
            _require_free("--differences", written.differences, [*taken, *self._tables])
        self._row_count = itertools.count()
        self._row_files: list[BinaryIO] = []

    @contextmanager
    def taking_rows(self) -> Iterator[None]:
        """A block in which rows are written as they come. The files appear at its end."""
        with ExitStack() as stack:
            self._row_files = [stack.enter_context(files.atomic(x)) for x in self._rows]
            yield

    def write_row(self, row: Row) -> None:
        """Within `taking_rows`."""
        if self._row_files:
            self._write(study_results.row_lines(row, first=not next(self._row_count)))

    def end_rows(self, study: Study) -> None:
        """Within `taking_rows`: a study with no rows still gets their head."""
        if not study.markets:
            self._write(tabular.csv_line(["format", *LABEL_COLUMNS, *study.measures]))

    def _write(self, lines: str) -> None:
        for file in self._row_files:
            file.write(lines.encode())

    def write(self, study: Study) -> None:
        """The tables and the plots. One file that fails does not cost the others."""
        for file in self._rows:
            terminal.note(f"Wrote {file}")
        written, page = self._written, self._page
        plot = partial(
            draw, style=written.style, plot=written.plot, log=written.log, **asdict(page)
        )
        table = partial(save, width=page.width)
        writers: dict[str, Callable[..., None]] = dict.fromkeys(self._tables, table)
        writers |= dict.fromkeys(self._plots, plot)
        if written.differences:
            writers[written.differences] = partial(table, paired=True)
        if writers and not study.means:
            log.warning("No table or plot was written, since no market was finished.")
            return
        failures = []
        for file, write in writers.items():
            try:
                write(study, file)
                terminal.note(f"Wrote {file}")
            except ExplorerError as error:
                failures.append(error)
        if failures:
            raise failures[0]


def _require_free(option: str, file: str, taken: list[str]) -> None:
    drawing.kind_of(file, tabular.KINDS)
    if os.path.realpath(file) in map(os.path.realpath, taken):
        raise click.UsageError(f"{option} would overwrite {file}: choose another name")
