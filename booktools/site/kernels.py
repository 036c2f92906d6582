"""How the chapters are executed: all of them, side by side, each in its own kernel.

On Linux a kernel is a fork of the build, which has imported the libraries once for all.
MINCODE_FORK=0 runs the chapters one at a time in ordinary kernels, as happens anyway on
other systems.
"""

import asyncio
import contextvars
import gc
import multiprocessing
import os
import sys
from importlib import import_module
from pathlib import Path
from tempfile import gettempdir
from typing import Any
from uuid import uuid4

import nbformat
from jupyter_client.manager import AsyncKernelManager
from sphinx.application import Sphinx

from booktools import PNG_DPI, ROOT, internals

FORKING = sys.platform == "linux" and os.environ.get("MINCODE_FORK") != "0"
_ENVIRONMENT = {
    "MPLBACKEND": "module://matplotlib_inline.backend_inline",
    "OPENBLAS_NUM_THREADS": "1",
    "TQDM_DISABLE": "1",
}
# Slow to import, and otherwise loaded anew by many kernels.
_SHARED_IMPORTS = [
    "ipykernel.debugger",
    "ipykernel.kernelapp",
    "mincode.notebook.contests",
    "mincode.notebook.derived",
    "scipy.stats",
    "sympy.physics.units",  # Loaded by simplify and solve.
]


class _Fork:
    """A forked kernel, with as much of `Popen` as Jupyter uses."""

    stdin = stdout = stderr = None

    def __init__(self, options: list[str], folder: str) -> None:
        forks: Any = multiprocessing.get_context("fork")
        arguments = (_serve, options, folder, os.getpid())
        self.child = forks.Process(target=contextvars.Context().run, args=arguments)
        self.child.start()

    def poll(self) -> int | None:
        return self.child.exitcode

    def wait(self) -> None:
        self.child.join()

    def send_signal(self, number: int) -> None:
        if self.child.is_alive():
            os.kill(self.child.pid, number)


def _serve(options: list[str], folder: str, parent: int) -> None:
    os.chdir(folder)
    sys.stderr = sys.__stderr__  # The kernel needs a file, which the build holds back.
    sys.stdout = open(os.devnull, "w")  # noqa: SIM115 (for the kernel's greeting)
    asyncio.set_event_loop(asyncio.new_event_loop())  # The inherited one is in use.
    kernel = import_module("ipykernel.kernelapp").IPKernelApp
    kernel.launch_instance(options, parent_handle=parent)


class ForkedKernels(AsyncKernelManager):
    """Kernels on Unix sockets of their own, so that two cannot race for a port."""

    def __init__(self, **options: Any) -> None:
        address = str(Path(gettempdir()) / f"mincode-{uuid4().hex[:12]}")
        super().__init__(transport="ipc", ip=address, **options)

    async def _async_launch_kernel(self, kernel_cmd: list[str], **kw: Any) -> None:
        options = kernel_cmd[kernel_cmd.index("-f") :]
        self.provisioner.process = _Fork(options, kw.get("cwd", "."))  # type: ignore[union-attr]


def prepare(app: Sphinx) -> None:
    uncropped_and_sharp = {"bbox_inches": None, "dpi": PNG_DPI}
    internals.set_kernel_options(
        "--InlineBackend.figure_formats=svg",  # For the site.
        "--InlineBackend.figure_formats=png",  # For slides, and for notebooks.
        f"--InlineBackend.print_figure_kwargs={uncropped_and_sharp}",
    )
    if FORKING:
        for name in _SHARED_IMPORTS:
            import_module(name)
        nbformat.v4.new_notebook()  # This compiles the schema, also once for all.
        gc.freeze()  # Or the collector would make each fork copy all of this memory.
        internals.run_side_by_side(app, min(os.cpu_count() or 1, 4), ForkedKernels)


def start_slow_pages_early(app: Sphinx, env: Any, pages: list[str]) -> None:
    """Sphinx takes waiting pages from the end. Experiments and derivations go there."""

    def has_premises(page: str) -> bool:
        return "\npremises:" in Path(env.doc2path(page)).read_text("utf-8")

    pages.sort(key=list(app.config.external_site_map).index)
    pages.sort(key=has_premises)


def setup(app: Sphinx) -> dict[str, bool]:
    """Load this before anything that imports numpy, matplotlib or tqdm."""
    paths = [str(ROOT), os.environ.get("PYTHONPATH", "")]
    sys.path.insert(0, str(ROOT))  # The checkout's own mincode, whatever is installed.
    os.environ.update(_ENVIRONMENT, PYTHONPATH=os.pathsep.join(filter(None, paths)))
    gc.set_threshold(10**5)  # The build is short, and collecting would be much of it.
    app.connect("builder-inited", prepare)
    # A change in mincode can alter any page, so every build executes them all.
    app.connect("env-get-outdated", lambda app, env, *changed: sorted(env.found_docs))
    app.connect("env-before-read-docs", start_slow_pages_early)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
