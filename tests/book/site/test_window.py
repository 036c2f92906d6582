"""The live figures that open "Divide or multiply?" and the book, in a browser."""

import re
from math import pi, sin

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

PAGE = "book/sign.html"
SHARED, OWN = "Wallace and Freeman", "The paper"
EDGES = [sin(pi * j / 160) ** 2 for j in range(81)]
POINTS = [sin(pi * (j + 0.5) / 160) ** 2 for j in range(80)]


def by_hand(naming, centre):
    """The points in the window, and their probability, for one head in five."""
    count = held = total = 0
    for theta, low, high in zip(POINTS, EDGES, EDGES[1:], strict=False):
        stem = theta * (1 - theta) ** 4 * (high - low if naming == SHARED else 1)
        overlap = min(high, centre + 0.05) - max(low, centre - 0.05)
        part = max(0, overlap) / (high - low)
        count, held, total = count + part, held + part * stem, total + stem
    return count, held / total


def numbers(page, name):
    text = page.locator(f'.explorer [aria-live] [data-name="{name}"]').inner_text()
    return [float(number) for number in re.findall(r"\d+\.\d+", text)]


def assert_window(page, naming, centre):
    expect(page.get_by_role("slider")).to_have_attribute(
        "aria-valuetext", f"{centre:.2f}"
    )
    count, held = by_hand(naming, centre)
    expected = [pytest.approx(count, abs=0.051), pytest.approx(held, abs=0.00056)]
    assert numbers(page, "held") == expected


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2


def place(page, theta):
    """The place on the picture that the axis's own labels give to θ."""
    picture = page.locator(".explorer svg")
    picture.scroll_into_view_if_needed()
    at_1, at_5 = (middle(picture.get_by_text(t, exact=True)) for t in ("0.1", "0.5"))
    x = at_1 + (at_5 - at_1) * (theta - 0.1) / 0.4
    return {"x": x, "y": picture.bounding_box()["y"] + 120}


def swipe(page, start, end):
    device = page.context.new_cdp_session(page)
    steps = [
        {k: start[k] + (end[k] - start[k]) * i / 6 for k in "xy"} for i in range(7)
    ]
    kinds = ["touchStart", *["touchMove"] * 6]
    for kind, finger in zip(kinds, steps, strict=True):
        device.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [finger]})
    device.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})


def test_the_switch_moves_the_winners_across_the_peak_on_a_phone(visit):
    page = visit(PAGE, 375, "dark")
    # MMLWF is 1.5/6, the posterior peaks at 1/5, and MMLV is 0.5/4.
    for naming, winners, words in [
        (OWN, {"point": 0.2, "window": 0.125}, "left of the peak (MMLV)"),
        (SHARED, {"point": 0.25, "window": 0.2}, "right of the peak (MMLWF)"),
    ]:
        switch = page.get_by_role("radio", name=naming)
        assert switch.bounding_box()["height"] >= 44
        switch.tap()
        expect(page.locator(".explorer svg")).to_contain_text(words)
        for contest, theta in winners.items():
            assert numbers(page, contest) == pytest.approx([theta], abs=0.006)
            x = place(page, theta)["x"]
            flag = page.locator(f'[data-winner="{contest}"]')
            assert middle(flag) == pytest.approx(x, abs=4)


def test_a_finger_drags_the_window_and_can_still_scroll(visit):
    page = visit(PAGE, 375)
    swipe(page, place(page, 0.4), place(page, 0.15))
    assert_window(page, SHARED, 0.15)
    assert middle(page.locator(".pane")) == pytest.approx(place(page, 0.15)["x"], abs=2)
    page.touchscreen.tap(**place(page, 0.55))
    assert_window(page, SHARED, 0.55)
    start, before = place(page, 0.2), page.evaluate("scrollY")
    swipe(page, start, start | {"y": start["y"] - 150})
    page.wait_for_function("(before) => scrollY > before", arg=before)
    assert_window(page, SHARED, 0.55)


def test_the_mouse_drags_the_window_as_far_as_the_edge(visit):
    page = visit(PAGE)
    page.mouse.move(**place(page, 0.3))
    assert_window(page, SHARED, 0.4)
    page.mouse.down()
    page.mouse.move(**place(page, -0.03), steps=3)
    page.mouse.up()
    assert_window(page, SHARED, 0.05)


def test_the_keyboard_works_both_controls_and_turns_no_page(visit):
    page = visit(PAGE)
    page.get_by_role("radio", name=SHARED).focus()
    for key in ["ArrowRight", "Tab", "Home", "ArrowRight"]:
        page.keyboard.press(key)
    assert_window(page, OWN, 0.06)
    page.set_viewport_size({"width": 375, "height": 800})
    assert_window(page, OWN, 0.06)
    assert page.url.endswith(PAGE)


@pytest.mark.slow
@pytest.mark.parametrize("naming", [SHARED, OWN])
def test_every_reading_is_right(visit, naming):
    page, centres = visit(PAGE), [hundredths / 100 for hundredths in range(5, 96)]
    page.get_by_role("radio", name=naming).check()
    page.get_by_role("slider").press("Home")
    for centre in centres[:61]:
        assert_window(page, naming, centre)
        page.keyboard.press("ArrowRight")
    assert numbers(page, "window") == [
        max(centres, key=lambda c: by_hand(naming, c)[1])
    ]


def test_the_still_is_printed(visit):
    page = visit(PAGE)
    expect(page.locator(".is-live img")).to_be_hidden()
    page.emulate_media(media="print")
    expect(page.locator(".is-live img")).to_be_visible()
    expect(page.locator(".explorer")).to_be_hidden()


def test_the_still_remains_without_scripts(browser, address):
    with browser.new_context(java_script_enabled=False) as context:
        page = context.new_page()
        page.goto(address + PAGE)
        expect(page.locator("figure:has(.explorer) img")).to_be_visible()
        expect(page.locator(".explorer")).to_be_hidden()


def test_the_front_page_says_why_a_curve_is_missing(visit):
    page = visit("book/index.html", 375)
    readout = page.locator(".explorer [aria-live]")
    expect(readout).not_to_contain_text("No curve")
    page.get_by_role("slider", name="Heads").press("Home")
    expect(page.locator(".explorer polyline")).to_have_count(1)
    expect(readout).to_contain_text("No curve is drawn for MMLP or MMLV: it would keep")
