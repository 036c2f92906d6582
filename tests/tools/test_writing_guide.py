"""Following docs/writing.md to the letter gives a chapter that passes its tests.

test_build.py builds the same chapter.
"""

import re

from claims.test_every_formula import unclaimed

from booktools import ROOT
from booktools.lint import faults
from support import names
from support.chapters import run_file
from support.page import Page

GUIDE = (ROOT / "docs/writing.md").read_text("utf-8")
CHAPTER, EXERCISE = re.findall(r"(?s)`````markdown\n(.*?)`````", GUIDE)
TESTS = "\n".join(re.findall(r"(?s)```python\n(def test_.*?)```", GUIDE))


def test_the_guides_chapter_and_exercise_pass(tmp_path):
    file = tmp_path / "dice.md"
    file.write_text(f"{CHAPTER}\n{EXERCISE}", "utf-8")
    assert list(faults([file])) == []
    assert names.unseen(file.read_text("utf-8")) == set()
    assert unclaimed(file, TESTS) == []

    page, defined = Page(run_file(file), plant=True), {}
    exec(TESTS, defined)
    tests = [test for name, test in defined.items() if name.startswith("test_")]
    assert len(tests) == 3
    for test in tests:
        test(page)
