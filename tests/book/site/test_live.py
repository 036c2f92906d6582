"""Changing a derivation on the page: ready premises, and the reader's own code."""

import json
import queue
import re
import shutil
import subprocess
from zipfile import ZipFile

import pytest
from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect

from booktools.live import runner, runtime
from booktools.pdf.browser import TYPESET, Quiet, served
from support.chapters import run
from support.needs import unavailable

pytestmark = pytest.mark.slow
WF, POINT, VOLUME = CHAPTERS = ["wallace-freeman", "pointwise", "volumewise"]
PATIENCE = 180_000  # Milliseconds.
# The source of each formula that the derivation shows.
FORMULAS = """() =>
  [...document.querySelectorAll(".tag_derivation .cell_output div.math")]
  .map((box) => MathJax.startup.document.getMathItemsWithin(box)[0].math)"""


def facts(site, chapter):
    html = (site / f"book/{chapter}.html").read_text("utf-8")
    return json.loads(re.search(r'id="derivation">(.*?)</script>', html)[1])


def formulas(results):
    blocks = [block for result in results for block in result.get("blocks", [])]
    return [block["formula"].strip() for block in blocks if "formula" in block]


def on_page(page):
    page.evaluate(TYPESET)
    sources = page.evaluate(FORMULAS)
    return [re.sub(r"\\(begin|end)\{split\}", "", text).strip() for text in sources]


def in_cpython(site, chapter, old, new):
    steps = facts(site, chapter)["steps"]
    for step in steps:
        if "code" in step:
            step["code"] = step["code"].replace(old, new)
    return formulas(runner.run(steps))


def status(page):
    return page.locator(".live-status [role=status]")


def retype(page, old, new):
    """Open the cell in view that holds `old`, and put `new` in its place."""
    cells = page.locator(".tag_derivation:has(.live-tools)")
    cell = cells.nth([old in text for text in cells.all_text_contents()].index(True))
    if (edit := cell.get_by_role("button", name="Edit")).is_visible():
        edit.click()
    editor = cell.get_by_role("textbox")
    editor.fill(editor.input_value().replace(old, new))
    return cell


def run_and_wait(page, cell):
    cell.get_by_role("textbox").press("Shift+Enter")
    ended = re.compile("With your change|The run stopped|cannot start")
    expect(status(page)).to_have_text(ended, timeout=PATIENCE)


@pytest.fixture
def python(site):
    if not (site / "_static/python").exists():
        unavailable("the site was built without npm")


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_every_ready_premise_works_from_a_file(browser, site, chapter):
    known = facts(site, chapter)
    with browser.new_page() as page:
        requests = []
        page.on("request", lambda request: requests.append(request.url))
        page.goto((site / f"book/{chapter}.html").as_uri())
        assert on_page(page) == formulas(known["ready"][0]["results"])
        for premise in known["premises"]:
            assert 3 <= len(premise["lines"]) <= 4
            own, *others = premise["lines"].values()
            for line in [*others, own]:
                page.locator(f'input[name="{premise["name"]}"][value="{line}"]').check()
                assert on_page(page) == in_cpython(site, chapter, own, line)
                expect(page.locator("pre", has_text=line).first).to_be_visible()
                assert bool(page.locator(".live-flag").count()) == (line != own)
        assert not [url for url in requests if "python/" in url or "worker" in url]


def test_the_books_own_results_are_the_chapters(site):
    for number, chapter in [(5, WF), (12, POINT), (17, VOLUME)]:
        shown = formulas(facts(site, chapter)["ready"][0]["results"])
        assert rf"{run(chapter).numbered(number)[1]} \tag{{{number}}}" in shown


def test_a_premise_by_keyboard_on_a_dark_phone(visit):
    page = visit(f"book/{POINT}.html", 375, "dark")
    page.get_by_role("radio", name="The paper’s").press("ArrowRight")
    expect(status(page)).to_have_text(
        "With your change, (9), (10), (12) and the estimate differ from the paper’s."
    )
    expect(page.locator("#eq-10")).to_contain_text("⚑")
    expect(page.locator("#eq-11")).not_to_contain_text("⚑")
    expect(page.locator(".live-flag + p", has_text="has gone")).to_have_count(1)
    expect(page.locator(".live-flag + figure")).to_have_count(1)
    page.evaluate(TYPESET)
    assert page.evaluate("document.documentElement.scrollWidth") <= 375
    options = {"resultTypes": ["violations"], "preload": False}
    assert Axe().run(page, "article", options).response["violations"] == []


