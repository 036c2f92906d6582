"""Build the book from nothing: `python -m booktools.build [FOLDER]`.

This is `jupyter-book build . -W --keep-going --all`, with the warnings held back so
that the log ends on the cause of a failure.
"""

import io
import shutil
import sys
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any

from booktools import ROOT, SITE
from booktools.live import runtime


def build(folder: Path, toc: Path = ROOT / "_toc.yml", **config: Any) -> None:
    """Write the pages of `toc` to folder/html. Exit with the causes if any warns."""
    from jupyter_book.sphinx import build_sphinx

    for old in ["html", ".doctrees", "jupyter_execute"]:
        shutil.rmtree(folder / old, ignore_errors=True)
    config |= {"external_toc_path": toc.as_posix(), "latex_individualpages": False}
    with redirect_stderr(io.StringIO()) as causes:
        failed = build_sphinx(
            ROOT,
            folder / "html",
            noconfig=True,
            path_config=str(ROOT / "_config.yml"),
            confoverrides=config,
            force_all=True,
            warningiserror=True,
            keep_going=True,
        )
    if failed:
        sys.stdout.flush()
        raise SystemExit(f"\nThe build failed.\n{causes.getvalue().strip()}")


if __name__ == "__main__":
    obstacle = runtime.prepare()
    build(Path(sys.argv[1]).resolve() if sys.argv[1:] else SITE.parent)
    if obstacle:
        print(f"The site has no Edit buttons, because {obstacle}.")
