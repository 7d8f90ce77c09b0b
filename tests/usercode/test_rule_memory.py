"""A rule that keeps state or is random is refused, and the refusal says where."""

import random
import time
from dataclasses import dataclass
from functools import cached_property, lru_cache, partial
from pathlib import Path

import pytest

from explorer import (
    AllProfiles,
    ExplorerError,
    Market,
    RandomMarkets,
    check_claims,
    compare_rules,
    explore,
    load,
    prove,
    save,
)
from tests.support import EXAMPLE, notebook, swept

SEARCHES = {
    "explore": partial(explore, EXAMPLE),
    "compiled": lambda rule: swept(EXAMPLE, rule, compiled=True),
    "prove": partial(prove, EXAMPLE),
    "verify": partial(check_claims, RandomMarkets(5), "theorem-4", jobs=1),
    "profiles": partial(check_claims, AllProfiles(bidders=3, items=2), jobs=1),
    "study": lambda rule: compare_rules(RandomMarkets(5), rule, jobs=1),
}


def typed(setup, line):
    """A rule of a notebook that runs one line, and then is the paper's."""
    text = f"{setup}\ndef rule(state):\n    {line}\n    return state.excess_demand"
    return notebook(text)["rule"]


@pytest.mark.parametrize("search", SEARCHES)
def test_every_search_names_the_list_in_which_a_rule_counts_its_rounds(search):
    with pytest.raises(ExplorerError, match=r"keeps state in L, .*--trust-code"):
        SEARCHES[search](rule=typed("L = []", "L[len(L):] = [1]"))


@pytest.mark.parametrize(
    ("setup", "line", "variable"),
    [
        ("n = 0", "global n; n += 1", "n"),
        ("flip = False", "global flip; flip = not flip", "flip"),
        ("", "global new; new = 1", "new"),
        ("n = 0", "globals()['n'] += 1", "n"),
        ("kept = {}", "kept.setdefault(state.demand, 1)", "kept"),
        ("import operator; L = []", "operator.iadd(L, [1])", "L"),
        ("add = [].append", "add(1)", "add"),
        ("import itertools; ticks = itertools.count()", "next(ticks)", "ticks"),
        ("import itertools; turns = itertools.cycle('ab')", "next(turns)", "turns"),
        ("G = (k for k in range(99))", "next(G)", "G"),
        ("import numpy; A = numpy.zeros(3)", "A[0] += 1", "A"),
        ("import random; R = random.Random(1)", "R.random()", "R"),
        ("import numpy; R = numpy.random.default_rng(1)", "R.random()", "R"),
        ("class C: last = None", "C.last = state.excess_demand", "last"),
        ("", "rule.calls = getattr(rule, 'calls', 0) + 1", "calls"),
        ("def tick(log=[]): log.append(1)", "tick()", "log"),
        ("import collections; Q = collections.deque('ab')", "Q.rotate()", "Q"),
    ],
)
def test_state_is_found_however_it_is_kept(setup, line, variable):
    with pytest.raises(ExplorerError, match=f"keeps? state in {variable},"):
        explore(EXAMPLE, rule=typed(setup, line))


COUNTER = """
from functools import lru_cache
from types import SimpleNamespace
n = 0
def tick():
    global n
    n += 1
    return n
class Clock:
    @staticmethod
    def tick(): return tick()
class Later(Clock): pass
class Outer:
    def __init__(self): self.inner = Later()
    @property
    def now(self): return self.inner.tick()
outer, table, space = Outer(), {"next": tick}, SimpleNamespace(next=tick)
wrapped = lru_cache(maxsize=0)(tick)
"""
CALLS = "Later.tick()", "outer.now", "table['next']()", "space.next()", "wrapped()"


@pytest.mark.parametrize(
    ("before", "within", "rounds"),
    [
        ("import clock", "pass", "clock.tick()"),
        ("import clock", "pass", "getattr(clock, 'ti' + 'ck')()"),
        ("", "import clock", "clock.tick()"),
        ("", "from clock import tick", "tick()"),
        *(("from clock import *", "pass", call) for call in CALLS),
    ],
)
def test_a_counter_is_found_in_a_neighbouring_file(before, within, rounds):
    Path("clock.py").write_text(COUNTER)
    choice = f"s.excess_demand if {rounds} < 600 else s.overdemanded"
    Path("r.py").write_text(f"{before}\ndef rule(s):\n    {within}\n    return {choice}")
    with pytest.raises(ExplorerError, match="keeps state in n,"):
        prove(Market([[1000, 0]] * 3), rule="r.py:rule")


