"""The Sphinx extension that `_config.yml` loads. It only wires the parts together."""

from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

from booktools import internals
from booktools.contents import is_chapter
from booktools.links import Links
from booktools.live import page as derivation
from booktools.live import runtime
from booktools.notebooks import archive
from booktools.site import (
    assets,
    citation,
    downloads,
    equations,
    explorers,
    records,
    summaries,
    targets,
    values,
)


def add_links(app: Sphinx, doctree: Any, page: str) -> None:
    chapter = Path(page).name if is_chapter(app.env, page) else None
    if section := doctree.next_node(nodes.section):
        section.insert(1, records.raw_html(Links.of(app).bar(chapter)))


def finish(app: Sphinx, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        assets.install(app)
        runtime.install(Path(app.outdir) / "_static")
        downloads.write_pngs(app)
        archive.write_all(app)
        targets.write(app)


def setup(app: Sphinx) -> dict[str, bool]:
    internals.patch()
    app.add_config_value("public_repository", "", "env")
    app.add_config_value("public_address", "", "env")
    app.set_html_assets_policy("always")  # assets.adjust_page decides, page by page.
    app.add_search_language(targets.WithoutAccents)
    app.add_role("value", values.ValueRole())
    app.add_role("about", values.AboutRole())
    app.add_directive("summary", summaries.Summary)
    app.add_directive("table-files", downloads.TableFiles)
    app.add_directive("figure-data", explorers.FigureData)
    app.connect("builder-inited", internals.index_prose_only)
    app.connect("doctree-read", internals.leave_unfolded, priority=100)
    app.connect("doctree-read", records.collect)
    app.connect("doctree-read", derivation.attach)
    app.connect("doctree-resolved", summaries.fill)
    app.connect("doctree-resolved", downloads.offer_figures)
    app.connect("doctree-resolved", explorers.insert)
    app.connect("doctree-resolved", add_links)
    app.connect("doctree-resolved", citation.add_address)
    app.connect("doctree-resolved", targets.collect, priority=800)
    app.connect("doctree-resolved", equations.link_mentions, priority=900)
    app.connect("html-page-context", equations.add_previews)
    app.connect("html-page-context", assets.adjust_page, priority=900)
    app.connect("build-finished", finish)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
