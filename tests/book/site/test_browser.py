"""The pages in a browser: their soundness, their controls, and the search."""

import re
from urllib.parse import urlsplit

import numpy as np
import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

import mincode
from support.chapters import LISTED, run

pytestmark = pytest.mark.slow

# Text that looks like TeX, outside code and outside what MathJax has drawn.
RAW_TEX = r"""() => {
  const copy = document.querySelector("article, main").cloneNode(true);
  copy.querySelectorAll("pre, code, script, mjx-container").forEach((e) => e.remove());
  return copy.textContent.match(/\$|\\[a-zA-Z(\[]+/g);
}"""
TEX_ERRORS = 'mjx-merror, mjx-container [style*="color: red"]'
AXE = {"resultTypes": ["violations"], "preload": False}  # It would misread an @import.
SCROLLING = """(selector) => [...document.querySelectorAll(selector)].filter(
  (e) => getComputedStyle(e).overflowX == "auto"
    && e.scrollWidth - e.clientWidth > 1 + parseFloat(getComputedStyle(e).paddingRight)
).map((e) => [e.textContent.slice(0, 60), e.nextElementSibling?.className])"""
LOADED = """() => ["navigation", "resource"].flatMap(
  (kind) => performance.getEntriesByType(kind).map((entry) => entry.name))"""
SETTLE = """async () => {
  document.getAnimations().forEach((animation) => animation.finish());
  for (const frame of [1, 2]) await new Promise(requestAnimationFrame);
  await window.fitted;
}"""
OPEN_ALL = f"""async () => {{
  document.querySelectorAll("article details").forEach((e) => (e.open = true));
  document.querySelector(".show-code input:not(:checked)")?.click();
  const shut = ".solution.toggle-hidden .toggle-button";
  document.querySelectorAll(shut).forEach((e) => e.click());
  await ({SETTLE})();
}}"""
# The rules of axe that colours, or the sidebars of a wide screen, can break.
DEPEND_ON_THE_SCREEN = [
    *["color-contrast", "link-in-text-block", "scrollable-region-focusable"],
    *["button-name", "link-name", "landmark-unique", "region"],
]


def tap_every_fold_and_slider(page):
    for bar in page.locator(".admonition.toggle > .admonition-title").all():
        bar.tap()
        expect(bar.locator("button")).to_have_attribute("aria-expanded", "true")
    for bar in page.locator("article details > summary").all():
        bar.tap()
        assert bar.evaluate("(e) => e.parentElement.open")
    for slider in page.locator("article input[type=range]").all():
        slider.tap(position={"x": slider.bounding_box()["width"] - 2, "y": 12})
        assert slider.input_value() == slider.get_attribute("max")


def assert_fits(page, width):
    assert page.evaluate("document.documentElement.scrollWidth") <= width
    assert page.locator(TEX_ERRORS).count() == 0
    scrolling = page.evaluate(SCROLLING, "article *")
    assert [text for text, after in scrolling if after != "scroll-cue"] == []
    assert page.evaluate(SCROLLING, ".record-eq div.math") == []


def violations(page, **options):
    found = Axe().run(page, options=AXE | options).response["violations"]
    return [(x["id"], [node["html"][:150] for node in x["nodes"][:3]]) for x in found]


@pytest.mark.parametrize("path", [*(f"book/{p}" for p in LISTED), "search"])
def test_a_page_is_sound_on_a_dark_phone_and_then_on_a_light_desktop(visit, site, path):
    page = visit(f"{path}.html", 375, "dark")
    loaded = {urlsplit(url).path.split("/", 2)[2] for url in page.evaluate(LOADED)}
    megabytes = sum((site / file).stat().st_size for file in loaded) / 1e6
    assert 0.5 < megabytes <= 3.5
    tap_every_fold_and_slider(page)
    page.evaluate(OPEN_ALL)
    assert page.evaluate("document.documentElement.dataset.theme") == "dark"
    assert page.evaluate(RAW_TEX) is None
    assert_fits(page, 375)
    if path != "book/codes":  # Folded code is all alike, and axe is slow on it.
        page.evaluate('document.querySelector(".show-code input")?.click()')
    assert violations(page) == []

    page.set_viewport_size({"width": 1280, "height": 800})
    page.emulate_media(color_scheme="light")
    expect(page.locator("html")).to_have_attribute("data-theme", "light")
    page.evaluate(SETTLE)
    assert violations(page, runOnly=DEPEND_ON_THE_SCREEN) == []
    page.evaluate(OPEN_ALL)
    assert_fits(page, 1280)
    assert page.evaluate(SCROLLING, "article .cell_input pre") == []


def test_one_switch_shows_the_folded_code(visit):
    page = visit("book/wallace-freeman.html", 375)
    folded = page.locator(":is(.tag_hide-cell, .tag_hide-input) > .cell_input")
    assert folded.count() > 3 and folded.locator("visible=true").count() == 0
    assert page.locator(".tag_hide-cell").first.bounding_box() is None
    page.get_by_text("Show all code").tap()
    assert folded.locator("visible=true").count() == folded.count()
    page.get_by_role("switch", name="Show all code").press("Space")
    assert folded.locator("visible=true").count() == 0


