"""Every mention of a numbered equation is a link, and can show that equation in place.

A page carries a template for each equation that it mentions. equations.js shows them.
"""

import re
from html import escape
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from booktools.site import records

# "(4)", but not the end of "f(4)" or of a journal's "49(3)".
MENTION = re.compile(r"(?<!\w)\((\d{1,2})\)")
_NOT_PROSE = (
    nodes.reference,
    nodes.literal,
    nodes.FixedTextElement,  # Code, displayed formulas and raw HTML.
    nodes.math,
    nodes.citation,
)
_LINKED = re.compile(r'(?<!permalink" )href="[^"]*#eq-(\d+)"')


def link_mentions(app: Sphinx, doctree: nodes.document, page: str) -> None:
    equations = records.by_key(app.env, "eq")
    for text in list(doctree.findall(nodes.Text)):
        if MENTION.search(text) and _is_prose(text):
            text.parent.replace(text, _linked(text.astext(), equations, page))


def add_previews(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    equations = records.by_key(app.env, "eq")
    linked = set(_LINKED.findall(context.get("body", "")))
    for number in sorted(linked & equations.keys(), key=int):
        context["body"] += _preview(equations[number])


def _is_prose(node: Any) -> bool:
    while node := node.parent:
        if isinstance(node, _NOT_PROSE):
            return False
    return True


def _linked(text: str, equations: dict[str, Any], page: str) -> list[nodes.Node]:
    parts: list[nodes.Node] = []
    end = 0
    for mention in MENTION.finditer(text):
        if equation := equations.get(mention[1]):
            address = equation["link"].removeprefix(f"{Path(page).name}.html")
            link = nodes.reference("", mention[0], refuri=address, internal=True)
            parts += [
                nodes.Text(text[end : mention.start()]),
                nodes.inline("", "", link),
            ]
            end = mention.end()
    return [*parts, nodes.Text(text[end:])]


def formula(equation: dict[str, str]) -> str:
    """An equation without its number, as HTML for MathJax."""
    latex = escape(equation["latex"].replace(rf"\tag{{{equation['key']}}}", ""))
    return rf'<div class="math notranslate">\[{" ".join(latex.split())}\]</div>'


def _preview(equation: dict[str, str]) -> str:
    number, title = equation["key"], escape(equation["title"])
    return (
        f'<template id="preview-{number}"><p>({number}) {title}</p>'
        f"{formula(equation)}</template>"
    )
