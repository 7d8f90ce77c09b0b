"""The claims by name."""

from explorer.verify.claims import anywhere, beyond, paper
from explorer.verify.claims.case import Coverage
from explorer.verify.claims.claim import Claim, Scope

_WHOLE = Coverage.ALL
"""A claim about a graph is tried on all of it, or else the market is too large."""


def _named(*claims: Claim) -> dict[str, Claim]:
    return {claim.predicate.__name__.replace("_", "-"): claim for claim in claims}


GROUPS = {
    "numbered": _named(
        Claim(paper.theorem_1, Scope.DEMAND),
        Claim(paper.corollary_1, Scope.DEMAND),
        Claim(paper.theorem_2, Scope.DEMAND),
        Claim(paper.theorem_3, Scope.DEMAND),
        Claim(paper.lemma_1, at_points=paper.lemma_1_at),
        Claim(paper.lemma_2, Scope.DEMAND),
        Claim(paper.lemma_3, Scope.DEMAND),
        Claim(paper.theorem_4, usual=_WHOLE, follows=True),
    ),
    "unnumbered": _named(
        Claim(paper.mishra_talman),
        Claim(paper.long_step),
        Claim(paper.strategy_proof, usual=Coverage.LIES),
    ),
    "beyond": _named(
        Claim(beyond.lyapunov, at_points=beyond.lyapunov_at),
        Claim(beyond.matching_method, Scope.DEMAND),
        Claim(beyond.shortest_path, usual=_WHOLE),
        Claim(beyond.lemma_1_converse, Scope.TICK),
        Claim(beyond.nothing_missed, usual=_WHOLE),
        Claim(beyond.closed_under_max, usual=Coverage.PAIRS),
        Claim(beyond.long_within_unit, usual=_WHOLE),
        Claim(beyond.ed_splits, Scope.TICK),
        Claim(beyond.step_back, Scope.TICK),
        Claim(beyond.dgs_reaches_all, usual=_WHOLE),
        Claim(beyond.count_equals_sweep),
    ),
    "anywhere": _named(
        Claim(anywhere.es_union, Scope.PROFILE),
        Claim(anywhere.es_minimal, Scope.PROFILE),
        Claim(anywhere.es_slack, Scope.PROFILE),
        Claim(anywhere.es_matching, Scope.PROFILE),
        Claim(anywhere.es_safe_fall, Scope.FALL),
        Claim(anywhere.long_fall),
        Claim(anywhere.ascending_from_start, follows=True),
        Claim(anywhere.descending_ends, follows=True),
        Claim(anywhere.descending_states, follows=True),
        Claim(anywhere.descending_shortest, follows=True),
        Claim(anywhere.two_way_ends, follows=True),
        Claim(anywhere.count_from_start, follows=True),
    ),
    "false": _named(
        Claim(beyond.any_overdemanded_set, usual=_WHOLE),
        Claim(beyond.ed_is_minimal, Scope.DEMAND),
        Claim(beyond.ed_intersection, Scope.DEMAND),
        Claim(beyond.sankaran_fewest_long_steps, usual=_WHOLE),
        Claim(beyond.dgs_equal_length, usual=_WHOLE),
        Claim(anywhere.any_underdemanded_set),
        Claim(anywhere.down_up_direct, follows=True),
    ),
}
CLAIMS = {name: claim for group in GROUPS.values() for name, claim in group.items()}
RULE_CLAIM = "theorem-4"
"""The claim that the campaign's own rule always ends at p^min."""
NEED_KERNEL = {"matching-method", "es-matching"}
SINCE_FORMAT_2 = {
    *("ed-splits", "step-back", "count-equals-sweep", "any-underdemanded-set", "down-up-direct")
}
"""What the groups have gained since the journals of format 1 were written."""
