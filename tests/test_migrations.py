"""What earlier releases stored opens and resumes. What it cannot vouch for is done again."""

import json
import shlex
import shutil
from pathlib import Path

import pytest

from explorer import RandomMarkets, check_claims, explore
from explorer.runtime.version import VERSION
from tests.support import EXAMPLE, ROOT, notebook

STORED = ROOT / "tests" / "stored"


def stored(name):
    shutil.copytree(STORED / name, "old")
    return Path("old/markets.jsonl").read_text()


@pytest.fixture
def released():
    """What release 0.2.0 stored with users' code, in the current folder."""
    shutil.copytree(STORED / "own-2", ".", dirs_exist_ok=True)


def test_a_default_campaign_of_format_1_goes_on_with_its_claims_and_its_samples(run):
    before = stored("campaign-1-default")
    ran = run("verify", "example1", "two-items", "--out", "old", "--json")
    claims = ran.json["claims"]
    assert (ran.status, ran.json["markets"], len(claims)) == (0, 2, 19)
    assert "begun without ed-splits" in ran.err
    assert run("verify", "example1", "two-items", "--out", "old", "--json").json["claims"] == claims
    named = "--claim", "numbered,unnumbered,beyond,ed-splits"
    assert "it lacks" in run("verify", "example1", "two-items", "--out", "old", *named).refusal
    assert Path("old/markets.jsonl").read_text().startswith(before)
    whole = {"theorem-4", "shortest-path", "nothing-missed", "long-within-unit", "dgs-reaches-all"}
    assert {name for name in claims if claims[name]["coverage"] == "all"} == whole


@pytest.mark.parametrize(
    ("folder", "command"),
    [
        (
            "campaign-2",
            "verify --markets 5 --auction down-up --max-states 12 "
            "--claim theorem-2,theorem-4,ed-is-minimal,shortest-path",
        ),
        ("profiles-2", "verify --all-profiles --bidders 2 --items 1 --claim theorem-2,es-slack"),
        (
            "study-2",
            "study --markets 3 --rule sankaran --auction ascending --auction up-down "
            "--distances 0,3 -o rows.csv",
        ),
    ],
)
def test_journals_of_format_2_resume(run, folder, command):
    stored(folder)
    old, new = (run(*command.split(), "--out", out) for out in ("old", "new"))
    assert old.status == new.status != 2
    assert Path("old/markets.jsonl").read_text() == Path("new/markets.jsonl").read_text()
    assert json.loads(Path("new/campaign.json").read_text())["version"] == VERSION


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


OWN_2 = "--rule own.py:any_set --claim theorem-4 --claim own.py:few_sets --claim own.py:has_a_sink"
ALL = "--all-markets --bidders 3 --items 2 --max-value 1"
CAMPAIGNS = {
    "campaign-1-own/.": (
        f"verify {ALL} --rule own.py:any_set --claim theorem-4 --claim own.py:has_a_sink",
        True,
    ),
    "own-2/campaign": (f"verify --markets 6 --bidders 3 --items 2 --max-value 3 {OWN_2}", True),
    "own-2/study": ("study --markets 5 --rule own.py:any_set -o s.csv", False),
    "own-2/profiles": (
        "verify --all-profiles --bidders 2 --items 2 --claim own.py:few_sets "
        "--claim own.py:seldom_overdemanded",
        True,
    ),
    "own-2/false-alarm": (
        "verify --exhaustive --values '60 20; 25 10' --claim own.py:many_balanced",
        True,
    ),
    "changed-3/runs": (
        "study --sizes 8x4 --markets 3 --runs 1 --rule own.py:minimal -o s.csv",
        True,
    ),
    "changed-3/classes": (f"study {ALL} --rule dgs -o s.csv", False),
    "changed-3/namings": (
        "study --all-markets --bidders 2 --items 2 --max-value 2 --rule own.py:shuns_the_first "
        "-o s.csv",
        True,
    ),
    "changed-3/box": ("verify --values '3; 2' --claim own.py:feasible", False),
    "changed-3/sample": (
        "verify --markets 3 --bidders 3 --items 1-2 --max-value 40 --seed 2 "
        "--claim own.py:many_states",
        True,
    ),
    "own-5/campaign": (
        "verify --markets 3 --items 1 --claim own.py:feasible --claim theorem-4",
        False,
    ),
    "own-5/study": (
        "study --all-markets --bidders 2 --items 2 --max-value 1 --runs 1 --rule dgs -o s.csv",
        False,
    ),
}
"""By folder: the command, and whether the stored markets must be done again."""


