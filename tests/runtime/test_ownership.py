"""No command replaces its inputs, a stranger's file, or a whole result with a part of one."""

import json
import subprocess
from pathlib import Path

import pytest

from explorer.runtime import files
from explorer.verify.checking.settings import Deadline
from tests.support import COMMAND, posix_only

MARKET = "5,1\n4,1\n0,3\n"
WORST = "study --worst rounds --bidders 2 --items 1 --max-value 1"


def contents(folder="."):
    found = (x for x in Path(folder).rglob("*") if x.is_file() and not x.name.startswith("."))
    return {x.as_posix(): x.read_bytes() for x in found}


@pytest.fixture
def cut_at_once(monkeypatch):
    """With it, `--max-seconds` has run out before the first market."""
    monkeypatch.setattr(Deadline, "after", lambda seconds: Deadline(0) if seconds else Deadline())


@pytest.mark.parametrize(
    ("command", "typed"),
    [
        ("walk m.csv", "save m.csv"),
        ("walk m.csv", "save ./d/../m.csv"),
        ("walk m.csv --replay p.json -o p.json", ""),
        ("solve - -o m.csv", MARKET),
        ("study m.csv --means m.csv", ""),
        ("study m.csv --differences m.csv", ""),
        ("study --config c.toml -o c.toml", ""),
        (f"{WORST} --out d -o d/campaign.json", ""),
    ],
)
def test_an_input_is_never_replaced(run, command, typed):
    Path("m.csv").write_text(MARKET)
    Path("c.toml").write_text('worst = "rounds"\nbidders = 2\nitems = 1')
    run("run", "m.csv", "-o", "p.json")
    run(*WORST.split(), "--out", "d")
    before = contents()
    assert "would overwrite" in run(*command.split(), stdin=typed).err
    assert contents() == before


def test_a_new_journal_is_not_replaced_either(run):
    assert run(*WORST.split(), "--out", "d", "-o", "d/campaign.json").status == 2
    assert json.loads(Path("d/campaign.json").read_text())["kind"] == "worst"


@posix_only
@pytest.mark.parametrize(
    "line",
    [
        "{} solve - -o m.csv < m.csv",
        "cat m.csv | {} show /dev/stdin -o m.csv",
        "{} solve link -o m.csv",
    ],
)
def test_a_market_is_known_through_the_shell_and_through_a_link(line):
    Path("m.csv").write_text(MARKET)
    Path("link").symlink_to("m.csv")
    ran = subprocess.run(line.format(" ".join(COMMAND)), shell=True, capture_output=True)
    assert (ran.returncode, Path("m.csv").read_text()) == (2, MARKET)


def test_a_walk_replaces_a_path_that_it_saved_itself_and_never_loses_its_last(run):
    ran = run("walk", "example1", stdin="1\nsave p.json\nreplay p.json\n1\nsave p.json")
    assert not ran.err and len(json.loads(Path("p.json").read_text())["rounds"]) == 3
    run("walk", "example1", "-o", "p.json", stdin="replay p.json\nback")
    assert [len(json.loads(Path(x).read_text())["rounds"]) for x in ("p.json", "p-2.json")] == [
        3,
        2,
    ]


@pytest.mark.parametrize(
    ("command", "name"),
    [
        ("study d/study.csv --out d", "study.csv"),
        ("study example1 --out d", "study.png"),
        ("verify example1 --claim theorem-4 --out d", "report.json"),
    ],
)
def test_a_strangers_file_in_a_campaigns_folder_is_left_as_it_was(run, command, name):
    files.write(theirs := Path("d", name), MARKET)
    for _ in range(2):
        ran = run(*command.split())
        assert ran.status == 0 and f"and left {theirs} as it was" in ran.err
    assert theirs.read_text() == MARKET and len([*Path("d").glob(f"*-?{theirs.suffix}")]) == 1


def test_a_campaign_replaces_its_own_report_unless_that_was_edited_or_is_the_whole_one(
    run, cut_at_once
):
    def markets(count, *more):
        run("verify", "--claim", "theorem-4", "--out", "d", "--markets", count, *more)
        return {x.name: json.loads(x.read_text())["markets"] for x in Path("d").glob("report*")}

    assert markets(2, "--max-seconds", 1) == {"report.json": 0}
    assert (markets(2), markets(3)) == ({"report.json": 2}, {"report.json": 3})
    for count in (4, 5):
        assert markets(count, "--max-seconds", 1) == {"report.json": 3, "report-2.json": 3}
    Path("d/report.json").write_text('{"markets": "mine"}')
    assert markets(4) == {"report.json": "mine", "report-2.json": 4}


def test_a_second_study_leaves_the_files_of_the_first(run, cut_at_once):
    for _ in range(2):
        run("study", "--markets", 2)
    first = contents()
    assert first.keys() == {"outputs/study.csv", "outputs/study.png"}
    assert "Wrote outputs/study-2.png" in run("study", "--markets", 3).err.replace("\\", "/")
    assert run("study", "--markets", 2, "--max-seconds", 1).status == 3
    assert contents().items() > first.items()


def test_a_counterexample_that_the_user_has_edited_stays(run):
    flags = ["verify", "example1", "--claim", "ed-is-minimal", "--json"]
    first, again = (run(*flags).json["claims"]["ed-is-minimal"]["counterexample"] for _ in "ab")
    assert first["file"] == again["file"]
    Path(first["file"]).write_text("mine")
    later = run(*flags).json["claims"]["ed-is-minimal"]["counterexample"]
    assert Path(first["file"]).read_text() == "mine" and later["file"] in later["replay"]


@pytest.mark.parametrize(
    ("command", "limit"),
    [
        ("explore example1 -o g.json -o g.svg", "--max-states 5"),
        ("prove example1 -o g.json", "--max-cells 5"),
        ("study --markets 2 -o s.csv", "--max-seconds 1"),
        ("study --markets 20 -o s.csv --means m.tex", "--max-states 3"),
        ("study --worst longest --bidders 3 --items 2 --max-value 2 -o w.toml", "--max-states 1"),
    ],
)
def test_a_result_that_was_cut_short_goes_beside_a_whole_one(run, cut_at_once, command, limit):
    run(*command.split(), *limit.split())
    part = contents()
    run(*command.split())
    whole = contents()
    assert part.keys() == whole.keys() and part != whole
    assert run(*command.split(), *limit.split()).status == 3
    assert contents() == whole | {name.replace(".", "-2."): part[name] for name in part}


@pytest.mark.parametrize("command", ["verify example1 --out", "explore example1 --checkpoint"])
def test_two_processes_cannot_share_a_folder(command):
    with files.locked(Path("d")):
        ran = subprocess.run([*COMMAND, *command.split(), "d"], capture_output=True, text=True)
    assert (ran.returncode, ran.stderr) == (2, "Error: d is in use by another run\n")
