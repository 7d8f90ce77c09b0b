"""Taking rounds on the HTML page: by clicks, by keys and by the address."""

import pytest
from playwright.sync_api import expect

from explorer import prove
from tests.figures.support import LAPTOP, PHONE, PHONE_ON_ITS_SIDE, at


def choose(page, text):
    page.locator("#choices button", has_text=text).first.click()


def focused(page):
    return page.evaluate("document.activeElement.textContent")


def rounds(page):
    return page.locator("#path li").count() - 1


def test_keys_and_arcs_step_and_the_address_holds_the_path(show):
    page = show()
    for key, prices in [("2", (0, 0, 8)), ("ArrowUp", (0, 0, 0)), ("ArrowLeft", (0, 0, 0))]:
        page.keyboard.press(key)
        at(page, prices)
    page.keyboard.press("ArrowDown")
    at(page, (20, 0, 20))
    choose(page, "Sankaran")
    page.reload()
    at(page, (24, 0, 24))
    assert page.locator(".edge.taken").count() == 2
    page.go_back()
    at(page, (20, 0, 20))
    page.click("#fit")
    page.locator("#a42 text").click()
    expect(page.locator("#choices")).to_contain_text("ends here, at the minimum")
    page.go_back()
    at(page, (20, 0, 20))


def test_the_focus_stays_on_the_choices_and_tab_and_the_arrows_pick_the_same_one(show):
    page = show()
    for key, number in [("Tab", 2), ("ArrowRight", 3), ("Shift+Tab", 2)]:
        page.keyboard.press(key)
        assert focused(page).startswith(f"{number}. ")
        expect(page.locator(".edge.picked")).to_have_text(["{1}", "{3}", "{1,3}"][number - 1])
    page.keyboard.press("ArrowDown")
    at(page, (0, 0, 8))
    page.keyboard.press("ArrowRight")
    page.keyboard.press("Enter")
    at(page, (0, 0, 20))
    choose(page, "{1}")
    assert focused(page).startswith("1. {1} → (33, 0, 20)")
    for _ in range(12):
        page.keyboard.press("Enter")
    assert "ends here" in focused(page)


def test_a_double_click_takes_one_round(show):
    page = show()
    page.locator("#choices button").nth(1).dblclick()
    assert rounds(page) == 1 and focused(page).startswith("1. ")
    page.locator(".node", has_text="(12, 0, 20)").dblclick()
    assert rounds(page) == 2


@pytest.mark.parametrize("show", [LAPTOP, PHONE, PHONE_ON_ITS_SIDE], indirect=True)
def test_back_stays_where_it_is_and_each_click_takes_back_a_round(show):
    page = show(address="#path=0,4,11,12,14,16,20,21,22")
    box = page.locator("#back").bounding_box()
    page.mouse.click(box["x"] + 9, box["y"] + 9, click_count=3)
    assert page.evaluate("location.hash") == "#path=0,4,11,12,14,16"
    for left in reversed(range(5)):
        assert page.locator("#back").bounding_box() == box
        page.mouse.click(box["x"] + 9, box["y"] + 9)
        assert rounds(page) == left


def test_a_jump_off_the_path_says_what_it_did_and_can_be_undone(show):
    page = show(address="#path=0,4,11,12")
    page.click("#fit")
    page.locator(".node", has_text="(12, 0, 20)").click()
    expect(page.locator("#notice")).to_contain_text("took back 3 rounds")
    expect(page.locator("#notice")).to_contain_text("chose 2 rounds for you")
    expect(page.locator("#notice")).to_be_in_viewport(ratio=1)
    page.click("#undo")
    assert page.evaluate("location.hash") == "#path=0,4,11,12"
    expect(page.locator("#notice")).to_be_hidden()
    page.locator("#n14").click()  # one more round needs no word
    assert rounds(page) == 4
    expect(page.locator("#notice")).to_be_hidden()


@pytest.mark.parametrize("show", [PHONE], indirect=True)
def test_staying_in_a_cell_can_be_seen(show):
    page = show(search=prove, address="#path=0,3")
    for taken in (2, 3):
        choose(page, "stay in this cell")
        for part, words in ("#notice", f"Round {taken} is taken"), ("#rounds", f"{taken} rounds"):
            expect(page.locator(part)).to_contain_text(words)
            expect(page.locator(part)).to_be_in_viewport(ratio=1)


