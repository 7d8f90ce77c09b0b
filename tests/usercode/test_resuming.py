"""A run with a user's code resumes only with the same code and market, or else on their word."""

import os
import subprocess
from pathlib import Path

import pytest

from explorer import (
    ExplorerError,
    Market,
    RandomMarkets,
    State,
    check_claims,
    compare_rules,
    explore,
    read_market,
)
from explorer.usercode.identity import Identity
from tests.support import COMMAND, EXAMPLE, notebook

FEW = RandomMarkets(4)
COPIES = """
settings, stats = {"limit": 9}, {}
def claim(trial):
    stats["limit"] = settings["limit"]
    return len(trial.market.items) <= stats["limit"]
"""


def test_a_setting_that_a_claim_copies_is_compared_and_its_copy_is_not_in_the_way():
    first, fresh = notebook(COPIES), notebook(COPIES)
    for scope in (first, first, fresh):
        assert check_claims(FEW, scope["claim"], out="o", jobs=1).status == "verified"
    first["settings"]["limit"] = 1
    with pytest.raises(ExplorerError, match=r"settings has another value.*--trust-code"):
        check_claims(FEW, first["claim"], out="o", jobs=1)


def test_a_cache_matches_in_the_same_process_after_shrinking_and_after_an_error():
    scope = notebook(
        "kept = {}\ndef claim(trial):\n"
        "    kept[trial.market] = len(trial.market.bidders)\n"
        "    return 1 / (len(trial.market.bidders) - 7) < -1"
    )
    for _ in range(2):
        assert check_claims(RandomMarkets(2), scope["claim"], out="o", jobs=1).status == "violated"
    for _ in range(2):
        with pytest.raises(ExplorerError, match="ZeroDivisionError"):
            check_claims(FEW, scope["claim"], out="o", jobs=1)


def test_a_flag_resumes_other_code_and_every_later_report_records_it():
    scope = notebook(COPIES)
    assert check_claims(FEW, scope["claim"], out="o").assumptions == ()
    scope["settings"]["limit"] = 8
    trusted = check_claims(RandomMarkets(5), scope["claim"], out="o", trust_code=True)
    later = check_claims(RandomMarkets(6), scope["claim"], out="o")
    assert (later.markets, later.assumptions) == (6, trusted.assumptions)
    assert "although settings has another value (--trust-code)" in later.assumptions[0]


def test_the_flag_serves_checkpoints_and_studies_but_not_another_function():
    text = "K = {}\ndef rule(state): return state.excess_demand[:K]\ndef other(state): return []"
    old, new = notebook(text.format(8)), notebook(text.format(9))
    for resume in (
        lambda rule, **how: explore(EXAMPLE, rule=rule, checkpoint="run", **how),
        lambda rule, **how: compare_rules(FEW, rule, out="o", **how),
    ):
        resume(old["rule"])
        with pytest.raises(ExplorerError, match="K has another value"):
            resume(new["rule"])
        with pytest.raises(ExplorerError, match=r"choose another folder$"):
            resume(new["other"], trust_code=True)
        assert resume(new["rule"], trust_code=True).assumptions == resume(new["rule"]).assumptions
        assert any("K has another value" in words for words in resume(new["rule"]).assumptions)


def test_a_dataclass_whose_field_comes_from_the_environment_is_compared():
    def status(limit):
        flags = ["verify", "--markets", "3", "--claim", "own.py:claim", "--out", "o"]
        environment = os.environ | {"LIMIT": limit}
        ran = subprocess.run([*COMMAND, *flags], env=environment, capture_output=True, text=True)
        return ran.returncode, "limit has another value" in ran.stderr

    text = (
        "import dataclasses, os\n@dataclasses.dataclass\nclass Claim:\n    limit: int\n"
        "    def __call__(self, trial): return len(trial.market.items) <= self.limit\n"
        "claim = Claim(int(os.environ.get('LIMIT', 9)))"
    )
    Path("own.py").write_text(text)
    assert [*map(status, "991")] == [(0, False), (0, False), (2, True)]
    check_claims(FEW, notebook(text)["claim"], out="live")
    assert check_claims(FEW, notebook(text)["claim"], out="live").status == "verified"
    with pytest.raises(ExplorerError, match="limit has another value"):
        check_claims(FEW, notebook(text)["Claim"](1), out="live")


def test_code_that_cannot_be_compared_says_so_at_the_start(caplog):
    claim = notebook("G = (k for k in [1])\ndef claim(trial): return bool(G)")["claim"]
    check_claims(FEW, claim, out="o", jobs=1)
    assert "Only --trust-code will resume" in caplog.text
    with pytest.raises(ExplorerError, match="G holds something that cannot be compared"):
        check_claims(FEW, claim, out="o")
    assert check_claims(FEW, claim, out="o", trust_code=True).assumptions


@pytest.mark.parametrize(
    "other",
    [
        Market([[500], [400]], tick=100),
        Market([[5], [4]], items=["loft"]),
        Market([[5], [4]], bidders=["Ann", "Bo"]),
        Market([[5], [4]], unit="£"),
    ],
)
def test_a_users_rule_can_tell_apart_markets_that_are_the_same_in_ticks(other):
    for rule, folder in (("ed", "ours"), (lambda state: state.excess_demand, "theirs")):
        explore(Market([[5], [4]]), rule=rule, checkpoint=folder)
    assert explore(other, checkpoint="ours").status == "verified"
    with pytest.raises(ExplorerError, match="another tick or other names"):
        explore(other, rule=rule, checkpoint="theirs")


def test_the_stored_hashes_of_our_values_stay_as_they_are():
    values = State(read_market("houses")), read_market("courses"), RandomMarkets(3)
    hashes = [Identity(value).parts[""] for value in values]
    assert hashes == ["8a285f54eabf", "6def59ba2dbe", "83202cbf2123"]
