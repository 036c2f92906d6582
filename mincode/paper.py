"""The paper's data sets, its protocol and both tables. data/README.md gives credit."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path

import pandas as pd

from mincode._validate import listing, whole_number
from mincode.dataset import Dataset, from_frame
from mincode.dataset.bins import protocol_cuts
from mincode.naive_bayes.accuracy import accuracy_runs
from mincode.naive_bayes.priors import pseudo_counts
from mincode.naive_bayes.rules import checked_rules, refuse_both
from mincode.naive_bayes.scores import log_scores

# File, number of bins, and the columns that are binned (None: all). The paper states
# none of this; the book's chapter on the protocol shows how it was inferred.
_PROTOCOL = {
    "AU": ("australian", 5, "A2 A3 A7 A10 A13 A14"),
    "DI": ("diabetes", 6, None),
    "GL": ("glass", 5, None),
    "HD": ("heart", 3, "age rest_pressure cholesterol max_heart_rate oldpeak"),
    "IR": ("iris", 3, None),
    "LY": ("lymphography", 2, ""),
}
DATASETS = tuple(_PROTOCOL)

_DATA = Path(__file__).with_name("data")
FURTHER_DATASETS = tuple(sorted(file.stem for file in _DATA.glob("further/*.csv")))

Ess = float | Mapping[str, float] | None
Rules = Callable[[Dataset], pd.DataFrame] | None


def load_frame(name: str) -> pd.DataFrame:
    """One of `DATASETS` or `FURTHER_DATASETS` before binning.

    In the paper's six, columns that are never binned have the category type.
    """
    if name in FURTHER_DATASETS:
        return _read(f"further/{name}")
    if name not in DATASETS:
        names = listing((*DATASETS, *FURTHER_DATASETS), 50)
        raise ValueError(f"unknown data set {name!r}: choose from {names}")
    file, _, binned = _PROTOCOL[name]
    frame = _read(file)
    numeric = frame.columns[:-1] if binned is None else binned.split()
    return frame.astype({c: "category" for c in frame if c not in numeric})


def load_dataset(name: str, *, bins: int | None = None) -> Dataset:
    """A data set, coded and binned as in the book unless `bins` is given.

    All follow the protocol inferred from the paper's tables, whose k-means differs a
    little from that of `from_frame`. `FURTHER_DATASETS` ask for five bins.
    """
    frame = load_frame(name)
    if bins is None:
        bins = _PROTOCOL[name][1] if name in DATASETS else 5
    bins = whole_number("bins", bins, 2)
    numbers = frame.iloc[:, :-1].select_dtypes("number")
    cuts = {c: protocol_cuts(x, bins) for c, x in numbers.items() if x.nunique() > bins}
    data = from_frame(frame, bins=bins, cuts=cuts)
    short = {c: len(own) + 1 for c, own in cuts.items() if len(own) + 1 < bins}
    notes = [f"Column {c!r} filled only {n} of {bins} bins." for c, n in short.items()]
    data = replace(data, notes=(*notes, *data.notes))
    if name == "AU":  # Its documentation gives A6 nine values, but one never occurs.
        return _declare(data, "A6", tuple(range(1, 10)))
    return data


def table1(
    *, runs: int = 10_000, seed: int = 0, ess: Ess = None, rules: Rules = None
) -> pd.DataFrame:
    """The least, mean and greatest accuracy in percent over repeated 5-fold runs.

    `ess` is the prior's equivalent sample size: one number for all six data sets, or a
    dict by name. The default is each one's `default_ess`. Or give `rules`, a function
    from a data set to its pseudo-counts, to score methods of your own. A data set whose
    file is absent is left out, with a warning.
    """
    blocks = {
        name: accuracy_runs(data, runs, seed=seed, rules=own).agg(
            ["min", "mean", "max"]
        )
        for name, data, own in _experiments(ess, rules)
    }
    return pd.concat(blocks, names=["dataset", "statistic"])


def table2(*, ess: Ess = None, rules: Rules = None) -> pd.DataFrame:
    """Leave-one-out log-scores in nats, trained on a tenth of the rows and on all.

    `ess`, `rules` and absent files are treated as in `table1`.
    """
    rows = {}
    for name, data, own in _experiments(ess, rules):
        rows[name, 10] = log_scores(data, len(data) // 10, rules=own)
        rows[name, 100] = log_scores(data, rules=own)
    return pd.DataFrame(rows).T.rename_axis(["dataset", "training_percent"])


def published_table(number: int) -> pd.DataFrame:
    """Table 1 or 2 as the paper prints it, for comparison."""
    table = _read(f"published_table{whole_number('number', number, 1, 2)}")
    return table.set_index(list(table.columns[:2]))


def _declare(data: Dataset, name: str, values: tuple[int, ...]) -> Dataset:
    """Give an attribute all the values in its documentation, used or not."""
    columns, X = list(data.attributes), data.X.copy(order="F")
    i = [column.name for column in columns].index(name)
    X[:, i] = pd.Index(values).get_indexer(columns[i].labels)[X[:, i]]
    X.setflags(write=False)
    columns[i] = replace(columns[i], values=values)
    return replace(data, attributes=tuple(columns), X=X)


def _experiments(ess: Ess, rules: Rules) -> list[tuple[str, Dataset, pd.DataFrame]]:
    """Each data set with its pseudo-counts, all checked before any is scored."""
    refuse_both(ess, rules)
    if not (rules is None or callable(rules)):
        raise TypeError("rules must be a function from a data set to its pseudo-counts")
    by_name = ess if isinstance(ess, Mapping) else dict.fromkeys(DATASETS, ess)
    if unknown := [name for name in by_name if name not in DATASETS]:
        raise ValueError(f"ess names {listing(unknown)}: choose from {DATASETS}")
    experiments, refusals = [], []
    for name in DATASETS:
        try:
            data = load_dataset(name)
        except FileNotFoundError as error:
            warnings.warn(f"{name} is left out of the table: {error}", stacklevel=3)
            continue
        try:
            own = (
                checked_rules(data, rules(data))
                if rules
                else pseudo_counts(data, by_name.get(name))
            )
            experiments.append((name, data, own))
        except ValueError as error:
            refusals.append(f"for {name}, {error}")
    if refusals:
        raise ValueError("; ".join(refusals))
    if len({tuple(own.columns) for _, _, own in experiments}) > 1:
        raise ValueError("rules must give the same columns for every data set")
    return experiments


def _read(file: str) -> pd.DataFrame:
    path = _DATA / f"{file}.csv"
    if not path.exists():
        raise FileNotFoundError(
            f"this copy of mincode comes without {path.name}. Diabetes and "
            "Lymphography hold patients' records, so the download withholds them. "
            f"{_DATA / 'README.md'} says where they came from."
        )
    return pd.read_csv(path, keep_default_na=False)
