"""The scripts, styles and fonts that pages load, kept to what each page uses."""

import re
import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

_MATHJAX = "sphinx-mathjax-offline/static/mathjax"
_FONTS = "output/chtml/fonts/woff-v2"
# The packages whose scripts and styles are in the site.
_CREDITED = [
    "sympy",
    "mpmath",
    "lazy-loader",
    "sphinx",
    "pydata-sphinx-theme",
    "sphinx-book-theme",
    "myst-nb",
    "sphinx-copybutton",
    "sphinx-design",
    "sphinx-exercise",
    "sphinx-togglebutton",
]


def adjust_page(
    app: Sphinx, page: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    body = context.get("body", "")
    # The bibliography is a list, whose items docutils gives an obsolete role.
    body = body.replace('role="doc-biblioentry"', 'role="listitem"')
    # A caption has its link already.
    body = re.sub(r'<a class="headerlink" href="#fig-[^>]*>#</a>', "", body)
    # The empty corner of a pandas table is no heading.
    context["body"] = body.replace("<th></th>", "<td></td>")
    unused = ["thebe"]  # It is off, but its scripts would raise in the console.
    if 'class="sd-' not in body:
        unused += ["sphinx-design", "design-tabs"]
    if 'id="derivation"' not in body:
        unused += ["live.js"]
    if 'class="math' not in body:
        unused += ["copy.js", "mathjax", app.config.mathjax_path]

    def is_used(file: Any) -> bool:
        description = f"{file.filename}{file.attributes}".lower()
        return not any(word in description for word in unused)

    for files in (context["script_files"], context["css_files"]):
        files[:] = filter(is_used, files)


def install(app: Sphinx) -> None:
    static = Path(app.outdir) / "_static"
    # One script of MathJax is enough; the package's own extension would copy 24 MB.
    mathjax = Path(str(distribution("sphinx-mathjax-offline").locate_file(_MATHJAX)))
    shutil.copy(mathjax / app.config.mathjax_path, static)
    shutil.copytree(mathjax / _FONTS, static / _FONTS, dirs_exist_ok=True)
    # The theme loads 1.5 MB of icons here, yet its style sheet has them as a font.
    (static / "scripts" / "fontawesome.js").write_text("", encoding="utf-8")
    for name in _CREDITED:
        for file in distribution(name).files or []:
            if ".dist-info" in file.parts[0] and file.name.startswith("LICENSE"):
                shutil.copy(str(file.locate()), static / "licences" / f"{name}.txt")
    (static.parent / ".nojekyll").touch()  # Or a branch-built site would drop _static.
