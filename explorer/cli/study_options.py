"""The options of study that say what is compared, what is measured, and what is written."""

from collections.abc import Sequence
from dataclasses import dataclass

import click

from explorer.auction.steps import NAMED_DIRECTIONS
from explorer.cli import options, page_options
from explorer.figures.plots import study_plot
from explorer.verify.studies.measures import BUILT_IN
from explorer.verify.studies.worst_case import TRIES

compared = options.together(
    click.option(
        "--rule",
        multiple=True,
        metavar="[LABEL=]RULE",
        help="Repeat it. A label names it in print.  [default: dgs, sankaran, ed]",
    ),
    options.trust_code,
    options.step(),
    click.option(
        "--auction",
        multiple=True,
        type=click.Choice([*NAMED_DIRECTIONS]),
        help="Repeat it.  [default: ascending]",
    ),
    click.option("--start", type=options.PRICES, help="One start for every auction."),
    click.option(
        "--distances",
        type=options.PRICES,
        metavar="TICKS",
        help="Start two-way auctions so far from p^min, as in 0,2,5.  "
        "[default: six, to the top value]",
    ),
)


@dataclass(frozen=True)
class Compared:
    """The rules and the auctions."""

    rule: Sequence[str]
    trust_code: bool
    step: str
    auction: Sequence[str]
    start: list[str] | None
    distances: list[str] | None


measured = options.together(
    click.option(
        "--runs",
        type=options.POSITIVE,
        help="Run each market N times in place of its graph, as large ones need. One run takes "
        "the first sets, and more take random ones.",
    ),
    click.option(
        "--measure",
        multiple=True,
        metavar="MEASURE",
        help=f"{', '.join(BUILT_IN)}, or [LABEL=]FILE.py:NAME. Repeat it.  [default: the first "
        "five; with --runs, rounds]",
    ),
    click.option("--median", is_flag=True, help="Give each measure's median too."),
    click.option("--maximum", is_flag=True, help="Give each measure's maximum too."),
    click.option("--paired", is_flag=True, help="Compare two rules market by market."),
    click.option(
        "--worst",
        metavar="MEASURE",
        help="Find the market of one size with the most of it under one rule, and save it. "
        f"It tries up to --markets, here by default {TRIES:,}.",
    ),
)


@dataclass(frozen=True)
class Measured:
    """The figures."""

    runs: int | None
    measure: Sequence[str]
    median: bool
    maximum: bool
    paired: bool
    worst: str | None

    @property
    def statistics(self) -> list[str]:
        """Those asked for."""
        asked = {"median": self.median, "maximum": self.maximum}
        return [name for name in asked if asked[name]]


written = options.together(
    options.outputs(
        "Write the rows (.csv), the means (.tex, .md) or a plot (.png, .pdf, .svg, .tikz); with "
        "--worst, the market.  [default: study.csv, .png in --out or outputs]"
    ),
    click.option(
        "--means", type=click.Path(), metavar="FILE", help="Write the means as .csv, .tex or .md."
    ),
    click.option(
        "--differences",
        type=click.Path(),
        metavar="FILE",
        help="Write the --paired comparison as .csv, .tex or .md.",
    ),
    click.option(
        "--plot",
        type=click.Choice([*study_plot.PLOTS]),
        default="means",
        show_default=True,
        help="What a plot shows.",
    ),
    click.option("--log/--no-log", help="Plot on a logarithmic scale."),
    page_options.style("colour"),
    page_options.figure,
)


@dataclass(frozen=True)
class Written:
    """The files."""

    output: Sequence[str]
    means: str | None
    differences: str | None
    plot: str
    log: bool
    style: str
