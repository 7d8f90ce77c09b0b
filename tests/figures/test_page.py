"""The HTML page in headless Chromium."""

import re

import pytest
from playwright.sync_api import expect, sync_playwright

from explorer import Market, draw, explore, prove
from tests.support import EXAMPLE, ODD, ODD_NAMES, program

PHONE = {"viewport": {"width": 360, "height": 740}, "is_mobile": True, "has_touch": True}
FLATS = ["Two-bedroom flat with garden", "Penthouse with a view of the harbour", "Studio" * 12]


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def show(browser, tmp_path, request):
    """Open a market's page, which may neither fail nor fetch anything."""
    page, troubles = browser.new_page(offline=True, **getattr(request, "param", {})), []
    page.on("pageerror", lambda error: troubles.append(error))
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or troubles.append(r.url))

    def show(market=EXAMPLE, address="", search=explore, **options):
        draw(search(market, **options), "page.html")
        page.goto((tmp_path / "page.html").as_uri() + address)
        return page

    yield show
    page.close()
    assert not troubles


def at(page, prices):
    expect(page.locator("#prices")).to_have_text(f"Prices {prices}")


def test_a_click_on_a_state_shows_its_demand_and_sets(show):
    page = show()
    page.locator(".node", has_text="(12, 0, 20)").click()
    at(page, (12, 0, 20))
    row = page.locator("#demand tr").nth(1).locator("td")
    assert row.all_inner_texts() == ["12", "8", "12", "{1, 3}"]
    expect(page.locator("#excess")).to_have_text("{1} {1, 3}")
    expect(page.locator("#path li").first).to_contain_text("(0, 0, 0) raise {3}")


def test_keys_and_arcs_step_and_the_address_holds_the_path(show):
    page = show()
    for key, prices in [("2", (0, 0, 8)), ("ArrowUp", (0, 0, 0)), ("ArrowLeft", (0, 0, 0))]:
        page.keyboard.press(key)
        at(page, prices)
    page.keyboard.press("ArrowDown")
    at(page, (20, 0, 20))
    page.locator("#choices button", has_text="Sankaran").click()
    page.reload()
    at(page, (24, 0, 24))
    assert page.locator(".edge.taken").count() == 2
    page.go_back()
    at(page, (20, 0, 20))
    page.locator("#a42 text").click()
    expect(page.locator("#choices")).to_contain_text("ends here, at the minimum")


def test_an_address_that_is_no_path_keeps_its_legal_start(show):
    at(show(address="#path=0,1,999,2"), (0, 0, 8))


def test_overlays_switch(show):
    page = show()
    dashed, bold = (page.locator(f".edge.{x} path:not(.halo)").first for x in ("dashed", "bold"))
    expect(dashed).not_to_have_css("stroke-dasharray", "none")
    expect(bold).to_have_css("stroke-width", "3px")
    page.uncheck("#dgs")
    page.uncheck("#sankaran")
    expect(dashed).to_have_css("stroke-dasharray", "none")
    expect(bold).to_have_css("stroke-width", "1px")


def test_pan_and_zoom(show):
    page = show()
    first = page.locator("#n0").bounding_box()
    page.mouse.move(100, 300)
    page.mouse.down()
    page.mouse.move(150, 320, steps=4)
    page.mouse.up()
    assert page.locator("#n0").bounding_box()["x"] == pytest.approx(first["x"] + 50, abs=1)
    page.click("#zoom-in")
    assert page.locator("#n0").bounding_box()["width"] > 1.3 * first["width"]
    page.click("#fit")
    assert page.locator("#n0").bounding_box() == pytest.approx(first)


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
    page = show(Market([[900, 400], [700, 600], [300, 800], [100, 500]]), search=prove)
    expect(page.locator("#prices")).to_have_text("Cell (0, 0)")
    expect(page.locator("#demand td")).to_have_text(["{1}", "{1}", "{2}", "{2}"])
    page.keyboard.press("3")
    expect(page.locator("#choices button:disabled").first).to_contain_text("→ this cell")
    expect(page.locator("#dgs")).to_be_hidden()
    page.locator(".node.pmin").click()
    expect(page.locator("#prices")).to_have_text("Cell (700, 600)")
    expect(page.locator("#allocation")).to_be_visible()


@pytest.mark.parametrize("show", [PHONE], indirect=True)
def test_on_a_phone_no_button_covers_the_first_cell(show):
    page = show(search=prove)
    buttons, cell = (page.locator(part).bounding_box() for part in ("nav", "#n0"))
    assert buttons["y"] + buttons["height"] <= cell["y"]
    expect(page.locator("#n0")).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize("show", [PHONE], indirect=True)
def test_on_a_phone_long_names_fit_and_a_pinch_zooms(show):
    page = show(Market(EXAMPLE.values, items=FLATS))
    spills = (
        "[...document.querySelectorAll('html, aside')].some(x => x.scrollWidth > x.clientWidth)"
    )
    assert not page.evaluate(spills) and page.evaluate("innerWidth") == 360
    for part in ("#n0", "#choices button >> nth=2"):
        expect(page.locator(part)).to_be_in_viewport(ratio=1)
    before = page.locator("#n0").bounding_box()
    fingers = page.context.new_cdp_session(page)
    for kind, spread in [("Start", 40), ("Move", 60), ("Move", 80), ("End", 0)]:
        if kind == "End":  # fingers that lift in motion fling, and the next tap only stops that
            page.wait_for_timeout(200)
        points = [{"x": 180 + side * spread, "y": 200} for side in (-1, 1) if spread]
        fingers.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    page.wait_for_function("dragged && pointers.size === 0")  # until the page has seen the lift
    assert page.locator("#n0").bounding_box()["width"] == pytest.approx(2 * before["width"], 0.05)
    at(page, (0, 0, 0))
    page.tap("#fit")
    page.wait_for_function("svg.getAttribute('viewBox') === whole")
    page.locator(".node.pmin").tap()
    expect(page.locator("#allocation")).to_contain_text(FLATS[0])
    assert not page.evaluate(spills)
