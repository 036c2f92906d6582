"""A notebook that was downloaded alone gets the package from the site's zip."""

import os
import shutil
import subprocess
import sys
import sysconfig

import nbformat
import pytest

from booktools.links import Links
from booktools.pdf.browser import served

pytestmark = pytest.mark.slow
REPORT = "\nimport mincode\nprint(mincode.__file__, len(mincode.load_dataset('IR')))"


def run(code, folder):
    """With the libraries, but without the checkout's mincode."""
    libraries = {"PYTHONPATH": sysconfig.get_path("purelib"), "no_proxy": "127.0.0.1"}
    return subprocess.run(
        [sys.executable, "-S", "-c", code + REPORT],
        cwd=folder,
        env=os.environ | libraries,
        capture_output=True,
        text=True,
    )


def test_it_finds_the_zip_beside_it_and_overwrites_no_notebook(site, tmp_path):
    shutil.copy(site / "downloads/notebooks.zip", tmp_path)
    mine = tmp_path / "mincode-notebooks/sign.ipynb"
    mine.parent.mkdir()
    mine.write_text("my notes")
    cells = nbformat.read(site / "notebooks/index.ipynb", 4).cells
    done = run(next(c.source for c in cells if c.cell_type == "code"), tmp_path)
    assert done.stdout.endswith("mincode-notebooks/mincode/__init__.py 150\n"), (
        done.stderr
    )
    assert mine.read_text() == "my notes"


def test_it_fetches_the_zip_from_the_site_once(site, tmp_path):
    with served(site) as address:
        code = Links("", address).set_up()
        first = run(code, tmp_path)
    assert first.stdout.endswith("mincode-notebooks/mincode/__init__.py 150\n"), (
        first.stderr
    )
    assert run(code, tmp_path).stdout == first.stdout


def test_it_names_the_libraries_that_are_missing(site, tmp_path):
    shutil.copy(site / "downloads/notebooks.zip", tmp_path)
    bare = [sys.executable, "-E", "-S", "-c", Links("").set_up()]
    done = subprocess.run(bare, cwd=tmp_path, capture_output=True, text=True)
    assert "%pip install charset_normalizer lazy_loader" in done.stderr
