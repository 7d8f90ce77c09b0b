"""explore and prove."""

from collections.abc import Sequence
from typing import Any

import click

from explorer.auction import amounts
from explorer.auction.market import Market, economy
from explorer.auction.notation import show_count, show_prices
from explorer.auction.rules import Path, find_rule
from explorer.cli import options, terminal, views
from explorer.cli.terminal import coloured, say, table
from explorer.errors import ExplorerError, log
from explorer.figures import drawing
from explorer.formats import reports
from explorer.search import exploration, packing, proof
from explorer.search.exploration import VIOLATED, Exploration
from explorer.search.proof import Proof
from explorer.search.sweep import COUNTED_STATES
from explorer.search.watch import INTERRUPTED, Incomplete, Progress

_SHOWN_SINKS = 8
_LONG_SECONDS = 600
_TRY_PROVE = "`explorer prove` checks every path by cells, without visiting each state."
_force = click.option("--force", is_flag=True, help="Draw a graph that is too large to read.")


@click.command(short_help="Walk every path, and check that each ends at p^min.")
@options.one_market
@options.rule
@options.step()
@options.outputs("Write .svg, .pdf, .png, .dot, .tex, .tikz, .html, .json or .graphml.")
@_force
@click.option("--count-paths", is_flag=True, help=f"Count past {COUNTED_STATES:,} states too.")
@click.option("--checkpoint", type=click.Path(), metavar="DIR", help="Save here, and resume.")
@options.jobs
@click.option("--max-states", type=options.POSITIVE, help="Stop after so many.")
@options.limits
@options.as_json
def explore(
    market: Market, output: Sequence[str], force: bool, count_paths: bool, as_json: bool, **how: Any
) -> int:
    """Follow every set of the rule from the reservation prices, and compare each sink with p^min.

    \b
    Example: explorer explore example1 -o figure1.svg
    """
    kinds = {drawing.kind_of(x, (*drawing.DIAGRAMS, "html", *drawing.GRAPHS)) for x in output}
    with terminal.progress():
        how["rule"] = find_rule(how["rule"])
    provable = not how["rule"].own and packing.fits(economy(market))

    def look_ahead(now: Progress) -> None:
        # Graphs widen as they go, so a straight line understates what is left.
        factor = now.goal / max(now.position, 1)
        too_many = now.limit and now.done * factor > now.limit
        if provable and now.seconds > 5 and (too_many or now.seconds * factor > _LONG_SECONDS):
            log.warning(_TRY_PROVE)

    # A picture is of a small graph, which is found again in a moment.
    keep = bool(kinds & {"dot", "gv", *drawing.GRAPHS})
    with terminal.progress(look_ahead):
        result = exploration.explore(
            market, count_paths=count_paths or None, keep_graph=keep, **how
        )
    witness = _witness(result)
    if as_json:
        extra = {"witness": witness and reports.of_path(witness), "seconds": result.seconds}
        terminal.say_json(reports.about(market) | reports.of_exploration(result) | extra)
    else:
        _say_exploration(result, witness)
    if result.stopped and how["checkpoint"]:
        log.warning("The same command goes on from whatever is saved in %s.", how["checkpoint"])
    if result.stopped and provable:
        log.warning(_TRY_PROVE)
    return _write(result, output, force)


def _witness(result: Exploration) -> Path | None:
    try:
        with terminal.progress():
            return result.witness
    except Incomplete as error:
        log.warning("No path to the wrong sink is shown: %s.", error)
        return None


