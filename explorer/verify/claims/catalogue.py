"""The built-in claims by name, in the groups that `--claim` takes.

A claim's name is that of its function, and its statement is the first paragraph of the docstring.
"""

from explorer.auction.mechanisms import Greedy, Increments, MinMax
from explorer.search import compiled_sets
from explorer.verify.checking.case import Coverage
from explorer.verify.checking.claim import Claim, ClaimScope, Domain
from explorer.verify.claims import (
    ascending,
    lattice,
    mechanisms,
    other_starts,
    paper,
    several_units,
)

_WHOLE = Coverage.ALL
"""A claim about a graph is tried on all of it, or else the market is too large."""


def _named(*claims: Claim) -> dict[str, Claim]:
    return {claim.predicate.__name__.replace("_", "-"): claim for claim in claims}


GROUPS = {
    "numbered": _named(
        Claim(paper.theorem_1, ClaimScope.DEMAND),
        Claim(paper.corollary_1, ClaimScope.DEMAND),
        Claim(paper.theorem_2, ClaimScope.DEMAND),
        Claim(paper.theorem_3, ClaimScope.DEMAND, domain=Domain.ALL_ONES),
        Claim(paper.lemma_1, at_state=paper.lemma_1_at),
        Claim(paper.lemma_2, ClaimScope.DEMAND, domain=Domain.ALL_ONES),
        Claim(paper.lemma_3, ClaimScope.DEMAND, domain=Domain.ALL_ONES),
        Claim(paper.theorem_4, usual_coverage=_WHOLE, uses_specification=True),
    ),
    "unnumbered": _named(
        Claim(paper.mishra_talman),
        Claim(paper.long_step),
        Claim(paper.strategy_proof, usual_coverage=Coverage.LIES, domain=Domain.UNIT_DEMAND),
    ),
    "beyond": _named(
        Claim(ascending.lyapunov, at_state=ascending.lyapunov_at),
        Claim(ascending.matching_method, ClaimScope.DEMAND, prepare=compiled_sets.prepare),
        Claim(ascending.shortest_path, usual_coverage=_WHOLE),
        Claim(ascending.lemma_1_converse, ClaimScope.RISE),
        Claim(ascending.nothing_missed, usual_coverage=_WHOLE),
        Claim(ascending.closed_under_max, usual_coverage=Coverage.PAIRS),
        Claim(ascending.long_within_unit, usual_coverage=_WHOLE),
        Claim(ascending.ed_splits, ClaimScope.RISE),
        Claim(ascending.step_back, ClaimScope.RISE),
        Claim(ascending.dgs_reaches_all, usual_coverage=_WHOLE),
        Claim(ascending.count_equals_sweep),
    ),
    "anywhere": _named(
        Claim(other_starts.es_union, ClaimScope.PROFILE),
        Claim(other_starts.es_minimal, ClaimScope.PROFILE),
        Claim(other_starts.es_slack, ClaimScope.PROFILE),
        Claim(other_starts.es_matching, ClaimScope.PROFILE, prepare=compiled_sets.prepare),
        Claim(other_starts.es_safe_fall, ClaimScope.FALL),
        Claim(other_starts.long_fall),
        Claim(other_starts.ascending_from_start, uses_specification=True),
        Claim(other_starts.descending_ends, uses_specification=True),
        Claim(other_starts.descending_states, uses_specification=True),
        Claim(other_starts.descending_shortest, uses_specification=True),
        Claim(other_starts.two_way_ends, uses_specification=True),
        Claim(other_starts.count_from_start, uses_specification=True),
    ),
    "lattice": _named(
        Claim(lattice.walrasian_lattice),
        Claim(lattice.p_max_ends, uses_specification=True),
        Claim(lattice.one_way_rounds, uses_specification=True),
        Claim(lattice.p_min_monotone),
        Claim(several_units.vcg_strategy_proof),
    ),
    "auctions": _named(
        Claim(mechanisms.greedy_rounds, uses_specification=True),
        Claim(mechanisms.min_max_rounds, uses_specification=True),
        Claim(mechanisms.increments_bound, domain=Domain.ALL_ONES),
    ),
    "false": _named(
        Claim(ascending.any_overdemanded_set, usual_coverage=_WHOLE),
        Claim(ascending.ed_is_minimal, ClaimScope.DEMAND),
        Claim(ascending.ed_intersection, ClaimScope.DEMAND),
        Claim(ascending.sankaran_fewest_long_steps, usual_coverage=_WHOLE),
        Claim(ascending.dgs_equal_length, usual_coverage=_WHOLE),
        Claim(other_starts.any_underdemanded_set),
        Claim(other_starts.down_up_direct, uses_specification=True),
        Claim(several_units.strategy_proof_units, domain=Domain.SEVERAL_UNITS),
    ),
}
CLAIMS = {name: claim for group in GROUPS.values() for name, claim in group.items()}
RULE_CLAIM = "theorem-4"
"""The claim that the campaign's own auction always ends at its target."""
CLAIMS_OF_AUCTIONS: dict[type, list[str]] = {
    Greedy: ["greedy-rounds"],
    MinMax: ["min-max-rounds"],
    Increments: ["increments-bound"],
}
"""What is checked beside it by default."""


def takes_the_step(name: str) -> bool:
    """Whether a claim may depend on --step. Other built-in ones have none, or state their own."""
    return name not in CLAIMS or name in (RULE_CLAIM, "p-max-ends")
