"""Running a notebook in this process, and reading what a notebook has shown."""

import warnings
from unittest.mock import patch

import matplotlib
import matplotlib.pyplot as plt

from booktools.live.runner import last_value
from mincode.notebook import use_notices


def run_here(notebook):
    """The text of each cell's result, and the number of figures. No kernel starts."""
    matplotlib.use("Agg")
    names, values = {}, []
    try:
        with patch.object(plt, "show") as show, warnings.catch_warnings():
            warnings.simplefilter("error", UserWarning)
            for cell in notebook.cells:
                if cell.cell_type == "code":
                    value = last_value(cell.source, names)
                    values.append(str(getattr(value, "data", value)))
                    plt.close("all")
    finally:
        use_notices(False)
    return values, show.call_count


def outputs(notebook):
    return [output for cell in notebook.cells for output in cell.get("outputs", [])]


def printed(notebook, stream):
    return "".join(o.text for o in outputs(notebook) if o.get("name") == stream)


def shown(notebook, *kinds):
    found = [output.get("data", {}) for output in outputs(notebook)]
    return [data[kind] for data in found for kind in kinds if kind in data]
