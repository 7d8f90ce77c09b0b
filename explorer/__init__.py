"""Walk every price path of an ascending auction with unit-demand bidders.

>>> result = explore(read_market("example1"))
>>> result.status, result.states, result.arcs, result.paths, result.sinks
('verified', 24, 43, 78, ((79, 46, 66),))

The names in `__all__` are the public API. Every module below this one is private.
"""

from explorer.auction.demand import NULL
from explorer.auction.equilibrium import Equilibrium, solve
from explorer.auction.market import Market
from explorer.auction.state import State
from explorer.errors import ExplorerError
from explorer.figures.drawing import draw, save
from explorer.formats.markets import read_market
from explorer.formats.results import load
from explorer.search.exploration import Exploration, explore
from explorer.search.paths import Paths
from explorer.search.proof import Proof, prove
from explorer.verify.exhaustive import AllMarkets
from explorer.verify.generators import RandomMarkets
from explorer.verify.report import Report, check_claims
from explorer.verify.study import Study, compare_rules
from explorer.verify.trial import Trial, holds

__all__ = [
    "NULL",
    "AllMarkets",
    "Equilibrium",
    "Exploration",
    "ExplorerError",
    "Market",
    "Paths",
    "Proof",
    "RandomMarkets",
    "Report",
    "State",
    "Study",
    "Trial",
    "check_claims",
    "compare_rules",
    "draw",
    "explore",
    "holds",
    "load",
    "prove",
    "read_market",
    "save",
    "solve",
]


def _in_notebook(subject: Market | Exploration | Proof) -> str:
    from explorer.figures import notebook

    return notebook.html(subject)


# Wired here, since the rooms that define these classes may not import the one that draws.
for _shown in (Market, Exploration, Proof):
    setattr(_shown, "_repr_html_", _in_notebook)  # noqa: B010
