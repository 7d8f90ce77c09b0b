"""The HTML page in headless Chromium."""

import pytest
from playwright.sync_api import expect, sync_playwright

from explorer import draw, explore
from tests.support import EXAMPLE, ODD, ODD_NAMES, program


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture
def show(browser, tmp_path):
    """Open a market's page, which may neither fail nor fetch anything."""
    page, troubles = browser.new_page(offline=True), []
    page.on("pageerror", lambda error: troubles.append(error))
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or troubles.append(r.url))

    def show(market=EXAMPLE, address=""):
        draw(explore(market), "page.html")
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
    for key, prices in [("1", (0, 0, 8)), ("ArrowUp", (0, 0, 0)), ("ArrowLeft", (0, 0, 0))]:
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
    assert page.locator("#demand tr").first.locator("th").all_inner_texts()[1:4] == ODD_NAMES
    assert page.locator("b").count() == 0
    page.evaluate("document.fonts.ready.then(() => true)")
    width = "element => element.getBBox().width"
    assert page.locator("#n23 text").evaluate(width) < page.locator("#n23 path").first.evaluate(
        width
    )
