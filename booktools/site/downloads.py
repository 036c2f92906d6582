"""Files for lecturers: every figure as SVG and PNG; the tables as CSV and LaTeX."""

import io
import shutil
from base64 import b64decode
from pathlib import Path

import nbformat
import pandas as pd
from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

from booktools.internals import evaluate
from booktools.site.records import permalink, raw_html
from mincode.notebook import paper_latex


class TableFiles(SphinxDirective):
    """{table-files} VARIABLE saves that result under the chapter's name."""

    required_arguments = 1

    def run(self) -> list[nodes.Node]:
        name, folder = Path(self.env.docname).name, _folder(self.env.app)
        csv = evaluate(self.state.document, f"{self.arguments[0]}.to_csv()")
        result = pd.read_csv(io.StringIO(csv), index_col=[0, 1])
        (folder / f"{name}.csv").write_text(csv, encoding="utf-8", newline="")
        (folder / f"{name}.tex").write_text(paper_latex(result), encoding="utf-8")
        links = f"{_download(name, 'csv')} or {_download(name, 'tex', 'LaTeX')}"
        return [raw_html(f'<p class="file-links">Download this table as {links}.</p>')]


def offer_figures(app: Sphinx, doctree: nodes.document, page: str) -> None:
    """Copy each figure under its own name, and link to it from the caption."""
    for figure in doctree.findall(nodes.figure):
        image, caption = figure.next_node(nodes.image), figure.next_node(nodes.caption)
        if figure["names"] and caption and image and image["uri"].endswith(".svg"):
            label = figure["names"][0]
            stem = label.removeprefix("fig-")
            shutil.copy(Path(app.srcdir) / image["uri"], _folder(app) / f"{stem}.svg")
            svg, png = (_download(stem, kind) for kind in ("svg", "png"))
            links = f"Save as {svg} or {png} · {permalink(label, 'this figure')}"
            caption.append(raw_html(f' <span class="file-links">{links}</span>'))


def write_pngs(app: Sphinx) -> None:
    """The site shows the SVGs, so the PNGs are only in the executed notebooks."""
    for file in Path(app.outdir).parent.glob("jupyter_execute/book/*.ipynb"):
        for cell in nbformat.read(file, as_version=4).cells:
            label = cell.metadata.get("mystnb", {}).get("figure", {}).get("name")
            for output in cell.get("outputs", []):
                if label and (png := output.get("data", {}).get("image/png")):
                    target = _folder(app) / f"{label.removeprefix('fig-')}.png"
                    target.write_bytes(b64decode(png))


def _download(stem: str, kind: str, text: str = "") -> str:
    return f'<a href="../downloads/{stem}.{kind}" download>{text or kind.upper()}</a>'


def _folder(app: Sphinx) -> Path:
    folder = Path(app.outdir) / "downloads"
    folder.mkdir(parents=True, exist_ok=True)
    return folder
