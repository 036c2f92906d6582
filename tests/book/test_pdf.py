"""The book and the problem sheet, printed and read back."""

import re
import shutil
from types import SimpleNamespace

import pytest
from pypdf import PdfReader

from booktools.contents import parts
from booktools.pdf import __main__ as command
from booktools.pdf import handouts
from support.chapters import LISTED, PAGES

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("pdf")]

FAULTS = """() => {
  const all = (selector) => [...document.querySelectorAll(selector)];
  return {
    clipped: all("pre, .text_html, div.math, .pst-scrollable-table-container")
      .filter((e) => e.scrollWidth > e.clientWidth + 1).map((e) => e.textContent),
    dead: all('a[href^="#"]').map((a) => a.hash.slice(1))
      .filter((id) => !document.getElementById(id)),
    errors: all("mjx-merror").map((e) => e.textContent),
    hidden: all("article p").filter((e) => !e.checkVisibility())
      .map((e) => e.textContent),
  };
}"""


def read(sheet):
    """A page's text, and the share of its height above the lowest line."""
    heights = []

    def note(text, matrix, line, font, size):
        if text.strip():
            heights.append(line[5] * matrix[3] + matrix[5])

    text = " ".join(sheet.extract_text(visitor_text=note).split())
    return text.replace("ﬁ", "fi").replace("ﬂ", "fl"), 1 - min(heights) / 842


@pytest.fixture(scope="module")
def printed(site, browser, tmp_path_factory):
    folder, results = tmp_path_factory.mktemp("pdf"), {}
    for name, make in [("book", handouts.book), ("problems", handouts.problems)]:
        page, path = browser.new_page(), folder / f"{name}.pdf"
        command.lay_out(page, make())
        faults = page.evaluate(FAULTS)
        command.print_to(page, path)
        texts, filled = zip(*map(read, PdfReader(path).pages), strict=True)
        results[name] = SimpleNamespace(
            path=path, faults=faults, pages=texts, filled=filled
        )
    return SimpleNamespace(**results)


def squeeze(text):
    return "".join(text.replace("'", "’").split())


def test_nothing_is_clipped_hidden_or_dead(printed):
    for handout in (printed.book, printed.problems):
        assert {kind: found for kind, found in handout.faults.items() if found} == {}


def test_the_contents_and_running_heads_give_the_true_pages(printed):
    title, listing, *_ = pages = [squeeze(text) for text in printed.book.pages]
    assert "Acompanionto" in title and listing.startswith("2Contents")
    reader = PdfReader(printed.book.path)
    _, *headings = [item for item in reader.outline if not isinstance(item, list)]
    assert len(headings) == len(LISTED) + 1
    for heading in headings:
        number = reader.get_destination_page_number(heading) + 1
        assert f"{squeeze(heading.title)}{number}" in listing
    heads = "|".join(map(squeeze, ["Learning by compression", "Solutions", *parts()]))
    assert all(re.match(f"({heads}){n}", page) for n, page in enumerate(pages[1:], 2))
    assert pages[-1].startswith(f"Solutions{len(pages)}")


def test_each_exercise_names_the_page_of_its_solution(printed):
    pages = [squeeze(text) for text in printed.book.pages]
    texts = " ".join(printed.book.pages)
    set_ = re.findall(r"Exercise ([\d.]+) ?(?:\(\w+\))? ?Solution on page (\d+)", texts)
    total = sum(PAGES[name].count("{exercise}") for name in LISTED)
    assert len(set_) == total
    for number, page in set_:
        assert re.search(rf"Exercise{number}\S{{0,10}}Setonpage", pages[int(page) - 1])
        assert pages[int(page) - 1].startswith(f"Solutions{page}")
    sheet = " ".join(printed.problems.pages)
    lists = re.findall(r"notebook: ([\d.]*\d(?:, [\d.]*\d)*)", sheet)
    elsewhere = ", ".join(lists).split(", ")
    for number, _ in set_:
        assert (f"Exercise {number} " in sheet) != (number in elsewhere)
    assert "Solution" not in sheet and "check(" not in sheet


def test_a_link_to_a_chapter_gives_its_number(printed):
    number = LISTED.index("verdict")
    assert f"(Chapter{number})" in squeeze("".join(printed.book.pages[3:6]))


def test_each_chapter_starts_a_page_and_few_others_end_early(printed):
    reader = PdfReader(printed.book.path)
    headings = [item for item in reader.outline if not isinstance(item, list)]
    starts = [reader.get_destination_page_number(item) for item in headings]
    assert len(set(starts)) == len(starts)
    for heading, start in zip(headings, starts, strict=True):
        assert squeeze(printed.book.pages[start]).index(squeeze(heading.title)) < 90
    inner = [x for n, x in enumerate(printed.book.filled, 1) if n not in starts]
    assert sum(share < 0.5 for share in inner) <= len(inner) / 15


def test_the_site_links_to_both_once_they_are_printed(site, printed, tmp_path):
    shutil.copytree(site / "book", tmp_path / "book")
    (tmp_path / "downloads").mkdir()
    book = shutil.copy(printed.book.path, tmp_path / command.PDF.name)
    command.offer(tmp_path, book, printed.problems.path)
    links = re.findall(
        r'href="\.\./([^"]*\.pdf)"', (tmp_path / "book/index.html").read_text("utf-8")
    )
    assert len(links) == 2 and all((tmp_path / link).is_file() for link in links)
    assert "problem sheet</a>" in (tmp_path / "book/lecturers.html").read_text("utf-8")
