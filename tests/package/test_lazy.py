"""The package loads no heavy library until a name needs it."""

import ast
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

from support.settings import cells

HEAVY = "{'numpy', 'pandas', 'scipy', 'matplotlib'}"


def prints(code):
    return subprocess.check_output([sys.executable, "-c", code], text=True).strip()


def test_a_whole_derivation_needs_only_sympy():
    chain = [
        c.code for c in cells("pointwise") if "derivation" in c.options.get("tags", [])
    ]
    report = f"import sys; print({HEAVY} & set(sys.modules))"
    assert prints("\n".join(["import mincode", *chain, report])) == "set()"


def test_a_module_is_still_an_attribute_of_the_package():
    names = "mincode.smml.StrictMML, mincode.dataset.kmeans_cuts, mincode.paper.table1"
    assert prints(f"import mincode; print(all(map(callable, [{names}])))") == "True"


@pytest.mark.parametrize("package", ["mincode", "mincode.notebook"])
def test_editors_see_every_public_name(package):
    module = import_module(package)
    stub = ast.parse(Path(module.__file__ + "i").read_text("utf-8"))
    imports = [node for node in stub.body if isinstance(node, ast.ImportFrom)]
    exported = {alias.asname for node in imports for alias in node.names}
    assert set(module.__all__) <= exported <= set(dir(module))
    assert callable(import_module("mincode.notebook").notation)
