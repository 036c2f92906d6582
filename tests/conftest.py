import os
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import mincode
from booktools import SITE
from booktools.pdf.browser import chromium
from support.chapters import HOME
from support.needs import unavailable


def pytest_addoption(parser):
    told = "plant each digit and sign slip in the formulas, and expect a failure"
    parser.addoption("--plant", action="store_true", help=told)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Keep on one worker the tests that share a chapter's run, or else a file.

    Slow tests are dealt out one by one, unless they name a group themselves.
    """
    for item in items:
        if item.get_closest_marker("xdist_group") or item.get_closest_marker("slow"):
            continue
        name = item.path.stem.removeprefix("test_").replace("_", "-")
        is_equation = name in {"equations", *HOME.values()}
        item.add_marker(pytest.mark.xdist_group("equations" if is_equation else name))


@pytest.fixture(scope="session")
def site():
    """The built site, or the folder that MINCODE_SITE names, such as a preview."""
    folder = Path(os.environ.get("MINCODE_SITE", SITE)).resolve()
    if not (folder / "notebooks").exists():
        unavailable("the book is not built: run `make book`")
    return folder


@pytest.fixture(scope="session")
def browser():
    with ExitStack() as stack:
        try:
            started = stack.enter_context(chromium())
        except SystemExit as absent:
            unavailable(str(absent))
        yield started


@pytest.fixture
def random_table():
    def make(seed, rows=30, values=(2, 3, 4), classes=3):
        rng = np.random.default_rng(seed)
        sizes = {f"a{i}": n for i, n in enumerate(values)} | {"class": classes}
        frame = pd.DataFrame(
            {name: rng.permutation(np.arange(rows) % n) for name, n in sizes.items()}
        )
        return frame.sample(frac=1, replace=True, random_state=seed, ignore_index=True)

    return make


@pytest.fixture(scope="session")
def heart():
    return mincode.load_dataset("HD")
