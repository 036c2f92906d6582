"""The package, away from the checkout."""

import ast
import os
import re
import shutil
import subprocess
import sys
import tomllib
from importlib.metadata import packages_distributions

import pytest

from booktools import ROOT


def run(*command, folder):
    environment = {k: v for k, v in os.environ.items() if k != "PYTHONPATH"}
    done = subprocess.run(
        command, cwd=folder, env=environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """A new environment that holds the wheel and its dependencies, and nothing else."""
    folder = tmp_path_factory.mktemp("installed")
    shutil.copytree(ROOT / "mincode", folder / "source" / "mincode")
    for name in ["pyproject.toml", "README.md", "LICENSE"]:
        shutil.copy(ROOT / name, folder / "source")
    run(sys.executable, "-m", "build", "source", "--outdir", "dist", folder=folder)
    run(sys.executable, "-m", "venv", "env", folder=folder)
    python = folder / "env" / ("Scripts" if os.name == "nt" else "bin") / "python"
    (wheel,) = (folder / "dist").glob("*.whl")
    run(
        python,
        "-m",
        "pip",
        "install",
        "--no-compile",
        "-c",
        ROOT / "requirements.txt",
        wheel,
        folder=folder,
    )
    return python


@pytest.mark.slow
def test_the_wheel_regenerates_table_2(python, tmp_path):
    script = (
        "import mincode, mincode.notebook, importlib.resources as r;"
        "print(mincode.__file__, round(mincode.table2().loc[('LY', 100), 'MDL'], 2));"
        "print((r.files('mincode') / 'data/README.md').read_text())"
    )
    output = run(python, "-c", script, folder=tmp_path)
    assert "site-packages" in output and " 14.73\n" in output and "Zwitter" in output
    installed = run(python, "-m", "pip", "list", folder=tmp_path).lower()
    assert not re.search("jupyter|sphinx|ipython|scikit", installed)


def test_the_dependencies_are_exactly_the_imports():
    imported = set()
    for file in (ROOT / "mincode").rglob("*.py"):
        for node in ast.walk(ast.parse(file.read_text("utf-8"))):
            if isinstance(node, ast.Import | ast.ImportFrom):
                imported.add(getattr(node, "module", node.names[0].name).split(".")[0])
    owners = packages_distributions()
    needed = {
        owners[name][0].replace("_", "-")
        for name in imported - sys.stdlib_module_names - {"mincode"}
    }
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    assert needed == {entry.split(">=")[0] for entry in project["dependencies"]}
