"""A link to an equation shows that equation, to a mouse, a keyboard and a finger."""

import pytest
from playwright.sync_api import expect

pytestmark = pytest.mark.slow

FITS = """(box) => {
  const { left, right, top, bottom } = box.getBoundingClientRect();
  const formula = box.querySelector(".math");
  return left >= 0 && right <= innerWidth && top >= 0 && bottom <= innerHeight
    && formula.scrollWidth <= formula.clientWidth + 1
    && parseFloat(getComputedStyle(formula).fontSize) > 12.5;
}"""


def parts(page, number):
    link = page.locator(f'article a[href$="#eq-{number}"]:not(.permalink)').first
    return link, page.locator("#equation-preview")


@pytest.mark.parametrize(("name", "number"), [("sign", 17), ("verdict", 22)])
def test_hovering_shows_an_equation_of_another_chapter(visit, name, number):
    page = visit(f"book/{name}.html")
    link, box = parts(page, number)
    link.hover()
    expect(box.locator("mjx-container")).to_be_visible()
    expect(box).to_contain_text(f"({number})")
    box.hover()
    page.wait_for_timeout(400)
    expect(box).to_be_visible()
    page.mouse.move(0, 0)
    expect(box).to_be_hidden()
    link.click()
    expect(page.locator(f"#eq-{number}")).to_be_in_viewport()


def test_the_keyboard_opens_and_closes_it(visit):
    page = visit("book/sign.html")
    (first, box), (second, _) = parts(page, 6), parts(page, 17)
    first.focus()
    page.keyboard.press("Tab")
    expect(second).to_be_focused()
    expect(box).to_contain_text("(17) The MMLV estimator")
    page.keyboard.press("Escape")
    expect(box).to_be_hidden()
    page.keyboard.press("Enter")
    expect(page.locator("#eq-17")).to_be_in_viewport()


def test_a_first_tap_shows_it_and_a_second_goes_there(visit):
    page = visit("book/sign.html", 375)
    link, box = parts(page, 6)
    link.tap()
    expect(box.locator("mjx-container")).to_be_visible()
    page.locator("article h1").tap()
    expect(box).to_be_hidden()
    link.tap()
    expect(box).to_be_visible()
    link.tap()
    expect(page.locator("#eq-6")).to_be_in_viewport()


def test_every_equation_fits_a_phone(visit):
    page = visit("book/equations.html", 375)
    for number in range(1, 25):
        link, box = parts(page, number)
        link.tap()
        expect(box).to_contain_text(f"({number})")
        page.wait_for_function(FITS, arg=box.element_handle(), timeout=5000)
        assert not box.locator("mjx-merror").count(), number
        page.keyboard.press("Escape")


def test_a_turn_of_the_screen_closes_it(visit):
    page = visit("book/sign.html", 800)
    link, box = parts(page, 17)
    link.tap()
    expect(box.locator(".math.notranslate")).to_be_visible()
    page.set_viewport_size({"width": 375, "height": 800})
    expect(box).to_be_hidden()