def _say_exploration(result: Exploration, witness: Path | None) -> None:
    rows = [("states", f"{result.states:,}"), ("arcs", f"{result.arcs:,}")]
    if not result.stopped:
        paths = (
            "not counted (see --count-paths)" if result.paths is None else views.count(result.paths)
        )
        rows += [("paths", paths), ("rounds", f"{result.shortest:,} to {result.longest:,}")]
    sinks = [*map(show_prices, result.sinks[:_SHOWN_SINKS])] + ["…"] * (
        len(result.sinks) > _SHOWN_SINKS
    )
    rows += [("sinks", f"{len(result.sinks):,}"), *(("", sink) for sink in sinks)]
    rows += [("p^min", show_prices(result.p_min)), ("seconds", f"{result.seconds:.3f}")]
    say(result.market, f"rule {result.rule}, {result.step} steps", "", table(rows), "")
    if result.status == VIOLATED:
        wrong = sum(sink != result.p_min for sink in result.sinks)
        say(f"{coloured(VIOLATED)}: {show_count(wrong, 'sink')} other than p^min")
        if witness:
            say("", "A path to the first:", views.path_table(witness))
    if result.stopped:
        say(f"{coloured('incomplete')}: {result.stopped}; the figures are those so far")
    elif result.status != VIOLATED:
        say(f"{coloured(result.status)}: every path ends at p^min")


@click.command(short_help="Check every path by cells, however large the values.")
@options.one_market
@click.option("--rule", default="ed", show_default=True, help="A built-in rule, as for explore.")
@options.outputs("Write the cell graph as .svg, .pdf, .png, .dot, .tex, .tikz, .json or .graphml.")
@_force
@options.jobs
@click.option("--max-cells", "--max-states", type=options.POSITIVE, help="Stop after so many.")
@options.limits
@options.as_json
def prove(market: Market, output: Sequence[str], force: bool, as_json: bool, **how: Any) -> int:
    """Check all unit-step paths at once, on cells of prices where demand is constant.

    \b
    Example: explorer prove --values "9000000 5000000; 7000000 6500000; 8000000 1000000"
    """
    for file in output:
        drawing.kind_of(file, (*drawing.DIAGRAMS, *drawing.GRAPHS))
    with terminal.progress():
        result = proof.prove(market, **how)
    if as_json:
        timing = {"seconds": result.seconds}
        terminal.say_json(reports.about(market) | reports.of_proof(result) | timing)
    else:
        _say_proof(result)
    return _write(result, output, force)


def _say_proof(result: Proof) -> None:
    rows = [("cells", f"{result.cells:,}"), ("arcs", f"{result.arcs:,}")]
    rows += [("p^min", show_prices(result.p_min)), ("seconds", f"{result.seconds:.3f}")]
    say(result.market, f"rule {result.rule}, by cells", "", table(rows), "")
    if fault := result.violation:
        say(f"{coloured(VIOLATED)}: at {show_prices(fault.prices)}, {fault.reason}")
    if result.stopped:
        say(f"{coloured('incomplete')}: {result.stopped}; nothing is proved")
    elif not fault:
        say(
            f"{coloured(result.status)}: whichever of the rule's sets is raised in each round, "
            "the auction ends at p^min.",
            f"Every price vector that it can reach in steps of {amounts.text(result.market.tick)} "
            f"lies in one of {show_count(result.cells, 'cell')}.",
            "In none is a set weakly underdemanded, and the only one with no set to raise is the "
            "single point p^min.",
        )


def _write(result: Exploration | Proof, output: Sequence[str], force: bool) -> int:
    """Write what can be written, and return the exit status. A violation outranks a failure."""
    status = terminal.STATUS[result.status]
    if output and result.stopped and (result.stopped == INTERRUPTED or "MB" in result.stopped):
        log.warning("No file was written.")
        return status
    for file in output:
        try:
            with terminal.progress():
                if file.lower().endswith(drawing.GRAPHS):
                    drawing.save(result, file)
                else:
                    drawing.draw(result, file, force=force)
            terminal.note(f"Wrote {file}")
        except ExplorerError as error:
            cut_short = isinstance(error, Incomplete)
            failure = terminal.STATUS["incomplete"] if cut_short else terminal.BAD_INPUT
            terminal.fail(error if file in str(error) else f"{file}: {error}", failure)
            status = status or failure
    return status
