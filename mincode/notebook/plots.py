"""One look for every figure: a colour, a dash and a marker for each method."""

from itertools import count
from typing import Any

import matplotlib.pyplot as plt
import pandas as pd
from matplotlib.axes import Axes

# Okabe and Ito's colours, which readers with common colour blindness can tell apart.
STYLE: dict[str, dict[str, Any]] = {
    "MMLWF": {"color": "#0072B2", "linestyle": "--", "marker": "v"},
    "MMLP": {"color": "#009E73", "linestyle": ":", "marker": "s"},
    "MMLV": {"color": "#D55E00", "linestyle": "-.", "marker": "^"},
    "MDL": {"color": "#222222", "linestyle": "-", "marker": "o"},
}
# For any other method. The three lengths share no factor, so 210 styles differ.
_COLOURS = ["#AA4499", "#B8860B", "#56B4E9", "#6644CC", "#888888"]
_DASHES = [
    (0, (6, 1)),
    (0, (1, 1)),
    (0, (6, 1, 1, 1, 1, 1)),
    (0, (3, 3)),
    "-",
    "-.",
    "--",
]
_MARKERS = ["D", "X", "P", "*", "<", ">"]

_WIDTH = 5.2  # Inches. On a phone, this leaves the labels 11 pixels high.
_SETTINGS: dict[Any, Any] = {
    "font.size": 12,
    "axes.titlesize": 12,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.prop_cycle": plt.cycler(color=["#444444", "#AA4499", "#B8860B", "#56B4E9"]),
    "legend.frameon": False,
    "legend.fontsize": 12,
    "legend.handlelength": 2.6,
    "lines.markersize": 5,
    "svg.hashsalt": "mincode",
}


def figure(rows: int = 1, columns: int = 1, height: float = 3.4, **options: Any) -> Any:
    """`plt.subplots` at the book's width. It sets matplotlib's style to the book's."""
    plt.rcParams.update(_SETTINGS)
    return plt.subplots(
        rows, columns, figsize=(_WIDTH, height), layout="constrained", **options
    )


def plot_methods(frame: pd.DataFrame, ax: Axes, **options: Any) -> None:
    """Draw each method's column against the index, in that method's style."""
    others = map(_other_style, count())
    for i, (method, column) in enumerate(frame.items()):
        style = STYLE.get(str(method)) or next(others)
        spacing = (0.04 * i % 0.16, 0.16) if len(frame) > 15 else None
        settings = {"label": _as_text(method), "markevery": spacing, **style, **options}
        ax.plot(frame.index, column, **settings)


def plot_gains(curve: pd.DataFrame, ax: Axes | None = None) -> None:
    """Draw a `learning_curve` as Figure 1 does: as the gain over MMLWF.

    If MMLWF is not among the methods, the first takes its place.
    """
    methods = list(curve.columns)
    baseline = methods.index("MMLWF") if "MMLWF" in methods else 0
    axes = ax or figure()[1]
    plot_methods(curve.rsub(curve.iloc[:, baseline], axis=0), axes)
    if ax is None:
        gain = f"gain over {_as_text(methods[baseline])} (nats per row)"
        axes.set(xlabel="training rows s", ylabel=gain)
        axes.legend()


def _other_style(i: int) -> dict[str, Any]:
    choices: dict[str, Any] = {
        "color": _COLOURS,
        "linestyle": _DASHES,
        "marker": _MARKERS,
    }
    return {key: values[i % len(values)] for key, values in choices.items()}


def _as_text(name: object) -> str:
    """Matplotlib takes $…$ for a formula, and hides a label that begins with _."""
    text = str(name).replace("$", r"\$")
    return f" {text}" if text.startswith("_") else text
