"""Which claims of a `Trial` count as being about each state by itself."""

import sys
from pathlib import Path

import pytest

from explorer import AllProfiles, Market
from explorer.usercode.functions import load
from explorer.verify.forms.claim_form import Form, UserClaim
from tests.support import finding, notebook

PAIR = Market([[30, 20], [25, 10]])
HELPERS = """
import logging
import explorer as ex
from explorer import holds
def ok(*_): return True
def bad(*_): return False
def a(s): return True
def note(met, s): return met.append(1) or True
def counter():
    met = []
    return lambda: met.append(1) or 0
def reset(): LOG.clear()
def tick(): return LOG.append(1) or 0
LOG = []
"""


def written(body):
    lines = "".join(f"    {line}\n" for line in body.split("\n"))
    Path("own.py").write_text(f"{HELPERS}def claim(trial):\n{lines}")
    return "own.py:claim"


def coverages(body):
    """On a market, and on profiles."""
    sources = PAIR, AllProfiles(bidders=2, items=1)
    return [finding(source, written(body)).coverage for source in sources]


LOOP = "for s in trial.states():\n "


@pytest.mark.parametrize(
    "body",
    [
        "return all(ok(s) for s in trial.states())",
        "return all([ok(s) for s in trial.states() if s.overdemanded])",
        "'''Words.'''\nreturn not any(bad(s, S) for s in trial.states() for S in s.overdemanded)",
        "return holds(all(map(ok, trial.states())), note='x')",
        "states = trial.states()\nreturn all(ok(s) for s in states)",
        "return [holds(ok(s), s) for s in trial.states()]",
        "yield from (ok(s) for s in trial.states())",
        f"{LOOP}yield holds(ok(s), s)",
        f"{LOOP}if bad(s):\n  return False\nreturn True",
        f"{LOOP}if bad(s):\n  return holds(False, s)",
        f"m = len(trial.market.items)\nif m < 2:\n return None\n{LOOP}yield ok(s, m)",
        f"items = set(range(3))\n{LOOP}yield all(S <= items for S in s.overdemanded)",
        f"{LOOP}ED = s.excess_demand\n if not ED:\n  continue\n yield ok(ED)",
        f"{LOOP}if ED := s.excess_demand:\n  yield ok(ED)",
        f"{LOOP}n = 0\n for S in s.overdemanded:\n  n += 1\n  if n:\n   break\n yield n < 9",
        f"{LOOP}met = set()\n for S in s.overdemanded:\n  met.add(S)\n yield ok(met)",
        f"{LOOP}if a(s):\n  x = 1\n else:\n  x = 2\n yield x > 0",
        f"sets, k = [*range(3)], min(1, 2)\nlogging.debug(k)\n{LOOP}yield ok(s, sets, k)",
        f"items = set(range(3))\n{LOOP}u = set()\n u |= items\n yield ok(u)",
        "def f(s): return ok(s, trial.market.items)\nreturn all(f(s) for s in trial.states())",
        f"{LOOP}def good(S): return ok(s, S)\n yield all(map(good, s.overdemanded))",
        f"{LOOP}case = ex.holds(ok(s))\n if not case:\n  return case\nelse:\n return True",
        f"{LOOP}yield True\n if bad(s):\n  yield ex.holds(False, s)\n  return",
        f"{LOOP}try:\n  x = ok(s)\n except ValueError:\n  continue\n yield x",
        f"{LOOP}if len(S := s.demand) > 0:\n  yield ok(S)",
        "if trial.market.items.__len__():\n for s in list(trial.states()):\n  yield ok(s)",
        f"{LOOP}yield ok(s)\n{LOOP}yield ok(s)",
        "for k in range(2):\n for s in trial.states():\n  yield ok(s, k)",
        "busy = [s for s in trial.states() if a(s)]\nm = 2\nfor s in busy:\n yield ok(s, m)",
        "fine = all(ok(s) for s in trial.states())\nreturn holds(fine)",
        "assert all(ok(s) for s in trial.states())\nreturn True",
        "if any(bad(s) for s in trial.states()):\n return False\nreturn True",
    ],
)
def test_the_plain_spellings_keep_their_coverage(body):
    assert coverages(body) == ["all", "all"]


