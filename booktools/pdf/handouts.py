"""The book and the problem sheet, each as one page of HTML made from the built site.

A page number is left as an empty link of class `folio`, for booktools.pdf to fill.
"""

import re
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from mdit_py_plugins.dollarmath import dollarmath_plugin

import mincode
from booktools import SITE, contents
from booktools.links import PAPER
from booktools.site.equations import MENTION

GIVENS = Path(__file__).with_name("givens.md")
_COMPANION = (
    "A companion to <i>Minimum Encoding Approaches for Predictive Modeling</i>, by "
    "Grünwald, Kontkanen, Myllymäki, Silander and Tirri (UAI 1998)"
)
_CREDIT = (
    f"The mincode contributors · version {mincode.__version__}<br>"
    "Text under CC BY 4.0, code under the MIT licence. Independent of the paper's "
    f'authors.<br>The paper is at <a href="{PAPER}">{PAPER}</a>.'
)
_SCREEN_ONLY = (
    ".explorer, .headerlink, .toctree-wrapper, .chapter-links, .file-links, "
    ".own-links, template, script, details.hide > summary, "
    ".tag_hide-cell, .tag_hide-input > .cell_input, "
    ".tag_hide-input:not(:has(.cell_output))"
)


def book() -> str:
    """A title page, the contents, the chapters, and then the solutions."""
    texts = _articles()
    title = _title(texts["index"])
    listing = _contents(texts)

    chapters, solutions = [], []
    for number, (caption, names) in enumerate(contents.parts().items()):
        page_style = f"part-{number}"  # It puts the part's caption at the top.
        running_head = f'@top-left {{ content: "{caption or title}" }}'
        chapters.append(f"<style>@page {page_style} {{ {running_head} }}</style>")
        texts[names[0]].insert(0, _html(f'<p class="part">{escape(caption)}</p>'))
        for name in names:
            text = texts[name]
            text["style"] = f"page: {page_style}"
            if own := _take_solutions(text):
                solutions.append(f"<h2>{_title(text)}</h2>{own}")
            chapters.append(str(text))

    title_page = (
        f'<div class="title-page"><p class="title">{title}</p><p>{_COMPANION}</p>'
        f'<p class="credit">{_CREDIT}</p></div>'
    )
    appendix = (
        '<article class="bd-article" id="solutions">'
        f'<p class="part">Appendix</p><h1>Solutions</h1>{"".join(solutions)}</article>'
    )
    return _document(title, "".join([title_page, listing, *chapters, appendix]))


def _contents(texts: dict[str, Any]) -> str:
    items = []
    for caption, names in contents.parts().items():
        items.append(f'<li class="part">{escape(caption)}</li>')
        items += [_entry(_title(texts[name]), f"{name}--") for name in names]
    items += ['<li class="part">Appendix</li>', _entry("Solutions", "solutions")]
    listing = f'<ul class="contents">{"".join(items)}</ul>'
    return f'<article class="bd-article"><h1>Contents</h1>{listing}</article>'


def problems() -> str:
    """The exercises that need no notebook, with all that they take for granted."""
    texts, givens = _articles(), _givens()
    sections = [
        _problems_of(text, givens.get(name, ""))
        for name, text in texts.items()
        if text.select("div.exercise")
    ]
    words = re.sub(r"\\\(.*?\\\)", "", _html("".join(sections)).text)  # Not formulas.
    cited = {int(number) for number in MENTION.findall(words)}
    boxes = [box for text in texts.values() for box in text.select(".record-eq")]
    formulas = {int(box["id"].rpartition("-")[2]): box.div for box in boxes}
    sections.append("<h2>The equations cited</h2>")
    sections += [str(formulas[number]) for number in sorted(cited & formulas.keys())]

    title = f"{_title(texts['index'])}: problems"
    sheet = _html(
        f'<article class="bd-article problems"><h1>{title}</h1><p>{_COMPANION}. '
        "Notation carries on from one section to the next. Equations have the paper's "
        f'numbers, and are printed at the end.</p><p class="credit">{_CREDIT}</p>'
        f"{''.join(sections)}</article>"
    )
    for link in sheet.select('a[href^="#"]'):  # The rest of the book is not here.
        link.unwrap()
    for place in sheet.select(".where"):
        place.decompose()
    return _document(title, str(sheet))


