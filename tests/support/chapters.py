"""Runs a chapter's cells in this process, once, so that tests need no built site."""

import re
from contextlib import chdir, redirect_stdout
from dataclasses import dataclass, field
from functools import cache
from io import StringIO
from tempfile import TemporaryDirectory
from unittest.mock import patch

import matplotlib
import matplotlib.pyplot as plt

import mincode.notebook
from booktools import ROOT, contents
from booktools.live.runner import last_value
from support.source import Border, Cell, Formula, Row, parse

PAGES = {page.stem: page.read_text("utf-8") for page in sorted(ROOT.glob("book/*.md"))}
LISTED = contents.pages()
CHAPTERS = [name for name in LISTED if "{code-cell}" in PAGES[name]]
CLAIMS = {  # Each chapter's file of tests.
    file.stem.removeprefix("test_").replace("_", "-"): file
    for file in sorted(ROOT.glob("tests/claims/test_*.py"))
    if file.stem != "test_every_formula"
}
# The book's own style is asked only of these, so that a reader's chapter passes.
CLAIMED = [name for name in CHAPTERS if name in CLAIMS]
WITH_EXERCISES = [name for name in CLAIMED if "{exercise}" in PAGES[name]]
HOME = {  # The chapter that shows each numbered equation.
    int(number): chapter
    for chapter, page in PAGES.items()
    for number in re.findall(r"\b(?:equation|numbered)\(\s*(\d+),", page)
}
# Tests may pin the words of these pages, and of this section of any other.
ALL_CONCLUSION, CONCLUSION = {"index", "verdict", "givens"}, "What we learned"


@dataclass
class Run:
    """What a page left behind. Each passage is a list of (line, rendered text).

    Each exercise has a run of its own, so that it cannot disturb another's tests.
    """

    file: str
    names: dict = field(default_factory=dict)
    conclusions: list = field(default_factory=list)  # The passages that tests may pin.
    formulas: list = field(default_factory=list)
    rows: list = field(default_factory=list)
    figures: dict = field(default_factory=dict)
    outputs: list = field(default_factory=list)  # (cell, value of its last line).
    equations: dict = field(default_factory=dict)  # The arguments to `equation`.
    exercises: dict = field(default_factory=dict)

    def numbered(self, number):
        """The cell that shows this equation, its LaTeX, and the mark below it."""
        tag = rf"\tag{{{number}}}"
        ((cell, text),) = [(c, str(v)) for c, v in self.outputs if tag in str(v)]
        _, latex, mark = text.partition("<!--")[0].split("$$")
        return cell, latex.replace(tag, "").strip(), mark.strip()


@cache
def run(chapter):
    return run_file(ROOT / "book" / f"{chapter}.md")


def run_file(path):
    matplotlib.use("Agg")
    result, equation = Run(f"{path.parent.name}/{path.name}"), mincode.notebook.equation

    def recording(number, *arguments, **options):
        result.equations[number] = (arguments, options)
        return equation(number, *arguments, **options)

    with (
        TemporaryDirectory() as folder,
        chdir(folder),
        redirect_stdout(StringIO()),
        patch("mincode.notebook.equation", recording),
        patch.object(plt, "show", lambda: None),
    ):
        part, section = result, ""
        for block in parse(path):
            if isinstance(block, Border):
                part, section = result, block.section
                if block.exercise:
                    part = Run(result.file, dict(result.names))
                    result.exercises[block.exercise] = part
            elif isinstance(block, Cell):
                _run_cell(block, path, part)
            elif isinstance(block, Row):
                part.rows.append(block)
            elif isinstance(block, Formula):
                part.formulas.append(block)
            elif section == CONCLUSION or path.stem in ALL_CONCLUSION:
                part.conclusions.append([*_render(block, path, part.names)])
    return result


def _compiled(code, line, path, mode):
    """Placed on its own line of the page, so that a traceback leads there."""
    return compile("\n" * (line - 1) + code, path, mode)


def _run_cell(cell, path, result):
    if (value := last_value(cell.code, result.names, path, cell.line)) is not None:
        result.outputs.append((cell, value))
    name = cell.options.get("mystnb", {}).get("figure", {}).get("name")
    if name and plt.get_fignums():
        result.figures[name] = plt.gcf()
    plt.close("all")


def _render(passage, path, names):
    for line, is_value, text in passage.pieces:
        if is_value:
            text = eval(_compiled(f'f"""{{{text}}}"""', line, path, "eval"), names)
            text = "−" + text[1:] if text.startswith("-") else text
        yield line, text