@pytest.mark.parametrize("share", [0.05, 0.3, 0.5, 0.7, 0.95])
def test_a_tap_anywhere_on_a_solutions_bar_opens_that_solution(visit, share):
    page = visit("book/index.html", 375)
    solutions = page.locator(".solution").all()
    for opened, solution in enumerate(solutions, 1):
        bar = solution.locator(".admonition-title")
        bar.tap(position={"x": share * bar.bounding_box()["width"], "y": 15})
        closed = ["toggle-hidden" in s.get_attribute("class") for s in solutions]
        assert closed == [False] * opened + [True] * (len(solutions) - opened)
    assert len(solutions) > 1 and page.url.endswith("index.html")


def test_the_pages_own_controls_answer_a_tap(visit):
    page = visit("book/codes.html", 375)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.locator("button.copybtn:visible").first.tap()
    assert "tosses" in page.evaluate("navigator.clipboard.readText()")
    for name, file in [("This notebook", "codes.ipynb"), ("All", "notebooks.zip")]:
        with page.expect_download() as download:
            page.locator(".chapter-links a", has_text=name).tap()
        assert download.value.suggested_filename == file
    page.locator(".theme-switch-button:visible").tap()
    if (choice := page.locator("[data-mode=dark]:is(button):visible")).count():
        choice.tap()
    assert page.evaluate("document.documentElement.dataset.mode") != "auto"
    page.locator("button.secondary-toggle:visible").tap()
    page.locator(".page-toc a", has_text="Exercises").tap()
    expect(page.locator("#exercises h2")).to_be_in_viewport()
    page.locator(".search-button__button:visible").tap()
    expect(page.locator("input[type=search]:visible")).to_be_focused()


def test_an_erratum_unfolds_for_its_link_and_for_print(visit):
    page = visit("book/wallace-freeman.html")
    slip = page.locator(".record-slip").first
    words = slip.locator("details p").first
    expect(words).to_be_hidden()
    assert slip.bounding_box()["height"] < 50
    page.emulate_media(media="print")
    assert slip.bounding_box()["height"] > 50
    page.emulate_media(media="screen")
    page.evaluate("(id) => (location.hash = id)", slip.get_attribute("id"))
    expect(words).to_be_visible()


def test_a_broken_formula_keeps_every_symbol_and_mends_when_there_is_room(visit):
    page = visit("book/volumewise.html", 375)
    symbols = """(e) => [...e.querySelectorAll(":is(mi, mn, mo):not(mphantom *)")]
      .map((symbol) => symbol.textContent).join("")"""
    broken = page.locator(".math.is-broken")
    assert broken.count() > 0
    for box in broken.all():
        whole = box.locator("> mjx-container").evaluate(symbols)
        assert (
            box.locator(".pieces > .group").evaluate_all(
                f"(rows) => rows.map({symbols}).join('')"
            )
            == whole
        )
    page.set_viewport_size({"width": 1280, "height": 800})
    expect(broken).to_have_count(0)


def test_the_menu_opens_on_a_phone(visit):
    page = visit("book/index.html", 375)
    link = page.locator('.bd-docs-nav a[href="sign.html"]')
    expect(link).not_to_be_in_viewport()
    page.locator("button.primary-toggle:visible").tap()
    expect(link).to_be_in_viewport()


def test_a_wide_table_scrolls_in_its_own_box(visit):
    box = visit("book/table1.html", 375).locator(".text_html:has(th[colspan])").first
    assert box.evaluate("(e) => { e.scrollLeft = 80; return e.scrollLeft }") == 80


def search(visit, words, width=1280):
    page = visit(f"search.html?q={words}", width)
    expect(page.locator(".search-summary")).to_contain_text("Search finished")
    page.wait_for_load_state("networkidle")
    return page, page.locator("#search-results li")


def test_a_search_quotes_prose(visit):
    _, results = search(visit, "Fisher information")
    quoted = " ".join(results.locator(".context").all_inner_texts())
    assert "Fisher information" in quoted
    assert not re.search(r"\\|\b(np|sp|plt|ax)\.\w", quoted)


@pytest.mark.parametrize("word", ["xlabel", "tfrac"])
def test_a_search_finds_neither_folded_code_nor_latex(visit, site, word):
    assert word in (site / "book/wallace-freeman.html").read_text("utf-8")
    page = visit(f"search.html?q={word}")
    expect(page.locator(".search-summary")).to_contain_text("did not match")


@pytest.mark.parametrize("width", [375, 1280])
def test_the_search_icon_leaves_the_query_clear(visit, width):
    page, _ = search(visit, "MDL", width)
    for place in ["main", "dialog"]:
        form = page.locator(f"{place} form.bd-search")
        icon, box = form.locator("i, svg").first.bounding_box(), form.locator("input")
        padding = box.evaluate("(e) => parseFloat(getComputedStyle(e).paddingLeft)")
        assert icon["x"] + icon["width"] <= box.bounding_box()["x"] + padding
        visit("book/citing.html", width).keyboard.press("Control+k")