def _problems_of(text: Any, given: str) -> str:
    """An exercise with starter code needs its notebook, unless it is `on-paper`."""
    kept, elsewhere = [], []
    for exercise in text.select("div.exercise"):
        starter = exercise.select_one(".highlight-python")
        if starter and "on-paper" not in exercise["class"]:
            elsewhere.append(exercise.select_one(".caption-number").text.split()[1])
            continue
        if starter:
            starter.decompose()
        kept.append(str(exercise))
    if elsewhere:
        note = f"For the computer, in this chapter's notebook: {', '.join(elsewhere)}."
        kept.append(f'<p class="elsewhere">{note}</p>')
    return f'<h2>{_title(text)}</h2><div class="given">{given}</div>{"".join(kept)}'


def _givens() -> dict[str, str]:
    """The sections of givens.md as HTML, by chapter."""

    def for_mathjax(latex: str, options: dict[str, Any]) -> str:
        opening, closing = (r"\[", r"\]") if options["display_mode"] else (r"\(", r"\)")
        return f"{opening}{escape(latex)}{closing}"

    parser = MarkdownIt().enable("table").use(dollarmath_plugin, renderer=for_mathjax)
    _, *parts = re.split(r"(?m)^## (.*)$", GIVENS.read_text(encoding="utf-8"))
    return {
        name: parser.render(text).replace("<table>", '<table class="table">')
        for name, text in zip(parts[::2], parts[1::2], strict=True)
    }


def _articles() -> dict[str, Any]:
    """Each page's text, with links that point within the PDF and say where to."""
    texts = {name: _soup(name).select_one(".bd-article") for name in contents.pages()}
    for name, text in texts.items():
        for extra in text.select(_SCREEN_ONLY):
            extra.extract()
        for fold in text.select("details.hide"):  # A cell's folded output.
            fold.unwrap()
        for fold in text.select("details"):
            fold["open"] = ""
        for element in text.select("[id]"):
            element["id"] = f"{name}--{element['id']}"
        text["id"] = f"{name}--"
        for link in text.select("a[href]"):
            address = urlsplit(link["href"])
            if address.path.startswith("../"):  # A download, which paper cannot offer.
                link.unwrap()
            elif not address.scheme:
                page = Path(address.path).stem or name
                link["href"] = f"#{page}--{address.fragment}"
                if page != name:
                    _say_where(link, texts[page].h1.find(class_="section-number"))
    return texts


def _say_where(link: Any, number: Any) -> None:
    """Equations and citations name their own place; other links need it added."""
    if "bibliography--id" in link["href"] or re.search(r"\(\d+\)$", link.text):
        return
    word = "Chapter" if number else "page"
    place = number.text.strip(". ") if number else _folio(link)
    link.insert_after(_html(f'<span class="where"> ({word}&nbsp;{place})</span>'))


def _take_solutions(text: Any) -> str:
    """Remove a chapter's solutions, leaving each exercise the page of its own."""
    taken = []
    for solution in text.select("div.solution"):
        heading = solution.extract().select_one(".admonition-title")
        exercise = text.find(id=heading.a["href"][1:])
        solution["id"], solution["class"] = f"{exercise['id']}-solved", ["solution"]
        there = _folio({"href": f"#{solution['id']}"})
        note = f'<span class="turn">Solution on page {there}</span>'
        exercise.select_one(".admonition-title").append(_html(note))
        note = f'<span class="turn">Set on page {_folio(heading.a)}</span>'
        label = f'<p class="solves"><b>{heading.a.text.strip()}</b>{note}</p>'
        heading.replace_with(_html(label))
        taken.append(str(solution))
    return "".join(taken)


def _entry(title: str, anchor: str) -> str:
    link = {"href": f"#{anchor}"}
    return f'<li><a href="#{anchor}">{title}</a>{_folio(link)}</li>'


def _folio(link: Any) -> str:
    return f'<a class="folio" href="{link["href"]}">00</a>'


def _title(text: Any) -> str:
    return escape(text.h1.text)


def _document(title: str, body: str) -> str:
    model = _soup("codes")  # Any page with mathematics has the styles and scripts.
    scripts = [
        s for s in model("script") if re.search(r"MathJax|tex-|page\.js", str(s))
    ]
    head = "".join(map(str, [*model.select("link[rel=stylesheet]"), *scripts]))
    return (
        '<!doctype html><html lang="en-GB" data-theme="light"><meta charset="utf-8">'
        f'<title>{title}</title>{head}<link rel="stylesheet" '
        f'href="../_static/paper.css"><body><div class="bd-content">{body}</div>'
    )


def _html(text: str) -> Any:
    return BeautifulSoup(text, "html.parser")


def _soup(name: str) -> Any:
    return _html((SITE / "book" / f"{name}.html").read_text(encoding="utf-8"))
