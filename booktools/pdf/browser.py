"""The system's Chromium, and a local server: to print, test and time the site."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
from typing import Any

from playwright.sync_api import Browser, Error, sync_playwright

TYPESET = "window.fitted"  # Resolves when the mathematics is drawn: see page.js.


@contextmanager
def chromium() -> Iterator[Browser]:
    """The one that CHROMIUM names, or one on the path, or else an installed Chrome."""
    path = os.getenv("CHROMIUM") or shutil.which("chromium")
    with sync_playwright() as playwright:
        try:
            browser = playwright.chromium.launch(
                executable_path=path,
                channel=None if path else "chrome",
                args=["--disable-quic", "--disable-gpu"],
            )
        except Error as error:
            remedy = "Install Chromium, or set CHROMIUM to its path."
            raise SystemExit(f"{error.message.splitlines()[0]}\n{remedy}") from None
        yield browser
        browser.close()


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *arguments: Any) -> None:
        pass


@contextmanager
def served(site: Path, handler: type = Quiet) -> Iterator[str]:
    """The address of a folder, on loopback and under a sub-path."""
    files = partial(handler, directory=site.parent)
    with ThreadingHTTPServer(("127.0.0.1", 0), files) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/{site.name}/"
        finally:
            server.shutdown()
