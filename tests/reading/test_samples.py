"""The awkward, doubtful and misread samples, against their known answers."""

import json
import re
import shutil
from decimal import Decimal

import pytest

from tests.support import MARKETS


def expected_in(folder):
    return json.loads((MARKETS / folder / "expected.json").read_text(), parse_float=Decimal)


AWKWARD = {
    "nan.csv": {"refusal": "row 2, column 1"},
    "empty.csv": {"refusal": "holds no values"},
    "ragged.csv": {"refusal": "line 3.*missing"},
    "costs.csv": {"refusal": "looks like costs.*--subtract-from.*--as-values"},
    "triples-unsorted.txt": {"refusal": "may be triples.*--layout long"},
    "octave-two-variables.txt": {"refusal": "'V', 'r'.*--sheet V"},
    "rankings.soc": {"refusal": "rankings, not values"},
    "uncalculated.xlsx": {"refusal": "D2 .*never calculated"},
    "uncalculated-last-row.xlsx": {"refusal": "row 5.*never calculated"},
    "far-cells.xlsx": {"refusal": "ALB990 lies far"},
    "form-export.csv": {"note": "left out the columns 'Timestamp', 'Email Address', 'Comments'"},
    "total-row.csv": {"note": "left out row 6 ('Total')"},
    "float-noise.csv": {"note": "left out the float noise"},
}
"""Patterns for what their expected.json says in words."""
SAMPLES = {
    name: {key: x for key, x in entry.items() if key == "p_min"} | AWKWARD.get(name[8:], {})
    for name, entry in expected_in(".").items()
    if name.startswith("awkward/")
} | {
    f"{x}/{name}": entry for x in ("doubtful", "misread") for name, entry in expected_in(x).items()
}
SETTLED = {
    "triples-unsorted.txt": ["--layout", "long"],
    "long-unnamed-bidders.csv": ["--columns", "A:C", "--layout", "long"],
    "size-line-undercounts.txt": ["--range", "2:7", "--layout", "long"],
    "wrapped-valuations.json": ["--sheet", "valuations"],
    "course-codes.csv": ["--row-names"],
    "group-surname-name.csv": ["--columns", "D:E"],
    "count-size-rent.txt": ["--range", "4:6"],
    "bidder-named-max.csv": ["--keep", "Max"],
    "pandas-columns.json": ["--transpose"],
    "asking-price.csv": ["--reserve", "Asking price"],
    "slots-row.csv": ["--supply", "slots"],
    "thousands.tsv": ["--decimal", ","],
    "size-or-row.txt": ["--size-line"],
}
"""The flags under which a sample that is refused gives its prices."""


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize("is_renamed", [False, True])
def test_a_sample_gives_its_prices_or_its_refusal(name, is_renamed, run):
    expected, source = SAMPLES[name], MARKETS / name
    file = shutil.copy(source, "sample" if is_renamed else source.name)
    ran = run("solve", file, "--json", *expected.get("flags", ()))
    assert expected.get("note", "") in ran.err
    if ran.status:
        assert re.search(expected.get("refusal") or expected["note"], ran.refusal)
    if ran.status and source.name in SETTLED:
        ran = run("solve", file, "--json", *SETTLED[source.name])
    if "p_min" in expected and source.name != "forbidden-word.py":
        assert ran.json["p_min"] == expected["p_min"]
    else:
        assert ran.status == 2
