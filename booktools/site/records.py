"""Anchors for checked equations, claims and slips, and the facts about each.

`mincode.notebook` ends each such output with a comment that holds its facts. An
admonition of the class `headline` is a row of the book's summary.
"""

import json
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from booktools import internals

logger = logging.getLogger(__name__)
_OPENING = "<!-- record "

Record = dict[str, str]


def raw_html(html: str) -> nodes.raw:
    return nodes.raw("", html, format="html")


def permalink(anchor: str, name: str) -> str:
    return f'<a class="permalink" href="#{anchor}" aria-label="Link to {name}">Link</a>'


def collect(app: Sphinx, doctree: nodes.document) -> None:
    """Box each record, make it a link target such as #eq-4, and remember it."""
    page = app.env.docname
    found = app.env.metadata[page]["records"] = []
    for comment in list(doctree.findall(nodes.raw)):
        if comment.astext().strip().startswith(_OPENING):
            found.append(_box(app.env, comment))
    for box in doctree.findall(nodes.admonition):
        if "headline" in box["classes"]:
            title, *text = (" ".join(part.astext().split()) for part in box.children)
            record = {"kind": "headline", "key": title, "note": " ".join(text)}
            found.append(record | {"page": page, "link": f"{Path(page).name}.html"})


def by_key(env: Any, kind: str) -> dict[str, Record]:
    """All the book's records of one kind, in reading order."""
    found: dict[str, Record] = {}
    for page in env.collect_relations():
        for record in env.metadata[page].get("records", []):
            if record["kind"] == kind:
                if record["key"] in found:
                    logger.warning(f"{record['link']} is recorded twice", once=True)
                found[record["key"]] = record
    return found


def css_class(status: str) -> str:
    return "is-" + status.replace(" ", "-")


def _box(env: Any, comment: nodes.raw) -> Record:
    """Put a box with an anchor around the output that this comment ends."""
    facts = comment.astext().strip().removeprefix(_OPENING).removesuffix("-->")
    record = json.loads(facts)
    anchor = f"{record['kind']}-{record['key']}"
    if record["status"] == "changed":
        logger.warning(f"{anchor} is not the paper's result", location=env.docname)
    classes = ["record", f"record-{record['kind']}", css_class(record["status"])]
    output = comment.parent
    output.remove(comment)
    box = nodes.container("", *output[:], ids=[anchor], classes=classes)
    output[:] = [box]
    internals.add_label(env, anchor)
    if record["kind"] == "eq":
        record["latex"] = next(box.findall(nodes.math_block)).astext()
        copy = '<button type="button" class="copy-latex">Copy LaTeX</button>'
        own = permalink(anchor, f"equation {record['key']}")
        box.append(raw_html(f'<p class="own-links">{copy} · {own}</p>'))
    link = f"{Path(env.docname).name}.html#{anchor}"
    return record | {"page": env.docname, "link": link}
