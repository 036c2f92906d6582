"""A chapter's own tests, on a copy with an error planted where it matters most."""

from importlib import import_module

import pytest

from support.chapters import PAGES, run_file
from support.page import Page

PLANTED = [
    (
        "index",
        ("sort_values()", "sort_values(ascending=False)"),
        "test_the_papers_results_are_reported_as_it_prints_them",
    ),
    (
        "why-mdl-wins",
        ("too little weight", "too much weight"),
        "test_the_mml_methods_hardly_believe_the_data",
    ),
    (
        "pointwise",
        ("| ¼ to ¾ | ½ | ⅓ |", "| ¼ to ¾ | ⅓ | ½ |"),
        "test_the_grid_of_three_points",
    ),
    ("pointwise", ("if extra > 0", "if extra < 0"), "test_the_verdict"),
]


@pytest.mark.slow
@pytest.mark.parametrize(("chapter", "change", "test"), PLANTED)
def test_a_reversed_claim_fails(tmp_path, chapter, change, test):
    assert change[0] in PAGES[chapter]
    copy = tmp_path / f"{chapter}.md"
    copy.write_text(PAGES[chapter].replace(*change), "utf-8")
    page = Page(run_file(copy))
    tests = import_module(f"claims.test_{chapter.replace('-', '_')}")
    with pytest.raises((AssertionError, pytest.fail.Exception)):
        getattr(tests, test)(page)
