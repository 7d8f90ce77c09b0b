"""The claims by name."""

import difflib
from collections.abc import Iterable
from typing import TypeAlias

from explorer import usercode
from explorer.errors import ExplorerError, brief
from explorer.verify import beyond, paper
from explorer.verify.claim import Predicate

ClaimLike: TypeAlias = str | Predicate


def _named(*predicates: Predicate) -> dict[str, Predicate]:
    return {predicate.__name__.replace("_", "-"): predicate for predicate in predicates}


GROUPS = {
    "numbered": _named(
        paper.theorem_1,
        paper.corollary_1,
        paper.theorem_2,
        paper.theorem_3,
        paper.lemma_1,
        paper.lemma_2,
        paper.lemma_3,
        paper.theorem_4,
    ),
    "unnumbered": _named(paper.mishra_talman, paper.long_step, paper.strategy_proof),
    "beyond": _named(
        beyond.lyapunov,
        beyond.matching_method,
        beyond.shortest_path,
        beyond.lemma_1_converse,
        beyond.nothing_missed,
        beyond.closed_under_max,
        beyond.long_within_unit,
        beyond.dgs_reaches_all,
    ),
    "false": _named(
        beyond.any_overdemanded_set,
        beyond.ed_is_minimal,
        beyond.ed_intersection,
        beyond.sankaran_fewest_long_steps,
        beyond.dgs_equal_length,
    ),
}
CLAIMS = {name: predicate for group in GROUPS.values() for name, predicate in group.items()}


def find_claims(wanted: ClaimLike | Iterable[ClaimLike] | None) -> dict[str, ClaimLike]:
    """Claims by name: a built-in one as its name, and a user's as its function."""
    if isinstance(wanted, str) or callable(wanted):
        wanted = [wanted]
    found: dict[str, ClaimLike] = {}
    for claim in wanted or ["numbered", "unnumbered", "beyond"]:
        if isinstance(claim, str) and usercode.is_reference(claim):
            claim = usercode.load(claim)
        if callable(claim):
            if found.setdefault(name := usercode.name_of(claim), claim) != claim:
                raise ExplorerError(f"two claims are named {name}")
        elif isinstance(claim, str) and (claim in CLAIMS or claim in GROUPS):
            found |= {name: name for name in GROUPS.get(claim, [claim])}
        else:
            close = difflib.get_close_matches(str(claim), CLAIMS, 1)
            hint = f"did you mean {close[0]}?" if close else "see verify --list"
            raise ExplorerError(f"unknown claim {brief(claim)}: {hint}")
    return found


def predicate_of(claim: ClaimLike) -> Predicate:
    """The function behind a claim that `find_claims` gave."""
    return CLAIMS[claim] if isinstance(claim, str) else claim
