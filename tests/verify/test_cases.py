"""What a claim may give back: nothing counts as true by accident."""

import pickle
from pathlib import Path

import numpy as np
import pytest

from explorer import (
    ExplorerError,
    Market,
    check_claims,
    holds,
)
from tests.support import EXAMPLE, finding, notebook


def test_a_false_case_that_is_thrown_away_is_an_error():
    def forgetful(trial):
        for state in trial.states():
            holds(not state.overdemanded, state)
        return True

    def either(trial):
        yield holds(False) or holds(True)

    with pytest.raises(ExplorerError, match=r"thrown away: yield or return it .*line \d+"):
        finding(Market([[2], [2]]), forgetful)
    assert finding(EXAMPLE, either).status == "verified"


def test_a_case_that_is_thrown_away_is_noticed_where_there_is_no_source():
    text = "from explorer import holds\ndef claim(trial):\n    holds(False)\n    return True"
    with pytest.raises(ExplorerError, match="thrown away"):
        finding(EXAMPLE, notebook(text)["claim"])


def test_a_line_that_was_mended_is_no_longer_taken_for_thrown_away():
    text = "from explorer import holds\ndef claim(trial):\n    {}holds(False)\n    return True"
    Path("own.py").write_text(text.format(""))
    with pytest.raises(ExplorerError, match="thrown away"):
        finding(EXAMPLE, "own.py:claim")
    Path("own.py").write_text(text.format("yield "))
    assert finding(EXAMPLE, "own.py:claim").status == "violated"


def test_a_case_can_be_pickled():
    case = holds(False, note="why", S={0})
    assert pickle.loads(pickle.dumps(case)) == case


@pytest.mark.parametrize(
    "conclusion",
    [
        (x > 0 for x in [0]),
        map(bool, [0]),
        [False, False],
        (False,),
        [0, 0],
        [1, 0, 1],
        [1, 0],
        (0,),
        [2, 0.0],
        {"a": 1, "b": 0},
        [[False]],
        [np.array([False])],
        [None],
        {False},
        [holds(False)],
        {"a": False},
        "False",
        any,
        np.array([False, False]),
    ],
    ids=lambda conclusion: type(conclusion).__name__,
)
def test_holds_takes_nothing_that_is_true_by_accident(conclusion):
    with pytest.raises(ExplorerError, match=r"no truth value.*test_cases.py, line"):
        check_claims(EXAMPLE, lambda trial: holds(conclusion))


def test_holds_takes_sets_families_numbers_and_cases():
    empty = [frozenset(), (), 0, None, np.bool_(False), holds(False)]
    full = [{0}, (frozenset([0]),), 2, np.array([True]), holds(True)]
    assert not any(map(holds, empty)) and all(map(holds, full))
    assert finding(EXAMPLE, lambda trial: all(holds(False) for _ in "ab")).status == "violated"


def test_holds_takes_any_collection_that_is_not_of_truth_values():
    assert all(map(holds, [{(0, 0)}, ((0, 0), (1, 1)), [2, 1], {"Ann": 1}, ["A"], {0, 1}]))


def test_what_a_generator_returns_counts_and_no_claim_is_no_pass():
    def claim(trial):
        yield True
        return False

    assert finding(EXAMPLE, claim).status == "violated"
    with pytest.raises(ExplorerError, match="no claim"):
        check_claims(EXAMPLE, [])
