"""Every use of a private part of Sphinx or MyST-NB, each with its reason.

Check this file when their pins move.
"""

import re
from ast import literal_eval
from pathlib import Path
from typing import Any

import myst_nb.sphinx_
import sphinx.builders
from docutils import nodes
from myst_nb.core.execute.base import ExecutionError
from myst_nb.core.execute.inline import ModifiedNotebookClient, NotebookClientInline
from myst_nb.core.read import read_myst_markdown_notebook
from myst_nb.ext.eval import retrieve_eval_data
from sphinx.application import Sphinx
from sphinx.errors import SphinxError
from sphinx.util.build_phase import BuildPhase

from booktools.contents import first_lines

read_cells = read_myst_markdown_notebook  # Jupytext refuses some pages that build.
_parse, _to_tokens = myst_nb.sphinx_.Parser.parse, myst_nb.sphinx_.notebook_to_tokens
_outputs = NotebookClientInline.code_cell_outputs
_evaluate = NotebookClientInline.eval_variable


class ChapterError(SphinxError):
    category = "A chapter failed"


def evaluate(document: Any, expression: str) -> Any:
    """The text or bytes that an expression gives in a kernel. Only {eval} can ask."""
    return literal_eval(retrieve_eval_data(document, expression)[0].data["text/plain"])


def add_label(env: Any, anchor: str) -> None:
    """Make a link target of a node that a cell's output brought in after parsing."""
    env.get_domain("std").note_hyperlink_target(anchor, env.docname, anchor)


def labelled_page(env: Any, anchor: str) -> str | None:
    """The page that has a label. Sphinx resolves links in doctrees, not in Markdown."""
    return env.domaindata["std"]["anonlabels"].get(anchor, [None])[0]


def bibliography(env: Any) -> Any:
    """The parsed entries, to word citations in notebooks."""
    return env.domaindata["cite"]["bibdata"].data.entries


def leave_unfolded(app: Sphinx, doctree: nodes.document) -> None:
    """One switch folds all of a page's code, in place of MyST-NB's bar on each cell."""
    for cell in doctree.findall(nodes.container):
        if cell.get("hide_mode") in ("all", "input"):
            del cell["hide_mode"]
        elif cell.get("hide_mode") == "input+output":
            cell["hide_mode"] = "output"


def set_kernel_options(*options: str) -> None:
    """MyST-NB passes none to its kernels."""
    ModifiedNotebookClient.extra_arguments = [*options]


def run_side_by_side(app: Sphinx, workers: int, kernel_manager: type) -> None:
    """Jupyter Book has no option for parallel reading, nor MyST-NB for the kernels."""
    app.parallel = workers
    ModifiedNotebookClient.kernel_manager_class = kernel_manager
    ModifiedNotebookClient.shutdown_kernel = "immediate"
    # This one only numbers chapters after they are read, but does not say so.
    app.extensions["sphinx_multitoc_numbering"].parallel_read_safe = True

    def batches(pages: list[str], _: int) -> list[list[str]]:
        """Reading pages, unlike writing them, varies too much in cost for batches."""
        size = 1 if app.phase == BuildPhase.READING else 4
        return [pages[i : i + size] for i in range(0, len(pages), size)]

    vars(sphinx.builders)["make_chunks"] = batches


def index_prose_only(app: Sphinx) -> None:
    """Sphinx 7 cannot keep a node, such as folded code or LaTeX, out of the search."""
    builder: Any = app.builder
    index = builder.index_page

    def index_page(page: str, doctree: nodes.document, title: str) -> None:
        unseen = {node: node.children for node in doctree.findall(_is_unseen)}
        for node in unseen:
            node.children = []
        index(page, doctree, title)
        for node, children in unseen.items():
            node.children = children

    builder.index_page = index_page


def _is_unseen(node: Any) -> bool:
    if isinstance(node, nodes.container) and "cell_input" in node["classes"]:
        return any(name.startswith("tag_hide-") for name in node.parent["classes"])
    return isinstance(node, nodes.math | nodes.math_block)


def _parse_naming_the_file(parser: Any, text: str, document: Any) -> None:
    """MyST-NB reports unreadable cell options as a crash, and without the file."""
    try:
        _parse(parser, text, document)
    except Exception as error:
        if isinstance(error, SphinxError):
            raise
        raise ChapterError(f"{document['source']}: {error}") from error


def _tokens_on_their_lines(notebook: Any, parser: Any, *rest: Any) -> Any:
    """MyST-NB miscounts lines by up to 2."""
    page = Path(parser.options["document"]["source"])
    notebook.metadata["source_map"] = [n - 2 for n in first_lines(page, notebook.cells)]
    return _to_tokens(notebook, parser, *rest)


def _outputs_naming_the_line(client: Any, index: int) -> Any:
    """MyST-NB names the file of a failed cell, but neither its line nor its error."""
    try:
        return _outputs(client, index)
    except ExecutionError as error:
        cause: Any = error.__cause__
        trace = re.sub(r"\x1b\[[\d;]*m", "", str(cause))
        within = re.search(r"Cell In\[\d+\], line (\d+)", trace)
        line = first_lines(client.path, client.notebook.cells)[index]
        line += int(within[1]) - 1 if within else 0
        what = f"{cause.ename}: {cause.evalue}" if hasattr(cause, "ename") else trace
        print(trace, flush=True)
        raise ChapterError(f"{client.path}:{line}: {what}") from None


def _evaluate_aloud(client: Any, expression: str) -> Any:
    """After a cell that ends in a semicolon, IPython shows no expression's value."""
    return _evaluate(client, f"__import__('IPython').display.display({expression})")


def patch() -> None:
    myst_nb.sphinx_.Parser.parse = _parse_naming_the_file
    myst_nb.sphinx_.notebook_to_tokens = _tokens_on_their_lines
    NotebookClientInline.code_cell_outputs = _outputs_naming_the_line
    NotebookClientInline.eval_variable = _evaluate_aloud
