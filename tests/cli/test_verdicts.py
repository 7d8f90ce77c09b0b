"""Commands differ in their default step, so each verdict names the one that it is about."""

import re
from pathlib import Path

import pytest

SMALL = "--bidders 3 --items 2 --max-value 2"


@pytest.mark.parametrize(
    ("command", "steps"),
    [
        ("explore two-items", "long steps"),
        ("explore two-items --step unit --max-states 2", "unit steps"),
        ("explore introduction --rule overdemanded", "long steps"),
        ("explore two-items --auction greedy", None),
        ("paths introduction --rule overdemanded", "long steps"),
        ("run two-items", "long steps"),
        ("prove two-items", "unit steps"),
        ("count two-items", "unit steps"),
        ("check two-items trace.csv", "steps of any length"),
        ("check two-items trace.csv --step long", "long steps"),
        ("verify two-items --claim theorem-4", "unit steps"),
        ("verify two-items --claim theorem-4 --step long", "long steps"),
        ("verify two-items --claim own.py:some", "unit steps"),
        ("verify two-items --claim sankaran-fewest-long-steps", None),
        ("find own.py:some two-items", "long steps"),
        ("study two-items -o s.md", "long steps"),
        (f"study --worst rounds {SMALL} --step unit", "unit steps"),
    ],
)
def test_a_verdict_names_its_step(run, command, steps):
    Path("trace.csv").write_text("(0, 0)\n(1, 1)\n")
    Path("own.py").write_text("def some(trial):\n    return trial.explore().states > 1")
    statuses = "verified|violated|incomplete|complete|found"
    (line,) = re.findall(f"^(?:{statuses}): .*", run(*command.split()).out, re.MULTILINE)
    assert line.endswith(f" ({steps})") if steps else "steps)" not in line


def test_so_does_the_json_of_a_campaign(run):
    assert run("verify", "two-items", "--claim", "theorem-4", "--json").json["step"] == "unit"
