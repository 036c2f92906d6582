"""One executed chapter as a notebook that needs nothing of MyST."""

import ast
import re
from base64 import b64decode
from io import BytesIO
from pathlib import Path
from typing import Any

import nbformat
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from PIL import Image

from booktools import PNG_DPI
from booktools.links import PAPER
from booktools.notebooks import paragraphs
from booktools.notebooks.markdown import SOLUTION, SOLVED, WORK, Converter
from booktools.notebooks.order import onward

_MARKS = re.compile(f"({WORK}.*?{WORK}|{SOLUTION}|{SOLVED})", re.DOTALL)
_SCREEN_DPI = 100  # Matplotlib's default, at which a reader's own run draws.
_FOLDED = {"hide-cell", "hide-input"}
_PREFACE = (
    "*A chapter of “Learning by compression” (text CC BY 4.0, code MIT), a companion "
    f"to [Grünwald et al. (1998)]({PAPER}). Change it and run it again: the outputs "
    "and the numbers in the text will follow, and ⚑ marks conclusions that may not. "
    "It needs the `mincode` package, which comes with the others in {}.*"
)
_SOLUTIONS = "## Solutions\n\nUnfold this section to read them, and run them in place."
_ENDING = (
    "After Run All, look for “Finished” below. If it is missing, a cell has stopped."
)
_FINISHED = """\
# Say that the run has reached the end
print("Finished.")"""


def notebook(file: Path, convert: Converter) -> Any:
    executed = nbformat.read(file, as_version=4)
    cells, solutions = _cells(executed.cells, convert)
    _add_set_up(cells, convert)
    _add_preface(cells, convert)
    metadata = {key: executed.metadata[key] for key in ["kernelspec", "language_info"]}
    if solutions:  # JupyterLab and Colab each have a way to fold a whole section.
        folded = {"jp-MarkdownHeadingCollapsed": True, "id": "solutions"}
        heading = new_markdown_cell(_SOLUTIONS, id="solutions", metadata=folded)
        cells += [heading, *solutions]
        metadata["colab"] = {"collapsed_sections": ["solutions"]}
    # Run All ends on the last cell, and would unfold the solutions if it were theirs.
    cells.append(new_markdown_cell(f"## Next\n\n{onward(convert)}\n\n{_ENDING}"))
    cells.append(new_code_cell(_FINISHED, metadata={"tags": ["hide-input"]}))
    return new_notebook(cells=[_folded(cell) for cell in cells], metadata=metadata)


def _add_set_up(cells: list[Any], convert: Converter) -> None:
    """Code that finds the package, and code that notices a change of settings."""
    set_up = convert.links.set_up(zipped=convert.together)
    _add_code(cells, 0, "Set up: import the libraries", set_up)
    for i, cell in enumerate(cells):
        if "parameters" in _tags(cell):
            title = "Check the settings, and say if they are not the book's"
            _add_code(cells, i + 1, title, _comparison(cell.source))


def _add_preface(cells: list[Any], convert: Converter) -> None:
    """It goes between the chapter's title and its first paragraph."""
    title, _, opening = cells[0].source.partition("\n\n")
    preface = _PREFACE.format(convert.links.the_zip())
    cells[0].source = f"{title}\n\n{preface}\n\n{opening}".strip()


def _cells(executed: list[Any], convert: Converter) -> tuple[list[Any], list[Any]]:
    """The chapter's cells, and apart from them those of its solutions."""
    chapter: list[Any] = []
    solutions: list[Any] = []
    current = chapter
    changeable = paragraphs.variables(executed)

    def add_prose(text: str) -> None:
        current.extend(paragraphs.cells(text, convert.fields, changeable))

    for cell in executed:
        if cell.cell_type == "code":
            for output in cell.outputs:
                _keep_png(output)
            current.append(cell)
            add_prose(convert(_caption(cell)))
            continue
        for part in _MARKS.split(convert(cell.source)):
            if part in (SOLUTION, SOLVED):
                current = solutions if part == SOLUTION else chapter
            elif part.startswith(WORK):
                if starter := part.replace(WORK, "").strip():
                    current.append(new_code_cell(starter))
            else:
                add_prose(part)
    return chapter, solutions


def _keep_png(output: Any) -> None:
    """A notebook that is not yet trusted shows no SVG. The PNG needs its true size."""
    data = output.get("data", {})
    data.pop("image/svg+xml", None)
    if "image/png" in data:
        inches = Image.open(BytesIO(b64decode(data["image/png"]))).width / PNG_DPI
        output.metadata["image/png"] = {"width": round(_SCREEN_DPI * inches)}


def _caption(cell: Any) -> str:
    caption = cell.metadata.get("mystnb", {}).get("figure", {}).get("caption")
    return f"**Figure.** {caption}" if caption else ""


def _comparison(parameters: str) -> str:
    """Code that tells the reader when these assignments have been changed."""
    settings = [
        f"{node.targets[0].id}={ast.unparse(node.value)}"
        for node in ast.parse(parameters).body
        if isinstance(node, ast.Assign) and isinstance(node.targets[0], ast.Name)
    ]
    return f"compare_settings(globals(), {', '.join(settings)})"


def _add_code(cells: list[Any], start: int, title: str, code: str) -> None:
    """Begin the next cell of code with this, if it is folded, or else add a cell."""
    code_cells = [i for i in range(start, len(cells)) if cells[i].cell_type == "code"]
    position = code_cells[0] if code_cells else start
    if not code_cells or "hide-cell" not in _tags(cells[position]):
        position = max(position, 1)  # The title stays first.
        cells.insert(position, new_code_cell(metadata={"tags": ["hide-cell"]}))
    without_title = re.sub(r"\A# .*\n", "", cells[position].source)
    cells[position].source = f"# {title}\n{code}\n\n{without_title}".strip()


def _tags(cell: Any) -> list[str]:
    return cell.metadata.get("tags", [])


def _folded(cell: Any) -> Any:
    """JupyterLab folds a cell to its first line. Colab folds one that is a form."""
    if cell.cell_type == "code":
        tags = _tags(cell)
        cell.metadata = {"tags": ["parameters"]} if "parameters" in tags else {}
        if _FOLDED.intersection(tags):
            cell.metadata.update(jupyter={"source_hidden": True}, cellView="form")
        if "hide-output" in tags:
            cell.metadata.setdefault("jupyter", {})["outputs_hidden"] = True
    return cell
