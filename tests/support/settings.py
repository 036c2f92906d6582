"""Each chapter's settings, and other values for them than the book's."""

import re
from symtable import symtable

import numpy as np
import pandas as pd

from booktools import ROOT
from support.chapters import CLAIMED
from support.source import Cell, parse

# A chapter is run with those of these that its `parameters` cell names.
OTHER = {
    "heads": 14,
    "tosses": 40,
    "prior": (2, 3),
    "dataset": "IR",
    "ess": 100,
    "path": "birds.csv",
    "target": "kind",
    "example": "haberman",
    "runs": 40,
    "other_bins": [3],
    "tie": 0,
    "setting": 2.2,
    "seed": 1,
    "bins": 4,
    "copies": 3,
    "objects": 200,
    "repeats": 3,
    "species": "Iris-virginica",
    "today": {"sky": "rain", "wind": "windy"},
}


def cells(name):
    return [b for b in parse(ROOT / "book" / f"{name}.md") if isinstance(b, Cell)]


def is_parameters(cell):
    return "parameters" in cell.options.get("tags", [])


def settings(name):
    code = "".join(cell.code for cell in cells(name) if is_parameters(cell))
    return sorted(
        symbol.get_name() for symbol in symtable(code, "", "exec").get_symbols()
    )


SETTINGS = {name: settings(name) for name in CLAIMED if settings(name)}


def other_settings(name):
    return {key: OTHER[key] for key in SETTINGS.get(name, []) if key in OTHER}


def with_settings(notebook, values):
    """Type these values into the notebook's cell of settings, as a reader would."""
    for cell in filter(
        lambda c: "parameters" in c.metadata.get("tags", []), notebook.cells
    ):
        for key, value in values.items():
            cell.source = re.sub(f"(?m)^{key} = .*", f"{key} = {value!r}", cell.source)
    return notebook


def write_birds(path):
    rng = np.random.default_rng(0)
    kind = rng.integers(2, size=90)
    birds = {
        "kind": np.array(["mésange", "moineau"])[kind],
        "wing": rng.normal(60 + 8 * kind, 5).round(1),
        "site": rng.choice(["wood", "town", "farm"], 90),
    }
    pd.DataFrame(birds).to_csv(path, index=False)
