"""Numbers that only look like values: costs, ranks and float noise."""

import random
import re
from decimal import Decimal

import numpy as np
import pytest

from explorer import ExplorerError, Market, read_market, solve
from tests.reading.support import BODY, HEAD, VALUES, doubt, read, refusal, rows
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
    assert "--subtract-from" in refusal("1,inf\n3,4\n")


@pytest.mark.parametrize(
    "text",
    [
        "Kosten in Euro\n" + HEAD + BODY,
        "# travel distances\n" + BODY,
        HEAD.replace("who", "Cost (€)") + BODY,
        "who,Cost A,Cost B,Cost C\n" + BODY,
        "worker,task,cost\n" + rows("<who>,A,<a>\n<who>,B,<b>\n<who>,C,<c>"),
        f"costMatrix = {[*map(list, VALUES)]}",
    ],
)
def test_what_is_called_costs_is_a_doubt(text):
    assert re.search("looks like costs.*--subtract-from", doubt(text))
    assert read(text, subtract_from=50).values[0] == (11, 36, 24)


def test_the_name_of_a_file_makes_no_difference():
    assert read(HEAD + BODY, "cost_matrix.csv").values == VALUES


@pytest.mark.parametrize(
    ("text", "points"),
    [
        (",A,B,C\nCosta,2,1,3\nBen,1,3,2\nCy,3,2,1\n", (2, 3, 1)),
        (",A,B,C,D\na,2,1,4,3\nb,4,3,1,2\nc,1,3,2,4\nd,1,2,2,4\n", (3, 4, 1, 2)),
        (",A,B,C,D\na,2,1,,3\nb,,3,1,2\nc,1,3,2,\n", (3, 4, None, 2)),
        ("prefs = [[1, 3, 2], [3, 2, 1]]", (3, 1, 2)),
        ("Ranking\n,A,B,C\nAda,1,1,3\nBen,2,1,2\n", (3, 3, 1)),
        ("student,project,rank\na,x,1\na,y,2\nb,y,1\n", (2, 1)),
    ],
)
def test_ranks_are_a_doubt(text, points):
    values = read(text, as_values=True).values
    assert f"rankings, not values: say --subtract-from {len(points) + 1}" in doubt(
        text, meant=values
    )
    assert read(text, subtract_from=len(points) + 1).values[0] == points


def test_choices_by_number_are_no_values():
    text = "Name,1st choice,2nd choice\nAda,101,205\nBen,205,101\n"
    assert "rankings, not values" in doubt(text, meant=((101, 205), (205, 101)))


@pytest.mark.parametrize(("top", "most"), [(3, 6), (9, 1), (99, 0)])
def test_random_markets_seldom_raise_a_doubt(top, most):
    chance, doubts = random.Random(0), 0
    for _ in range(300):
        n, m = chance.randint(2, 6), chance.randint(2, 5)
        values = tuple(tuple(chance.randint(0, top) for _ in range(m)) for _ in range(n))
        body = (f"b{b},{','.join(map(str, row))}" for b, row in enumerate(values))
        try:
            assert read("\n".join([f"who,{','.join('ABCDE'[:m])}", *body])).values == values
        except ExplorerError:
            doubts += 1
    assert doubts <= most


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
def test_float_noise_is_dropped_with_a_note(noisy, meant, caplog):
    for market in (
        read(f"{noisy},7\n"),
        read(f"[[{noisy},7]]", "m.json"),
        read_market([[noisy, 7]]),
    ):
        assert market == Market([[meant, 7]]) and str(market.values[0][0]) == meant
    assert caplog.text.count("left out the float noise") == 3


def test_digits_that_are_meant_stay(caplog):
    for text in (
        "1000000000000.01",
        "1.000000000001",
        "1.00000000000000000001",
        "0.000000000000001",
    ):
        assert read(f"{text},7\n").values[0][0] == Decimal(text)
    assert "left out" not in caplog.text
    assert read("110.00000000000001,7\n", tick="1e-14").values[0][0] > 110
    assert solve(read("110.00000000000001,7\n115,3\n", tick=1)).p_min == (103, 0)
