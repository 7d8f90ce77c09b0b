"""draw and figures."""

from collections.abc import Sequence
from typing import Any

import click

from explorer.auction.market import Market
from explorer.auction.rules import Path, run_to_end
from explorer.auction.state import State
from explorer.cli import config, options, terminal
from explorer.errors import ExplorerError, log
from explorer.figures import drawing, layout, scope
from explorer.figures.diagram import STYLES
from explorer.figures.price_diagram import NAMED_PATHS, highlighted_rule, named_path
from explorer.formats import documents
from explorer.formats.results import load_path
from explorer.search.exploration import VIOLATED, explore

_PATHS = "shortest, longest, wrong-sink, a rule, or a saved path (.json)"


@click.command(short_help="Draw the graph, a part of it, its cells, a path or the demand.")
@options.one_market
@options.outputs("Write .svg, .pdf, .png, .dot, .tex (a document), .tikz or .html.", required=True)
@options.rule
@options.step()
@click.option(
    "--style",
    type=click.Choice([*STYLES, "color"]),
    default="print",
    show_default=True,
    help="Black and white, or colours that are safe for colour-blind readers.",
)
@click.option("--highlight", metavar="PATH", help=f"Fade all but {_PATHS}.")
@click.option("--between", type=options.PRICES, nargs=2, help="Only the paths between two states.")
@click.option("--around", type=options.PRICES, help="Only the states near this one.")
@click.option("--radius", type=options.NATURAL, help="How near, in arcs.  [default: 2]")
@click.option("--plane", is_flag=True, help="The price plane of two items, with its cells.")
@click.option("--cells", is_flag=True, help="The cell graph.")
@click.option("--rounds", metavar="PATH", help=f"The prices along {_PATHS}.")
@click.option("--at", type=options.PRICES, help="The demand graph at these prices.")
@click.option("--mark", metavar="ITEMS", help="Draw the demand graph with this set marked.")
@click.option("--force", is_flag=True, help=f"Draw more than {scope.MAX_NODES} states.")
@click.option(
    "--layout-seconds",
    type=options.POSITIVE,
    default=layout.SECONDS,
    show_default=True,
    help="The time that Graphviz may take.",
)
def draw(market: Market, output: Sequence[str], rule: str, step: str, **look: Any) -> None:
    """Draw a figure. By default it is the price graph, as in the paper's Figure 1.

    \b
    Example: explorer draw example1 --highlight shortest --style colour -o figure.pdf
    """
    cells, rounds, at, mark = (look.pop(key) for key in ("cells", "rounds", "at", "mark"))
    if sum(map(bool, (cells, rounds, at or mark, look["plane"]))) > 1:
        raise click.UsageError("choose one of --plane, --cells, --rounds and --at")
    if look["radius"] is not None and not look["around"]:
        raise click.UsageError("--radius needs --around")
    look["radius"] = 2 if look["radius"] is None else look["radius"]
    for file in output:
        drawing.kind_of(file, (*drawing.DIAGRAMS, "html"))
    look["style"] = look["style"].replace("color", "colour")
    if look["highlight"] and look["highlight"].endswith(".json"):
        look["highlight"] = load_path(look["highlight"])
    whole = look["force"] or all(file.lower().endswith((".dot", ".gv")) for file in output)
    subject: Any
    with terminal.progress():
        if cells:
            subject = drawing.prove_to_draw(market, rule, whole=whole)
        elif rounds:
            subject = _path(market, rounds, rule, step)
        elif at or mark:
            subject, look["mark"] = State(market, at), mark and options.item_set(market, mark)
        else:
            part = scope.Scope(look["between"], look["around"], look["radius"])
            if look["highlight"] in [*NAMED_PATHS] and part.anchors:  # such a path needs it all
                part, whole = scope.Scope(), True
            subject = drawing.explore_to_draw(market, rule, step, part, look["plane"], whole=whole)
    terminal.say(market)
    for file in output:
        with terminal.progress():
            drawing.draw(subject, file, **look)
        terminal.say(f"Wrote {file}")
    if getattr(subject, "status", None) == VIOLATED:
        log.warning("Not every path of rule %s ends at p^min.", rule)


def _path(market: Market, name: str, rule: str, step: str) -> Path:
    if name.endswith(".json"):
        return load_path(name)
    if name in NAMED_PATHS:
        return named_path(explore(market, rule=rule, step=step, keep_graph=True), name)
    return run_to_end(State(market), highlighted_rule(name), step)


@click.command(short_help="Rebuild a list of figures.")
@click.argument("file", type=click.Path())
@click.pass_context
def figures(context: click.Context, file: str) -> None:
    """Draw every [[figure]] of a TOML file. Its keys are `market` and the flags of draw.

    \b
    Example: explorer figures configs/figures.toml
    """
    entries = documents.read_settings(file, ["figure"]).get("figure")
    if not isinstance(entries, list) or not all(isinstance(entry, dict) for entry in entries):
        raise ExplorerError(f"{file} holds no [[figure]]")
    jobs = []
    for k, entry in enumerate(entries):
        with documents.placed(f"{file}, figure {k + 1}"), config.refusals():
            defaults = config.defaults_from(entry, draw, file)
            jobs.append(draw.make_context("draw", [], parent=context, default_map=defaults))
    for k, job in enumerate(jobs):
        with documents.placed(f"{file}, figure {k + 1}"), config.refusals(), job:
            draw.invoke(job)