@pytest.mark.parametrize("search", ["explore", "prove", "profiles"])
@pytest.mark.parametrize(
    ("setup", "draw", "source"),
    [
        ("import random", "random.random()", "random"),
        ("from random import choice", "choice('ab')", "random"),
        ("import numpy as np", "np.random.rand()", "numpy.random"),
        ("from numpy.random import rand", "rand()", "numpy.random"),
        ("import numpy as np", "np.random.default_rng().random()", "a generator with no seed"),
        ("from random import Random", "Random().random()", "a generator with no seed"),
        ("import random, time", "random.Random(time.time_ns()).random()", "the clock"),
        ("import secrets", "secrets.randbelow(100)", "a generator with no seed"),
    ],
)
def test_a_draw_is_noticed_though_it_changes_no_answer(search, setup, draw, source):
    rule = typed(setup, f"len(state.excess_demand) == 1 and {draw}")
    with pytest.raises(ExplorerError, match=f"is random: it draws from {source}"):
        SEARCHES[search](rule=rule)


@pytest.mark.parametrize(
    ("setup", "line"),
    [
        ("import random", "random.Random(len(state.excess_demand)).random()"),
        ("import numpy as np", "np.random.default_rng(1).random()"),
        ("import logging; log = logging.getLogger('mine')", "log.debug('asked')"),
        ("import networkx; G = networkx.path_graph(3)", "G.edges, G.adj"),
        ("import re; WORD = re.compile('a')", "WORD.match('a')"),
    ],
)
def test_a_seeded_generator_or_a_library_at_work_is_no_state(setup, line):
    assert explore(EXAMPLE, rule=typed(setup, line)).states == 24


@pytest.mark.parametrize("maker", ["random.Random", "numpy.random.default_rng"])
@pytest.mark.parametrize("cache", ["cache", "lru_cache"])
def test_a_generator_is_noticed_in_a_cache(maker, cache):
    setup = (
        f"import functools, numpy, random\n@functools.{cache}\ndef chance(): return [{maker}(1)]"
    )
    with pytest.raises(ExplorerError, match="keeps a generator in a cache"):
        SEARCHES["profiles"](rule=typed(setup, "chance()[0].random()"))


def test_the_caches_of_functools_are_no_state():
    class Rule:
        @cached_property
        def least(self):
            return 1

        def __call__(self, state):
            return larger(state.excess_demand, self.least)

    @lru_cache
    def larger(sets, least):
        return [S for S in sets if len(S) >= least]

    assert explore(EXAMPLE, rule=Rule()).states == 24


def test_a_claim_may_draw_beside_a_rule_that_does_not():
    def claim(trial):
        return random.random() < 2 and trial.explore().status == "verified"

    report = check_claims(RandomMarkets(5), claim, rule=typed("", "pass"), jobs=1)
    assert report.status == "verified"


@pytest.mark.parametrize("trust_code", [False, True])
def test_two_answers_to_one_question_are_refused_even_on_trust(trust_code):
    def rule(state):
        return state.excess_demand[: time.perf_counter_ns() // 1000 % 3]

    with pytest.raises(ExplorerError, match="gave other sets when asked again"):
        for _ in range(50):
            explore(EXAMPLE, rule=rule, trust_code=trust_code)


@pytest.mark.parametrize(
    "command",
    [
        "explore example1",
        "prove example1",
        "paths example1",
        "verify --markets 3 --claim theorem-4",
        "verify --all-profiles --bidders 2 --items 2",
        "study --markets 3 -o rows.csv",
    ],
)
def test_a_flag_lets_a_cache_pass_and_the_report_records_it(run, command):
    Path("r.py").write_text("C = {}\ndef rule(s): return C.setdefault(s.demand, s.excess_demand)")
    flags = [*command.split(), "--rule", "r.py:rule"]
    assert "keeps state in C" in run(*flags).refusal
    words = "rule r.py:rule gives the same sets whenever it is asked (--trust-code)"
    ran = run(*flags, "--trust-code")
    assert ran.status == 0 and f"assumed: {words}" in ran.out
    assert words in run(*flags, "--trust-code", "--json").json["assumptions"]


@pytest.mark.parametrize("search", [explore, prove])
def test_a_saved_graph_keeps_what_was_assumed(search):
    result = search(EXAMPLE, rule=typed("L = []", "L.append(1)"), trust_code=True)
    save(result, "graph.json")
    assert load("graph.json").assumptions == result.assumptions != ()


def test_nothing_that_a_stateful_rule_did_is_stored():
    late = "len(state.excess_demand) or L.append(1)"
    with pytest.raises(ExplorerError, match="keeps state in L"):
        explore(EXAMPLE, rule=typed("L = []", late), checkpoint="run")
    with pytest.raises(ExplorerError, match="keeps state in L"):
        check_claims(EXAMPLE, "theorem-4", rule=typed("L = []", late), out="o")
    assert not Path("run/checkpoint.zip").exists() and not Path("o/markets.jsonl").exists()


@pytest.mark.parametrize("search", SEARCHES)
def test_a_dataclass_serves_as_a_rule(search):
    @dataclass
    class AtMost:
        sets: list

        def __call__(self, state):
            return state.excess_demand[: self.sets[0]]

    assert SEARCHES[search](rule=AtMost([2])).status == "verified"
