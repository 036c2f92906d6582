"""The notebooks in new environments, away from the checkout. These need PyPI."""

import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from zipfile import ZipFile

import nbformat
import pytest
from jupyter_client import KernelManager
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from booktools import ROOT
from support.chapters import CHAPTERS, PAGES
from support.notebooks import printed, shown
from support.settings import other_settings, with_settings, write_birds

pytestmark = pytest.mark.slow


class Unzipped:
    """The zip, installed as its README says. `requirements` may edit that list."""

    def __init__(self, site, parent, requirements=str):
        with ZipFile(site / "downloads/notebooks.zip") as archive:
            archive.extractall(parent)
        self.folder = parent / "mincode-notebooks"
        self.scripts = self.folder / ".venv" / ("Scripts" if os.name == "nt" else "bin")
        listed = self.folder / "requirements.txt"
        listed.write_text(requirements(listed.read_text()))
        write_birds(self.folder / "birds.csv")
        self.run(sys.executable, "-m", "venv", "--without-pip", ".venv")
        pip = [sys.executable, "-m", "pip", "--python", self.scripts / "python"]
        done = self.run(*pip, "install", "--no-compile", "-r", listed)
        assert done.returncode == 0, done.stderr

    def run(self, *command):
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True)

    @contextmanager
    def kernel(self):
        """One kernel of this environment for all the notebooks, which saves minutes."""
        environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
        environment["TQDM_DISABLE"] = "1"  # Or progress would count as a warning.
        self.manager = KernelManager()
        self.manager.kernel_spec.argv[0] = str(self.scripts / "python")
        self.manager.start_kernel(cwd=str(self.folder), env=environment)
        try:
            yield self
        finally:
            self.manager.shutdown_kernel(now=True)

    def read(self, name):
        return nbformat.read(self.folder / f"{name}.ipynb", 4)

    def run_all(self, notebook):
        """The notebook with its new outputs. An error or a warning fails the test."""
        where = f"import sys; assert sys.executable.startswith({str(self.scripts)!r})"
        notebook.cells.insert(0, new_code_cell(f"{where}\n%reset -f"))
        client = NotebookClient(notebook, km=self.manager, timeout=600)
        # Playwright may be using this thread's event loop.
        with ThreadPoolExecutor(1) as thread:
            thread.submit(client.execute).result()
        client.kc.stop_channels()
        del notebook.cells[0]
        assert printed(notebook, "stderr") == ""
        return notebook


@pytest.fixture(scope="session")
def as_downloaded(site, tmp_path_factory):
    with Unzipped(site, tmp_path_factory.mktemp("zip")).kernel() as unzipped:
        yield unzipped


@pytest.fixture(scope="session")
def lowest(site, tmp_path_factory):
    """Each library at the least version that we allow, and all six data sets."""

    def least(text):
        return text.replace(">=", "==").replace("jupyterlab", "ipykernel")

    unzipped = Unzipped(site, tmp_path_factory.mktemp("low"), least)
    for name in ["mincode/data/diabetes.csv", "mincode/data/lymphography.csv"]:
        (unzipped.folder / name).symlink_to(ROOT / name)
    with unzipped.kernel():
        yield unzipped


def code(cells):
    return [cell for cell in cells if cell.cell_type == "code"]


def on_screen(cell):
    printed = "".join(output.get("text", "") for output in cell.outputs)
    return printed, [output.data for output in cell.outputs if "data" in output]


def follows_the_settings(unzipped, name, values):
    """Run a notebook with these settings, and check what every such run must show.

    After Run All, each cell is run once more, from the last to the first.
    """
    notebook = with_settings(unzipped.read(name), values)
    size = len(notebook.cells)
    notebook.cells += [new_code_cell(c.source) for c in code(notebook.cells)[::-1]]
    notebook = unzipped.run_all(notebook)
    notebook.cells, again = notebook.cells[:size], notebook.cells[size:]
    for first, second in zip(code(notebook.cells), again[::-1], strict=True):
        assert on_screen(second) == on_screen(first), first.source
    notes = printed(notebook, "stdout")
    assert notes.count("the book's settings are") == bool(values)
    text = "".join(shown(notebook, "text/markdown", "text/html"))
    assert re.findall(r".*\bnan\b.*", text + notes) == []
    return notebook


def captions(notebook):
    return [t.strip() for t in shown(notebook, "text/markdown") if "**Figure.**" in t]


@pytest.mark.xdist_group("zip")
@pytest.mark.parametrize("name", CHAPTERS)
def test_the_zip_is_enough_even_with_other_settings(as_downloaded, name):
    built = as_downloaded.read(name)
    notebook = follows_the_settings(as_downloaded, name, other_settings(name))
    said = "going on without" in printed(notebook, "stdout")
    assert said == ("available(" in PAGES[name])
    assert len(shown(notebook, "image/png")) == len(shown(built, "image/png"))
    if name in ["sign-decides", "table2"]:
        assert captions(notebook) != captions(built)


@pytest.mark.xdist_group("lowest")
@pytest.mark.parametrize("name", CHAPTERS)
def test_the_lowest_versions_confirm_everything(lowest, name):
    notebook = lowest.run_all(lowest.read(name))
    assert "Note:" not in printed(notebook, "stdout")
    assert printed(notebook, "stdout").endswith("Finished.\n")
    assert not re.findall(
        ".*(?:Not confirmed|⚑).*", "\n".join(shown(notebook, "text/markdown"))
    )
