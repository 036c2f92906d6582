"""Finding, linking, copying and printing, as a reader who cites the book would."""

import re
from io import BytesIO

import pytest
from PIL import Image
from playwright.sync_api import expect
from pypdf import PdfReader

from booktools.pdf.browser import TYPESET
from support.chapters import run

pytestmark = pytest.mark.slow

FIRST_HITS = {
    "pointwise.html#eq-12": ["(12)", "12", "eq 12", "Eq. (12)", "equation 12", "eqn12"],
    "table1.html#table1-1": ["Exercise 14.1", "ex. 14.1"],
    "table1.html#the-table-table-1": ["Table 1"],
    "table2.html#the-whole-table-table-1": ["Table 2", "tab. 2"],
    "table2.html#fig-figure1": ["Figure 1", "fig1"],
    "wallace-freeman.html#fig-precision": ["Fig. 2.2", "figure 2.2"],
    "wallace-freeman.html#": ["Fisher information", "Fisher", "MMLWF", "MML87"],
    "volumewise.html#": ["mmlv"],
    "mdl.html#": [
        "Jeffreys",
        "Jeffreys' prior",
        "NML",
        "normalized maximum likelihood",
    ],
    "naive-bayes.html#": ["Naïve", "naive Bayes", "pseudo-counts", "Dirichlet"],
    "codes.html#": ["Kraft", "prefix codes"],
    "sign-decides.html#": ["Firth 1993", "Firth’s method"],
    "citing.html": ["bibtex"],
}
HITS = """(query) => Search._performSearch(...Search._parseQuery(query))
  .reverse().map(([page, , anchor]) => `${page}.html${anchor}`)"""
TOP = "(id) => document.getElementById(id).getBoundingClientRect().top"


def test_a_search_leads_with_the_thing_that_it_names(visit):
    page = visit("search.html?q=(12)")
    expect(page.locator("#search-results li a").first).to_have_text("Equation (12)")
    for place, queries in FIRST_HITS.items():
        for query in queries:
            assert page.evaluate(HITS, query)[0].startswith(f"book/{place}"), query


def test_accents_and_years_make_no_difference(visit):
    page = visit("search.html?q=1998")
    expect(page.locator(".search-summary")).to_contain_text("Search finished")
    plain = page.evaluate(HITS, "Grunwald")
    assert "book/bibliography.html" in plain
    for query in ["Grünwald", "Grünwald (1998)"]:
        assert page.evaluate(HITS, query) == plain


@pytest.mark.parametrize(
    "place",
    [
        "pointwise.html#eq-12",
        "volumewise.html#volumewise-2",
        "sign.html#fig-route-1",
        "table2.html#the-whole-table-table-1",
    ],
)
def test_a_link_lands_on_a_phone_and_after_a_reload_or_back(visit, address, place):
    page, anchor = visit(f"book/{place}", 390), place.partition("#")[2]
    tops = [page.evaluate(TOP, anchor)]
    page.reload()
    page.evaluate(TYPESET)
    tops.append(page.evaluate(TOP, anchor))
    visit("book/citing.html", 390).go_back()
    page.evaluate(TYPESET)
    tops.append(page.evaluate(TOP, anchor))
    assert all(40 < top < 160 for top in tops), tops


def test_a_formula_and_a_sentence_can_be_copied(visit):
    page = visit("book/wallace-freeman.html", 390)
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])

    def copied():
        return " ".join(page.evaluate("navigator.clipboard.readText()").split())

    page.locator("#eq-4").get_by_role("button", name="Copy LaTeX").tap()
    assert copied().split() == [
        *run("wallace-freeman").numbered(4)[1].split(),
        r"\tag{4}",
    ]
    page.locator("section > div.math").first.get_by_role("button").press("Enter")
    assert copied().startswith(r"L(\theta', d) = -\log\bigl(")

    page.locator("p", has_text="So we take").select_text()
    page.keyboard.press("Control+c")
    assert copied().startswith(
        r"So we take $\varepsilon$ to be uniform between $-d/2$ and $d/2$, and"
    )


@pytest.mark.parametrize(
    ("name", "words"), [("index", "Heads in ten tosses: 10"), ("sign", "window: 0.65")]
)
def test_saving_a_live_figure_gives_what_is_on_the_screen(visit, name, words):
    page = visit(f"book/{name}.html")

    def saved(kind):
        with page.expect_download() as download:
            page.locator(".is-live").get_by_role("link", name=kind).click()
        return download.value.path().read_bytes()

    before = saved("PNG")
    page.locator(".explorer input[type=range]").first.press("End")
    assert words in saved("SVG").decode()
    assert saved("PNG") != before and Image.open(BytesIO(before)).width > 1500


def test_a_page_prints_the_same_from_dark_mode(visit):
    def printed(scheme):
        page = visit("book/index.html", scheme=scheme)
        sheets = PdfReader(BytesIO(page.pdf())).pages
        assert page.evaluate("document.documentElement.dataset.theme") == scheme
        return [sheet.get_contents().get_data() for sheet in sheets]

    assert printed("dark") == printed("light")


@pytest.mark.parametrize("paper", ["A4", "Letter"])
def test_the_index_of_equations_is_a_sheet_of_two_pages(visit, paper):
    page = visit("book/lecturers.html")
    page.get_by_role("link", name="index of equations", exact=True).click()
    page.wait_for_load_state()
    page.evaluate(TYPESET)
    assert page.locator(".summary-eq .math > mjx-container").count() == 24
    margins = dict.fromkeys(["top", "bottom", "left", "right"], "1cm")
    assert len(PdfReader(BytesIO(page.pdf(format=paper, margin=margins))).pages) <= 2


def test_the_menu_and_the_search_work_with_storage_blocked(visit):
    page = visit("book/citing.html", 375)
    page.add_init_script(
        """for (const name of ["localStorage", "sessionStorage"])
        Object.defineProperty(window, name, {
          configurable: true, get() { throw Error() } })"""
    )
    visit("book/pointwise.html", 375).get_by_label("The same for all").check()
    expect(page.locator("#eq-9")).to_contain_text("⚑")
    page.locator("button.primary-toggle:visible").tap()
    expect(page.locator('.bd-docs-nav a[href="sign.html"]')).to_be_in_viewport()
    expect(
        visit("search.html?q=MDL").locator("#search-results li").first
    ).to_be_visible()


def test_a_wide_table_keeps_its_rows_names(visit):
    box = visit("book/table1.html", 375).locator(".text_html:has(th[colspan])").first
    box.evaluate("(e) => (e.scrollLeft = 200)")
    assert (
        box.locator("tbody th").first.bounding_box()["x"] >= box.bounding_box()["x"] - 1
    )


def test_a_solution_is_shut_before_its_script_comes_and_is_named(
    browser, visit, address
):
    with browser.new_page() as slow:
        slow.route(re.compile("togglebutton.js"), lambda route: route.abort())
        slow.goto(f"{address}book/index.html")
        expect(slow.get_by_text("For five.")).to_be_hidden()
    page = visit("book/index.html")
    expect(
        page.get_by_role("button", name=re.compile("Solution to Exercise"))
    ).to_have_count(2)
