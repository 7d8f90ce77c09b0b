"""The sets that the compiled searches list at one profile, for claims to compare."""

from contextlib import suppress

from explorer.auction.demand import Items, Profile
from explorer.auction.rules import BuiltInRule
from explorer.auction.steps import Direction
from explorer.runtime.limits import Limits
from explorer.runtime.stops import Stopped
from explorer.search import kernels
from explorer.search.kernels import listing


def prepare(limits: Limits) -> None:
    """Have the code ready, if that can be done within the limits."""
    with suppress(Stopped, RuntimeError):
        kernels.LISTING.wait(limits)


def listed(profile: Profile, rule: BuiltInRule, direction: Direction) -> list[Items] | None:
    """The rule's sets. None where nothing can be compiled, so that no search uses that code."""
    try:
        return listing.listed(profile, rule, direction)
    except RuntimeError:
        if kernels.LISTING.failed:
            return None
        raise
