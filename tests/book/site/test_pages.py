"""The built pages, read as files."""

import os
import re
from urllib.parse import unquote, urlsplit

import pandas as pd
import pytest
import yaml
from bs4 import BeautifulSoup
from PIL import Image

import mincode
from booktools import ROOT
from booktools.links import Links
from booktools.site.equations import MENTION
from mincode.notebook import paper_latex
from support.chapters import CLAIMED, LISTED, PAGES, run


@pytest.fixture(scope="module")
def soups(site):
    files = [*site.glob("*.html"), *site.glob("book/*.html")]
    return {
        file: BeautifulSoup(file.read_text("utf-8"), "html.parser") for file in files
    }


def test_every_internal_link_and_anchor_exists(site, soups):
    ids = {file: {x["id"] for x in soup(id=True)} for file, soup in soups.items()}
    for file, soup in soups.items():
        for element in soup.select("[href], [src]"):
            address = urlsplit(element.get("href", element.get("src")))
            if address.scheme:
                assert element.name == "a", f"{file.name} loads {address.geturl()}"
                continue
            assert not address.geturl().startswith("/"), "would break under a sub-path"
            target = (file.parent / unquote(address.path or file.name)).resolve()
            assert target.is_file() and target.is_relative_to(site), (file.name, target)
            if address.fragment:
                assert address.fragment in ids[target], (file.name, address)


def test_the_index_lists_all_24_equations(site, soups):
    rows = soups[site / "book/equations.html"].select(".summary-eq tbody tr")
    assert [row.td.text for row in rows] == [f"({i})" for i in range(1, 25)]
    for number, row in enumerate(rows, 1):
        page, anchor = row.a["href"].split("#")
        box = soups[site / "book" / page].find(id=anchor)
        assert rf"\tag{{{number}}}" in box.text and row.strong.text in box.text
        formula = row.select_one(".math").text.removeprefix(r"\[").removesuffix(r"\]")
        assert formula in " ".join(box.text.split())
        assert not re.search(r"Derivative|Subs|Dummy|\\xi", box.text)


def test_the_verdict_gathers_every_claim_and_slip(site, soups):
    recorded = {
        f"{file.name}#{box['id']}"
        for file, soup in soups.items()
        for box in soup.select(".record-claim, .record-slip")
    }
    links = soups[site / "book/verdict.html"].select(
        ".summary-claim a:has(strong), .summary-slip a"
    )
    listed = {link["href"] for link in links}
    assert listed == recorded and len(recorded) > 20


def test_the_verdicts_tally_counts_its_rows(site, soups):
    page = soups[site / "book/verdict.html"]
    for line in page.select(".summary-tally li"):
        outcome = ".".join(line.span["class"])
        rows = [page.select(f".summary-claim {x}") for x in (f".{outcome}", "tbody tr")]
        assert line.strong.text == "{} of {}".format(*map(len, rows))
    assert len(page.select(".summary-tally li")) == 4


@pytest.mark.parametrize("name", LISTED)
def test_every_mention_of_an_equation_is_a_link_with_a_preview(site, soups, name):
    article = soups[site / "book" / f"{name}.html"].article
    for text in article.find_all(string=MENTION):
        if text.find_parent(["pre", "code", "script", "template"]):
            continue
        if text.find_parent(class_=["math", "citation"]):
            continue
        number = MENTION.search(text)[1]
        link = text.find_parent("a", href=re.compile(f"#eq-{number}$"))
        assert link and article.find("template", id=f"preview-{number}"), text
    for box in article.select(".record-eq"):
        assert box.select_one(".permalink")["href"] == f"#{box['id']}"


def test_each_figure_can_be_saved_both_ways(site, soups):
    figures = [figure for soup in soups.values() for figure in soup.select("figure")]
    assert len(figures) > 25
    for figure in figures:
        svg, png, own = (link["href"] for link in figure.select(".file-links a"))
        assert svg.endswith(".svg") and own == f"#{figure['id']}"
        assert Image.open(site / "book" / png).width > 1500


def test_each_exercise_table_and_figure_has_one_link_of_its_own(site, soups):
    for name in LISTED:
        article = soups[site / f"book/{name}.html"].article
        for thing in article.select("div.exercise, figure, .record-eq"):
            assert len(thing.select(f'a[href="#{thing["id"]}"]')) == 1
        links = article.select(".own-links[id]")
        assert len({link["id"] for link in links}) == len(article.select("table"))
        assert all(link.a["href"] == f"#{link['id']}" for link in links)


def test_a_chapter_that_is_optional_says_so_at_its_head(site, soups):
    menu = soups[site / "book/index.html"].select(".bd-docs-nav a")
    optional = [link["href"] for link in menu if "(optional)" in link.text]
    says = [
        f"{name}.html" for name in LISTED if "You can skip this chapter" in PAGES[name]
    ]
    assert optional == says and len(says) == 3
    assert "skips the three that are marked optional" in PAGES["index"]


def test_the_book_has_one_title(site, soups):
    title = soups[site / "book/index.html"].article.h1.text.removesuffix("#")
    assert soups[site / "book/index.html"].title.text == title
    for file in ["_config.yml", "CITATION.cff"]:
        assert yaml.safe_load((ROOT / file).read_text("utf-8"))["title"] == title
    assert (ROOT / "README.md").read_text("utf-8").startswith(f"# {title}\n")
    assert f"title  = {{{title}}}" in PAGES["citing"]


