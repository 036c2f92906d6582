"""The numbers behind the live figures, which mincode.js draws over their stills.

Each has controls (label, options, start), and a frame for each choice of options.
"""

import json
import math
import pickle
from collections.abc import Callable
from itertools import product
from typing import Any

import numpy as np
from docutils import nodes
from scipy.integrate import quad
from sphinx.application import Sphinx
from sphinx.util.docutils import SphinxDirective

import mincode
from booktools.internals import evaluate
from booktools.site.records import raw_html
from mincode import coins
from mincode.methods import SIGNS
from mincode.notebook import STYLE
from mincode.notebook.contests import record
from mincode.notebook.tables import NAMES

Spec = dict[str, Any]


def objectives() -> Spec:
    priors, theta, frames = [1, 1.5, 2, 3, 5, 10], np.linspace(0, 1, 101), {}
    for k, (j, a) in product(range(11), enumerate(priors)):
        curves, marks, readout = {}, {}, {}
        for method in SIGNS:
            try:
                marks[method] = coins.estimate(k, 10, method, (a, a))
                curves[method] = coins.objective(theta, k, 10, method, (a, a))
                readout[method] = f"{marks[method]:.3f}"
            except mincode.NoMaximumError:
                readout[method] = "no maximum"
        frames[f"{k},{j}"] = {"curves": curves, "marks": marks, "readout": readout}
    betas = [f"Beta({a}, {a})" for a in priors]
    return {
        "controls": [("Heads in ten tosses", range(11), 3), ("Prior", betas, 0)],
        "axes": ["θ, the chance of heads", "height, scaled to a peak of 1"],
        "x": theta,
        "frames": frames,
    }


def two_part() -> Spec:
    k, sizes = np.arange(101), range(1, 33)
    best_fit = coins.data_bits(k, 100, k / 100).mean()
    first, data = zip(*(coins.two_part_bits(k, 100, N) for N in sizes), strict=True)
    second = np.mean(data, axis=1) - best_fit
    curves = {"first part": first, "second part": second, "total": first + second}
    frames = {}
    for i, N in enumerate(sizes):
        readout = {name: f"{y[i]:.2f} bits" for name, y in curves.items()}
        frames[i] = {"marks": {"total": N}, "cells": N, "readout": readout}
    return {
        "controls": [("Grid points N", sizes, 3)],
        "axes": ["grid points N", "bits beyond the best fit"],
        "x": sizes,
        "top": 10,
        "curves": curves,
        "frames": frames,
    }


def precision() -> Spec:
    """Wallace and Freeman's two costs, for 30% heads and ever more tosses."""
    sizes, spacings = [10, 20, 50, 100, 200, 500, 1000], np.arange(1, 59) / 100
    sheets, frames = [], {}
    for j, n in enumerate(sizes):
        k = 3 * n // 10
        aim = (k + 1) / (n + 2)  # The posterior's mean, as in the chapter.
        information = k / aim**2 + (n - k) / (1 - aim) ** 2
        first = -np.log(spacings)
        rounding = np.array([_cost_of_rounding(k, n, aim, d) for d in spacings])
        curves = {
            "first part": first,
            "cost of rounding": rounding,
            "sum": first + rounding,
            "sum, to second order": first + spacings**2 * information / 24,
        }
        sheets.append(curves)
        best = spacings[curves["sum"].argmin()]
        for i, d in enumerate(spacings):
            frames[f"{i},{j}"] = {
                "sheet": j,
                "marks": {"sum": d},
                "title": f"For {k} heads in {n}, the sum is least at d = {best:.2f}.",
                "readout": {name: f"{y[i]:.2f}" for name, y in curves.items()},
            }
    labels = [f"{d:.2f}" for d in spacings]
    return {
        "controls": [("Spacing d", labels, 19), ("Tosses n", sizes, 0)],
        "axes": ["grid spacing d", "length (nats)"],
        "x": spacings,
        "top": 6,
        "sheets": sheets,
        "frames": frames,
    }


def _cost_of_rounding(k: int, n: int, aim: float, d: float) -> float:
    def nats(theta: float) -> float:
        return -k * math.log(theta) - (n - k) * math.log(1 - theta)

    return quad(nats, aim - d / 2, aim + d / 2)[0] / d - nats(aim)


