"""Every address that depends on where the project is published."""

import os
import re
import tomllib
from dataclasses import dataclass
from typing import Any

from booktools import ROOT

PAPER = "https://arxiv.org/abs/1301.7378"
# Where booktools.pdf offers its files, once it has made them.
PRINTED, HANDOUTS = "<!-- printed -->", "<!-- handouts -->"
ZIP_FOLDER = "mincode-notebooks"

_SET_UP = """\
import sys
from importlib.util import find_spec

sys.path.append("{folder}")  # It may have been unzipped here.
if not getattr(find_spec("mincode"), "origin", None):
{remedy}
if missing := [name for name in {libraries} if not find_spec(name)]:
    raise ImportError(f"first run this in a cell: %pip install {{' '.join(missing)}}")
from mincode.notebook import compare_settings, live_text, use_notices

use_notices()  # A verdict that no longer holds says so, and goes on."""
_WRONG_FOLDER = """\
    raise ImportError("mincode is missing: start Jupyter in the folder that has it")"""
_UNZIP = """\
    from importlib import invalidate_caches
    from pathlib import Path
    from zipfile import ZipFile

    if not Path("notebooks.zip").exists():
        {get_it}
    with ZipFile("notebooks.zip") as archive:  # Only the package, so no edit is lost.
        archive.extractall(members=[x for x in archive.namelist() if "/mincode/" in x])
    invalidate_caches()"""
_FETCH = """\
from urllib.request import urlopen

        Path("notebooks.zip").write_bytes(urlopen({address!r}).read())"""
_ASK = """\
raise ImportError("mincode is missing: download All notebooks (zip) from the "
                          "website, and put notebooks.zip beside this notebook")"""


def requirements() -> list[str]:
    """The libraries that mincode needs, with their least versions."""
    settings = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))
    return settings["project"]["dependencies"]


@dataclass(frozen=True)
class Links:
    """`repository` is owner/name on GitHub, or empty while there is no public home.

    `address` is that of the site, if it is not the repository's GitHub Pages.
    """

    repository: str
    address: str = ""

    def __post_init__(self) -> None:
        if self.repository and not re.fullmatch(r"[\w-]+/[\w.-]+", self.repository):
            raise ValueError(
                f"public_repository must read owner/name, got {self.repository!r}"
            )
        if self.address and not re.fullmatch(r"https?://[^\s{}]+", self.address):
            raise ValueError(f"public_address must be a URL, got {self.address!r}")

    @classmethod
    def of(cls, app: Any) -> "Links":
        """From `_config.yml`, or else from the environment of a GitHub workflow."""
        repository = app.config.public_repository or os.getenv("GITHUB_REPOSITORY", "")
        return cls(repository, app.config.public_address)

    def site(self) -> str | None:
        if self.address:
            return self.address.removesuffix("/") + "/"
        if not self.repository:
            return None
        owner, project = self.repository.split("/")
        host = f"{owner.lower()}.github.io"
        # A repository named after the host is served from its root.
        return f"https://{host}/" + ("" if project.lower() == host else f"{project}/")

    def the_zip(self) -> str:
        """In Markdown, for a notebook that has been downloaded alone."""
        if site := self.site():
            return f"[one zip file]({site}downloads/notebooks.zip)"
        return "“All notebooks (zip)”, a link under each title on the website"

    def bar(self, chapter: str | None) -> str:
        """The row of links under a page's title. `chapter` is None without code."""
        repo, file = self.repository, f"notebooks/{chapter}.ipynb"
        links = [f'<a href="../{file}" download>This notebook</a>'] if chapter else []
        if chapter and repo:
            published = f"gh-pages/{file}"
            public = {
                "Source": f"github.com/{repo}/blob/main/book/{chapter}.md",
                "Binder": f"mybinder.org/v2/gh/{repo}/main?urlpath=lab/tree/{file}",
                "Colab": f"colab.research.google.com/github/{repo}/blob/{published}",
            }
            links += [
                f'<a href="https://{to}">{name}</a>' for name, to in public.items()
            ]
        links += [
            '<a href="../downloads/notebooks.zip" download>All notebooks (zip)</a>',
            f'<a href="{PAPER}">The paper</a>',
        ]
        return f'<p class="chapter-links">{" · ".join(links)}{PRINTED}</p>'

    def set_up(self, zipped: bool = False) -> str:
        """A notebook's first code, which finds mincode or says how to."""
        remedy = _WRONG_FOLDER
        if not zipped:
            site = self.site()
            fetch = _FETCH.format(address=f"{site}downloads/notebooks.zip")
            remedy = _UNZIP.format(get_it=fetch if site else _ASK)
        libraries = [x.partition(">=")[0].replace("-", "_") for x in requirements()]
        return _SET_UP.format(folder=ZIP_FOLDER, remedy=remedy, libraries=libraries)
