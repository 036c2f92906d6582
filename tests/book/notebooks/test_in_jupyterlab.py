"""The zip as a reader meets it: in JupyterLab, on loopback."""

import json
import os
import subprocess
import sys
import time
from zipfile import ZipFile

import pytest
from playwright.sync_api import expect

pytestmark = [pytest.mark.slow, pytest.mark.xdist_group("jupyterlab")]
PATIENCE = 120_000  # Milliseconds.


@pytest.fixture(scope="module")
def lab(site, tmp_path_factory):
    """The address of a notebook in a server that was started one folder up."""
    folder = tmp_path_factory.mktemp("lab")
    with ZipFile(site / "downloads/notebooks.zip") as archive:
        archive.extractall(folder)
    places = ["JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTERLAB_WORKSPACES_DIR"]
    options = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        "--expose-app-in-browser",
    ]
    options += ["--LabApp.news_url=None", "--LabApp.extension_manager=readonly"]
    options += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with subprocess.Popen(
        [sys.executable, "-m", "jupyterlab", *options],
        cwd=folder,
        env=os.environ | dict.fromkeys(places, str(folder / ".jupyter")),
        stderr=subprocess.DEVNULL,
    ) as server:
        try:
            for _ in range(600):
                if list(folder.glob(".jupyter/jpserver-*-open.html")):
                    break
                time.sleep(0.1)
            (file,) = folder.glob(".jupyter/jpserver-*.json")
            url, token = map(json.loads(file.read_text()).get, ["url", "token"])
            files = f"{url}lab/tree/mincode-notebooks"
            yield lambda name: f"{files}/{name}.ipynb?token={token}&reset"
        finally:
            server.terminate()


@pytest.mark.parametrize("name", ["index", "table2"])
def test_run_all_cells_opens_no_solution(browser, lab, name):
    notebook = "jupyterapp.shell.currentWidget"
    with browser.new_page() as page:
        page.goto(lab(name))
        status = f"{notebook}?.sessionContext?.session?.kernel?.status"
        is_idle = f"window.jupyterapp && {status} == 'idle'"
        page.wait_for_function(is_idle, timeout=PATIENCE)
        page.evaluate("jupyterapp.commands.execute('notebook:run-all-cells')")
        cells = page.evaluate(
            f"""{notebook}.content.widgets.map((cell) => ({{
              text: cell.model.sharedModel.source,
              hidden: cell.isHidden,
              outputs: cell.model.outputs?.toJSON().map((o) => o.output_type) ?? [],
            }}))"""
        )
        expect(page.get_by_role("heading", name="Next")).to_be_visible()
    solutions = [cell for cell in cells if cell["text"].startswith("**Solution")]
    assert solutions and all(cell["hidden"] for cell in solutions)
    assert not any("error" in cell["outputs"] for cell in cells)
