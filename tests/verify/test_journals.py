"""A resumed campaign is the same campaign, or else a refusal that says what changed."""

from functools import partial
from pathlib import Path

import pytest

from explorer import ExplorerError, RandomMarkets, check_claims, compare_rules

FEW = RandomMarkets(3)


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
    Path("o/campaign.json").write_text('{"format": 99, "version": "9.0"}')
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


def test_a_campaign_never_goes_on_without_claims_that_are_asked_for(run):
    flags = ["verify", "--markets", 2, "--out", "o"]
    run(*flags, "--claim", "theorem-4")
    assert "differs in claims (it lacks" in run(*flags, "--claim", "numbered").refusal
