"""Rows and columns that sum up the others, or only seem to."""

import re

import pandas as pd
import pytest

from explorer import read_market
from tests.reading.support import BIDDERS, BODY, HEAD, ITEMS, VALUES, advice, read


def test_a_zero_does_not_hide_a_total(caplog):
    read("24,8,32\n0,12,12\n19,6,25\n")
    assert "column 3 is the sum of those before it" in caplog.text


@pytest.mark.parametrize(
    "lines",
    [
        *(f"{x},112,103,124" for x in ("TOTAL", "Grand Total", "Summe", "Totale", "合計", "Σ", "")),
        "Total (EUR):,112,,124",
        "Total,110,103,130",
        "Average,28,25.8,31",
        "Sum,112,103,124\nMean,28,25.75,31\nMax,39,38,48\nMin,15,14,13\nCount,4,4,4",
    ],
)
def test_a_row_or_a_column_that_sums_up_is_left_out(lines, caplog):
    text = HEAD + BODY + lines
    assert read(text).values == VALUES
    assert re.search("row 6 .*left out", caplog.text)
    turned = "\n".join(map(",".join, zip(*(x.split(",") for x in text.split("\n")), strict=True)))
    assert read(turned, transpose=True).values == VALUES
    assert re.search("column 6 .*left out", caplog.text)


def test_margins_and_subtotals_are_left_out():
    long = pd.DataFrame(VALUES, BIDDERS, ITEMS).stack().rename_axis(["b", "i"]).reset_index()
    for function in ("sum", "mean"):
        table = long.pivot_table(0, "b", "i", function, margins=True, sort=False)
        assert read_market(table).values == read(table.to_csv()).values == VALUES
    lines = BODY.splitlines()
    parts = [*lines[:2], "Subtotal,66,52,39", *lines[2:], "Subtotal,46,51,85"]
    assert read(HEAD + "Total,112,103,124\n" + "\n".join(parts)).values == VALUES


@pytest.mark.parametrize("line", ["Max,40,12,20", "Total,50,60,70"])
def test_a_bidder_whose_name_only_sounds_like_a_sum_stays(line, caplog):
    assert len(read(HEAD + BODY + line).bidders) == 5
    assert read(HEAD + BODY + line, **advice(caplog.text, "range")).values == VALUES


def test_values_that_happen_to_add_up_stay(caplog):
    for text in ("1 5\n4 2\n5 7", "10 5 2\n20 10 4\n30 15 6\n60 30 12"):
        assert len(read(text).values) == text.count("\n") + 1
    assert not caplog.messages
    assert len(read(HEAD + BODY + "Total,112,103,124", range="A1:D6").bidders) == 5