@pytest.mark.parametrize(
    ("chapter", "old", "new"),
    [
        (WF, "= 1 / d", "= normalised(d**4 / 16 - error**4)"),
        (POINT, "= h(aim) / N", "= 0.5 * h(aim) * width**2"),
        (VOLUME, "theta**k * (1 - theta) ** (n - k)", "theta**k * sp.exp(-n * theta)"),
    ],
)
def test_the_browser_derives_what_cpython_does(visit, site, python, chapter, old, new):
    page = visit(f"book/{chapter}.html", 375)
    papers = on_page(page)
    cell = retype(page, old, f"{old} + 0")
    expect(status(page)).to_have_text(re.compile(r"about \d+ MB|Python is ready"))
    run_and_wait(page, cell)
    assert on_page(page) == papers
    expect(status(page)).to_contain_text("every output is as before")

    run_and_wait(page, retype(page, f"{old} + 0", new))
    assert on_page(page) == in_cpython(site, chapter, old, new) != papers
    if chapter != POINT:
        return  # What follows is the same on every page.
    page.reload()
    assert on_page(page) == in_cpython(site, chapter, old, new)
    expect(page.locator("mark")).to_contain_text(new)
    page.get_by_role("button", name="Start over").first.click()
    page.get_by_role("button", name="Undo").click()
    expect(page.locator("mark")).to_contain_text(new)
    page.get_by_role("button", name="Start over").first.click()
    page.reload()
    assert on_page(page) == papers


def test_the_exercises_on_a_phone_by_the_bars_own_buttons(visit, python):
    page = visit(f"book/{VOLUME}.html", 375)
    bar = page.locator(".live-status")

    def run_until(words):
        bar.get_by_role("button", name="Run").tap()
        expect(status(page)).to_contain_text(words, timeout=PATIENCE)

    cell = retype(
        page, "theta**S * (1 - theta) ** (n - S)", "theta**S / sp.E**(n*theta)"
    )
    retype(page, "my_I = n / (theta * (1 - theta))", "my_I = n / theta")
    run_until("the numbered equations are still the paper’s")
    assert on_page(page)[-1].replace(" ", "").endswith(r"\frac{S-\frac{1}{2}}{n}")
    cell.get_by_role("button", name="Start over").tap()

    retype(page, "# The second.", "# The second.\nspacing = 1 / N")
    expect(status(page)).to_contain_text("has not been run")
    run_until("(16), (17) and the estimate differ")
    bar.get_by_role("link", name="(17)").tap()
    expect(page.locator("#eq-17")).to_be_in_viewport()
    papers = page.get_by_role("radio", name="The paper’s").first
    expect(papers).not_to_be_checked()
    papers.check()
    expect(status(page)).to_have_text("This is the book’s own derivation.")


def test_mistakes_leave_a_usable_page(visit, python):
    page = visit(f"book/{WF}.html")
    error = page.locator(".live-error")
    cell = retype(page, "= 1 / d", "= 1 / / d")
    expect(page.locator(".is-stale #eq-4")).to_have_count(1)
    run_and_wait(page, cell)
    expect(cell.locator(error)).to_contain_text("cannot read error_density = 1 / / d")
    expect(page.locator("#eq-4")).to_have_text(re.compile("^Not derived"))

    run_and_wait(
        page, retype(page, "= 1 / / d", "= 2 / d")
    )  # A folded check refuses it.
    expect(cell.locator(error)).to_contain_text("write normalised(…) around it")

    markup = r"<img src=x onerror=alert(1)> \(x\)"
    run_and_wait(page, retype(page, "= 2 / d", f"= 1 / d\nprint(r'{markup}')"))
    expect(cell.locator(".cell_output")).to_have_text(markup)
    expect(error).to_have_count(0)

    retype(page, "print(", "while True: len(").get_by_role("button", name="Run").click()
    expect(status(page)).to_have_text("Running…")
    cell.get_by_role("button", name="Stop").click()
    expect(status(page)).to_have_text("Stopped.")
    run_and_wait(page, retype(page, "while True: len(", "len("))
    expect(page.locator("#eq-4")).to_contain_text("Derived symbolically")


