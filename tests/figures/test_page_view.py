"""Which part of the drawing the HTML page shows, and at what size."""

import pytest
from playwright.sync_api import expect

from explorer import explore, prove
from tests.figures.support import LAPTOP, PHONE, PHONE_ON_ITS_SIDE, at
from tests.support import mostly_slow

PAGES = [
    {"search": prove},
    {"search": prove, "address": "#path=0,3,10,5,4,12,21,28,29,32"},
    {"search": explore},
    {"search": explore, "figure": {"direction": "right"}, "address": "#path=0,1,2"},
]


def type_size(page):
    """In pixels."""
    return page.evaluate("14 * svg.getScreenCTM().a")


def shows_the_current_state(page):
    inner, outer = (page.locator(part).bounding_box() for part in (".node.here", "svg"))
    return all(
        outer[start] <= inner[start] + 3
        and inner[start] + inner[size] - 3 <= outer[start] + outer[size]
        for start, size in [("x", "width"), ("y", "height")]
    )


def scroll(page, pixels, times=1):
    event = "new WheelEvent('wheel', {deltaY: pixels, clientX: 300, clientY: 300})"
    script = f"([pixels, times]) => {{ while (times--) svg.dispatchEvent({event}); }}"
    page.evaluate(script, [pixels, times])


@pytest.mark.parametrize("show", mostly_slow([LAPTOP, PHONE, PHONE_ON_ITS_SIDE]), indirect=True)
def test_every_page_opens_at_a_readable_size_on_the_current_state(show):
    for options in PAGES:
        page = show(**options)
        assert type_size(page) >= 13 and shows_the_current_state(page), options


def test_pan_and_zoom(show):
    page = show()
    page.click("#fit")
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


def test_the_wheel_zooms_by_the_size_of_the_scroll_and_within_limits(show):
    page = show()
    opening = type_size(page)
    scroll(page, -4)
    assert 1 < type_size(page) / opening < 1.02
    scroll(page, -4, times=24)
    by_small_scrolls = type_size(page)
    scroll(page, 100)
    assert by_small_scrolls > 1.1 * opening and type_size(page) == pytest.approx(opening, 0.001)
    scroll(page, -100, times=100)
    assert type_size(page) == pytest.approx(56, 0.001)
    scroll(page, 100, times=200)
    smallest = type_size(page)
    page.click("#fit")
    assert type_size(page) == pytest.approx(smallest, 0.001)


@pytest.mark.parametrize("show", [PHONE], indirect=True)
def test_on_a_phone_the_drawing_and_the_panel_follow_each_move_and_the_browsers_back(show):
    page = show()
    panel = page.locator("aside")
    for _ in range(6):
        panel.evaluate("x => x.scrollTop = 60")
        page.locator("#choices button", has_text="Sankaran").dispatch_event("click")
        assert shows_the_current_state(page) and panel.evaluate("x => x.scrollTop") == 0
    at(page, (79, 46, 66))
    panel.evaluate("x => x.scrollTop = 200")
    for rounds in reversed(range(6)):
        page.go_back()
        expect(page.locator("#path li")).to_have_count(rounds + 1)
        assert shows_the_current_state(page)
        expect(page.locator("#prices")).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize("show", [PHONE], indirect=True)
def test_on_a_phone_a_pinch_zooms_and_takes_no_round(show):
    page = show()
    before = type_size(page)
    fingers = page.context.new_cdp_session(page)
    for kind, spread in [("Start", 40), ("Move", 60), ("Move", 80), ("End", 0)]:
        points = [{"x": 180 + side * spread, "y": 280} for side in (-1, 1) if spread]
        fingers.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": points})
    page.wait_for_function("dragged && pointers.size === 0")  # until the page has seen the lift
    assert type_size(page) == pytest.approx(2 * before, 0.05)
    at(page, (0, 0, 0))
