"""The two ends of the lattice of Walrasian prices, and the words for the sets that lead to each."""

from typing import NamedTuple


class Extreme(NamedTuple):
    """p^min or p^max. Where demand just equals supply, prices fall for one, and rise for the other.

    So each of the paper's families has a counterpart for p^max, with > and ≥ exchanged.
    """

    name: str
    adjective: str
    overdemanded: str
    underdemanded: str
    excess_demand: str
    excess_supply: str

    def __str__(self) -> str:
        return f"p^{self.name}"

    @property
    def prices(self) -> str:
        """In words, where there is no room for a symbol to be explained."""
        return f"the {self.adjective} prices"

    @property
    def walrasian_prices(self) -> str:
        """The same in full."""
        return f"the {self.adjective} Walrasian prices"

    def excess(self, direction: int) -> str:
        """What the sets are in that may rise, or in a negative direction fall."""
        return self.excess_demand if direction > 0 else self.excess_supply


MINIMUM = Extreme(
    "min", "minimum", "overdemanded", "weakly underdemanded", "excess demand", "excess supply"
)
MAXIMUM = Extreme(
    "max",
    "maximum",
    "weakly overdemanded",
    "underdemanded",
    "weak excess demand",
    "strict excess supply",
)
EXTREMES = {extreme.name: extreme for extreme in (MINIMUM, MAXIMUM)}
