"""verify: check claims on many markets."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

from explorer.api.campaigns import check_claims
from explorer.auction.market import Market
from explorer.cli import campaign_findings, options, proof_hint, terminal
from explorer.cli.campaign_options import campaign, chosen_markets, market_names, max_states
from explorer.reports import campaign_results, exact_json
from explorer.runtime import files
from explorer.verify.campaigns import verification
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
def verify(
    given: list[Market], claim: Sequence[str], listed: bool, as_json: bool, **how: Any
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
    markets, words = chosen_markets(given, how)
    names = [x for entry in claim for x in ([entry] if ".py" in entry else entry.split(","))]
    arguments = dict(how)
    if click.get_current_context().get_parameter_source("rule") is ParameterSource.DEFAULT:
        del arguments["rule"]  # on profiles, to name a rule is to ask for theorem-4
    with terminal.progress():
        result = check_claims(markets, names or None, **arguments)
    document = campaign_results.of_campaign(result)
    for name, finding in result.claims.items():
        if finding.counterexample:
            kept = campaign_findings.keep(name, finding.counterexample, how)
            document["claims"][name]["counterexample"] |= kept
    if how["out"]:
        files.write(Path(how["out"], "report.json"), "".join(exact_json.pieces(document)))
    if as_json:
        terminal.say_json(document | {"seconds": result.seconds})
    else:
        about = [campaign_findings.subject(how, named=bool(given))] * ("theorem-4" in result.claims)
        terminal.say(words + ": all profiles" * (result.profiles is not None), *about, "")
        campaign_findings.say_report(result, document, words, market_names(given))
        if isinstance(markets, RandomMarkets) and result.status == "verified":
            proof_hint.say_hint(markets, result.claims, how, named=bool(names))
    return terminal.STATUS[result.status]
