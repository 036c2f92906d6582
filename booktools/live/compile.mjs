// node compile.mjs RUNTIME LIBRARIES writes RUNTIME/sympy.zip, with sympy and mpmath as bytecode.
// That imports five times as fast as source, and only Pyodide's own Python can write it.
import { pathToFileURL } from "node:url";

const [runtime, libraries] = process.argv.slice(2);
const { loadPyodide } = await import(pathToFileURL(`${runtime}/pyodide.mjs`));
const pyodide = await loadPyodide({ indexURL: runtime });
pyodide.mountNodeFS("/runtime", runtime);
pyodide.mountNodeFS("/libraries", libraries);
pyodide.runPython(`
import py_compile
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

root = Path("/libraries")
with ZipFile("/runtime/sympy.zip", "w", ZIP_DEFLATED) as archive:
    for source in sorted([*root.glob("sympy/**/*.py"), *root.glob("mpmath/**/*.py")]):
        name = source.relative_to(root)
        if {"tests", "benchmarks"}.isdisjoint(name.parts):
            py_compile.compile(source, "/tmp/next.pyc", str(name), doraise=True, optimize=2)
            archive.write("/tmp/next.pyc", name.with_suffix(".pyc"))
`);