@pytest.mark.parametrize("show", [PHONE], indirect=True)
@pytest.mark.parametrize(("slip", "taken"), [(6, 1), (40, 0)])
def test_a_tap_may_slip_a_little(show, slip, taken):
    page = show()
    box, finger = page.locator("#n1").bounding_box(), page.context.new_cdp_session(page)
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    for kind, points in [("Start", [x]), ("Move", [x + slip]), ("End", [])]:
        touches = [{"x": x, "y": y} for x in points]
        finger.send("Input.dispatchTouchEvent", {"type": f"touch{kind}", "touchPoints": touches})
    page.wait_for_function("([taken]) => path.length == taken + 1 && dragged != taken", arg=[taken])


DAMAGED = {
    "#path=0,1,999,2": 1,
    "#path=0,1,,3": 1,
    "#path=0,1x,2": 0,
    "#path=0,23": 0,
    "#path=0,1:9": 0,
    "#path=1,2": 0,
    "#path=99": 0,
    "#path=": 0,
    "#pth=0,1": 0,
    "#path=0,%": 0,
}


def test_a_damaged_address_says_so_and_keeps_the_rounds_before_the_damage(show):
    page = show(address="#path=0,1,999,2")
    at(page, (0, 0, 8))
    expect(page.locator("#damage")).to_contain_text("only its first round is shown")
    for address, kept in DAMAGED.items():
        page.evaluate("location.hash = '#path=0%2C1'")
        expect(page.locator("#damage")).to_be_hidden()
        page.evaluate("address => location.hash = address", address)
        expect(page.locator("#damage")).to_be_in_viewport()
        assert rounds(page) == kept, address
    page.keyboard.press("1")
    expect(page.locator("#damage")).to_be_hidden()


def test_a_path_may_start_anywhere_that_the_first_state_of_a_part_does_not_lead(show):
    page = show(figure={"around": (33, 0, 20), "radius": 1})
    page.locator(".node", has_text="(33, 0, 8)").click()
    choose(page, "{3}")
    page.reload()
    at(page, (33, 0, 20))
    expect(page.locator("#damage")).to_be_hidden()
    expect(page.locator("#path li").first).to_have_text("(33, 0, 8) raise {3}")


def test_a_walk_over_cells_keeps_every_round_and_its_set(show):
    page = show(search=prove)
    choose(page, "{1, 3}")
    first_cell = page.locator("#prices").inner_text()
    choose(page, ". {3} → (1–11, 0, 9–19)")
    choose(page, "{1} → " + first_cell.removeprefix("Cell "))
    choose(page, "{1, 3} → stay in this cell")
    page.reload()
    expect(page.locator("#prices")).to_have_text(first_cell)
    moves = [line.partition(" raise ")[2] for line in page.locator("#path li").all_inner_texts()]
    assert moves == ["{1, 3}", "{3}", "{1}", "{1, 3}", ""]
    page.click("#back")
    assert rounds(page) == 3


@pytest.mark.parametrize("address", ["", "#path=0,3,10,5,4,12,21,28,29,32"])
def test_the_page_of_cells_says_that_a_walk_need_not_be_an_auction(show, address):
    page = show(search=prove, address=address)
    assert rounds(page) == address.count(",")
    expect(page.locator("#caveat")).to_contain_text("need not be an auction")
    expect(page.locator("#caveat")).to_be_in_viewport(ratio=1)


def test_each_choice_has_a_number_of_its_own_and_a_repeated_set_is_explained(show):
    page = show(search=prove)
    expect(page.locator("#repeats")).to_be_hidden()
    page.keyboard.press("3")
    texts = page.locator("#choices button").all_inner_texts()
    numbers, sets = zip(*(text.partition(" →")[0].split(". ") for text in texts), strict=True)
    assert len(set(sets)) < len(set(numbers)) == len(texts)
    expect(page.locator("#repeats")).to_be_in_viewport()
