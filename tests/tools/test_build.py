"""The build itself, on a copy of the tools and a chapter made for the purpose."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from bs4 import BeautifulSoup

from booktools import ROOT
from booktools.lint import faults
from support.notebooks import shown

MINIMAL = re.search(
    r"(?s)`````markdown\n(.*?)`````", (ROOT / "docs/writing.md").read_text("utf-8")
)
HEAD = """---
file_format: mystnb
kernelspec: {name: python3}
---

# A trial

```{code-cell}
:tags: [hide-cell]

answer = 42
```

"""
STOCK = r"""
% TODO: a comment
(top)=
## Stock *MyST*

It is {value}`answer`, or {value}`answer / 8:.1f`, as {eq}`six`, {ref}`the top <top>`,
{numref}`icon` and {doc}`trial` say.[^why] See [the sign](sign.md), {math}`x^2` and
{cite:p}`grunwald1998`.

[^why]: A footnote.

$$
6 \cdot 7 = 42
$$ (six)

````{note}
Outer, with {sub}`low`.

```{tip}
Inner.
```
````

- An item:

  :::{admonition} A *title*
  :class: dropdown

  Folded words.
  :::

```{figure} _static/favicon.svg
:name: icon

The icon.
```

```{code-cell}
:tags: [parameters]

size = 3
```

```{code-cell}
---
mystnb:
  figure:
    caption: A line of {value}`size` points, $x^{2}$, with no name.
---
import matplotlib.pyplot as plt

plt.plot(range(size));
```

```bibtex
@misc{mincode,
  year = {2026}
}
```

```{exercise}
A question.
```
"""
FIRST = HEAD.count("\n") + 1


@pytest.fixture
def run(tmp_path, monkeypatch):
    shutil.copytree(ROOT / "booktools", tmp_path / "booktools")
    shutil.copytree(ROOT / "book", tmp_path / "book")
    (tmp_path / "mincode").symlink_to(ROOT / "mincode")
    for name in ["_config.yml", "pyproject.toml"]:
        shutil.copy(ROOT / name, tmp_path)
    (tmp_path / "_toc.yml").write_text("format: jb-book\nroot: book/trial\n")

    def run(text, *command, **environment):
        """The exit code and the log, by default of a preview."""
        (tmp_path / "book/trial.md").write_text(text, "utf-8")
        monkeypatch.delenv("PYTEST_CURRENT_TEST", raising=False)  # ipykernel reads it.
        done = subprocess.run(
            command or [sys.executable, "-m", "booktools.preview", "trial"],
            cwd=tmp_path,
            env=os.environ | {"PYTHONPATH": str(tmp_path)} | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        return done.returncode, done.stdout

    return run


@pytest.mark.slow
def test_stock_myst_builds_and_leaves_a_plain_notebook(run, tmp_path):
    code, log = run(HEAD + STOCK, GITHUB_REPOSITORY="Owner/owner.github.io")
    assert code == 0, log
    built = tmp_path / "_build/preview/trial/html"
    page = (built / "book/trial.html").read_text("utf-8")
    assert "colab.research.google.com/github/Owner/owner.github.io" in page
    entry = BeautifulSoup(page, "html.parser").select_one(".highlight-bibtex").text
    assert "{2026},\n  url    = {https://owner.github.io/}\n}" in entry
    notebook = nbformat.read(built / "notebooks/trial.ipynb", 4)
    cells = notebook.cells
    text = "\n".join(cell.source for cell in cells if cell.cell_type == "markdown")
    text += "\n".join(shown(notebook, "text/markdown"))
    for words in [
        "It is 42, or 5.2, as (six), the top,",
        "[the sign](https://owner.github.io/book/sign.html), $x^2$",
        "Grünwald et al. (1998)]",
        "= 42\n\\tag{six}$$",
        *[
            "† A footnote.",
            "Outer, with low.",
            "Inner.",
            "  Folded words.",
            "The icon.",
            "A question.",
        ],
    ]:
        assert words in text
    assert not re.search(r"\{\w+\}`|```\{|:::|TODO|\(top\)|:class:", text)
    source = "\n".join(cell.source for cell in cells if cell.cell_type == "code")
    assert "https://owner.github.io/downloads/notebooks.zip" in source
    assert "A line of {value}`size` points, $x^{2}$" in source


@pytest.mark.slow
def test_the_guides_chapter_builds_in_an_ordinary_kernel(run):
    code, log = run(MINIMAL[1], MINCODE_FORK="0")
    assert code == 0, log


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mistake", "below", "cause"),
    [
        ("```{code-cell}\n:tags: [hide-cell]\n\na = 1\nb\n```", 4, "NameError"),
        ("Words.\n\nIt is {value}`absent`.", 2, "NameError"),
        ("Words.\n\n```{nonsense}\n```", 2, "nonsense"),
        ("```{code-cell}\n---\ntags: [\n---\n1\n```", 0, "could not be read"),
    ],
)
def test_a_mistake_ends_the_log_with_its_file_and_line(run, mistake, below, cause):
    code, log = run(HEAD + mistake)
    ending = log.partition("The build failed.")[2]
    assert code and cause in ending
    assert re.search(rf"book/trial\.md(:|.* at line ){FIRST + below}\b", ending), ending


@pytest.mark.slow
def test_an_equation_that_is_not_the_papers_fails_the_build(run):
    cell = "from mincode.notebook import numbered\nnumbered(4, 42)"
    code, log = run(HEAD + f"```{{code-cell}}\n{cell}\n```")
    assert code and "eq-4 is not the paper's result" in log


@pytest.mark.slow
def test_plain_jupyter_book_fails_when_a_cell_does(run):
    command = [Path(sys.executable).with_name("jupyter-book"), "build", "."]
    assert run(HEAD, *command)[0] == 0
    code, log = run(HEAD + "```{code-cell}\n1 / 0\n```", *command)
    assert code and f"book/trial.md:{FIRST + 1}: ZeroDivisionError" in log


def test_the_linter_names_the_line_of_the_page(tmp_path):
    (tmp_path / "trial.md").write_text(HEAD + "```{code-cell}\na = 1\nprint(b)\n```\n")
    (found,) = faults([tmp_path / "trial.md"])
    assert found.startswith(f"book/trial.md:{FIRST + 2}: F821")