@pytest.mark.parametrize("name", CAMPAIGNS)
def test_a_stored_campaign_resumes_to_the_result_of_a_new_one_and_loses_nothing(run, name):
    def report(out):
        ran = run(*shlex.split(command), "--json", "--out", out)
        return ran.status, json.loads(ran.out.replace(f"{out}/", "")) | {"seconds": 0}, ran.err

    (command, is_redone), parent = CAMPAIGNS[name], name.split("/")[0]
    shutil.copytree(STORED / parent, ".", dirs_exist_ok=True)
    before = stored(name)
    first, second, new = report("old"), report("old"), report("new")
    assert first[:2] == second[:2] == new[:2] and second[2] == new[2]
    assert ("done again" in first[2]) == is_redone
    assert [x.read_text() for x in Path("old").glob("markets-format-*")] == [before] * is_redone
    assert not Path("old/report-2.json").exists()


def test_a_file_in_an_old_folder_is_copied_before_the_campaign_replaces_it(run):
    stored("changed-3/classes")
    Path("old/study.csv").write_text("mine")
    for count in (1, 0):
        ran = run("study", *ALL.split(), "--rule", "dgs", "--out", "old")
        assert (ran.status, ran.err.count("study-format-3.csv")) == (0, count)
    assert Path("old/study-format-3.csv").read_text() == "mine"
    assert len(Path("old/study.csv").read_text().splitlines()) == 1 + 64


def test_what_does_not_stand_is_not_given_as_a_verdict_while_it_is_done_again(run, released):
    claim = "own.py:seldom_overdemanded"
    flags = ["verify", "example1", "--exhaustive", "--out", "counting", "--claim", claim]
    # The stored "verified" would be given at once. To refute it takes the whole box, and a minute.
    assert run(*flags, "--max-seconds", 1).status == 3


def test_a_refusal_leaves_an_old_campaign_as_it_was(run):
    before = stored("campaign-1-own")
    Path("own.py").write_text(Path("old/own.py").read_text() + "\n# edited")
    flags = CAMPAIGNS["campaign-1-own/."][0].split()
    assert "differs in rule (own.py was edited)" in run(*flags, "--out", "old").refusal
    assert Path("old/markets.jsonl").read_text() == before
    assert json.loads(Path("old/campaign.json").read_text())["format"] == 1


@pytest.mark.parametrize(
    ("edit", "status"), [("", "verified"), ("SETTINGS['most_sinks'] = 0", "violated")]
)
def test_a_campaign_of_a_notebook_that_cannot_be_compared_is_done_again(released, edit, status):
    scope = notebook(Path("notebook.py").read_text() + edit)
    how = {"rule": scope["rule"], "out": "live-campaign", "jobs": 1}
    for count in (5, 6):
        report = check_claims(RandomMarkets(count), scope["claim"], **how)
        found = report.claims["claim"]
        assert (found.status, found.coverage, report.assumptions) == (status, "all", ())
        assert count in (found.held, found.violated)


def test_checkpoints_of_a_users_rule_in_format_2_are_swept_again(released):
    live = notebook(Path("notebook.py").read_text())["rule"]
    for rule, folder in (("own.py:any_set", "checkpoint"), (live, "live-checkpoint")):
        before = Path(folder, "checkpoint.zip").read_bytes()
        for limit in (12, None):
            result = explore(EXAMPLE, rule=rule, max_states=limit, checkpoint=folder)
            assert (result.states, result.assumptions) == (limit or 24, ())
        assert (result.status, result.paths) == ("verified", 78)
        assert Path(folder, "checkpoint-format-2.zip").read_bytes() == before


def test_such_a_checkpoint_is_not_taken_for_that_of_another_tick(run, released):
    flags = ["--step", "unit", "--rule", "own.py:by_prices", "--checkpoint", "checkpoint-prices"]
    assert run("explore", "--values", "500; 400", "--tick", 100, *flags).status == 1
