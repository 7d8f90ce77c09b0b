"""verify: check claims on many markets."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import click

from explorer.api.claims import check_claims
from explorer.api.names import find_specification
from explorer.auction.market import Market
from explorer.auction.specification import Specification
from explorer.cli import campaign_findings, options, outputs, path_views, replay, terminal
from explorer.cli.campaign_options import (
    campaign,
    chosen,
    config_file,
    market_names,
    max_states,
)
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.options import Options
from explorer.reports import campaign_results, exact_json
from explorer.runtime import files
from explorer.runtime.errors import log
from explorer.runtime.ownership import Output
from explorer.verify.campaigns import verification
from explorer.verify.campaigns.report import Report
from explorer.verify.claims.catalogue import RULE_CLAIM
from explorer.verify.markets.generators import RandomMarkets


@click.command(
    cls=SectionedCommand,
    short_help="Check theorems, or your own rule or conjecture, on many markets.",
)
@Section.CHECK.option(
    "--claim",
    multiple=True,
    metavar="CLAIM",
    help="Check this claim. Repeat it for several. By default the paper's results and other "
    "claims known to be true are checked.\n"
    "A name, such as theorem-1: one of the claims or groups of claims that --list shows.\n"
    "FILE.py:NAME: your own conjecture, the function NAME in that file. See docs/own.md.",
)
@Section.CHECK.option(
    "--list", "listed", is_flag=True, help="List the built-in claims in words, and check nothing."
)
@Section.CHECK.option(
    "--all-profiles",
    is_flag=True,
    into="which",
    help="Prove the claims for every market with this many --bidders and --items, whatever "
    "the values, by trying every profile (a demand set for each bidder, and the items priced "
    "above reserve), or for a claim about rounds every round between two. With --rule, prove "
    "that the rule always ends at p^min. It does not take --target max.",
)
@Section.CHECK.option(
    "--exhaustive",
    is_flag=True,
    help="Check all prices of each market, not a sample. Exit with 3 where that cannot be done.",
)
@Section.CHECK.option(
    "--cells",
    is_flag=True,
    help="Check theorem-4 and lemma-1 as `explorer prove` does, on regions of prices in which "
    "demand is the same. This is faster when values are large.",
)
@Section.CHECK.option(
    "--anonymous",
    is_flag=True,
    help="Declare that your own rule or claim treats all bidders alike, so that "
    "--all-profiles and --all-markets need not try every order of the bidders.",
)
@config_file(Section.CHECK)
@options.rule
@options.step("unit")
@options.auction
@max_states(verification.MAX_STATES)
@campaign
def verify(
    given: list[Market],
    which: Options,
    claim: Sequence[str],
    listed: bool,
    as_json: bool,
    **how: Any,
) -> int:
    """Check the paper's theorems, or a rule or a conjecture of your own, on many markets.

    The markets are random unless you name some, or ask for --all-markets. With --all-profiles the
    result is a proof for every market of a size. If a claim fails, a small counterexample is shown
    and saved.

    The options under "The auction" apply to your own claims, and to theorem-4, which says that
    every path ends at the target: by default the minimum Walrasian prices (p^min). See
    docs/guides/rule.md and docs/guides/conjecture.md.

    Example: explorer verify --claim theorem-1 --markets 200
    Example: explorer verify --all-profiles --bidders 4 --items 3 --rule dgs
    """
    if listed:
        campaign_findings.say_claims(as_json)
        return 0
    markets, words = chosen(which, given, how["target"])
    names = options.split_names(claim)
    rule = how["rule"]  # on profiles, it asks for theorem-4
    with terminal.progress():
        result = check_claims(markets, names or None, **how)
    document = campaign_results.of_campaign(result)
    for name, finding in result.claims.items():
        if example := finding.counterexample:
            document["claims"][name]["counterexample"] |= replay.save(name, example, how)
    if how["out"]:
        path = str(Path(how["out"], "report.json"))
        report = Output(path, named=False, whole=not result.stopped, in_campaign=True)
        files.write(report, exact_json.pieces(document))
        if report.spared:
            outputs.say_written(report)
    if as_json:
        terminal.say_json(document | {"seconds": result.seconds})
        return terminal.STATUS[result.status]
    scope = " up to renaming" if which["all_markets"] else ""
    terminal.say(f"{words}: all profiles" if which["all_profiles"] else words + scope)
    if RULE_CLAIM in result.claims or result.of_rounds:
        terminal.say(*_subjects(result, how, named=bool(given)))
    terminal.say("")
    campaign_findings.say_report(result, document, words, market_names(given))
    if rule and not names and not which["all_profiles"]:
        log.warning("Only theorem-4 is about your rule. To check it alone, add --claim theorem-4.")
    if RULE_CLAIM in result.claims and result.claims[RULE_CLAIM].counterexample:
        path_views.note_falling_prices([how["rule"]], [how["auction"]])
    if isinstance(markets, RandomMarkets) and result.status == "verified":
        replay.say_hint(markets, result, how, named=bool(names))
    return terminal.STATUS[result.status]


def _subjects(result: Report, how: Options, *, named: bool) -> Iterator[str]:
    """Which auction the claims are about. `named` says whether the user chose the markets."""
    wanted = find_specification(**{key: how[key] for key in options.OF_THE_AUCTION})
    auction = _auction(wanted, how, named=named)
    if RULE_CLAIM in result.claims:
        words = f"theorem-4 (every path ends {wanted.goal}) is about {auction}"
        yield terminal.filled(words) if wanted.mechanism else words
    if result.of_rounds:
        yield f"the rounds are those of {auction}"


def _auction(wanted: Specification, how: Options, *, named: bool) -> str:
    rule, step, auction = how["rule"] or "ed", how["step"] or "unit", how["auction"]
    if wanted.mechanism:
        start = f" from ({', '.join(how['start'])})" if how["start"] else ""
        return f"the auction {wanted.name}{start}"
    words = f"rule {rule}, {step} steps"
    if how["start"]:
        start = f"({', '.join(how['start'])})"
    elif auction == "ascending":
        return words
    elif auction != "descending" and not named:
        start = "a random start"
    else:
        start = "the reservation prices" if auction == "up-down" else "the highest values"
    return f"{words}, {auction} from {start}"
