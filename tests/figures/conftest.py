"""The HTML page in headless Chromium, and TeX."""

from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from explorer import draw, explore
from tests.figures.support import LAPTOP
from tests.support import EXAMPLE, program


@pytest.fixture
def tex():
    """A plot as TikZ needs it."""
    program("pdflatex")


@pytest.fixture(scope="module")
def browser():
    """Playwright runs an event loop, which must be gone before the tests of notebooks."""
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


@pytest.fixture(scope="session")
def drawn_pages():
    return {}


@pytest.fixture
def show(browser, drawn_pages, request):
    """Open a market's page, which may neither fail nor fetch anything."""
    page, troubles = browser.new_page(offline=True, **getattr(request, "param", LAPTOP)), []
    page.on("pageerror", lambda error: troubles.append(error))
    page.on("request", lambda r: r.url.startswith(("file:", "data:")) or troubles.append(r.url))

    def show(market=EXAMPLE, address="", search=explore, figure=None, **options):
        key = repr((market.values, market.items, search.__name__, figure, options))
        if key not in drawn_pages:
            drawn_pages[key] = Path(f"{len(drawn_pages)}.html").absolute()
            draw(search(market, **options), drawn_pages[key], **(figure or {}))
        page.goto("about:blank")
        page.goto(drawn_pages[key].as_uri() + address)
        return page

    yield show
    page.close()
    assert not troubles
