"""The site in headless Chromium, served on loopback under a sub-path."""

import pytest

from booktools.pdf.browser import TYPESET, served


@pytest.fixture(scope="session")
def address(site):
    with served(site) as at:
        yield at


@pytest.fixture
def visit(browser, address):
    """Opens a page. Any error, or any failed or outside request, fails the test."""
    page, problems = browser.new_page(has_touch=True, reduced_motion="reduce"), []

    def must_be_ours(request):
        if not request.url.startswith((address, "data:", "blob:")):
            problems.append(f"outside: {request.url}")

    def must_be_given_up(request):
        if request.failure != "net::ERR_ABORTED":  # As on leaving the page.
            problems.append(f"{request.failure}: {request.url}")

    page.on("request", must_be_ours)
    page.on("pageerror", lambda error: problems.append(error))
    page.on("console", lambda m: m.type == "error" and problems.append(m.text))
    page.on("requestfailed", must_be_given_up)
    page.on("response", lambda r: r.status >= 400 and problems.append(r.url))

    def visit(path, width=1280, scheme="light"):
        page.set_viewport_size({"width": width, "height": 800})
        page.emulate_media(color_scheme=scheme)
        page.goto(address + path)
        page.evaluate(TYPESET)
        return page

    yield visit
    found = list(problems)
    page.close()
    assert found == []
