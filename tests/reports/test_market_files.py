"""Markets that are written and read back."""

from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from explorer import ExplorerError, Market, read_market, save
from tests.support import ODD, markets

NAMES = [
    "Ann",
    "ann",
    "Max",
    "Total",
    "Budget",
    "reserve",
    "tick",
    "Cost",
    "7",
    "1.200",
    "#1",
    "a,b",
    "NA",
    "item",
    "value",
    "Email",
    "'=x",
]


@st.composite
def named_markets(draw):
    market = draw(markets())
    sizes = {"bidders": len(market.bidders), "items": len(market.items)}
    names = {key: draw(st.none() | st.permutations(NAMES)) for key in sizes}
    return Market(
        market.values,
        reserve=market.reserve,
        tick=draw(st.sampled_from([None, "0.5", "0.001"])),
        unit=draw(st.sampled_from(["", "", "€", "=k$"])),
        supply=draw(st.sampled_from([None, 2])),
        quantity=draw(st.sampled_from([None, 2])),
        **{key: x[: sizes[key]] for key, x in names.items() if x},
    )


@given(markets() | st.sampled_from([ODD, read_market("houses")]))
def test_a_saved_market_reads_back(market):
    for name in ("m.toml", "m.json", "m.csv"):
        save(market, name)
        assert read_market(name) == market


@given(named_markets() | st.just(Market([["0.10000000000000001"]])))
def test_a_market_of_any_names_reads_back_or_is_not_saved(market):
    for name in ("m.toml", "m.json", "m.csv"):
        try:
            save(market, name)
        except ExplorerError as error:
            assert name == "m.csv" and "would not read back" in str(error)
        else:
            assert read_market(name) == market


def test_csv_has_further_rows_only_where_it_needs_them():
    save(Market([[5, 10]]), "m.csv")
    assert Path("m.csv").read_text().split() == ["bidder,1,2", "1,5,10"]
    save(Market([[5, 10]], tick=5), "m.csv")
    assert Path("m.csv").read_text().split()[2:] == ["tick,5,", "format,1,"]
    save(market := Market([[5], [7]], bidders=["Ann", "Max"]), "m.csv")
    assert read_market("m.csv") == market


def test_csv_holds_no_formula_and_no_name_that_would_be_misread():
    save(ODD, "m.csv")
    assert ",'=1+1," in Path("m.csv").read_text()
    with pytest.raises(ExplorerError, match="would not read back"):
        save(Market([[1], [2]], bidders=["reserve", "b"]), "m.csv")
