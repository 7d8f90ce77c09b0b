"""A user's auction or target is held to the same checks as a rule."""

import pickle
from pathlib import Path

import pytest

from explorer import Market, Paths, explore

UP = "if state.prices[0] < 40: yield state.to([p + 1 for p in state.prices]"


def written(body, before=""):
    Path("own.py").write_text(f"import random, time; {before}\ndef f(state):\n    {body}\n")
    return "own.py:f"


@pytest.mark.parametrize(
    ("body", "words"),
    [
        ("yield state.to([0.5, 0, 0])", "0.5 is not a multiple of the tick 1 (own.py, line 3)"),
        ("yield state.to([1, 0])", "3 in all, not 2 (own.py, line 3)"),
        ("yield state.to([None, 0, 0])", "must be a finite number (own.py, line 3)"),
        ("yield state.to({0: 1, 1: 0, 2: 0})", "prices must be a list"),
        ("yield state.to([1, 0, 0], ([],))", "cannot be hashed: make it of tuples"),
        ("yield state.to([1, 0, 0], {})", "dicts or sets (own.py, line 3)"),
        ("yield state.to([1, 0, 0], label='\\0')", "control character"),
        ("yield 1 / 0", "at prices (0, 0, 0) raised ZeroDivisionError"),
        ("yield [1, 0, 0]", "gave [1, 0, 0]: make each next state with state.to"),
        ("return state.excess_demand", "gives sets is a --rule"),
        ("pass", "returned None: yield each"),
        ("return state.to([1, 0, 0])", "returned State(1, 0, 0)"),
        ("yield from []; return state.to([1, 0, 0])", "returned State(1, 0, 0)"),
        (f"{UP}, random.random())", "is random"),
        (f"{UP}, object())", "gave other moves when asked again"),
        ("seen.append(1); yield from []", "keeps state in seen"),
    ],
)
def test_a_slip_is_refused_in_one_line(run, body, words):
    assert words in run("explore", "example1", "--auction", written(body, "seen = []")).refusal


def test_state_may_be_kept_on_trust_and_the_verdict_says_so(run):
    auction = written(f"seen.append(1)\n    {UP})", "seen = []")
    ran = run(
        "explore", "example1", "--auction", auction, "--target", "none", "--trust-code", "--json"
    )
    assert ran.status == 0 and "auction own.py:f gives the same moves" in ran.json["assumptions"][0]


@pytest.mark.parametrize(
    ("body", "words"),
    [("return random.random() < 2", "is random"), ("return not seen.append(1)", "in seen")],
)
def test_a_target_may_not_be_random_or_keep_state(run, body, words):
    target = written(body, "seen = []")
    for command in (["explore", "example1"], ["verify", "--markets", 3, "--claim", "theorem-4"]):
        assert words in run(*command, "--target", target).refusal


@pytest.mark.parametrize("command", ["explore", "run"])
@pytest.mark.parametrize("flag", ["--auction", "--target"])
@pytest.mark.slow
def test_the_time_limit_ends_a_function_that_never_returns(run, monkeypatch, command, flag):
    monkeypatch.setattr("explorer.runtime.limits._GRACE", 0)
    assert (
        run(command, "example1", flag, written("while True: pass"), "--max-seconds", 1).status == 3
    )


def test_a_function_that_yields_for_ever_meets_a_limit(run, monkeypatch):
    monkeypatch.setattr("explorer.search.rules.user_auction.MAX_MOVES", 100)
    ran = run("explore", "example1", "--auction", written("while True: yield state"))
    assert ran.status == 3 and "more than 100 moves" in ran.out


def test_a_result_holds_no_code_and_never_changes():
    top = [3]
    result = explore(
        Market([[0]]),
        auction=lambda state: [state.to([p]) for p in range(state.prices[0] + 1, top[0])],
        target=lambda state: state.prices[0] == top[0] - 1,
    )
    top[0] = 9
    for same in (result, pickle.loads(pickle.dumps(result))):
        assert (same.status, Paths(same).count) == ("verified", 2)
        assert same.graph().is_right_end(same.states - 1)
