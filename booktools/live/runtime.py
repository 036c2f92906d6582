"""Python for the browser: Pyodide and sympy, prepared once, in .runtime/."""

import gzip
import json
import shutil
import subprocess
import tarfile
from base64 import b64encode
from hashlib import sha512
from importlib.metadata import distribution, version
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from booktools import ROOT

PYODIDE = "314.0.8"
_CHECKSUM = (  # npm's "integrity" of that version.
    "74Wq1kXOC+CCEzAfxuRAO701nAcCMLjf8NrwvWpu8S41dVMXwXmLQ05dYB+F4e46"
    "AdnGo0oq7YHSVUpHsoarLQ=="
)
_SCRIPTS = ["pyodide.mjs", "pyodide.asm.mjs"]
_DATA = ["pyodide.asm.wasm", "python_stdlib.zip", "pyodide-lock.json"]
_HERE = Path(__file__).parent

_VERSIONS = f"pyodide-{PYODIDE}-sympy-{version('sympy')}-mpmath-{version('mpmath')}"
FOLDER = ROOT / ".runtime" / _VERSIONS


def prepare() -> str | None:
    """Fill FOLDER, unless that has been done. If it cannot be, return the reason."""
    if FOLDER.exists():
        return None
    npm, node = shutil.which("npm"), shutil.which("node")
    if not (npm and node):
        return "npm is missing"
    FOLDER.parent.mkdir(exist_ok=True)
    with TemporaryDirectory(dir=FOLDER.parent) as name:
        work = Path(name)
        try:
            files = _fetch(npm, work)
            libraries = distribution("sympy").locate_file("")
            _call(node, _HERE / "compile.mjs", files, libraries, folder=work)
        except subprocess.CalledProcessError as error:
            cause = error.stderr.strip().partition("\n")[0]
            return f"{Path(error.cmd[0]).name} failed ({cause})"
        _write_sizes(files)
        files.rename(FOLDER)  # Last, so that a folder that exists is whole.
    return None


def sizes() -> dict[str, Any] | None:
    """The bytes of the "files" that the worker fetches, and compressed "megabytes"."""
    file = FOLDER / "sizes.json"
    return json.loads(file.read_text("utf-8")) if file.exists() else None


def install(static: Path) -> None:
    """Put the runtime in the site, with today's helpers and none of the data."""
    if not FOLDER.exists():
        return
    target = static / "python"
    shutil.copytree(FOLDER, target, dirs_exist_ok=True)
    loader = str(distribution("lazy-loader").locate_file("lazy_loader/__init__.py"))
    with ZipFile(target / "helpers.zip", "w", ZIP_DEFLATED) as archive:
        archive.write(_HERE / "runner.py", "runner.py")
        archive.write(loader, "lazy_loader.py")
        for pattern in ["*.py", "*.pyi", "notebook/*.py", "notebook/*.pyi"]:
            for file in sorted((ROOT / "mincode").glob(pattern)):
                archive.write(file, file.relative_to(ROOT))


def _fetch(npm: str, work: Path) -> Path:
    """A new folder with those of Pyodide's files that a browser needs."""
    _call(npm, "pack", f"pyodide@{PYODIDE}", folder=work)
    (packed,) = work.glob("*.tgz")
    if b64encode(sha512(packed.read_bytes()).digest()).decode() != _CHECKSUM:
        raise SystemExit(f"npm's pyodide {PYODIDE} is not the file that we pinned.")
    files = work / "files"
    files.mkdir()
    with tarfile.open(packed) as archive:
        for name in _SCRIPTS + _DATA:
            member: Any = archive.extractfile(f"package/{name}")
            (files / name).write_bytes(member.read())
    return files


def _call(*command: Any, folder: Path) -> None:
    subprocess.run(command, cwd=folder, check=True, capture_output=True, text=True)


def _write_sizes(files: Path) -> None:
    compressed = sum(len(gzip.compress(x.read_bytes(), 6)) for x in files.iterdir())
    fetched = {name: (files / name).stat().st_size for name in [*_DATA, "sympy.zip"]}
    facts = {"files": fetched, "megabytes": round(compressed / 1e6)}
    (files / "sizes.json").write_text(json.dumps(facts), "utf-8")
