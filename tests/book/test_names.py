"""A chapter's source holds only what its reader needs, and its code stands alone."""

import re

import pytest

from support import names
from support.chapters import CLAIMED, PAGES


def cell(code, tag=""):
    return f"```{{code-cell}} ipython3\n:tags: [{tag}]\n\n{code}\n```\n\n"


def solution(code):
    return f"```{{solution-start}} a\n```\n\n{cell(code)}```{{solution-end}}\n```\n\n"


@pytest.mark.parametrize("name", CLAIMED)
def test_code_in_view_uses_no_name_from_a_folded_cell_or_another_solution(name):
    assert names.unseen(PAGES[name]) == set()


@pytest.mark.parametrize(
    ("page", "unseen"),
    [
        (cell("a = 1", "hide-cell") + cell("def f(b):\n    return a + b"), {"a"}),
        (cell("a = 1") + cell("a = 2", "hide-input") + cell("print(a)"), {"a"}),
        (cell("a = 1", "hide-cell") + cell("[a for a in range(2)]"), set()),
        (cell("b = 1") + solution("a = b") + solution("a + b"), {"a"}),
    ],
)
def test_a_borrowed_name_is_found(page, unseen):
    assert names.unseen(page) == unseen


@pytest.mark.parametrize("name", CLAIMED)
def test_no_check_hides_in_the_source(name):
    assert (
        re.findall(r"(?m)^% .*(?:holds|is:).*|remove-cell|\bcheck\(", PAGES[name]) == []
    )


@pytest.mark.parametrize("name", CLAIMED)
def test_an_exercise_can_be_done_alone(name):
    exercises = re.findall(r"(?ms)^(`{3,})\{exercise\} ?(.*?)\n(.*?)^\1$", PAGES[name])
    assert PAGES[name].count("{solution-start}") == len(exercises)
    for _, difficulty, text in exercises:
        assert difficulty in ["easy", "moderate", "hard"]
        assert re.search(r"\*(Hint\.|To check:)\*", text)
        assert "```python" not in text or re.search(r"(?s)To check:.*\{value\}", text)