@pytest.mark.parametrize("fault", ["missing", "spoilt", "file"])
def test_without_python_the_ready_premises_remain(browser, site, python, fault):
    class Faulty(Quiet):
        def do_GET(self):
            if self.path.endswith(".wasm"):
                self.path += ".gone" if fault == "missing" else "/../sizes.json"
            super().do_GET()

    with served(site, Faulty) as address, browser.new_page() as page:
        page.goto(
            f"{site.as_uri() + '/' if fault == 'file' else address}book/{WF}.html"
        )
        run_and_wait(page, retype(page, "0, 3)", "0, 4)"))
        expect(status(page)).to_contain_text("Python cannot start here")
        assert status(page).get_by_role("link").get_attribute("href").endswith(".ipynb")
        page.get_by_label("A triangle").check()
        assert any("{48}" in formula for formula in on_page(page))


def test_the_download_is_small_and_holds_no_data(site, python):
    assert facts(site, WF)["runtime"]["megabytes"] <= 16
    with ZipFile(site / "_static/python/helpers.zip") as archive:
        assert all(name.endswith((".py", ".pyi")) for name in archive.namelist())


def test_without_npm_only_edit_is_left_out(browser, site, tmp_path, monkeypatch):
    monkeypatch.setattr(runtime, "FOLDER", tmp_path / "absent")
    monkeypatch.setenv("PATH", "")
    assert runtime.prepare() == "npm is missing" and runtime.sizes() is None

    html = (site / f"book/{WF}.html").read_text("utf-8")
    without = re.sub(r'"runtime": .*?</script>', '"runtime": null}</script>', html)
    with served(site) as address, browser.new_page() as page:
        page.route(
            "**/*.html", lambda r: r.fulfill(body=without, content_type="text/html")
        )
        page.goto(f"{address}book/{WF}.html")
        page.get_by_label("A triangle").check()
        expect(page.locator("#eq-4")).to_contain_text("⚑")
        expect(page.get_by_role("button", name="Edit")).to_have_count(0)


# Playwright cannot drive an ordinary Firefox, so the page is served with this added.
ONE_EDIT = """<script>addEventListener("load", async () => {
  const cell = document.querySelector(".tag_derivation:has(.live-choice)");
  const [edit, run] = cell.querySelectorAll(".live-tools button");
  const editor = cell.querySelector("textarea");
  edit.click();
  editor.value = editor.value.replace("h(aim) / N", "h(aim) * width**2");
  editor.dispatchEvent(new Event("input"));
  run.click();
  const words = document.querySelector(".live-status span");
  while (/…/.test(words.textContent)) await new Promise((go) => setTimeout(go, 100));
  await window.fitted;
  const body = JSON.stringify([words.textContent, (FORMULAS)()]);
  fetch("done", { method: "POST", body });
})</script>""".replace("FORMULAS", FORMULAS)


def one_edit(site, command):
    """The status and the formulas after that edit, in the browser of `command`."""
    reports = queue.Queue()

    class Injecting(Quiet):
        def do_GET(self):
            if not self.path.endswith(".html"):
                return super().do_GET()
            self.send_response(200)
            self.send_header("Content-Type", "text/html; charset=utf-8")
            self.end_headers()
            self.wfile.write(
                (site / f"book/{POINT}.html").read_bytes() + ONE_EDIT.encode()
            )

        def do_POST(self):
            reports.put(
                json.loads(self.rfile.read(int(self.headers["Content-Length"])))
            )
            self.send_response(204)
            self.end_headers()

    with served(site, Injecting) as address:
        process = subprocess.Popen([*command, f"{address}book/{POINT}.html"])
        try:
            return reports.get(timeout=PATIENCE / 1000)
        finally:
            process.terminate()
            process.wait()


def test_one_edit_in_firefox(site, python, tmp_path):
    firefox = shutil.which("firefox-esr") or shutil.which("firefox")
    if not firefox:
        unavailable("Firefox is not installed")
    # With no names to look up, it stays on loopback.
    (tmp_path / "user.js").write_text('user_pref("network.dns.disabled", true);')
    said, shown = one_edit(site, [firefox, "--headless", "--profile", tmp_path])
    assert (
        said
        == "With your change, (9), (10), (12) and the estimate differ from the paper’s."
    )
    expected = in_cpython(site, POINT, "h(aim) / N", "h(aim) * width**2")
    assert [text.strip() for text in shown] == expected
