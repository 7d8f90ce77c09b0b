"""What several test files use."""

import json
import math
import os
import shutil
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest
from hypothesis import strategies as st

from explorer import Market, check_claims, read_market
from explorer.api.names import find_specification
from explorer.search.sweep.frontier import SweepTask
from explorer.search.sweep.results import run_sweep
from explorer.search.sweep.sweep import Sweep

ROOT = Path(__file__).parent.parent
MARKETS = ROOT / "tests" / "markets"
EXPECTED = json.loads((MARKETS / "expected.json").read_text())
PUBLISHED = Path(os.environ.get("PUBLISHED") or ROOT.parent / "shared/markets/published").resolve()
EXAMPLE = read_market("example1")
COMMAND = [sys.executable, "-m", "explorer"]
ODD_NAMES = ['A "quoted" <b>&</b> 50%_{x}\\', "=1+1", "Søren 東京"]
ODD = Market(
    EXAMPLE.values, items=ODD_NAMES, bidders=[*ODD_NAMES, "</script>", "$x$ &amp; \\N"], unit="<$>"
)

posix_only = pytest.mark.skipif(os.name != "posix", reason="it uses signals, a terminal or a shell")
STOPS = [getattr(signal, "SIGKILL", signal.SIGTERM), signal.SIGINT]
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="it uses what only Linux has")


def mostly_slow(cases):
    """Cases of a long test. `make test` takes the first, and `make test-slow` the others."""
    first, *others = cases
    return [first, *(pytest.param(case, marks=pytest.mark.slow) for case in others)]


def market_file(name):
    path = MARKETS / name
    if name.startswith("published"):
        path = PUBLISHED / path.name
        if not path.exists():
            pytest.skip("set PUBLISHED to the folder of the published bid tables")
    return path


def known(name):
    return read_market(market_file(name))


def program(*names):
    """The path of a program. In CI it may be missing only if ABSENT names it."""
    found = next(filter(None, map(shutil.which, names)), None)
    if not found:
        is_declared = names[0] in os.environ.get("ABSENT", "").split()
        assert is_declared or not os.environ.get("CI"), f"CI must install {names[0]}"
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


@st.composite
def started(draw, some_markets):
    """A market and feasible prices, now and then above every value."""
    market = draw(some_markets)
    return market, tuple(r + draw(st.integers(0, 8)) for r in market.reserve)


def swept(
    market,
    rule="ed",
    step="long",
    *,
    keep_graph=True,
    compiled=None,
    auction="ascending",
    start=None,
    target=None,
    **how,
):
    """An exploration whose way to expand can be pinned with `compiled`."""
    if compiled is not None:
        how["arcs_before_compiling"] = 0 if compiled else math.inf
    wanted = find_specification(rule, step, auction, start, target=target)
    task = SweepTask(wanted.apply(market), True, keep_graph)
    return run_sweep(Sweep(task, **how))


def graph_of(result):
    return result.graph()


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


def with_temporary_folder(name):
    """The environment for a command whose temporary files are to go there."""
    return os.environ | {"TMPDIR": str(Path(name).absolute())}


def is_alive(process):
    """An orphan that has ended stays a zombie where nothing waits for it."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)


def notebook(text):
    """The variables of a notebook whose source is not kept, once it has run this."""
    exec(text, scope := {"__name__": "__main__"})
    return scope


def finding(markets, claim, **how):
    (found,) = check_claims(markets, claim, jobs=1, **how).claims.values()
    return found
