"""Writing the files that a command was asked for. Most runs write none, so writers load late."""

from collections.abc import Callable, Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, TypeAlias

from explorer.api import kinds
from explorer.cli import terminal
from explorer.cli.options import Options
from explorer.runtime.errors import ExplorerError, Incomplete, log
from explorer.runtime.limits import Limits
from explorer.runtime.ownership import Output
from explorer.runtime.polling import Polling
from explorer.runtime.stops import Cause, Stopped
from explorer.search.result import Result

Writer: TypeAlias = Callable[[Output], object]


def writer_of(subject: Any, page: Options, drawn: Sequence[str] = (), **table: Any) -> Writer:
    """It draws the subject in the formats that are `drawn`, and saves it in any other."""

    @cache
    def drawing() -> Any:
        from explorer.api.drawing import Drawing

        return Drawing(subject, **page)

    def write(file: Output) -> None:
        from explorer.api.files import save

        if Path(file).suffix.lower()[1:] in drawn:
            drawing().write(file)
        else:
            room: Options = {key: page.get(key) for key in ("width", "min_font")}
            save(subject, file, **room, **table)

    return write


def within(limits: Limits, writer: Writer) -> Writer:
    """The same writer, which leaves no file if it meets a limit of time or memory."""

    def limited(file: Output) -> None:
        try:
            with Polling(limits.check, timed=True):
                writer(file)
        except Stopped as cut:
            raise Incomplete(f"{file} was not written: {cut.stop}") from None

    return limited


def write(files: Iterable[str | Output], writer: Writer, *, whole: bool = True) -> int:
    """Write each file that can be written, and return the exit status of that."""
    status = 0
    for file in files:
        output = file if isinstance(file, Output) else Output(file, whole=whole)
        try:
            with terminal.progress():
                writer(output)
            say_written(output)
        except ExplorerError as error:
            cut_short = isinstance(error, Incomplete)
            failure = terminal.STATUS["incomplete"] if cut_short else terminal.BAD_INPUT
            terminal.fail(error if str(file) in str(error) else f"{file}: {error}", failure)
            status = status or failure
    return status


def say_written(output: Output) -> None:
    """Name the file, and any that it did not replace."""
    spared = f", and left {output.spared} as it was" if output.spared else ""
    terminal.note(f"Wrote {output}{spared}")


def write_graph(result: Result, files: Sequence[str], page: Options) -> int:
    """The files of explore and prove. A fault that ends a proof does not cut it short."""
    if files and result.stop and not result.stop.leaves_room:
        log.warning("No file was written.")
        return 0
    whole = result.stop is None or result.stop.cause is Cause.FLAW
    return write(files, writer_of(result, page, kinds.FIGURES), whole=whole)
