"""verify: check claims on many markets."""

from collections.abc import Sequence
from pathlib import Path

import click

from explorer.api.campaigns import check_claims
from explorer.auction.market import Market
from explorer.cli import campaign_findings, options, proof_hint, rule_hints, terminal
from explorer.cli.campaign_options import (
    MarketOptions,
    RunOptions,
    campaign,
    config_file,
    market_names,
    max_states,
    was_given,
)
from explorer.cli.help_layout import Section, SectionedCommand
from explorer.cli.option_groups import AuctionOptions, grouped
from explorer.cli.replay import Replay
from explorer.reports import campaign_results, exact_json
from explorer.runtime import files
from explorer.runtime.errors import log
from explorer.verify.campaigns import verification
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
    help="Prove the claims for every market with this many --bidders and --items, whatever "
    "the values, by trying every profile (a demand set for each bidder, and the items priced "
    "above reserve). With --rule, prove that the rule always ends at p^min.",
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
@grouped(chosen=AuctionOptions, which=MarketOptions, run=RunOptions)
def verify(
    given: list[Market],
    chosen: AuctionOptions,
    which: MarketOptions,
    run: RunOptions,
    claim: Sequence[str],
    listed: bool,
    cells: bool,
    exhaustive: bool,
    anonymous: bool,
    as_json: bool,
) -> int:
    """Check the paper's theorems, or a rule or a conjecture of your own, on many markets.

    The markets are random unless you name some, or ask for --all-markets. With --all-profiles the
    result is a proof for every market of a size. If a claim fails, a small counterexample is shown
    and saved.

    The options under "The auction" apply to theorem-4, which says that every path ends at the
    minimum Walrasian prices (p^min), and to your own claims. See docs/guides/rule.md and
    docs/guides/conjecture.md.

    Example: explorer verify --claim theorem-1 --markets 200
    Example: explorer verify --all-profiles --bidders 4 --items 3 --rule dgs
    """
    if listed:
        campaign_findings.say_claims(as_json)
        return 0
    markets, words = which.chosen(given)
    names = options.split_names(claim)
    with terminal.progress():
        result = check_claims(
            markets,
            names or None,
            # On profiles, to name a rule is to ask for theorem-4.
            rule=chosen.rule if was_given("rule") else None,
            step=chosen.step,
            auction=chosen.auction,
            start=chosen.start,
            cells=cells,
            exhaustive=exhaustive,
            anonymous=anonymous,
            max_states=run.max_states,
            max_seconds=run.max_seconds,
            jobs=run.jobs,
            out=run.out,
            scheduler=run.scheduler,
            trust_code=chosen.trust_code,
        )
    document = campaign_results.of_campaign(result)
    replay = Replay(cells, exhaustive, chosen.trust_code, run.max_states)
    for name, finding in result.claims.items():
        if finding.counterexample:
            saved = replay.save(name, finding.counterexample, run.out or "counterexamples")
            document["claims"][name]["counterexample"] |= saved
    if run.out:
        files.write(Path(run.out, "report.json"), "".join(exact_json.pieces(document)))
    if as_json:
        terminal.say_json(document | {"seconds": result.seconds})
        return terminal.STATUS[result.status]
    terminal.say(words if result.profiles is None else f"{words}: all profiles")
    if RULE_CLAIM in result.claims:
        terminal.say(_subject(chosen, named=bool(given)))
    terminal.say("")
    campaign_findings.say_report(result, document, words, market_names(given))
    if was_given("rule") and not names and not which.all_profiles:
        log.warning("Only theorem-4 is about your rule. To check it alone, add --claim theorem-4.")
    if RULE_CLAIM in result.claims and result.claims[RULE_CLAIM].counterexample:
        rule_hints.note_falling_prices([chosen.rule], [chosen.auction])
    if isinstance(markets, RandomMarkets) and result.status == "verified":
        proof_hint.say_hint(markets, result.claims, chosen, named=bool(names))
    return terminal.STATUS[result.status]


def _subject(chosen: AuctionOptions, *, named: bool) -> str:
    """The auction that theorem-4 is about. `named` says whether the user chose the markets."""
    words = f"theorem-4 (every path ends at p^min) is about rule {chosen.rule}, {chosen.step} steps"
    if chosen.start:
        start = f"({', '.join(chosen.start)})"
    elif chosen.auction == "ascending":
        return words
    elif chosen.auction != "descending" and not named:
        start = "a random start"
    else:
        start = "the reservation prices" if chosen.auction == "up-down" else "the highest values"
    return f"{words}, {chosen.auction} from {start}"
