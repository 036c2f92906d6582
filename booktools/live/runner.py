"""Run a derivation's cells in order, and return what each shows, as plain data.

The build runs this file in CPython, and the page runs it in Pyodide. So it imports
nothing but sympy and the derivation's helpers.
"""

import ast
import json
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from typing import Any

import sympy as sp

from mincode.notebook.notation import Markdown, show
from mincode.notebook.prose import has_changed
from mincode.notebook.refusals import sentence

Step = dict[str, Any]  # {"code": …} for a cell, or {"about": …} for a paragraph.
Result = dict[str, Any]
_MOST_TEXT = 5000  # Characters from one cell.


def run(steps: list[Step]) -> list[Result]:
    """A result for each step, up to and including the first that has an "error"."""
    names: dict[str, Any] = {}
    results = []
    for step in steps:
        if "about" in step:
            results.append({"differs": has_changed(step["about"], names)})
            continue
        results.append(_run_cell(step["code"], names))
        if "error" in results[-1]:
            break
    return results


def run_json(steps: str) -> str:
    return json.dumps(run(json.loads(steps)))


def last_value(
    code: str, names: dict[str, Any], path: Any = "<cell>", line: int = 1
) -> Any:
    """Run code as a notebook does, and return the value of its last expression."""
    tree = ast.increment_lineno(ast.parse(code), line - 1)
    last = tree.body[-1] if tree.body else None
    if not isinstance(last, ast.Expr):
        return exec(compile(tree, path, "exec"), names)
    tree.body.pop()
    exec(compile(tree, path, "exec"), names)
    return eval(compile(ast.Expression(last.value), path, "eval"), names)


def _run_cell(code: str, names: dict[str, Any]) -> Result:
    printed = StringIO()
    try:
        with redirect_stdout(printed), redirect_stderr(printed):
            result = _displayed(last_value(code, names))
    except (Exception, SystemExit) as error:
        result = {"blocks": [], "error": sentence(error, names)}
    if text := printed.getvalue().rstrip():
        result["blocks"].insert(0, _plain(text))
    return result


def _displayed(value: Any) -> Result:
    """A status, and blocks that each hold a "formula", "paragraph" or "plain"."""
    if isinstance(value, sp.Basic):
        value = show(value)
    if not isinstance(value, Markdown):
        return {"blocks": [] if value is None else [_plain(repr(value))]}

    text, _, record = value.text.partition("<!-- record ")
    blocks = []
    for part in text.strip().split("\n\n"):
        if part.startswith("$$"):
            blocks.append({"formula": part.strip("$\n")})
        else:
            blocks.append({"paragraph": part})
    facts = json.loads(record.removesuffix("-->") or "{}")
    return {"blocks": blocks, "status": facts.get("status")}


def _plain(text: str) -> dict[str, str]:
    if (extra := len(text) - _MOST_TEXT) > 0:
        text = f"{text[:_MOST_TEXT]}\n… and {extra:,} more characters"
    return {"plain": text}
