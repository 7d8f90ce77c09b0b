"""After a pass on random markets: that it is no proof, and the command that would be one."""

from collections.abc import Iterable

from explorer.api.claims import provable
from explorer.cli.option_groups import AuctionOptions
from explorer.cli.replay import auction_flags
from explorer.cli.terminal import filled, say
from explorer.runtime import processes
from explorer.usercode import functions
from explorer.verify.claims.catalogue import CLAIMS, RULE_CLAIM
from explorer.verify.markets.generators import RandomMarkets, draws_quantities, size_range

_LARGEST = {"bidders": 6, "items": 4}
"""Past this size, all profiles are too many to suggest."""
_NO_PROOF = "These markets were drawn at random, so this is no proof for other markets."


def say_hint(
    markets: RandomMarkets, checked: Iterable[str], chosen: AuctionOptions, *, named: bool
) -> None:
    """`named` says whether the user chose the claims."""
    claims = list(checked)
    suited = [name for name in claims if provable(name)]
    if chosen.start or chosen.auction not in ("ascending", "descending"):
        suited, named = [name for name in suited if name != RULE_CLAIM], True
    if not suited or draws_quantities(markets):  # profiles are of unit demand
        say(_NO_PROOF)
        return
    command, smaller = ["explorer", "verify", "--all-profiles"], False
    for noun, most in _LARGEST.items():
        given = size_range(noun, getattr(markets, noun))
        ends = dict.fromkeys(min(end, most) for end in (given[0], given[-1]))
        command += [f"--{noun}", "-".join(map(str, ends))]
        smaller |= given[-1] > most
    if RULE_CLAIM in suited:
        command += ["--rule", chosen.rule, *auction_flags(chosen.step, chosen.auction)]
        if chosen.trust_code:
            command.append("--trust-code")
    if named:
        command += _claim_flags(suited)
    which = "" if suited == claims else " of the claims that allow one"
    limit = ", up to {bidders} bidders and {items} items".format(**_LARGEST) if smaller else ""
    has_own_rule = RULE_CLAIM in suited and functions.is_reference(chosen.rule)
    if has_own_rule or not set(suited) <= set(CLAIMS):
        limit += ", if your code reads no prices or values"
    say(filled(f"{_NO_PROOF} For a proof{which}{limit}, run"))
    say(f"  {processes.command_line(command)}")


def _claim_flags(claims: list[str]) -> list[str]:
    built_in = ",".join(name for name in claims if name in CLAIMS)
    own = [name for name in claims if name not in CLAIMS]
    return [word for names in filter(None, [built_in, *own]) for word in ("--claim", names)]
