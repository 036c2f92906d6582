"""Wherever the book names an estimator and its operation, it has the right sign.

tests/test_equations.py holds `SIGNS` to the objectives that the chapters derive.
"""

import re

import pytest

from mincode.methods import SIGNS
from support.chapters import PAGES

OPERATIONS = {-1: r"\bdivi(d(e|es|ed|ing)|sion)\b", 1: r"\bmultipl(y|ies|ied|ying)\b"}
# How the book refers to each estimator, or to what only that one does.
ESTIMATORS = {
    "MMLWF": r"MMLWF|Wallace and Freeman(?!'s (names|code))|\(6\)"
    r"|(shortest|the) (expected |average )?message|that precision|finds the truth"
    r"|ignores the coordinates|towards the middle|adds half a count|to each exponent",
    "MMLV": r"MMLV|volumewise|\(17\)|heaviest window|most probable"
    r"|MDL (multipl|divid)|Jeffreys' prior, it|(only|classes:) \w+ gives an answer"
    r"|towards the edge|takes half a count|from each exponent",
}
CLAUSE_END = re.compile(r'[.?;]\**\s|,\s(?:and|where|but)\s|,\s(?=\$0\$)|\n\n|",\s|```')
CONTRAST = re.compile(r"\b(unlike|instead|than|not|never|undo\w*)\b", re.I)
# An operation is on the root of the information, unless its words name something else.
THE_ROOT = re.compile(r"\$\\sqrt\{\|?I|√I|\$\\pi\$|(it|that prior|the (same )?root)\b")
ANOTHER_OBJECT = re.compile(
    r"\** (\$|\d|(the(?! posterior)|an?|each|its|both|them|two) )"
)


def is_by_the_root(rest):
    """`rest` is what follows the word for the operation."""
    _, by, factor = rest.partition(" by ")
    return bool(THE_ROOT.match(factor)) if by else not ANOTHER_OBJECT.match(rest)


def statements(text):
    """Each clause with one estimator and one operation, as (clause, method, sign)."""
    for piece in CLAUSE_END.split(text):
        clause = " ".join(piece.split())
        signs = {
            sign
            for sign, word in OPERATIONS.items()
            for found in re.finditer(word, clause, re.I)
            if is_by_the_root(clause[found.end() :])
        }
        methods = [m for m, name in ESTIMATORS.items() if re.search(name, clause)]
        if len(signs) == len(methods) == 1 and not CONTRAST.search(clause):
            yield clause, methods[0], signs.pop()


def wrong(text):
    return [clause for clause, m, sign in statements(text) if sign != SIGNS[m]]


@pytest.mark.parametrize(
    "sentence",
    [
        "To get MMLWF's objective, first multiply $f$ by $h$.",
        "For MMLWF we multiply the likelihood and the prior.",
        "MMLV divides the range into regions.",
        "MMLWF does not multiply.",
        "Unlike MMLWF, it multiplies.",
        r"For MMLV, divide $f$ by its peak and multiply by $\sqrt{I_n}$.",
    ],
)
def test_a_true_sentence_passes(sentence):
    assert wrong(sentence) == []


@pytest.mark.parametrize("page", PAGES)
def test_no_page_gives_an_estimator_the_wrong_operation(page):
    assert wrong(PAGES[page]) == []


@pytest.mark.parametrize(
    ("page", "section"),
    [
        ("index", "## What we find"),
        *[
            (page, "## What we learned")
            for page in ["wallace-freeman", "sign", "message-length", "mdl", "verdict"]
        ],
    ],
)
def test_a_summary_with_the_operations_swapped_is_caught(page, section):
    summary = PAGES[page].partition(section)[2].partition("\n## ")[0]
    for sign, other in [(-1, "multiplies"), (1, "divides")]:
        swapped, count = re.subn(OPERATIONS[sign], other, summary, flags=re.I)
        assert len(wrong(swapped)) == count
    assert list(statements(summary))


@pytest.mark.parametrize("page", PAGES)
def test_no_page_gives_an_estimator_the_wrong_exponent(page):
    text = " ".join(PAGES[page].split())
    for sentence in re.findall(r"\bsign\b[^.]*", text):
        for sign, method in re.findall(r"\$([-+]1|0)\$ for (MML[A-Z]+)", sentence):
            assert int(sign) == SIGNS[method]
