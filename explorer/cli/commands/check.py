"""check: audit the prices of a student, or of another program."""

import re
from collections.abc import Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple

import click

from explorer.api import kinds
from explorer.api.traces import READING_OPTIONS, STEPS, Audit, BadTrace, check_path
from explorer.auction.market import Market
from explorer.auction.rules import RULES
from explorer.cli import market_options, options, outputs, path_views, terminal, views
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.options import Options
from explorer.cli.terminal import filled, say, say_assumed, verdict
from explorer.reports import json_objects, widths
from explorer.reports.tabular import Table, Value
from explorer.runtime import files, ownership
from explorer.runtime.limits import Limits
from explorer.runtime.ownership import Output
from explorer.runtime.stops import Cause
from explorer.runtime.wording import show_count
from explorer.search.cells.revealed import Revealed, checked_top

_UNREADABLE = "unreadable"
_HINTED_FLAG = re.compile(rf"--((?:no-)?(?:{'|'.join(READING_OPTIONS)}))\b")
_FEW_BIDDERS = 16


class _Checked(NamedTuple):
    """One trace: its audit, or else why it could not be read."""

    file: str
    status: int
    audit: Audit | None = None
    revealed: Revealed | None = None
    error: str = ""


@click.command(
    cls=SectionedCommand, short_help="Check that some prices are a legal path, or say why not."
)
@click.argument("market", help=market_options.MARKET_HELP, required=False)
@click.argument(
    "trace",
    nargs=-1,
    type=click.Path(),
    help="A table with a column for each item, and a row for the start and for each round. "
    "It may have headings and a column of round numbers. Or a path that was saved by -o, or - for "
    "standard input. Give several to get a line for each.",
)
@options.rule
@Section.AUCTION.option(
    "--step",
    type=click.Choice(STEPS),
    help="How far prices move from row to row. The default is any.\n"
    "any: one or more rounds of one set, each of between one tick and its long step.\n"
    "unit: by one tick.\n"
    "long: until demand for the chosen set changes.",
)
@options.auction
@options.outputs(
    (*kinds.TABLES, *kinds.PLOTS_BESIDE_TABLES),
    "Write the trace with its bad round marked, as a table (.tex, .csv, .md) or a plot (.svg, "
    ".pdf, .png, .tikz). With several traces, write their verdicts as a table.",
)
@options.style("colour")
@options.figure
@options.revealed
@options.as_json
@options.limits
@market_options.of_traces(READING_OPTIONS)
@market_options.reading_options
def check(
    market: str | None,
    trace: Sequence[str],
    traces: Options,
    output: Sequence[str],
    page: Options,
    top: str | None,
    as_json: bool,
    **how: Any,
) -> int:
    """Check that a trace of prices is a whole path of the auction, and name the first bad round.

    For a legal trace, it says which of the built-in rules allow it. The exit status is 1 if a trace
    is wrong, and 2 if one cannot be read.

    Example: explorer check example1 trace.csv --rule dgs -o marked.pdf
    Example: explorer check example1 ann.csv bo.xlsx --step long -o marks.csv
    """
    given = [*filter(None, [market]), *trace]
    sources, names = ([], given) if how["values"] is not None else (given[:1], given[1:])
    if not names:
        raise click.UsageError("give a MARKET or --values, and then a TRACE")
    for name in names:
        ownership.note_input(Path(name))
    for file in output if names[1:] else ():
        kinds.kind_of(file, kinds.TABLES)
    (found,) = market_options.read(sources, how, outputs=output)
    if top is not None:
        checked_top(found, top)
    how |= {key.removeprefix("trace_"): value for key, value in traces.items()}
    checked = [_checked(found, name, top, how) for name in names]
    if names[1:]:
        return _report_several(found, checked, output, page, top, as_json=as_json)
    (one,) = checked
    if not one.audit:
        return terminal.fail(one.error, one.status)
    if as_json:
        terminal.say_json(json_objects.about(found) | _entry(one, top))
    else:
        _say_audit(one.audit, one.revealed)
    writer = outputs.writer_of(one.audit, page, kinds.PLOTS_BESIDE_TABLES)
    written = outputs.write(() if one.audit.stop else output, writer)
    return one.status or written


