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
    page, problems = browser.new_page(has_touch=True), []

    def gate(route):
        if route.request.url.startswith(address):
            route.continue_()
        else:
            problems.append(f"outside: {route.request.url}")
            route.abort()

    page.route("**/*", gate)
    page.on("pageerror", lambda error: problems.append(error))
    page.on("console", lambda m: m.type == "error" and problems.append(m.text))
    page.on("requestfailed", lambda request: problems.append(request.url))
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
