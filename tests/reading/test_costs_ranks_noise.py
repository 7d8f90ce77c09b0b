"""Numbers that only look like values: costs, ranks and float noise."""

import random
import re
from decimal import Decimal

import numpy as np
import pytest

from explorer import Market, read_market, solve
from tests.reading.support import BODY, HEAD, advice, read, refusal, triples
from tests.support import EXPECTED, market_file


def test_costs_are_subtracted_exactly(run):
    name = "awkward/costs.csv"
    ran = run("solve", market_file(name), "--subtract-from", 50, "--json")
    assert (ran.json["p_min"], ran.err) == (EXPECTED[name]["with --subtract-from 50"], "")
    market = read(",A,B\nAda,0.1,inf\nBen,,1e-25\nreserve,0,1\n", subtract_from=10**20)
    nines = "9" * 20
    assert market.values == ((Decimal(f"{nines}.9"), None), (None, Decimal(f"{nines}.{'9' * 25}")))
    assert market.reserve == (0, 1)
    assert read_market([[0.1, np.inf]], subtract_from=0.3).values == ((Decimal("0.2"), None),)
    assert "--subtract-from" in refusal(
        "1,inf\n3,4\n", blanks={"subtract_from": 5}, meant=((4, None), (2, 1))
    )


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("Kosten in Euro\n" + HEAD + BODY, "m.csv"),
        ("# travel distances\n" + BODY, "m.csv"),
        ("worker,task,cost\n" + triples("{3},{4},{2}"), "m.csv"),
        ("costMatrix = [[5, 7], [9, 4]]", "m.txt"),
        (BODY, "cost_matrix.csv"),
    ],
)
def test_what_is_called_costs_gets_a_note(text, name, caplog):
    read(text, name)
    assert re.search("looks like costs.*--subtract-from", caplog.text)


def test_bare_ranks_get_a_note_and_can_be_turned_into_points(caplog):
    text = ",A,B,C\nCosta,2,1,3\nBen,1,3,2\nCy,3,2,1\n"
    assert read(text, layout="matrix").values[0] == (2, 1, 3) and not caplog.messages
    read(text)
    assert read(text, **advice(caplog.text, "subtract-from")).values[0] == (2, 3, 1)


RANKS = ["1,2,3,4", "2,1,4,3", "4,3,1,2", "1,3,2,4"]


@pytest.mark.parametrize(
    "lines",
    [
        *([*RANKS, odd] for odd in ("1,2,2,4", "1,2,3,3", "1,2,3,5", "1,2,3,44", "0,2,3,4")),
        [*RANKS[:2], "1,2.5,2.5,4"],
        ["1,2,3,4", "1,1,3,4", "2,2,1,3", "1,1,1,4"],
        ["0,1,2,3", "3,1,0,2", "2,2,0,1", "1,0,3,2"],
        ["1,0,2,3,0", "0,3,0,1,2", "2,1,3,0,0"],
        ["1,2,3", "3,1,2", "1,1,3"],
    ],
)
def test_ranks_with_a_tie_or_a_slip_get_a_note(lines, caplog):
    items = "ABCDE"[: lines[0].count(",") + 1]
    text = "\n".join([f"who,{','.join(items)}", *(f"b{k},{x}" for k, x in enumerate(lines))])
    ranks = read(text, "preferences.csv").values
    points = read(text, **advice(caplog.text, "subtract-from")).values
    assert points == tuple(tuple(len(items) + 1 - x for x in row) for row in ranks)


def test_small_values_are_seldom_taken_for_ranks(caplog):
    chance = random.Random(0)
    for _ in range(200):
        read("\n".join(",".join(str(chance.randint(0, 5)) for _ in "ABCD") for _ in range(6)))
    assert caplog.text.count("like rankings") <= 2


@pytest.mark.parametrize(
    ("noisy", "meant"),
    [
        (1.1 * 100, "110"),
        (0.1 + 0.7, "0.8"),
        (100.1 - 100, "0.1"),
        (0.1 + 0.2 - 0.3, "0"),
        (1100000000.0000002, "1100000000"),
        (-4.35 * 100, "-435"),
        (float(np.float32(2.4)), "2.4"),
    ],
)
def test_float_noise_is_dropped_with_a_warning(noisy, meant, caplog):
    for market in (
        read(f"{noisy},7\n"),
        read(f"[[{noisy},7]]", "m.json"),
        read_market([[noisy, 7]]),
    ):
        assert market == Market([[meant, 7]]) and str(market.values[0][0]) == meant
    assert caplog.text.count("float noise was dropped") == 3


def test_digits_that_are_meant_stay(caplog):
    for text in (
        "1000000000000.01",
        "1.000000000001",
        "1.00000000000000000001",
        "0.000000000000001",
    ):
        assert read(f"{text},7\n").values[0][0] == Decimal(text)
    assert "was dropped" not in caplog.text
    assert read("110.00000000000001,7\n", tick="1e-14").values[0][0] > 110
    assert solve(read("110.00000000000001,7\n115,3\n", tick=1)).p_min == (103, 0)
