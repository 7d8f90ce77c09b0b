"""The quantity w of each bid, and the supply s of each item. In the paper all of them are 1."""

import copyreg
from collections.abc import Collection
from typing import Any, NamedTuple, TypeAlias

Bundle: TypeAlias = tuple[int, ...]
"""A number of units of each item."""


class Quantities(NamedTuple):
    """Where the paper counts bidders or items, a market with quantities adds these up.

    >>> quantities = Quantities(of_bids=(2, 5, -1), supply=(3, 0))
    >>> quantities.w({0, 2}), quantities.s({0, 1}), ONES.w({0, 2})
    (1, 3, 2)
    """

    of_bids: tuple[int, ...]
    supply: tuple[int, ...]
    slots: tuple[int, ...] = ()
    """If the bids are slots: the row of each. The slots of one row take different items."""

    def __reduce_ex__(self, _: object) -> tuple[Any, ...]:
        """The stored hash of a user's code that holds a `State` is made of this."""
        fields = self if self.slots else self[:2]
        return copyreg.__newobj__, (type(self), *fields)  # type: ignore[attr-defined]

    def w(self, bids: Collection[int]) -> int:
        """The quantity of some bids together."""
        return sum(map(self.of_bids.__getitem__, bids))

    def s(self, items: Collection[int]) -> int:
        """The supply of some items together."""
        return sum(map(self.supply.__getitem__, items))

    @property
    def are_ones(self) -> bool:
        """Whether these are `ONES`."""
        return not self.supply

    @property
    def has_negative(self) -> bool:
        """Whether some bid takes away from the others."""
        return min(self.of_bids, default=1) < 0


class _Ones(Quantities):
    """It lists no numbers, and so serves a market of any size."""

    __slots__ = ()
    w = s = staticmethod(len)  # type: ignore[assignment]
    are_ones = True
    has_negative = False


ONES: Quantities = _Ones((), ())
"""The paper's case: each bidder wants one unit, and there is one of each item."""


def quantities_of(of_bids: Collection[int], supply: Collection[int]) -> Quantities:
    """These numbers, or `ONES` if they are."""
    return ONES if {*of_bids, *supply} == {1} else Quantities(tuple(of_bids), tuple(supply))


def changed(bundle: Bundle, item: int, units: int = 1) -> Bundle:
    """The bundle with so many more units of an item."""
    return (*bundle[:item], bundle[item] + units, *bundle[item + 1 :])
