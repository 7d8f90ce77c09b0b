"""Markets that are written and read back."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import ExplorerError, Market, read_market, save
from tests.support import ODD, markets


@given(markets() | st.sampled_from([ODD, read_market("houses"), Market([["0.10000000000000001"]])]))
def test_a_saved_market_reads_back(market):
    for name in ("m.toml", "m.json", "m.csv")[: 2 + (market.tick >= 1)]:
        save(market, name)
        back = read_market(name)
        assert (back.bidders, back.items, back.reserve) == (
            market.bidders,
            market.items,
            market.reserve,
        )
        assert back == market or name == "m.csv"
        assert back.values == market.values


def test_csv_holds_no_formula_and_no_name_that_would_be_misread():
    save(ODD, "m.csv")
    assert ",'=1+1," in Path("m.csv").read_text()
    with pytest.raises(ExplorerError, match="would not read back"):
        save(Market([[1], [2]], bidders=["reserve", "b"]), "m.csv")
