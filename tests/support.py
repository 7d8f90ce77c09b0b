"""What several test files use."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest
from hypothesis import strategies as st

from explorer import Market, read_market
from explorer.auction.equilibrium import minimum_equilibrium
from explorer.auction.market import economy
from explorer.auction.rules import find_rule
from explorer.search.exploration import conclude
from explorer.search.frontier import Task
from explorer.search.sweep import Sweep

ROOT = Path(__file__).parent.parent
MARKETS = ROOT / "tests" / "markets"
EXPECTED = json.loads((MARKETS / "expected.json").read_text())
EXAMPLE = read_market("example1")
COMMAND = [sys.executable, "-m", "explorer"]
ODD_NAMES = ['A "quoted" <b>&</b> 50%_{x}\\', "=1+1", "Søren 東京"]
ODD = Market(
    EXAMPLE.values, items=ODD_NAMES, bidders=[*ODD_NAMES, "</script>", "$x$ &amp; \\N"], unit="<$>"
)


def market_file(name):
    path = (ROOT.parent / "shared" / "markets" if name.startswith("published") else MARKETS) / name
    if not path.exists():
        pytest.skip("the published bid tables are not beside this checkout")
    return path


def known(name):
    return read_market(market_file(name))


def program(*names):
    """The path of a program that CI installs, and that others may lack."""
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        assert not os.environ.get("CI"), f"CI must install {names[0]}"
        pytest.skip(f"{names[0]} is not installed")
    return found


@st.composite
def markets(draw, bidders=6, items=4, top=7):
    """Small markets with ties, negative values, pairs never taken, and reservation prices."""
    n, m = draw(st.integers(1, bidders)), draw(st.integers(1, items))
    chance = draw(st.randoms(use_true_random=True))
    choices = [*range(draw(st.integers(1, top)) + 1)] * 3 + [-2, None] * draw(st.booleans())
    values = [[chance.choice(choices) for _ in range(m)] for _ in range(n)]
    floors = draw(st.sampled_from([[0], [0, 1, 2], [-1, 0, 3]]))
    return Market(values, reserve=[chance.choice(floors) for _ in range(m)])


def swept(market, rule="ed", step="long", *, keep_graph=True, **how):
    """An exploration whose way to expand can be pinned with `compiled`."""
    task = Task(market, find_rule(rule), step, True, keep_graph)
    return conclude(Sweep(task, **how), minimum_equilibrium(economy(market))[0])


def arcs_of(result):
    """The graph in the oracle's form."""
    graph, items = result.to_networkx(), result.market.items
    return {
        p: {q: frozenset(map(items.index, arc["items"])) for q, arc in graph[p].items()}
        for p in graph
    }


def start(*arguments, **more):
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    return subprocess.Popen([*COMMAND, *map(str, arguments)], **pipes, **more)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
