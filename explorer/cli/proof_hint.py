"""After a pass on random markets: that it is no proof, and the command that would be one."""

from collections.abc import Iterable
from typing import Any

from explorer.api.claims import provable
from explorer.cli.terminal import filled, say
from explorer.runtime import processes
from explorer.verify.claims.catalogue import CLAIMS, RULE_CLAIM
from explorer.verify.markets.generators import RandomMarkets, sizes

_LARGEST = {"bidders": 6, "items": 4}
"""Past this size, all profiles are too many to suggest."""
_NO_PROOF = "These markets were drawn at random, so this is no proof for other markets."


def say_hint(
    markets: RandomMarkets, checked: Iterable[str], how: dict[str, Any], *, named: bool
) -> None:
    """`how` holds the options of verify, and `named` says whether the user chose the claims."""
    claims = list(checked)
    suited = [name for name in claims if provable(name)]
    if how["start"] or how["auction"] not in ("ascending", "descending"):
        suited, named = [name for name in suited if name != RULE_CLAIM], True
    if not suited:
        say(_NO_PROOF)
        return
    command, smaller = ["explorer", "verify", "--all-profiles"], False
    for noun, most in _LARGEST.items():
        given = sizes(noun, getattr(markets, noun))
        ends = dict.fromkeys(min(end, most) for end in (given[0], given[-1]))
        command += [f"--{noun}", "-".join(map(str, ends))]
        smaller |= given[-1] > most
    if RULE_CLAIM in suited:
        command += _auction_flags(how)
    if named:
        command += _claim_flags(suited)
    which = "" if suited == claims else " of the claims that profiles can settle"
    limit = " up to {bidders} bidders and {items} items".format(**_LARGEST) if smaller else ""
    say(filled(f"{_NO_PROOF} For a proof{which}{limit}, run"))
    say(f"  {processes.command_line(command)}")


def _auction_flags(how: dict[str, Any]) -> list[str]:
    flags = ["--rule", how["rule"]]
    for key, default in {"step": "unit", "auction": "ascending"}.items():
        if how[key] != default:
            flags += [f"--{key}", how[key]]
    return [*flags, "--trust-code"] if how["trust_code"] else flags


def _claim_flags(claims: list[str]) -> list[str]:
    built_in = ",".join(name for name in claims if name in CLAIMS)
    own = [name for name in claims if name not in CLAIMS]
    return [word for names in filter(None, [built_in, *own]) for word in ("--claim", names)]
