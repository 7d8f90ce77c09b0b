"""prove: check every path of one market, by cells."""

from collections.abc import Sequence

import click

from explorer.api import searches
from explorer.api.searches import Proof, unwrapped
from explorer.auction.market import Market, has_quantities
from explorer.cli import market_options, options, terminal, views
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.option_groups import AuctionOptions, LimitOptions, PageOptions, grouped
from explorer.cli.options import cell_limits
from explorer.cli.outputs import Outputs, figure_options
from explorer.cli.terminal import coloured, say, table
from explorer.reports import json_objects
from explorer.runtime.stops import Status
from explorer.runtime.wording import show_count


@click.command(
    cls=SectionedCommand,
    short_help="Prove that every path ends at p^min, however large the values.",
)
@options.rule
@options.auction
@options.outputs(
    "Write the graph of the cells as a figure (.svg, .pdf, .png, .tex, .tikz, .dot), an "
    "interactive page (.html) or data (.json, .graphml)."
)
@Section.OUTPUT.option(
    "--sizes", is_flag=True, help="In those files, give the number of price vectors in each cell."
)
@figure_options
@options.as_json
@cell_limits
@market_options.one_market
@grouped(chosen=AuctionOptions, limits=LimitOptions, page=PageOptions)
def prove(
    market: Market,
    chosen: AuctionOptions,
    limits: LimitOptions,
    page: PageOptions,
    output: Sequence[str],
    force: bool,
    sizes: bool,
    as_json: bool,
) -> int:
    """Prove that in one market every path with unit steps ends at p^min.

    p^min is the minimum Walrasian price vector. The proof works on cells: regions of prices in
    which demand is the same. So its time hardly depends on the size of the values, but a rule of
    your own may read only demand, not prices or values. See docs/cells.md. For a proof in every
    market of a size, use `explorer verify --all-profiles`.

    Example: explorer prove example1 --rule dgs
    Example: explorer prove --values "9000000 5000000; 7000000 6500000; 8000000 0"
    """
    outputs = Outputs(output, page, force)
    with terminal.progress():
        result = searches.prove(
            market,
            rule=chosen.rule,
            auction=chosen.auction,
            start=chosen.start,
            jobs=limits.jobs,
            max_seconds=limits.max_seconds,
            max_memory=limits.max_memory,
            max_cells=limits.max_cells,
            sizes=sizes,
            trust_code=chosen.trust_code,
        )
    if as_json:
        timing = {"seconds": result.seconds}
        terminal.say_json(
            json_objects.about(market) | json_objects.of_proof(unwrapped(result)) | timing
        )
    else:
        _say_proof(result)
    return outputs.write(result)


def _say_proof(result: Proof) -> None:
    market, auction = result.market, unwrapped(result).auction
    rows = [("cells", views.cells(result.cells)), ("arcs", f"{result.arcs:,} (between cells)")]
    rows += [("p^min", views.prices(market, result.p_min)), ("seconds", f"{result.seconds:.3f}")]
    say(market, views.heading(auction, "unit steps"), "", table(rows), "")
    terminal.say_assumed(result.assumptions)
    if fault := result.violation:
        say(f"{coloured(Status.VIOLATED)}: at {views.prices(market, fault.prices)}, {fault.reason}")
    elif result.stopped:
        say(f"{coloured(Status.INCOMPLETE)}: {result.stopped}; nothing is proved")
    else:
        say(
            f"{coloured(result.status)}: whichever of the rule's sets is "
            f"{'raised' if result.auction == 'ascending' else 'moved'} in each round, "
            "the auction ends at p^min.",
            f"Every price vector that it can reach in steps of {views.money(market, market.tick)} "
            f"lies in one of {show_count(result.cells, 'cell')}.",
        )
        if auction.is_the_papers:
            say("No cell has a weakly underdemanded set.")
        say("The only cell in which the auction stops is the single point p^min.")
        if not auction.rule.sound:
            say("This proof covers unit steps only. To check long steps, run `explorer explore`.")
            say("It covers this market only.")
            if not has_quantities(market):
                say("To cover every market of a size, run `explorer verify --all-profiles`.")
    if fault and result.stopped:
        say(f"The figures are those so far: {result.stopped}.")
