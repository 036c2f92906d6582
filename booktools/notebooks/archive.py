"""Each notebook as a file of its own, and all of them in a zip with the package."""

from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import nbformat
from sphinx.application import Sphinx

from booktools import ROOT
from booktools.contents import is_chapter
from booktools.links import ZIP_FOLDER, Links, requirements
from booktools.notebooks import export, order
from booktools.notebooks.markdown import Converter

# Patients' records: see docs/publishing.md.
_WITHHELD = {"diabetes.csv", "lymphography.csv"}
_README = ROOT / "book" / "_static" / "notebooks-readme.txt"


def write_all(app: Sphinx) -> None:
    site, links = Path(app.outdir), Links.of(app)
    for folder in ["notebooks", "downloads"]:
        (site / folder).mkdir(exist_ok=True)
    redirects = app.config.redirects
    files = _package()
    files[order.CONTENTS] = nbformat.writes(order.contents(app.env, links)).encode()
    for page in sorted(app.env.found_docs):
        if not is_chapter(app.env, page):
            continue
        executed = site.parent / "jupyter_execute" / f"{page}.ipynb"
        alone = export.notebook(executed, Converter(app.env, page, links, False))
        together = export.notebook(executed, Converter(app.env, page, links, True))
        name = Path(page).name
        files[f"{name}.ipynb"] = nbformat.writes(together).encode()
        moved = [old for old, new in redirects.items() if Path(new).stem == name]
        for address in [page, *moved]:
            nbformat.write(alone, site / "notebooks" / f"{Path(address).name}.ipynb")
    with ZipFile(site / "downloads" / "notebooks.zip", "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(f"{ZIP_FOLDER}/{name}", content)


def _package() -> dict[str, bytes]:
    needs = "".join(f"{line}\n" for line in [*requirements(), "jupyterlab"])
    files = {"README.txt": _README.read_bytes(), "requirements.txt": needs.encode()}
    for file in sorted([*ROOT.glob("LICENSE*"), *ROOT.glob("mincode/**/*.*")]):
        if (
            file.suffix in ("", ".py", ".pyi", ".csv", ".md")
            and file.name not in _WITHHELD
        ):
            files[file.relative_to(ROOT).as_posix()] = file.read_bytes()
    return files
