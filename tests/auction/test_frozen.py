"""The text that names stored runs and seeds random draws is that of the releases."""

import hashlib
import json

from explorer import Market, RandomMarkets, compare_rules, read_market
from explorer.auction.frozen import frozen_numbers, frozen_text
from explorer.auction.market import Economy


def line(market):
    economy = Economy.of(market)
    return f"{frozen_text(market)} {frozen_text(economy)} {json.dumps(frozen_numbers(economy))}\n"


def test_the_text_of_every_kind_of_market_is_frozen():
    lines = [
        line(x)
        for x in (
            read_market("houses"),
            read_market("courses"),
            read_market("courses", distinct=True),
            Market([[1.5, None]], unit="€'"),
            Market([[3, 1]], quantity=[2], distinct=True),
            Market([[3]], supply=2),
            Market.from_bundles([{(1,): 10.5, (2,): 17}, lambda x: 6 * x[0]], supply=[2]),
            Market.from_bundles([{(1,): 10}], supply=[1]),
            *RandomMarkets(20, max_supply=2, max_quantity=2, bids="negative"),
        )
    ]
    assert hashlib.sha256("".join(lines).encode()).hexdigest()[:16] == "b0717f77691cd632"


def test_a_seed_gives_the_same_guesses_and_random_runs():
    named = [read_market("example1"), read_market("courses")]
    study = compare_rules(named, "ed", auction="up-down", distances=[9], runs=3, step="unit")
    assert [(row["start"], row["rounds"]) for row in study.rows] == [
        ("(70, 38, 57)", 10),
        ("(12, 13, 0)", 17),
    ]