def _checked(market: Market, file: str, top: str | None, how: Options) -> _Checked:
    limits = Limits(how["max_seconds"], how["max_memory"])
    try:
        with terminal.progress():
            audit = check_path(market, file, **how)
    except BadTrace as error:
        words = _HINTED_FLAG.sub(r"--trace-\1", " ".join(str(error).split()))
        return _Checked(file, terminal.BAD_INPUT, error=words)
    if audit.stop and audit.stop.cause is Cause.INTERRUPT:
        raise KeyboardInterrupt
    given_away, counted = None, 0
    if top is not None and not (audit.stop or (audit.fault and audit.fault.is_illegal)):
        given_away, counted = path_views.revealed_within(limits, audit.path, top)
    return _Checked(file, terminal.STATUS[audit.status] or counted, audit, given_away)


def _entry(one: _Checked, top: str | None) -> dict[str, Any]:
    entry: dict[str, Any] = {"status": _UNREADABLE, "round": None, "reason": one.error, "rules": []}
    if one.audit:
        entry = json_objects.of_result(one.audit)
    if top is not None:
        entry["revealed"] = one.revealed and json_objects.of_revealed(one.revealed)
    return {"file": one.file} | entry


def _heading(audit: Audit) -> str:
    words = views.heading(audit.searched)
    return words.replace("long steps", "steps of any length") if audit.any_step else words


def _rules(audit: Audit) -> str:
    """By the names that the user knows best."""
    return ", ".join(
        RULES[name].aliases[0] if RULES[name].aliases else name for name in audit.rules
    )


def _say_audit(audit: Audit, given_away: Revealed | None) -> None:
    market, fault = audit.market, audit.fault
    say(views.title(market), _heading(audit), "")
    if fault and audit.reason:
        first, *why = audit.reason.split("\n")
        say(filled(first), "")
        if fault.refused:
            state = fault.refused[0]
            if len(market.values) <= _FEW_BIDDERS:
                say(views.demand_table(state), "")
            say(*why, *views.key(market), "")
    if given_away:
        say(views.revealed(given_away), "")
    if audit.rules:
        say(f"The built-in rules that allow it: {_rules(audit)}")
    say_assumed(audit.assumptions)
    step = audit.searched.step_name
    say(verdict(audit.status, _summary(audit), step and "any" if audit.any_step else step))


def _summary(audit: Audit) -> str:
    if audit.stop:
        return f"{audit.stop}; the trace was not checked to its end"
    if not audit.fault:
        rounds = show_count(audit.rounds, "round")
        return f"the trace is legal, and after {rounds} it ends {audit.searched.target.where}"
    where = f"round {audit.round:,}" if audit.round else "the end"
    return f"{where} is wrong ({audit.fault.mistake.value})"


def _report_several(
    market: Market,
    checked: list[_Checked],
    output: Sequence[str],
    page: Options,
    top: str | None,
    *,
    as_json: bool,
) -> int:
    """A trace that cannot be read spoils no other's line, but decides the exit status."""
    statuses = {one.status for one in checked}
    status = next((x for x in (terminal.BAD_INPUT, 1, 3) if x in statuses), 0)
    head = ["trace", "status", "round", *(["bits"] if top is not None else []), "rules", "reason"]
    table = Table(head, [_row(one, with_bits=top is not None) for one in checked])
    audits = [one.audit for one in checked if one.audit]
    if as_json:
        entries = [_entry(one, top) for one in checked]
        word = {code: word for word, code in terminal.STATUS.items()}.get(status, _UNREADABLE)
        terminal.say_json(json_objects.about(market) | {"status": word, "traces": entries})
    else:
        say(views.title(market), *map(_heading, audits[:1]), "")
        say(terminal.table([table.head, *table.body()], table.sides))
        say_assumed(audits[0].assumptions if audits else ())
    room = widths.Room.of(page["width"], min_font=page["min_font"])

    def write(file: Output) -> None:
        files.write(file, table.pieces(kinds.kind_of(file, kinds.TABLES), room))

    written = outputs.write(output, write)
    return status or written


def _row(one: _Checked, *, with_bits: bool) -> list[Value]:
    total = Decimal(f"{one.revealed.total:.2f}") if one.revealed else None
    bits = [total] if with_bits else []
    if not (audit := one.audit):
        return [one.file, _UNREADABLE, None, *bits, "", one.error.removeprefix(f"{one.file}: ")]
    reason = (audit.reason or audit.stopped or "").partition("\n")[0]
    return [one.file, audit.status, audit.round, *bits, _rules(audit), reason]
