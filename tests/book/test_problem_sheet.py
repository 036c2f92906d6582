"""What the problem sheet takes for granted is there, and is what the chapters say."""

import re

import pytest
import sympy as sp
from bs4 import BeautifulSoup
from scipy import stats

import mincode
from booktools.pdf import handouts
from mincode import coins
from mincode.notebook.carried import I_n, J, N, aim, theta
from support.chapters import WITH_EXERCISES, run, run_file
from support.page import Page


@pytest.fixture(scope="module")
def givens():
    return Page(run_file(handouts.GIVENS))


def test_every_chapter_has_its_givens():
    sections = re.findall(r"(?m)^## (.*)", handouts.GIVENS.read_text("utf-8"))
    assert sections == WITH_EXERCISES


def test_the_sheet_needs_no_notebook_and_prints_each_equation_that_it_cites(site):
    sheet = BeautifulSoup(handouts.problems(), "html.parser")
    assert len(sheet.select("div.exercise")) >= 30 and not sheet.select("pre")
    printed = re.findall(r"\\tag\{(\d+)\}", sheet.text)
    assert {"1", "4", "9", "10", "11", "12", "17", "23"} <= {*printed}


def test_the_coins_formulas(givens):
    coin = {"k": 4, "n": 11, "a": 3, "b": 7, r"\theta": theta}
    estimate = coins.estimate(4, 11, "MMLWF", (3, 7))
    givens.formula(r"\theta = ").holds(coin | {"s": -1, r"\theta": estimate})
    givens.concludes("is $-1$ for MMLWF, $0$ for MMLP and $+1$ for MMLV")
    h = theta**2 * (1 - theta) ** 6 / sp.beta(3, 7)
    evidence = stats.betabinom.pmf(4, 11, 3, 7) / sp.binomial(11, 4)
    factorial = {"(#1)!": sp.factorial, "f": theta**4 * (1 - theta) ** 7}
    givens.formula("r =").holds(coin | factorial | {"h": h, "r": evidence})


def test_the_spacing_and_its_cost(givens):
    chapter = run("pointwise").names
    givens.formula("d =").holds(
        {
            "d": chapter["best_width"].subs({I_n(aim): 9 * theta**4, J: 1}),
            "K": chapter["even_cost"].subs(J, 1),
            **{
                "I_n": 9 * theta**4,
                "J": 1,
                "N": N,
                r"\theta": theta,
                r"\Gamma": (0, 1),
            },
        }
    )


def test_the_tables_are_the_chapters(givens):
    chapter = Page(run("naive-bayes"))
    for method in mincode.METHODS:
        for column in ["Added to a class", "Added to a value"]:
            assert givens.entry_text(method, column) == chapter.entry_text(
                method, column
            )
    for table in chapter.counts.values():
        for (travel, value), count in table.stack().items():
            assert givens.entry_text(travel, value.capitalize()) == str(count)
