"""What the HTML page shows, in headless Chromium."""

import re
from operator import gt

import networkx
import pytest
from playwright.sync_api import expect

from explorer import Market, explore, prove
from tests.figures.support import LAPTOP, PHONE, at
from tests.support import EXAMPLE, ODD, ODD_NAMES

TWO_ITEMS = Market([[900, 400], [700, 600], [300, 800], [100, 500]])
FLATS = ["Two-bedroom flat with garden", "Penthouse with a view of the harbour", "Studio" * 12]


def test_a_click_on_a_state_shows_its_demand_and_sets(show):
    page = show()
    page.locator(".node", has_text="(12, 0, 20)").click()
    at(page, (12, 0, 20))
    row = page.locator("#demand tr").nth(1).locator("td")
    assert row.all_inner_texts() == ["12", "8", "12", "{1, 3}"]
    expect(page.locator("#excess")).to_have_text("{1} {1, 3}")
    expect(page.locator("#path li").first).to_contain_text("(0, 0, 0) raise {3}")


def test_overlays_switch(show):
    page = show()
    dashed, bold = (page.locator(f".edge.{x} path:not(.halo)").first for x in ("dashed", "bold"))
    expect(dashed).not_to_have_css("stroke-dasharray", "none")
    expect(bold).to_have_css("stroke-width", "3px")
    page.uncheck("#dgs")
    page.uncheck("#sankaran")
    expect(dashed).to_have_css("stroke-dasharray", "none")
    expect(bold).to_have_css("stroke-width", "1px")


def test_the_legend_loses_the_marks_that_are_switched_off(show):
    page = show(address="#path=0,6")

    def shown():
        words = page.locator(".key text:visible, #place:visible").all_text_contents()
        return [sum(name in text for text in words) for name in ("DGS", "Sankaran", "minimum")]

    assert shown() == [4, 1, 1]
    page.uncheck("#dgs")
    assert shown() == [0, 1, 1]
    page.uncheck("#sankaran")
    page.check("#dgs")
    assert shown() == [4, 0, 1]


@pytest.mark.parametrize("show", [PHONE], indirect=True)
def test_with_quantities_the_signs_have_a_key_and_no_bundle_breaks(show):
    names = ["Formal logic", "Optics", "Ethics"]
    market = Market([[5, 5, 5], [4, 4, 4]], items=names, quantity=[2, 2], distinct=True)
    page = show(market, rule="sankaran")
    for words in ("×2 after a bidder", "A + B is one bundle", "commas separate bundles"):
        expect(page.locator("#key")).to_contain_text(words)
    bundles = page.locator("#demand tr:nth-of-type(2) td:last-child span")
    assert bundles.all_inner_texts()[0] == "{Formal logic + Optics,"
    assert bundles.evaluate_all("all => all.map(x => x.getClientRects().length)") == [1, 1, 1]
    expect(show().locator("#key")).to_be_empty()


def test_a_wrong_end_names_the_round_that_explore_names(show):
    market = Market([[3, 0], [5, 2], [6, 1], [1, 4], [4, 4]])
    result, page = explore(market, rule="overdemanded"), show(market, rule="overdemanded")
    graph, rounds = result.graph(), set()
    for path in networkx.all_simple_paths(result.to_networkx(), (0, 0), set(result.sinks)):
        if path[-1] != result.p_min:
            bad = next(k for k, p in enumerate(path) if any(map(gt, p, result.p_min)))
            numbers = [[*map(graph.point, range(len(graph)))].index(p) for p in path]
            page.evaluate("steps => go(steps.map((state) => ({ state })))", numbers)
            expect(page.locator(".ending")).to_contain_text(f"Round {bad} went wrong: it took")
            expect(page.locator("#path .wrong")).to_contain_text(str(path[bad - 1]))
            rounds.add(bad)
    assert len(rounds) > 1


def test_a_part_without_the_start_does_not_blame_the_auctions_rounds(show):
    market = Market([[3, 0], [5, 2], [6, 1], [1, 4]])
    page = show(market, rule="overdemanded", figure={"around": (5, 4), "radius": 1})
    page.keyboard.press("1")
    expect(page.locator(".ending")).to_contain_text("It went wrong before this walk began.")


def test_names_stay_text_and_prices_fit_their_boxes(show):
    page = show(ODD)
    key = [f"item {k + 1}: {name}" for k, name in enumerate(ODD_NAMES)]
    assert page.locator("#key li").all_inner_texts()[:3] == key
    assert all(name in page.locator("#allocation").text_content() for name in ODD_NAMES)
    assert page.locator("b").count() == 0
    page.evaluate("document.fonts.ready.then(() => true)")
    width = "element => element.getBBox().width"
    assert page.locator("#n23 text").evaluate(width) < page.locator("#n23 path").first.evaluate(
        width
    )


