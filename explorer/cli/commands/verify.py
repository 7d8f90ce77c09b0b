"""verify: check claims on many markets."""

from collections.abc import Sequence
from pathlib import Path

import click

from explorer.api.campaigns import check_claims
from explorer.auction.market import Market
from explorer.cli import campaign_findings, options, proof_hint, terminal
from explorer.cli.campaign_options import (
    MarketOptions,
    RunOptions,
    campaign,
    market_names,
    max_states,
    was_given,
)
from explorer.cli.option_groups import AuctionOptions, grouped
from explorer.cli.replay import Replay
from explorer.reports import campaign_results, exact_json
from explorer.runtime import files
from explorer.verify.campaigns import verification
from explorer.verify.claims.catalogue import RULE_CLAIM
from explorer.verify.markets.generators import RandomMarkets


@click.command(short_help="Check theorems and conjectures on many markets.")
@click.option("--claim", multiple=True, metavar="NAME", help="A claim, a group or FILE.py:NAME.")
@click.option("--list", "listed", is_flag=True, help="Show the claims in words.")
@options.rule
@options.step("unit")
@options.auction
@click.option("--cells", is_flag=True, help="Check theorem-4 and lemma-1 by cells.")
@click.option("--exhaustive", is_flag=True, help="Check all prices, not a sample, or exit with 3.")
@click.option("--all-profiles", is_flag=True, help="Prove for every market of this size.")
@click.option("--anonymous", is_flag=True, help="Declare that your code treats all bidders alike.")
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
    """Check claims on the markets given, on random ones, on all small ones, or on all profiles.

    By default the claims run that are not known to be false. --rule, --step, --auction and --start
    name the auction that theorem-4 and your own claims are about. With --all-profiles and --rule,
    the rule is proved or refuted for every market of a size. A counterexample is shrunk and saved.

    \b
    Example: explorer verify --claim ed-intersection --markets 200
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
    if isinstance(markets, RandomMarkets) and result.status == "verified":
        proof_hint.say_hint(markets, result.claims, chosen, named=bool(names))
    return terminal.STATUS[result.status]


def _subject(chosen: AuctionOptions, *, named: bool) -> str:
    """The auction that theorem-4 is about. `named` says whether the user chose the markets."""
    words = f"theorem-4 is about rule {chosen.rule}, {chosen.step} steps"
    if chosen.start:
        start = f"({', '.join(chosen.start)})"
    elif chosen.auction == "ascending":
        return words
    elif chosen.auction != "descending" and not named:
        start = "a drawn start"
    else:
        start = "the reserve" if chosen.auction == "up-down" else "the top values"
    return f"{words}, {chosen.auction} from {start}"
