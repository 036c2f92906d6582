"""The notebooks that readers download, read as files."""

import re
import subprocess
import sys
from pathlib import Path
from zipfile import ZipFile

import nbformat
import pytest
from bs4 import BeautifulSoup

from booktools.lab import copy_new
from booktools.links import Links
from booktools.notebooks.order import CONTENTS
from support.chapters import CHAPTERS, CLAIMED, WITH_EXERCISES

FILES = [f"{name}.ipynb" for name in CHAPTERS]


def alone(site, name):
    return nbformat.read(site / "notebooks" / f"{name}.ipynb", 4)


def zipped(site, name):
    with ZipFile(site / "downloads/notebooks.zip") as archive:
        return nbformat.reads(archive.read(f"mincode-notebooks/{name}.ipynb"), 4)


def prose(notebook):
    """The text as it stands before the notebook is run."""
    paragraphs = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            paragraphs.append(cell.source)
        elif "live_text(globals()" in cell.source:
            paragraphs.append(cell.outputs[0].data["text/markdown"])
    return "\n\n".join(paragraphs)


def local_links(notebook):
    text = re.sub(r"```.*?```|\$\$.*?\$\$|\$.*?\$", "", prose(notebook), flags=re.S)
    return set(re.findall(r"\]\((?!https?://)(.*?)\)", text))


@pytest.mark.parametrize("name", CLAIMED)
def test_a_notebook_is_plain_and_no_link_dangles(site, name):
    notebook = alone(site, name)
    nbformat.validate(notebook)
    myst = r"\{[\w:-]+\}`|```\{|^\(.*\)=$|^:\w+:|^% |[\0\1\2]"
    assert not re.findall(myst, prose(notebook), re.M)
    assert local_links(notebook) == set() and "zip" in notebook.cells[0].source
    assert local_links(zipped(site, name)) <= {CONTENTS, *FILES}


def test_the_zip_opens_on_its_contents_in_reading_order(site):
    with ZipFile(site / "downloads/notebooks.zip") as archive:
        readme = archive.read("mincode-notebooks/README.txt").decode()
    assert f"jupyter lab {CONTENTS}" in readme and min(FILES) > CONTENTS
    listed = prose(zipped(site, CONTENTS.removesuffix(".ipynb")))
    assert re.findall(r"\]\(([\w-]+\.ipynb)\)", listed) == FILES


def test_each_notebook_ends_in_a_link_to_the_next(site):
    for name, following in zip(CHAPTERS, [*FILES[1:], CONTENTS], strict=True):
        *_, last, ending = zipped(site, name).cells
        assert "Finished" in ending.source and not ending.outputs
        assert last.cell_type == "markdown" and last.source.startswith("## Next")
        assert re.search(r"\]\((.*?)\)", last.source)[1] == following


@pytest.mark.parametrize("name", WITH_EXERCISES)
def test_solutions_are_cells_that_run_in_one_folded_section(site, name):
    page = BeautifulSoup((site / f"book/{name}.html").read_text("utf-8"), "html.parser")
    numbers = [e.text.split()[1] for e in page.select(".exercise .caption-number")]
    notebook = alone(site, name)
    for word in ["Exercise", "Solution"]:
        assert re.findall(rf"\*\*{word} ([\d.]*\d)", prose(notebook)) == numbers
    folds = [c.metadata.get("jp-MarkdownHeadingCollapsed") for c in notebook.cells]
    below = notebook.cells[folds.index(True) :]
    code = [cell for cell in below if cell.cell_type == "code"]
    assert len(code) >= len(page.select(".solution div.cell"))
    assert "**Exercise" not in "".join(cell.source for cell in below)


@pytest.mark.parametrize("name", CLAIMED)
def test_set_up_is_one_short_fold_and_every_fold_has_a_title(site, name):
    code = [cell for cell in alone(site, name).cells if cell.cell_type == "code"]
    assert code[0].source.startswith("# Set up")
    assert len(code[0].source.splitlines()) < 50
    for cell in code:
        is_folded = cell.metadata.get("jupyter") == {"source_hidden": True}
        assert not is_folded or re.match("# [A-Z]", cell.source)


def test_a_lone_notebook_says_where_to_get_the_package(tmp_path):
    (tmp_path / "mincode").mkdir()  # A mere folder of that name is not it.
    bare = [sys.executable, "-E", "-S", "-c", Links("").set_up()]
    done = subprocess.run(bare, cwd=tmp_path, capture_output=True, text=True)
    assert "ImportError: mincode is missing: download All notebooks" in done.stderr


def test_a_zipped_notebook_finds_the_package_from_one_folder_up(site, tmp_path):
    with ZipFile(site / "downloads/notebooks.zip") as archive:
        archive.extractall(tmp_path)
    finding = Links("").set_up(zipped=True).partition("if missing")[0]
    bare = [sys.executable, "-E", "-S", "-c", finding]
    assert subprocess.run(bare, cwd=tmp_path).returncode == 0
    (tmp_path / "other").mkdir()
    lost = subprocess.run(bare, cwd=tmp_path / "other", capture_output=True, text=True)
    assert "start Jupyter in the folder" in lost.stderr and "zip" not in lost.stderr


def test_lab_never_overwrites_an_edit(site, tmp_path):
    (tmp_path / "sign.ipynb").write_text("my notes")
    assert copy_new(site / "downloads/notebooks.zip", tmp_path) == ["sign.ipynb"]
    assert (tmp_path / "sign.ipynb").read_text() == "my notes"
    assert {file.stem for file in tmp_path.iterdir()} == {
        Path(f).stem for f in [CONTENTS, *FILES]
    }
