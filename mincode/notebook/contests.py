"""Contests over many data sets: the scores, the one rule for a tie, and the picture."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd

from mincode import DATASETS, Dataset, row_log_scores
from mincode.methods import SIGNS
from mincode.notebook.plots import figure
from mincode.notebook.tables import NAMES

_TITLES = NAMES | {
    "ecoli": "E. coli",
    "mammographic": "Mammography",
    "newthyroid": "Thyroid",
    "spectf": "SPECTF",
    "wdbc": "WDBC",
}
_MARKERS = [{"marker": "o"}, {"marker": "D", "fillstyle": "none"}]


class Record(NamedTuple):
    wins: int
    ties: int
    losses: int

    def __str__(self) -> str:
        return "\u2060–\u2060".join(map(str, self))  # Joined, so as not to wrap.


def record(leads: pd.Series, tie: float) -> Record:
    """Count the leads above `tie`, those within it of zero, and those below −`tie`."""
    if leads.isna().any():
        raise ValueError(f"there is no lead for {list(leads.index[leads.isna()])}")
    wins, losses = int((leads > tie).sum()), int((leads < -tie).sum())
    return Record(wins, len(leads) - wins - losses, losses)


def score_all(
    data: Mapping[str, Dataset],
    rules_for: Callable[[Dataset], Mapping[str, pd.DataFrame]],
    rows: int | None = None,
) -> pd.DataFrame:
    """Log-scores, with a row for each data set and columns (method, prior, size).

    `rules_for` gives a data set's pseudo-counts under each prior. The training sizes
    are Table 2's "10%" and "100%", or else the given number of `rows`.
    """
    scores = {}
    for name, dataset in data.items():
        rules = pd.concat(rules_for(dataset), axis=1)
        sizes = {"10%": len(dataset) // 10, "100%": len(dataset) - 1}
        if rows is not None:
            sizes = {f"{rows} rows": rows}
        by_size = {
            label: row_log_scores(dataset, rules, size).mean()
            for label, size in sizes.items()
        }
        scores[name] = pd.concat(by_size, names=["size", "prior", "method"])
    frame = pd.DataFrame(scores).T.reorder_levels(["method", "prior", "size"], axis=1)
    return frame.sort_index(axis=1)


def mdl_lead(scores: pd.DataFrame) -> pd.DataFrame:
    """The best of the three MML scores, less MDL's, for each prior and size."""
    best_rival = scores[list(SIGNS)].T.groupby(["prior", "size"]).min().T
    return best_rival - scores["MDL"]


def plot_leads(leads: pd.DataFrame, label: str) -> None:
    """A line for each data set, a marker for each of two priors, a panel for each size.

    The paper's data sets come first. The scale is logarithmic beyond 0.1 nats.
    """
    priors, sizes = leads.columns.unique("prior"), leads.columns.unique("size")
    first = leads.xs(priors[0], axis=1, level="prior")
    by_lead = pd.DataFrame(first).mean(axis=1).sort_values(ascending=False).index
    papers = [name for name in by_lead if name in DATASETS]
    listed = papers + [name for name in by_lead if name not in DATASETS]
    y = np.arange(len(listed))
    left, right = (
        2 * min(leads.to_numpy().min(), -1),
        2 * max(leads.to_numpy().max(), 10),
    )

    fig, axes = figure(1, 2, height=7.4, sharex=True, sharey=True)
    for ax, size in zip(axes, sizes, strict=True):
        for prior, marker, shift in zip(priors, _MARKERS, [-0.14, 0.14], strict=True):
            values = leads.loc[listed, (prior, size)]
            ax.plot(values, y + shift, linestyle="", label=prior, **marker)
        ax.axvspan(left, 0, color="#E3C878", alpha=0.45, linewidth=0)
        ax.axhline(len(papers) - 0.5, linestyle="--", linewidth=1)
        ax.grid(axis="y", color="#E8E8E8")
        ax.set_xscale("symlog", linthresh=0.1, linscale=0.8)
        ax.set_xticks([-1, 0, 0.1, 1, 10], ["−1", "0", "0.1", "1", "10"])
        ax.set_xlim(left, right)
        ax.set(title=f"{size} of the data", ylim=(len(y) - 0.4, -0.6))
        ax.minorticks_off()
    axes[0].set_yticks(y, [_TITLES.get(name, name.capitalize()) for name in listed])
    fig.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=2)
    fig.supxlabel(label, fontsize=12)
