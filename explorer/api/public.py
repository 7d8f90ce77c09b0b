"""The public names, which `explorer` gives out."""

from explorer.api.claims import check_claims
from explorer.api.files import draw, load, plot, save
from explorer.api.finding import find_markets
from explorer.api.paths import Paths
from explorer.api.searches import count, explore, prove, run
from explorer.api.studies import compare_rules, find_worst
from explorer.api.traces import Audit, check_path, revealed
from explorer.api.trial import Trial
from explorer.auction.demand import NULL
from explorer.auction.equilibrium import Equilibrium, solve
from explorer.auction.market import Market
from explorer.auction.state import State
from explorer.reading.markets import read_market
from explorer.reports import notebook  # noqa: F401  (it registers the displays)
from explorer.runtime.errors import ExplorerError
from explorer.search.cells.count import Count
from explorer.search.cells.proof import Proof
from explorer.search.cells.revealed import Revealed
from explorer.search.graphs.exploration import Exploration
from explorer.search.runs.run import Run
from explorer.verify.campaigns.finding import Found
from explorer.verify.campaigns.report import Report
from explorer.verify.checking.case import holds
from explorer.verify.checking.claim import each_round, each_state
from explorer.verify.markets.exhaustive import AllMarkets, AllProfiles
from explorer.verify.markets.generators import RandomMarkets
from explorer.verify.studies.study import Study
from explorer.verify.studies.worst_case import WorstCase

__all__ = [
    "NULL",
    "AllMarkets",
    "AllProfiles",
    "Audit",
    "Count",
    "Equilibrium",
    "Exploration",
    "ExplorerError",
    "Found",
    "Market",
    "Paths",
    "Proof",
    "RandomMarkets",
    "Report",
    "Revealed",
    "Run",
    "State",
    "Study",
    "Trial",
    "WorstCase",
    "check_claims",
    "check_path",
    "compare_rules",
    "count",
    "draw",
    "each_round",
    "each_state",
    "explore",
    "find_markets",
    "find_worst",
    "holds",
    "load",
    "plot",
    "prove",
    "read_market",
    "revealed",
    "run",
    "save",
    "solve",
]