def figure1() -> Spec:
    factors, frames = np.array([0.75, 1, 1.5, 2, 4]), {}
    for i, data in enumerate(map(mincode.load_dataset, mincode.DATASETS)):
        tenth, inferred = len(data) // 10, mincode.default_ess(data)
        sizes = sorted({tenth, *np.geomspace(1, len(data) - 1, 45).round().astype(int)})
        for j, ess in enumerate([mincode.least_ess(data), *factors * inferred]):
            scores = mincode.learning_curve(data, sizes, ess)
            gains = scores.rsub(scores["MMLWF"], axis=0)
            frames[f"{i},{j}"] = {
                "x": sizes,
                "curves": dict(gains),
                "marks": {"MDL": tenth},
                "title": f"With ESS = {ess:g}, the gain at s = {tenth}:",
                "readout": {m: f"{gain:z.3f}" for m, gain in gains.loc[tenth].items()},
            }
    names = [NAMES[key] for key in mincode.DATASETS]
    levels = ["inferred" if f == 1 else f"{f:g} × inferred" for f in factors]
    return {
        "controls": [
            ("Data set", names, 3, "menu"),
            ("ESS", ["least valid", *levels], 2),
        ],
        "axes": ["training rows s", "gain over MMLWF (nats per row)"],
        "frames": frames,
    }


def window() -> Spec:
    """One head in five. A point at the window's edge counts for its cell's part."""
    (grid, cells), centres, w = coins.fisher_grid(80), np.arange(5, 66) / 100, 0.1
    posterior = coins.objective(grid, 1, 5, "MMLP")
    edges = np.append(0, cells.cumsum())
    inside = np.array([np.diff(edges.clip(c - w / 2, c + w / 2)) for c in centres])
    inside /= cells
    frames = []
    for weights in (posterior * cells, posterior):
        held = inside @ weights / weights.sum()
        best = {"point": grid[weights.argmax()], "window": centres[held.argmax()]}
        frames.append({"stems": weights / weights.max(), "held": held, "best": best})
    return {
        "window": {"width": w, "centres": centres, "points": inside.sum(axis=1)},
        "posterior": {"x": grid, "y": posterior, "peak": coins.estimate(1, 5, "MMLP")},
        "frames": frames,
    }


def dial(scores: Any, typical: dict[str, float], tie: float) -> Spec:
    """MDL's lead along the attributes' prior, on the scales of the chapter's figure."""

    def across(mu_i: Any) -> Any:
        return np.log(np.asarray(mu_i) / 1.5)

    def up(lead: Any) -> Any:
        return np.arcsinh(np.asarray(lead) / 0.05)

    settings, sizes = list(scores.columns.unique("prior")), ["10%", "100%"]
    pairs = [*(("MDL", rival) for rival in SIGNS), ("MMLV", "MMLP"), ("MMLP", "MMLWF")]
    sheets, frames = [], {}
    for j, size in enumerate(sizes):
        S = scores.xs(size, axis=1, level="size")
        sheets.append({m: up((S[m] - S["MDL"]).median()) for m in mincode.METHODS})
        for i, mu_i in enumerate(settings):
            leads = {f"{a} against {b}": (S[b] - S[a])[mu_i] for a, b in pairs}
            frames[f"{i},{j}"] = {
                "sheet": j,
                "marks": {"dial": across(mu_i)},
                "title": f"Wins, ties and losses on {len(S)} data sets:",
                "readout": {name: str(record(x, tie)) for name, x in leads.items()},
            }
    labels = [f"{mu_i:g}" for mu_i in settings]
    return {
        "controls": [
            ("Attributes’ prior μᵢ", labels, settings.index(6)),
            ("Training rows", [f"{size} of the data" for size in sizes], 0, "menu"),
        ],
        "axes": ["the attributes’ prior μᵢ", "MDL’s median lead (nats)"],
        "x": across(settings),
        "bottom": up(-0.06),
        "top": up(2),
        "xTicks": [(across(x), x) for x in (1.5, 2, 3, 5, 10, 20)],
        "yTicks": [(up(y), y) for y in (0, 0.1, 0.3, 1)],
        "landmarks": {label: across(mu_i) for label, mu_i in typical.items()},
        "legend": list(SIGNS),
        "sheets": sheets,
        "frames": frames,
    }


class FigureData(SphinxDirective):
    """{figure-data} NAME… hands those variables to the chapter's live figure."""

    required_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[nodes.Node]:
        names = ", ".join(self.arguments[0].split())
        packed = evaluate(self.state.document, f"__import__('pickle').dumps([{names}])")
        self.env.metadata[self.env.docname]["figure data"] = packed
        return []


EXPLORERS: dict[str, Callable[..., Spec]] = {
    "fig-objectives": objectives,
    "fig-two-part": two_part,
    "fig-precision": precision,
    "fig-figure1": figure1,
    "fig-window": window,
    "fig-untied": dial,
}


def insert(app: Sphinx, doctree: nodes.document, page: str) -> None:
    for figure in doctree.findall(nodes.figure):
        if make := EXPLORERS.get("".join(figure["names"])):
            packed = app.env.metadata[page].get("figure data")
            spec = make(*pickle.loads(packed) if packed else ()) | {"styles": STYLE}
            text = json.dumps(spec, default=_plain, separators=(",", ":"))
            script = f'<script type="application/json">{text}</script>'
            figure.insert(0, raw_html(f'<div class="explorer">{script}</div>'))


def _plain(array: Any) -> Any:
    return np.round(np.asarray(array), 4).tolist()
