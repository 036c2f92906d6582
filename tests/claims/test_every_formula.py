"""A chapter that has a file here has a test for each of its displayed formulas."""

import ast
from collections import defaultdict

import pytest

from booktools import ROOT
from support.chapters import CLAIMS
from support.page import matching
from support.source import Border, Formula, parse


def literal_arguments(tree, method):
    for node in ast.walk(tree):
        match node:
            case ast.Call(ast.Attribute(attr=name), [ast.Constant(text)]) if (
                name == method
            ):
                yield text


def claimed(code):
    """The exercise, if any, and the piece of each `formula` that a test judges."""
    for test in ast.parse(code).body:
        exercise = next(literal_arguments(test, "exercise"), "")
        for node in ast.walk(test):
            match node:
                case ast.Call(ast.Attribute(found, "holds" | "equals")):
                    for piece in literal_arguments(found, "formula"):
                        yield exercise, piece


def unclaimed(page, code):
    shown, exercise = defaultdict(list), ""
    for block in parse(page):
        if isinstance(block, Border):
            exercise = block.exercise
        elif isinstance(block, Formula) and block.displayed:
            shown[exercise].append(block)
    found = [f for part, piece in claimed(code) for f in matching(piece, shown[part])]
    missed = [f for formulas in shown.values() for f in formulas if f not in found]
    return [f"book/{page.name}:{formula.line}" for formula in missed]


@pytest.mark.parametrize("chapter", CLAIMS)
def test_no_displayed_formula_goes_untested(chapter):
    page = ROOT / "book" / f"{chapter}.md"
    missed = unclaimed(page, CLAIMS[chapter].read_text("utf-8"))
    file = f"tests/claims/{CLAIMS[chapter].name}"
    assert not missed, f"{', '.join(missed)}: no test in {file} claims this formula"


def test_a_formula_in_a_list_or_a_directive_is_listed_too(tmp_path):
    page = tmp_path / "trial.md"
    page.write_text(
        "- Item\n\n  $$\n  a = 1\n  $$\n\n$$b = 2$$ (label)\n\n% TODO\n\n"
        "````{note}\n```{math}\nc = 3\n```\n````\n"
    )
    code = 'page.formula("b =").holds()\npage.formula("c =")'
    assert unclaimed(page, code) == ["book/trial.md:3", "book/trial.md:12"]


def test_a_new_exercises_formula_does_not_pass_for_an_old_one(tmp_path):
    page = tmp_path / "trial.md"
    page.write_text("$$N = 1$$\n\n```{exercise}\n:label: new\n```\n\n$$N = 2$$\n")
    code = 'page.formula("N =").holds()\n'
    assert unclaimed(page, code) == ["book/trial.md:7"]
    assert unclaimed(page, code + 'page.exercise("new").formula("N").holds()') == []