@pytest.mark.parametrize(
    ("old", "words"),
    [("consequences", "Neyman"), ("ranking", "MMLV"), ("robustness", "bins")],
)
def test_an_old_address_leads_to_its_content(browser, address, site, old, words):
    with browser.new_page() as page:
        page.goto(f"{address}book/{old}.html", wait_until="commit")
        expect(page.locator("article.bd-article")).to_contain_text(words, timeout=2e4)
    assert (site / f"notebooks/{old}.ipynb").exists()


def reading(page, name):
    return page.locator(f'.explorer b[data-name="{name}"]').inner_text()


def test_the_objectives_follow_keyboard_and_mouse(visit):
    page = visit("book/index.html")
    heads, prior = page.locator(".explorer input").all()
    before = page.locator(".explorer polyline").first.get_attribute("points")
    heads.press("ArrowLeft")
    expected = [f"{x:.3f}" for x in (2.5 / 11, 2 / 10, 1.5 / 9)]
    assert [reading(page, m) for m in mincode.METHODS[:3]] == expected
    assert page.locator(".explorer polyline").first.get_attribute("points") != before
    heads.press("Home")
    assert reading(page, "MMLV") == "no maximum"
    prior.click(position={"x": prior.bounding_box()["width"] - 2, "y": 15})
    assert reading(page, "MMLV") == f"{8.5 / 27:.3f}"  # No heads, and Beta(10, 10).
    assert page.url.endswith("index.html")


def test_the_two_part_code_follows_the_grid(visit):
    page = visit("book/codes.html", 375)
    page.locator(".explorer input").press("Home")
    share = np.arange(1, 100) / 100
    best_fit = -100 * 2 * np.sum(share * np.log2(share)) / 101
    assert reading(page, "first part") == "0.00 bits"
    assert reading(page, "total") == f"{100 - best_fit:.2f} bits"
    page.locator(".explorer input").press("End")
    assert reading(page, "first part") == "5.00 bits"
    assert page.locator(".explorer .grid circle").count() == 32


def test_the_two_costs_follow_the_spacing_and_the_tosses(visit):
    page = visit("book/wallace-freeman.html")
    spacing, tosses = page.locator(".explorer input").all()
    chapter = run("wallace-freeman").names
    assert reading(page, "first part") == f"{-np.log(0.2):.2f}"
    assert reading(page, "cost of rounding") == f"{chapter['exact_penalty'](0.2):.2f}"
    spacing.press("Home")
    tosses.press("End")
    assert reading(page, "cost of rounding") == f"{0.01**2 * 1000 / 0.21 / 24:.2f}"
    total = -np.log(0.01) + 0.01**2 * 1000 / 0.21 / 24
    assert float(reading(page, "sum")) == pytest.approx(total, abs=0.01)
    best = np.sqrt(12 * 0.21 / 1000)
    expect(page.locator(".explorer-title")).to_contain_text(f"least at d = {best:.2f}")


def test_figure_1_follows_the_data_set_and_the_ess(visit):
    page = visit("book/table2.html")
    page.locator(".explorer select").select_option(label="Lymphography")
    for key, ess in [("Shift", 173), ("Home", 85), ("End", 692)]:
        page.locator(".explorer input").press(key)
        scores = mincode.log_scores(mincode.load_dataset("LY"), 14, ess)
        assert reading(page, "MDL") == f"{scores['MMLWF'] - scores['MDL']:.3f}"


def test_the_dial_gives_the_wins_and_losses(visit):
    page = visit("book/why-mdl-wins.html#untie-the-prior", 375)
    dial = page.locator(".explorer input")
    assert re.findall(r"\d+", reading(page, "MDL against MMLP")) == ["24", "0", "4"]
    dial.press("Home")
    dial.press("ArrowRight")
    assert re.findall(r"\d+", reading(page, "MMLV against MMLP")) == ["4", "0", "24"]
    page.locator(".explorer select").select_option(index=1)
    assert re.findall(r"\d+", reading(page, "MMLV against MMLP")) == ["4", "13", "11"]
    expect(page.locator(".explorer svg.plot")).to_contain_text("inferred")


@pytest.mark.parametrize("name", ["index", "codes", "wallace-freeman", "table2"])
def test_print_shows_the_static_picture(visit, name):
    page = visit(f"book/{name}.html")
    expect(page.locator(".is-live img")).to_be_hidden()
    page.emulate_media(media="print")
    expect(page.locator(".is-live img")).to_be_visible()
    expect(page.locator(".explorer")).to_be_hidden()


@pytest.mark.parametrize("width", [375, 1280])
def test_the_front_page_says_what_it_is_before_any_scrolling(visit, width):
    opening = visit("book/index.html", width).get_by_text("This book is a companion")
    expect(opening).to_be_in_viewport(ratio=1)
    expect(opening).to_contain_text("Minimum Encoding Approaches")
