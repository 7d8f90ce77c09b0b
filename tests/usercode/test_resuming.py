"""A run with a user's code resumes only with the same code and market, or else on their word."""

import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

from explorer import (
    ExplorerError,
    Market,
    Paths,
    RandomMarkets,
    check_claims,
    compare_rules,
    explore,
)
from explorer.search.sweep import checkpoint
from explorer.usercode.identity import Identity
from tests.support import COMMAND, EXAMPLE, ROOT, notebook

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


@pytest.fixture
def released():
    """What release 0.2.0 stored with users' code, in the current folder."""
    shutil.copytree(ROOT / "tests/stored/own-2", ".", dirs_exist_ok=True)


def coverages(ran):
    return {name: (x["status"], x["coverage"]) for name, x in ran.json["claims"].items()}


def test_a_released_campaign_of_a_file_goes_on_with_its_coverage(run, released):
    flags = "verify --markets 6 --bidders 3 --items 2 --max-value 3 --rule own.py:any_set --json"
    flags += " --claim theorem-4 --claim own.py:few_sets --claim own.py:has_a_sink --out"
    before = Path("campaign/markets.jsonl").read_text()
    for _ in range(2):
        ran = run(*flags.split(), "campaign")
        assert set(coverages(ran).values()) == {("verified", "all")} and not ran.err
    run(*flags.split(), "fresh")
    lines = Path("campaign/markets.jsonl").read_text()
    assert lines.startswith(before) and lines == Path("fresh/markets.jsonl").read_text()


def test_a_released_campaign_of_a_file_still_sees_an_edit(run, released):
    flags = [
        "study",
        "--markets",
        "4",
        "--rule",
        "own.py:any_set",
        "--out",
        "study",
        "-o",
        "rows.csv",
        "--json",
    ]
    helper = Path("helper.py").read_text()
    Path("helper.py").write_text("MOST_SETS = 8")
    assert "helper.py was edited" in run(*flags).refusal
    Path("helper.py").write_text(helper)
    assert (run(*flags).json["markets"], run(*flags).json["assumptions"]) == (4, [])


def test_released_verdicts_that_rested_on_a_guess_do_not_stand(run, released):
    claim = "own.py:seldom_overdemanded"
    flags = [
        "verify",
        "--json",
        "--out",
        "profiles",
        "--all-profiles",
        "--bidders",
        2,
        "--items",
        2,
    ]
    assert coverages(run(*flags, "--claim", "own.py:few_sets", "--claim", claim)) == {
        "own.py:few_sets": ("verified", "all"),
        claim: ("verified", "sampled"),
    }
    flags = ["verify", "--exhaustive", "--json", "--out", "false-alarm", "--values", "60 20; 25 10"]
    found = run(*flags, "--claim", "own.py:many_balanced").json["claims"]["own.py:many_balanced"]
    assert (found["held"], found["violated"]) == (1, 0)
    flags = ["verify", "example1", "--exhaustive", "--out", "counting", "--claim", claim]
    # The stored "verified" would be given at once. To refute it takes the whole box, and a minute.
    assert run(*flags, "--max-seconds", 1).status == 3


def test_a_released_campaign_of_a_notebook_goes_on_as_a_sample(released, caplog):
    scope = notebook(Path("notebook.py").read_text())
    how = {"rule": scope["rule"], "out": "live-campaign", "jobs": 1}
    for count in (5, 6):
        report = check_claims(RandomMarkets(count), scope["claim"], **how)
        found = report.claims["claim"]
        assert (found.status, found.held, found.sample_of) == ("verified", count, ("unrecorded",))
        assert "the first 4 records" in report.assumptions[0]
    assert caplog.text.count("count as a sample") == 1 and scope["LOG"]


@pytest.mark.parametrize(
    ("edit", "fault"),
    [("LEAST = 2", "LEAST has another value"), ("SETTINGS['most_sinks'] = 0", "another result")],
)
def test_a_released_campaign_of_a_notebook_is_refused_if_it_shows_a_change(released, edit, fault):
    scope = notebook(Path("notebook.py").read_text() + edit)
    with pytest.raises(ExplorerError, match=fault):
        check_claims(FEW, scope["claim"], rule=scope["rule"], out="live-campaign", jobs=1)
    assert json.loads(Path("live-campaign/campaign.json").read_text())["format"] == 2


@pytest.mark.parametrize("replayed", [True, False])
def test_released_checkpoints_are_swept_again_or_else_taken_on_trust(
    released, monkeypatch, replayed
):
    if not replayed:
        monkeypatch.setattr(checkpoint, "_REPLAYED_STATES", 9)
    live = notebook(Path("notebook.py").read_text())["rule"]
    for rule, folder in (("own.py:any_set", "checkpoint"), (live, "live-checkpoint")):
        for limit in (12, None):
            result = explore(EXAMPLE, rule=rule, max_states=limit, checkpoint=folder)
            assert (result.states, bool(result.assumptions)) == (limit or 24, not replayed)
        assert (result.status, result.paths) == ("verified", 78)


def test_a_released_checkpoint_is_not_taken_for_that_of_another_tick(run, released):
    flags = ["--step", "unit", "--rule", "own.py:by_prices", "--checkpoint", "checkpoint-prices"]
    ran = run("explore", "--values", "500; 400", "--tick", 100, *flags)
    assert "another market or rule" in ran.refusal
    assert run("explore", "--values", "5; 4", *flags).status == 0


@pytest.mark.parametrize(
    ("folder", "command"),
    [
        ("campaign", "verify --markets 3 --rule own.py:rule --claim own.py:claim --out"),
        ("proof", "verify --all-profiles --bidders 2 --items 1 --rule own.py:rule --out"),
        ("checkpoint", "explore example1 --rule own.py:rule --checkpoint"),
    ],
)
def test_files_of_format_3_resume_with_nothing_more_assumed(run, folder, command):
    shutil.copytree(ROOT / "tests/stored/own-3", ".", dirs_exist_ok=True)
    old, new = (run(*command.split(), out, "--json") for out in (folder, "fresh"))
    assert (old.status, old.err) == (0, "")
    assert old.json | {"seconds": 0} == new.json | {"seconds": 0}


def test_a_path_that_users_code_holds_keeps_its_stored_hash():
    assert Identity(Paths(explore(EXAMPLE)).shortest()).parts[""] == "ddbdf15a56d5"
