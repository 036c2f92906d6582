"""What a reader may cite or search for: each gets a link, and a place in the search.

search.js reads the list, and leads with the target that a query names.
"""

import json
import re
import unicodedata
from collections import Counter
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.search.en import SearchEnglish

from booktools.contents import is_chapter
from booktools.site import records
from booktools.site.records import permalink, raw_html

Target = dict[str, str]
_LONGEST_TERM = 4  # Words.
_by_page: dict[str, list[Target]] = {}


class WithoutAccents(SearchEnglish):
    """The index has Grünwald as Grunwald. search.js does the same to a query."""

    def split(self, text: str) -> list[str]:
        letters = unicodedata.normalize("NFD", text)
        return super().split(
            "".join(x for x in letters if not unicodedata.combining(x))
        )


def collect(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Give each exercise and table its link, and note all of the page's targets."""
    numbers = app.env.toc_fignumbers.get(page, {})
    found = [*_exercises(doctree, numbers), *_tables(doctree, page)]
    for anchor, number in numbers.get("figure", {}).items():
        if len(number) > 1:  # The front page's figure shows no number.
            found.append(_target("figure", ".".join(map(str, number)), anchor))
    if doctree.ids.get("fig-figure1"):
        found.append(_target("figure", "1", "fig-figure1"))  # The paper's.
    if chapter := app.env.toc_secnumbers.get(page, {}).get(""):
        found.append(_target("chapter", str(chapter[0]), ""))
    if is_chapter(app.env, page):
        found += _terms(doctree, with_emphasis=page != app.config.root_doc)
    _by_page[page] = found


def write(app: Sphinx) -> None:
    """The first target of a name wins, so the terms that an author chose come first."""
    targets = [
        _target("equation", number, f"eq-{number}")
        | {"page": x["page"], "note": x["title"]}
        for number, x in records.by_key(app.env, "eq").items()
    ]
    for page in app.env.collect_relations():
        targets += [target | {"page": page} for target in _by_page.get(page, [])]
    targets.sort(key=lambda target: target["kind"] == "emphasis")
    script = f"window.searchTargets = {json.dumps(targets, separators=(',', ':'))};"
    (Path(app.outdir) / "_static/search-targets.js").write_text(script, "utf-8")


def _target(kind: str, name: str, anchor: str) -> Target:
    return {"kind": kind, "name": name, "anchor": anchor}


def _exercises(doctree: nodes.document, numbers: dict[str, Any]) -> list[Target]:
    found = []
    for anchor, parts in numbers.get("exercise", {}).items():
        number = ".".join(map(str, parts))
        exercise = next(doctree.findall(lambda x, a=anchor: a in _ids(x)))
        link = permalink(anchor, f"Exercise {number}")
        exercise.append(raw_html(f'<p class="own-links">{link}</p>'))
        found.append(_target("exercise", number, anchor))
    return found


def _tables(doctree: nodes.document, page: str) -> list[Target]:
    """A table is named after its section, unless it is one of the paper's two."""
    found, counts = [], Counter[str]()
    for table in list(doctree.findall(_is_table)):
        section = _section(table)
        counts[section] += 1
        anchor = f"{section}-table-{counts[section]}"
        link = permalink(anchor, "this table")
        place = table.parent.index(table)
        table.parent.insert(
            place, raw_html(f'<p class="own-links" id="{anchor}">{link}</p>')
        )
        if _is_offered(table) and (papers := re.fullmatch(r"book/table(\d)", page)):
            found.append(_target("table", papers[1], anchor))
    return found


def _is_table(node: Any) -> bool:
    is_html = isinstance(node, nodes.raw) and "<table" in node.astext()
    return is_html or isinstance(node, nodes.table)


def _is_offered(table: Any) -> bool:
    """Whether the links of {table-files} follow this table's cell."""
    after = table.next_node(descend=False, siblings=True, ascend=True)
    return isinstance(after, nodes.raw) and "Download this table" in after.astext()


def _terms(doctree: nodes.document, with_emphasis: bool) -> list[Target]:
    """Those in an {index}, and those in italics, as a term is where it is defined."""
    found = [
        _target("term", entry[1], entry[2])
        for index in doctree.findall(addnodes.index)
        for entry in index["entries"]
    ]
    for words in doctree.findall(nodes.emphasis) if with_emphasis else []:
        text = " ".join(words.astext().split())
        if len(text.split()) <= _LONGEST_TERM and text[-1].isalpha():
            found.append(_target("emphasis", text, _section(words)))
    return found


def _section(node: Any) -> str:
    """The anchor of the heading above a node. An exercise's own section has none."""
    while not (isinstance(node, nodes.section) and isinstance(node[0], nodes.title)):
        node = node.parent
    return node["ids"][0]


def _ids(node: Any) -> list[str]:
    return node["ids"] if isinstance(node, nodes.Element) else []
