"""The commands that verify gives to go on with: a counterexample's replay, and a proof."""

import hashlib
import re
from pathlib import Path

from explorer.api.claims import find_claim
from explorer.auction import amounts
from explorer.auction.extremes import MAXIMUM
from explorer.auction.mechanisms import MECHANISMS
from explorer.cli.options import Options
from explorer.cli.terminal import command_line, filled, say
from explorer.reports import campaign_results
from explorer.reports.market_files import market_toml
from explorer.runtime import files
from explorer.runtime.errors import ExplorerError, log
from explorer.runtime.ownership import Output
from explorer.usercode import functions
from explorer.verify.campaigns.profiles import can_settle
from explorer.verify.campaigns.report import Counterexample, Report
from explorer.verify.campaigns.verification import MAX_STATES
from explorer.verify.claims.catalogue import CLAIMS, RULE_CLAIM
from explorer.verify.markets.generators import RandomMarkets, draws_quantities, size_range

_LARGEST, _LARGEST_FOR_ROUNDS = {"bidders": 6, "items": 4}, {"bidders": 4, "items": 3}
"""Past this size, all profiles are too many to suggest."""
_NO_PROOF = "These markets were drawn at random, so this is no proof for other markets."


def save(claim: str, example: Counterexample, how: Options) -> dict[str, str | None]:
    """Return the counterexample's file, and the command that replays it."""
    text = market_toml(example.market, {"claim": claim} | campaign_results.of_fault(example))
    file = market_file(how["out"] or "counterexamples", claim.rpartition(":")[2], text)
    try:
        files.write(file, text)
    except ExplorerError as error:
        log.warning("The counterexample is not saved: %s.", error)
        return {"file": None, "replay": None}
    command = ["explorer", "verify", file.path, "--claim", claim]
    if how["cells"] and claim in ("theorem-4", "lemma-1"):
        command.append("--cells")
    if how["exhaustive"]:
        command.append("--exhaustive")
    if how["trust_code"]:
        command.append("--trust-code")
    if example.rule not in (None, "ed"):
        command += ["--rule", str(example.rule)]
    is_built_in = example.rule or example.auction in MECHANISMS
    auction = example.auction if is_built_in else how["auction"]
    command += _auction_flags(example.step, auction)
    for key in ("increment", "target", "tolerance"):
        if how[key] is not None and (key != "increment" or auction == how["auction"]):
            command += [f"--{key}", how[key]]
    if example.needs_start:
        command += ["--start", ",".join(map(amounts.text, example.start))]
    if how["max_states"] != MAX_STATES:
        command += ["--max-states", str(how["max_states"])]
    return {"file": file.path, "replay": command_line(command)}


def market_file(folder: str, title: str, text: str) -> Output:
    """Where to save a market's TOML. The name holds a digest, so each market has its own."""
    stem = re.sub(r"[^\w-]", "_", title)
    digest = hashlib.sha256(text.encode()).hexdigest()[:6]
    return Output(str(Path(folder, f"{stem}-{digest}.toml")), named=False)


def say_hint(markets: RandomMarkets, result: Report, how: Options, *, named: bool) -> None:
    """After a pass on random markets. `named` says whether the user chose the claims."""
    claims, of_auction = [*result.claims], {RULE_CLAIM, *result.of_rounds}
    suited = [name for name in claims if _provable(name)]
    is_elsewhere = any(how[key] for key in ("start", "target", "tolerance"))
    if is_elsewhere or how["auction"] not in ("ascending", "descending"):
        suited, named = [name for name in suited if name not in of_auction], True
    if how["target"] == MAXIMUM.name:  # on profiles a user's claim would get other families
        suited = [name for name in suited if name in CLAIMS]
    if not suited or draws_quantities(markets):  # profiles are of unit demand
        say(_NO_PROOF)
        return
    command, smaller = ["explorer", "verify", "--all-profiles"], False
    largest = _LARGEST_FOR_ROUNDS if set(suited) & set(result.of_rounds) else _LARGEST
    for noun, most in largest.items():
        given = size_range(noun, getattr(markets, noun))
        ends = dict.fromkeys(min(end, most) for end in (given[0], given[-1]))
        command += [f"--{noun}", "-".join(map(str, ends))]
        smaller |= given[-1] > most
    if of_auction.intersection(suited):
        command += ["--rule", how["rule"] or "ed", *_auction_flags(how["step"], how["auction"])]
        if how["trust_code"]:
            command.append("--trust-code")
    if named:
        command += _claim_flags(suited)
    which = "" if suited == claims else " of the claims that allow one"
    limit = ", up to {bidders} bidders and {items} items".format(**largest) if smaller else ""
    has_own_rule = RULE_CLAIM in suited and functions.is_reference(how["rule"] or "")
    if has_own_rule or not set(suited) <= set(CLAIMS):
        limit += ", if your code reads no prices or values"
    say(filled(f"{_NO_PROOF} For a proof{which}{limit}, run"))
    say(f"  {command_line(command)}")


def _claim_flags(claims: list[str]) -> list[str]:
    built_in = ",".join(name for name in claims if name in CLAIMS)
    own = [name for name in claims if name not in CLAIMS]
    return [word for names in filter(None, [built_in, *own]) for word in ("--claim", names)]


def _provable(name: str) -> bool:
    """Whether profiles may prove a claim. A user's could still turn out to read prices."""
    return name == RULE_CLAIM or can_settle(find_claim(name)[1])


def _auction_flags(step: str | None, auction: str) -> list[str]:
    """--step and --auction, where they are not the defaults of verify."""
    flags = ["--step", step] if step and step != "unit" else []
    return flags if auction == "ascending" else [*flags, "--auction", auction]