def test_choices_are_numbered_as_in_walk_and_the_end_shows_the_allocation(show, run):
    page = show(auction="down-up", start=(70, 60, 40))
    walk = run("walk", "example1", "--auction", "down-up", "--start", "70,60,40", stdin="1\n2\n1\n")
    *rounds, end = walk.out.split("\n> ")
    for text, key, verb in zip(rounds, "121", ["lower", "lower", "raise"], strict=True):
        offered = re.findall(rf"^(\d\.) +{verb} ({{.*}}) +to (\(.*?\))", text, re.MULTILINE)
        expect(page.locator("#choices button")).to_contain_text(
            [f"{number} {S} → {prices}" for number, S, prices in offered]
        )
        expect(page.locator("#verb")).to_have_text(verb.capitalize())
        expect(page.locator("#family")).to_contain_text("supply" if verb == "lower" else "demand")
        expect(page.locator("#allocation")).to_be_hidden()
        page.keyboard.press(key)
    at(page, (79, 46, 66))
    rows = [row.split() for row in page.locator("#allocation tr").all_inner_texts()]
    assert rows == [line.split() for line in end.split("allocation:\n")[1].splitlines()[:6]]
    expect(page.locator("#path li").nth(1)).to_have_text("(70, 37, 40) lower {1, 2}")


def test_a_cell_graph_has_a_page(show):
    page = show(TWO_ITEMS, search=prove)
    expect(page.locator("#prices")).to_have_text("Cell (0, 0)")
    expect(page.locator("#demand td")).to_have_text(["{1}", "{1}", "{2}", "{2}"])
    page.keyboard.press("3")
    expect(page.locator("#choices")).to_contain_text("→ stay in this cell")
    expect(page.locator("#dgs")).to_be_hidden()
    page.click("#fit")
    page.locator(".node.pmin").click()
    expect(page.locator("#prices")).to_have_text("Cell (700, 600)")
    expect(page.locator("#allocation")).to_be_visible()


def test_two_lines_at_the_top_give_the_goal_and_the_terms(show):
    page = show()
    expect(page.locator("#goal")).to_contain_text("The goal is the minimum Walrasian prices")
    for words in ("Rule ed offers every set in excess", "DGS (Demange, Gale", "∅ is no item"):
        expect(page.locator("#terms")).to_contain_text(words)
    for line in ("#goal", "#terms"):
        box = page.locator(line).bounding_box()
        assert box["height"] < 45 and box["y"] < 50
    page = show(TWO_ITEMS, auction="descending", rule="dgs")
    expect(page.locator("header")).to_contain_text(re.compile("lower.*in excess supply", re.DOTALL))
    expect(page.locator("header")).not_to_contain_text("raise")


def test_a_wrong_end_looks_wrong_and_gives_the_right_prices(show):
    page = show(Market([[3, 0], [5, 2], [6, 1], [1, 4]]), rule="overdemanded")
    looks = []
    for mark in ("pmin", "wrong"):
        page.click("#fit")
        page.locator(f".node.{mark}").first.click()
        colour = "x => getComputedStyle(x).backgroundColor + getComputedStyle(x).stroke"
        looks.append([page.locator(x).first.evaluate(colour) for x in (".ending", ".here path")])
    assert all(right != wrong for right, wrong in zip(*looks, strict=True))
    expect(page.locator(".ending")).to_contain_text("at the wrong prices")
    expect(page.locator(".ending")).to_contain_text("minimum Walrasian prices are (5, 2)")
    expect(page.locator("#allocation")).to_be_hidden()


def test_a_choice_is_tagged_dgs_or_sankaran_just_where_its_arc_is_marked_so(show):
    page = show()
    found = page.evaluate("""() => states.flatMap((_, state) => {
        go(pathTo(state, [{state: 0}]));
        return openChoices().map((button) => {
            button.focus();
            return [button.textContent, [...document.querySelector(".picked").classList]];
        });
    })""")
    assert len(found) == 43
    for text, marks in found:
        assert ("DGS" in text, "Sankaran" in text) == ("dashed" in marks, "bold" in marks)
    page.click("#fit")
    page.locator(".node", has_text="(20, 0, 20)").click()
    expect(page.locator("#choices button").first).to_have_text(
        "1. {1} → (33, 0, 20) · a minimal set"
    )
    expect(page.locator("#place")).to_have_text("Shaded: a state that DGS cannot reach.")


@pytest.mark.parametrize("show", [LAPTOP, PHONE], indirect=True)
def test_no_column_of_the_surpluses_is_cut_off(show):
    values = [[1250.5, 1100, 800], [1300, 1050, 850], [1150, 1200, 700], [1250, 1100, 900]]
    bidders = ["Bartholomew", "Kristiansen", "Montgomery", "Wollstonecraft"]
    market = Market(values, bidders=bidders, items=["Riverside", "Hilltop", "Old Orchard"])
    page = show(market, rule="sankaran")
    assert page.locator(".wide").last.evaluate("x => x.scrollWidth <= x.clientWidth")


@pytest.mark.parametrize("show", [PHONE], indirect=True)
def test_on_a_phone_long_names_fit(show):
    page = show(Market(EXAMPLE.values, items=FLATS))
    spills = (
        "[...document.querySelectorAll('html, aside')].some(x => x.scrollWidth > x.clientWidth)"
    )
    assert not page.evaluate(spills) and page.evaluate("innerWidth") == 360
    for part in ("#goal", "#terms", "#n0", "#choices button >> nth=2"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    page.tap("#fit")
    page.locator(".node.pmin").tap()
    expect(page.locator("#allocation")).to_contain_text(FLATS[0])
    assert not page.evaluate(spills)