@pytest.mark.parametrize(
    "body",
    [
        "return any(ok(s) for s in trial.states())",
        "return not all(ok(s) for s in trial.states())",
        "return all(ok(s) for s in trial.states()) or other()",
        "return all(ok(s) for s in trial.states()[:5])",
        "return all(k < 9 for k, s in enumerate(trial.states()))",
        "return sum(1 for s in trial.states()) < 9",
        "eq = trial.states()\nreturn all(a != b for a in eq for b in eq)",
        "return all(a != b for a in trial.states() for b in trial.states())",
        "n = 0\nreturn all((n := n + 1) < 9 for s in trial.states())",
        "fine = all(ok(s) for s in trial.states())\nreturn not fine",
        "if any(ok(s) for s in trial.states()):\n return True\nreturn False",
        "states = trial.states()\nmet = []\nreturn all(note(met, s) for s in states)",
        "eq = trial.states()\nfor k in range(2):\n met = []\n for s in eq:\n  yield note(met, s)",
        "return all(map(counter(), trial.states()))",
        f"{LOOP}x = s.overdemanded or None\n if not x:\n  return x",
        "states = trial.states()\nn = len(states)\nreturn n < 9",
        "eq = trial.states()\nfor s in trial.states():\n yield s in eq",
        f"{LOOP}for t in trial.states():\n  yield ok(s, t)",
        f"{LOOP}if ok(s):\n  return True\nreturn False",
        f"{LOOP}return ok(s)",
        f"{LOOP}yield ok(s)\n break",
        f"{LOOP}pass\nreturn ok(s)",
        f"found = False\n{LOOP}if ok(s):\n  found = True\nreturn found",
        f"n = 0\n{LOOP}n += 1\n yield n < 9",
        f"last = None\n{LOOP}yield s != last\n last = s",
        "x = 0\nfor k in range(2):\n yield x\n for s in trial.states():\n  x = s",
        f"{LOOP}if a(s):\n  x = s\n yield ok(x)",
        f"{LOOP}for S in s.overdemanded:\n  x = S\n yield ok(x)",
        f"{LOOP}try:\n  yield ok(x)\n except NameError:\n  x = s",
        f"{LOOP}trial.n = getattr(trial, 'n', 0) + 1\n yield trial.n < 9",
        f"n = 0\n{LOOP}def more():\n  nonlocal n\n  n += 1\n yield more()",
        "try:\n for s in trial.states():\n  assert bad(s)\nexcept AssertionError:\n return True",
    ],
)
def test_any_other_spelling_is_unknown(body):
    assert UserClaim.of(load(written(body))).form is Form.UNKNOWN


@pytest.mark.parametrize(
    "body",
    [
        "met = set()\nreturn all(not met.add(s.demand) for s in trial.states())",
        "left = iter(range(1, 999))\nreturn all(next(left) for s in trial.states())",
        "left = (k for k in range(1, 999))\nreturn all(next(left) for s in trial.states())",
        f"met = []\n{LOOP}same = met\n same += [1]\n yield True",
        f"met = {{}}\n{LOOP}met[s.demand] = 1\nreturn len(met) < 999",
        f"met = ([],)\n{LOOP}yield note(met[0], s)",
        f"n = 0\ndef more():\n nonlocal n\n n += 1\n{LOOP}yield not more()",
        f"count = counter()\n{LOOP}yield count() < 9",
        f"reset()\n{LOOP}yield tick() < 9",
        f"met = []\n{LOOP}yield note(met, s)\n{LOOP}yield True",
    ],
)
def test_a_loop_that_changes_a_value_in_place_is_a_sample_unless_it_gets_the_box(body):
    assert coverages(body) == ["sampled", "sampled"]
    assert finding(PAIR, written(body), exhaustive=True).coverage == "all"


def test_a_loop_whose_helper_keeps_states_is_true_to_the_whole_box():
    def calm(trial):
        if trial.market not in kept:
            kept[trial.market] = [state for state in trial.states() if not state.overdemanded]
        return kept[trial.market]

    def few(trial):
        for _ in trial.states():
            yield len(calm(trial)) < 50

    kept = {}
    assert not finding(PAIR, few, exhaustive=True).counterexample.note
    kept.clear()
    assert finding(PAIR, few).coverage == "sampled"
    (doubt,) = finding(PAIR, few, exhaustive=True).too_large_markets
    assert doubt.limit == "kept may hold the sample of an earlier run: empty it"


def test_a_source_that_was_edited_or_is_not_kept_is_unknown(monkeypatch, tmp_path):
    plain = "def claim(trial): return all(s.overdemanded for s in trial.states())\n"
    Path("edited.py").write_text(plain.replace("all", "any"))
    monkeypatch.syspath_prepend(tmp_path)
    claim = __import__("edited").claim
    del sys.modules["edited"]
    Path("edited.py").write_text(plain)
    assert UserClaim.of(claim).form is UserClaim.of(notebook(plain)["claim"]).form is Form.UNKNOWN


def test_a_plain_loop_that_carries_through_a_helper_is_a_sample():
    def few(trial):
        for state in trial.states():
            yield count(state) < 500

    def pairs(trial):
        return all(others(trial) < 500 for _ in trial.states())

    def count(state):
        met.append(1)
        return len(met)

    def others(trial):
        return len(trial.states())

    met = []
    assert finding(PAIR, few).coverage == finding(PAIR, pairs).coverage == "sampled"
    met.clear()
    assert finding(PAIR, few, exhaustive=True).status == "violated"
