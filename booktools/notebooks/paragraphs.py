"""A paragraph that rests on a chapter's results becomes a cell that writes it."""

import ast
import re
from collections.abc import Iterator
from itertools import groupby
from typing import Any, NamedTuple

from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

_PLACEHOLDER = re.compile("\1(\\d+)\2")


class Field(NamedTuple):
    """A {value} or an {about}, and what it gave in the book's run."""

    role: str
    expression: str
    result: str


def placeholder(index: int) -> str:
    return f"\1{index}\2"


def variables(cells: list[Any]) -> set[str]:
    """The names that a chapter assigns or defines, and so those that can change."""
    found = set()
    for cell in cells:
        for node in ast.walk(
            ast.parse(cell.source if cell.cell_type == "code" else "")
        ):
            if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                found.add(node.id)
            elif isinstance(node, ast.FunctionDef):
                found.add(node.name)
    return found


def cells(text: str, fields: list[Field], changeable: set[str]) -> Iterator[Any]:
    """Text with placeholders as Markdown cells, and as code where it must follow."""

    def is_live(paragraph: str) -> bool:
        expressions = " ".join(x.expression for x in _fields_in(paragraph, fields))
        return not changeable.isdisjoint(re.findall(r"(?<![\w.])\w+", expressions))

    for live, paragraphs in groupby(text.strip().split("\n\n"), key=is_live):
        if live:
            yield from (_live_cell(each, fields) for each in paragraphs)
        elif plain := _as_in_the_book("\n\n".join(paragraphs), fields):
            yield new_markdown_cell(plain)


def _live_cell(paragraph: str, fields: list[Field]) -> Any:
    def as_typed(match: re.Match[str]) -> str:
        role, expression, _ = fields[int(match[1])]
        return f"{{value}}`{expression}`" if role == "value" else ""

    own = _fields_in(paragraph, fields)
    template = _PLACEHOLDER.sub(as_typed, paragraph).strip()
    arguments = ["globals()", f'r"""\n{template}\n"""']
    if book := [x.result for x in own if x.role == "value"]:
        arguments.append(f"book={book!r}")
    if about := {x.expression: x.result for x in own if x.role == "about"}:
        arguments.append(f"about={about!r}")
    code = f"# Text that follows your run\nlive_text({', '.join(arguments)})"
    shown = {"text/markdown": _as_in_the_book(paragraph, fields)}
    outputs = [new_output("display_data", shown)]
    return new_code_cell(code, outputs=outputs, metadata={"tags": ["hide-input"]})


def _as_in_the_book(text: str, fields: list[Field]) -> str:
    def result(match: re.Match[str]) -> str:
        field = fields[int(match[1])]
        return field.result if field.role == "value" else ""

    return _PLACEHOLDER.sub(result, text).strip()


def _fields_in(text: str, fields: list[Field]) -> list[Field]:
    return [fields[int(index)] for index in _PLACEHOLDER.findall(text)]