def test_the_example_of_citing_has_the_true_numbers(site, soups):
    page = soups[site / "book/wallace-freeman.html"]
    chapter = page.select_one("h1 .section-number").text.strip(". ")
    figure = page.select_one("#fig-precision .caption-number").text.split()[1]
    assert f"[Chapter~{chapter}]" in PAGES["citing"]
    assert f"[Fig.~{figure}]" in PAGES["citing"]


def test_no_page_speaks_of_a_pdf_that_is_not_there(site, soups):
    is_printed = (site / "downloads/mincode.pdf").exists()
    speaks = [file.name for file, soup in soups.items() if "PDF" in soup.text]
    assert bool(speaks) == is_printed


@pytest.mark.parametrize("name", LISTED)
def test_a_page_shows_no_debris_and_offers_the_downloads(site, soups, name):
    page = soups[site / "book" / f"{name}.html"]
    article = page.article
    assert not article.select(".stderr, .traceback")
    assert not re.search(r"np\.float64|\{value\}`|\d+%\|", article.text)
    assert article.select('a[href="https://arxiv.org/abs/1301.7378"]')
    assert article.select('a[href="../downloads/notebooks.zip"]')
    if "{code-cell}" in PAGES[name]:
        assert article.select(f'a[href="../notebooks/{name}.ipynb"]')
    has_switch = bool(page.select(".show-code"))
    assert has_switch == bool(article.select("[class*=tag_hide-]"))


@pytest.mark.parametrize("name", CLAIMED)
def test_a_figure_has_a_caption_and_a_description(site, soups, name):
    for picture in soups[site / "book" / f"{name}.html"].select("article img"):
        assert picture.find_parent("figure").figcaption
        words = picture["alt"].split()  # Sphinx's default is the file's path.
        assert len(words) > 5, f"book/{name}.md: a cell needs mystnb: image: alt:"


def test_no_page_tells_a_visitor_to_run_make(soups):
    told = [f.name for f, s in soups.items() if re.search(r"make (pdf|book)\b", s.text)]
    assert told == []


def test_public_links_follow_the_repositorys_name(site, soups):
    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    named = config["sphinx"]["config"]["public_repository"]
    bar = str(soups[site / "book/codes.html"].select_one(".chapter-links"))
    for host in ["github.com", "mybinder.org", "colab.research"]:
        assert (host in bar) == bool(named or os.getenv("GITHUB_REPOSITORY"))
        assert host in Links("owner/name").bar("codes")
    assert Links("a/b").site() == "https://a.github.io/b/"
    assert Links("a/b", "https://example.org/x").site() == "https://example.org/x/"
    known = Links(named or os.getenv("GITHUB_REPOSITORY", "")).site()
    known = known or config["sphinx"]["config"]["public_address"]
    assert ("url    =" in soups[site / "book/citing.html"].text) == bool(known)
    with pytest.raises(ValueError, match="owner/name"):
        Links("https://github.com/owner/name")


def test_the_site_is_deployed_only_after_the_tests_and_with_its_pdfs():
    folder = ROOT / ".github/workflows"
    jobs = yaml.safe_load((folder / "pages.yml").read_text("utf-8"))["jobs"]
    assert (jobs["deploy"]["needs"], jobs["build"]["needs"]) == ("build", "test")
    assert "run: .ci/run" in (ROOT / jobs["test"]["uses"]).read_text("utf-8")
    assert {"run": "make book pdf"} in jobs["build"]["steps"]


def test_citations_name_this_version():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text("utf-8"))
    assert citation["version"] == mincode.__version__
    assert citation["authors"] == [{"name": "The mincode contributors"}]
    assert f"Version {mincode.__version__}" in (ROOT / "book/citing.md").read_text(
        "utf-8"
    )


def test_every_public_function_is_in_the_reference(site, soups):
    page = soups[site / "book/api.html"]
    names = [name for name in mincode.__all__ if callable(getattr(mincode, name))]
    assert [name for name in names if not page.find(id=f"mincode.{name}")] == []


def test_the_publishing_guide_shows_the_key_where_it_belongs():
    guide = (ROOT / "docs/publishing.md").read_text("utf-8")
    snippet = yaml.safe_load(re.search("```yaml\n(.*?)```", guide, re.S)[1])
    config = yaml.safe_load((ROOT / "_config.yml").read_text("utf-8"))
    assert snippet["sphinx"]["config"].keys() <= config["sphinx"]["config"].keys()


def test_the_licences_that_the_site_lists_are_there(site):
    folder = site / "_static/licences"
    listed = re.findall(r"[\w./-]+\.txt", (folder / "README.txt").read_text("utf-8"))
    assert "Apache-2.0.txt" in listed
    assert [file for file in listed if not (folder / file).is_file()] == []


@pytest.mark.parametrize(  # On the worker that has run the chapter.
    "name",
    [pytest.param(n, marks=pytest.mark.xdist_group(n)) for n in ["table1", "table2"]],
)
def test_the_site_offers_the_chapters_table(site, name):
    results = run(name).names["results"]
    saved = pd.read_csv(site / "downloads" / f"{name}.csv", index_col=[0, 1])
    pd.testing.assert_frame_equal(saved, results)
    assert (site / "downloads" / f"{name}.tex").read_text() == paper_latex(results)
