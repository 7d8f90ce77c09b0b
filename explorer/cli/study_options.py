"""The options of study that say what is compared, what is measured, and what is written."""

from collections.abc import Sequence
from dataclasses import dataclass

import click

from explorer.auction.steps import NAMED_DIRECTIONS
from explorer.cli import options, page_options
from explorer.cli.help_layout import Section
from explorer.figures.plots import study_plot
from explorer.verify.studies.worst_case import TRIES

compared = options.together(
    Section.AUCTION.option(
        "--rule",
        multiple=True,
        metavar="[LABEL=]RULE",
        help="A rule to compare, which says what sets the auctioneer may choose. Repeat it for "
        "each rule. The default is dgs, sankaran and ed, or with --worst just ed.\n"
        f"{options.RULES_HELP}",
    ),
    options.trust_code,
    options.step(),
    Section.AUCTION.option(
        "--auction",
        multiple=True,
        type=click.Choice([*NAMED_DIRECTIONS]),
        metavar="AUCTION",
        help="Which way prices move. Repeat it to compare auctions. The default is ascending.\n"
        f"{options.AUCTIONS_HELP}",
    ),
    Section.AUCTION.option(
        "--start", type=options.PRICES, help="Start every auction at these prices, such as 5,6,4."
    ),
    Section.AUCTION.option(
        "--distances",
        type=options.PRICES,
        metavar="TICKS",
        help="Start down-up and up-down at random prices that are this many ticks from p^min, "
        "such as 0,2,5. The default is six distances, up to the highest value.",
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
    Section.MEASURE.option(
        "--measure",
        multiple=True,
        metavar="MEASURE",
        help="What to measure in each market. Repeat it for several. The default is the first "
        "five, or with --runs, rounds.\n"
        "states: the price vectors that can be reached.\n"
        "paths: the paths from the start to the end.\n"
        "shortest, longest: the rounds of those paths.\n"
        "expected: the mean rounds if each of the rule's sets is equally likely in every round.\n"
        "rounds: the rounds of a run.\n"
        "[LABEL=]FILE.py:NAME: your own measure, the function NAME in that file. See "
        "docs/studies.md.",
    ),
    Section.MEASURE.option(
        "--runs",
        type=options.POSITIVE,
        help="Run the auction N times in each market, instead of following all paths. Large "
        "markets need this. A single run takes the rule's first set in each round; several runs "
        "take random sets.",
    ),
    Section.MEASURE.option("--median", is_flag=True, help="Give each measure's median too."),
    Section.MEASURE.option("--maximum", is_flag=True, help="Give each measure's maximum too."),
    Section.MEASURE.option(
        "--paired",
        is_flag=True,
        help="Compare two rules market by market: how often each has the lower figure, and the "
        "mean difference.",
    ),
    Section.MEASURE.option(
        "--worst",
        metavar="MEASURE",
        help="Search the markets of one size for the one where this measure is highest under one "
        f"rule, and save it. The search tries up to --markets markets, here by default {TRIES:,}.",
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
        "Write a row for each market and rule (.csv), a table of the means (.tex, .md) or a "
        "plot (.png, .pdf, .svg, .tikz). The default is study.csv and study.png, in the folder of "
        "--out or else in outputs/. With --worst, write the market."
    ),
    Section.OUTPUT.option(
        "--means",
        type=click.Path(),
        metavar="FILE",
        help="Write the table of means and standard errors as .csv, .tex or .md.",
    ),
    Section.OUTPUT.option(
        "--differences",
        type=click.Path(),
        metavar="FILE",
        help="Write the --paired comparison as .csv, .tex or .md.",
    ),
    Section.OUTPUT.option(
        "--plot",
        type=click.Choice([*study_plot.PLOTS]),
        default="means",
        show_default=True,
        help="Plot the means with their standard errors, or the spread over the markets as a box "
        "plot or a histogram.",
    ),
    Section.OUTPUT.option(
        "--log/--no-log", help="Plot on a logarithmic scale, or on a linear one (the default)."
    ),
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
