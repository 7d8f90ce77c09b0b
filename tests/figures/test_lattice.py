"""The Walrasian prices in the plane, and the page of an auction to p^max."""

from itertools import product
from pathlib import Path

from playwright.sync_api import expect

from explorer import Market, draw, explore
from explorer.figures.plane.lattice import Lattice
from tests import multi_unit


def test_the_shaded_bounds_hold_just_the_walrasian_prices():
    for seed in range(150):
        market, oracle = multi_unit.drawn(seed, items=2)
        if len(market.items) == 2:
            low = multi_unit.some_prices(seed, market) if seed % 2 else market.reserve
            high = tuple(price + 4 for price in low)
            box = list(product(*(range(a, b + 1) for a, b in zip(low, high, strict=True))))
            least, most = Lattice.of(market).within(low, high) or ((1, 1, 1), (0, 0, 0))
            shaded = [
                (x, y)
                for x, y in box
                if all(a <= z <= b for a, z, b in zip(least, (x, y, x - y), most, strict=True))
            ]
            assert shaded == [*filter(oracle.is_walrasian, box)], seed


def test_a_set_that_would_dwarf_the_graph_is_cut_off_and_says_so():
    for top, is_cut in ((9, False), (900, True)):
        draw(explore(Market([[top, 6], [4, top], [2, 1]])), "plane.tikz", plane=True)
        text = Path("plane.tikz").read_text("utf-8")
        assert text.count("auction walrasian") == 3 and ("edge" in text) == is_cut


def test_the_page_ends_with_the_allocation_at_p_max(show):
    page = show(auction="descending", target="max")
    for _ in range(2):
        page.locator("#choices button").first.click()
    expect(page.locator(".ending")).to_contain_text("at the maximum Walrasian prices")
    expect(page.locator("#allocation tr").last).to_have_text("537222")
