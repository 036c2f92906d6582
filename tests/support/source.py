"""A page of MyST as a list of its cells, passages and formulas, each with its line."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from markdown_it.renderer import RendererHTML
from myst_parser.config.main import MdParserConfig
from myst_parser.parsers.mdit import create_md_parser
from yaml import safe_load

_PARSER = create_md_parser(
    MdParserConfig(enable_extensions={"dollarmath", "deflist", "colon_fence"}),
    RendererHTML,
)
_OPTIONS = re.compile(r"---\n(.*?\n)---\n|((?::[^\n]*\n)*)", re.DOTALL)


@dataclass
class Border:
    """Where a section, or the exercise with this label, begins."""

    section: str = ""
    exercise: str = ""


@dataclass
class Cell:
    line: int
    code: str
    options: dict


@dataclass
class Formula:
    line: int
    latex: str
    displayed: bool


@dataclass
class Passage:
    """A paragraph, heading, caption or table cell: (line, is it a {value}, text)."""

    pieces: list = field(default_factory=list)


@dataclass
class Row:
    """A row of a table: each cell's source, under the source of its heading."""

    line: int
    cells: dict


def parse(path):
    return list(_blocks(Path(path).read_text("utf-8"), 0))


def _blocks(text, above):
    line, tokens = above, _PARSER.parse(text)
    yield from _rows(tokens, above)
    for i, token in enumerate(tokens):
        line = above + token.map[0] + 1 if token.map else line
        if token.type == "heading_open":
            yield Border(section=tokens[i + 1].content)
        elif token.type == "inline":
            yield from _inline(token, line)
        elif token.type.startswith("math_block"):
            yield Formula(line, token.content, displayed=True)
        elif token.type.endswith("fence") and token.info.startswith("{"):
            yield from _directive(token, line)


def _rows(tokens, above):
    headings, cells, line = None, [], above
    for token in tokens:
        if token.type == "table_open":
            headings = None
        elif token.type == "tr_open":
            cells, line = [], above + token.map[0] + 1
        elif token.type == "inline":
            cells.append(token.content)
        elif token.type == "tr_close" and headings is None:
            headings = [*cells]
        elif token.type == "tr_close":
            yield Row(line, dict(zip(headings, cells, strict=True)))


def _directive(token, line):
    name, _, argument = token.info.partition("}")
    head = _OPTIONS.match(token.content)
    body, above = token.content[head.end() :], line + head[0].count("\n")
    if name == "{exercise":  # It lasts until the next, so its solution is part of it.
        label = re.search(r":label: *(\S+)", head[0])
        yield Border(exercise=label[1] if label else f"line {line}")
    if name == "{code-cell":
        options = safe_load(head[1] or re.sub("(?m)^:", "", head[2])) or {}
        yield Cell(above + 1, body, options)
        figure = options.get("mystnb", {}).get("figure", {})
        before = head[0].partition("caption:")[0].count("\n")
        yield from _blocks(figure.get("caption", ""), line + before + 1)
    elif name == "{math":
        yield Formula(line, f"{argument} {body}", displayed=True)
    elif name != "{eval-rst":
        yield from _blocks(argument.strip(), line - 1)
        yield from _blocks(body, above)


def _inline(token, line):
    passage = Passage()
    for child in token.children:
        text = child.content
        if child.type.startswith("math_inline"):
            yield Formula(line, text, displayed=False)
            text = f"${text}$"
        elif child.type == "myst_role" and child.meta["name"] == "about":
            text = ""
        elif child.type.endswith("break"):
            text = "\n"
        is_value = child.type == "myst_role" and child.meta["name"] == "value"
        passage.pieces.append((line, is_value, text))
        line += text.count("\n")
    yield passage
