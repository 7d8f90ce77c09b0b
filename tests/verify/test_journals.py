"""A resumed campaign is the same campaign, or else a refusal that says what changed."""

import json
import shutil
from functools import partial
from pathlib import Path

import pytest

from explorer import ExplorerError, RandomMarkets, check_claims, compare_rules
from explorer.runtime.version import VERSION
from explorer.verify.claims.catalogue import CLAIMS, GROUPS
from tests.support import ROOT

STORED = ROOT / "tests" / "stored"
FEW = RandomMarkets(3)


def stored(name):
    shutil.copytree(STORED / name, "old")
    return Path("old/markets.jsonl").read_text()


def test_a_default_campaign_of_format_1_goes_on_with_its_claims_and_its_samples(run):
    before = stored("campaign-1-default")
    ran = run("verify", "example1", "two-items", "--out", "old", "--json")
    claims = ran.json["claims"]
    assert (ran.status, ran.json["markets"], len(claims)) == (0, 2, 19)
    assert "begun without ed-splits" in ran.err
    assert Path("old/markets.jsonl").read_text().startswith(before)
    whole = {"theorem-4", "shortest-path", "nothing-missed", "long-within-unit", "dgs-reaches-all"}
    assert {name for name in claims if claims[name]["coverage"] == "all"} == whole


def test_users_code_in_format_1_was_tried_under_one_naming_only(run):
    stored("campaign-1-own")
    shutil.copy("old/own.py", ".")
    flags = ["verify", "--all-markets", "--bidders", 3, "--items", 2, "--max-value", 1, "--json"]
    flags += ["--claim", "theorem-4", "--claim", "own.py:has_a_sink", "--rule", "own.py:any_set"]
    for out, coverage in (("old", "sampled"), ("new", "all"), ("new", "all")):
        found = run(*flags, "--out", out).json["claims"].values()
        assert [(x["status"], x["coverage"], x["held"]) for x in found] == [
            ("verified", coverage, 13)
        ] * 2
    assert "differs in exhaustive" in run(*flags, "--out", "old", "--exhaustive").refusal
    Path("own.py").write_text(Path("own.py").read_text() + "\n# edited")
    assert "differs in rule (own.py was edited)" in run(*flags, "--out", "old").refusal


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


def test_an_edited_helper_module_is_named(run):
    Path("own.py").write_text("import helper\ndef claim(trial): return helper.TRUTH")
    Path("helper.py").write_text("TRUTH = True")
    flags = ["verify", "--markets", 3, "--claim", "own.py:claim", "--out", "o"]
    assert run(*flags).status == run(*flags).status == 0
    Path("helper.py").write_text("TRUTH = False")
    assert "differs in claims (own.py:claim: helper.py was edited)" in run(*flags).refusal


def at_most(limit, subject):
    return subject.excess_demand[:limit] if hasattr(subject, "demand") else limit > 1


def closure(limit):
    return lambda subject: at_most(limit, subject)


@pytest.mark.parametrize("make", [closure, lambda limit: partial(at_most, limit)])
@pytest.mark.parametrize(
    ("resume", "setting"),
    [
        (lambda code: check_claims(FEW, code, out="o"), "claims"),
        (lambda code: check_claims(FEW, "theorem-4", rule=code, out="o"), "rule"),
        (lambda code: compare_rules(FEW, code, out="o"), "rules"),
    ],
)
def test_another_closure_or_partial_is_other_code(make, resume, setting):
    assert resume(make(2)) == resume(make(2))
    with pytest.raises(ExplorerError, match=f"differs in {setting} "):
        resume(make(1))


@pytest.mark.parametrize(
    ("flags", "change"),
    [
        (["--seed", 1], "seed (it was 0, not 1)"),
        (["--auction", "descending"], "auction (it was ascending, not descending)"),
        (["--start", "1,2"], "start (it was unset, not [1, 2])"),
        (["--rule", "dgs"], "rule (it was ed, not mod)"),
        (["--claim", "lemma-1"], "claims (it lacks 'lemma-1')"),
    ],
)
def test_a_refusal_says_what_changed(run, flags, change):
    command = ["verify", "--markets", 2, "--items", 2, "--claim", "theorem-4", "--out", "o"]
    assert run(*command).status == run(*command, "--max-seconds", 999).status == 0
    assert f"differs in {change}" in run(*command, *flags).refusal


def test_a_newer_journal_and_one_without_its_head_are_refused(run):
    command = ["verify", "example1", "--claim", "theorem-4", "--out", "o"]
    run(*command)
    assert "differs in its markets" in run("verify", "houses", *command[2:]).refusal
    Path("o/campaign.json").write_text('{"format": 5, "version": "9.0"}')
    assert "newer release such as '9.0'" in run(*command).refusal
    Path("o/campaign.json").unlink()
    assert "has lost its campaign.json" in run(*command).refusal


VERIFY = "verify --markets 2 --claim theorem-4"
PROFILES = "verify --all-profiles --bidders 2 --items 1 --claim es-slack"
STUDY = "study --markets 2 -o rows.csv"


@pytest.mark.parametrize(
    ("command", "old", "new"),
    [
        (VERIFY, '"held"', '"proved"'),
        (VERIFY, '"held"', '"overdue"'),
        (VERIFY, '"held"', '"violated"'),
        (VERIFY, '"held"', '"unexercised"'),
        (VERIFY, ",1]", ",-1]"),
        (VERIFY, ",1]", ",1.5]"),
        (VERIFY, ",1]", ',1,"most"]'),
        (VERIFY, '"claims"', '"overdue":true,"claims"'),
        (PROFILES, '"held":1', '"held":2'),
        (PROFILES, '"held"', '"proved"'),
        (STUDY, '"verified"', '"fine"'),
        (STUDY, '"verified"', '"incomplete"'),
        (STUDY, '"states":3', '"states":-3'),
        (STUDY, '"2.000000"', '"NaN"'),
        (STUDY, '"2.000000"', "null"),
    ],
)
def test_a_line_that_we_could_not_have_written_is_refused(run, command, old, new):
    assert run(*command.split(), "--out", "o").status == 0
    journal = Path("o/markets.jsonl")
    assert old in journal.read_text().splitlines()[0]
    journal.write_text(journal.read_text().replace(old, new, 1))
    assert "line 1, is damaged" in run(*command.split(), "--out", "o").refusal


def test_a_campaign_goes_on_without_a_claim_that_its_group_has_gained(run, monkeypatch):
    flags = ["verify", "--claim", "numbered", "--out", "run", "--json", "--markets"]
    begun = run(*flags, 2).json["claims"]
    monkeypatch.setitem(GROUPS["numbered"], "ed-splits", CLAIMS["ed-splits"])
    resumed = run(*flags, 4)
    assert (resumed.json["markets"], resumed.json["claims"].keys()) == (4, begun.keys())
    assert "begun without ed-splits" in resumed.err
    assert "it lacks 'ed-splits'" in run(*flags, 4, "--claim", "ed-splits").refusal
