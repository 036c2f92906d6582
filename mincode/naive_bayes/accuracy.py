"""Table 1's experiment: repeated cross-validation. `folds` does the scoring."""

import math
from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from mincode._progress import progress
from mincode._validate import whole_number, within_limit
from mincode.dataset import Dataset, require_dataset
from mincode.naive_bayes.folds import FoldScorer
from mincode.naive_bayes.rules import chosen_rules

MAX_RUNS = 10_000_000
MAX_WORK = 25_000_000  # Rows × classes.
MAX_RESULTS = 50_000_000  # Runs × methods.
_METHODS_AT_ONCE = 4  # More would leave room for fewer runs in a batch.
_BATCH_FLOATS = 500_000  # In a batch's largest array: few enough to stay in cache.


def accuracy_runs(
    data: Dataset,
    runs: int = 10_000,
    folds: int = 5,
    ess: float | None = None,
    seed: int = 0,
    *,
    rules: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """Percent of rows classified correctly, a row per run and a column per method.

    Each run deals the rows at random, unstratified, into folds whose sizes differ by at
    most one. All methods see the same folds. More runs extend the same sequence. With
    a fold per row all runs are alike, and only one is computed. `ess` is the equivalent
    sample size of the MML methods' prior, by default `default_ess(data)`. Or give
    `rules`, to score methods of your own.
    """
    require_dataset(data)
    n = len(data)
    runs = whole_number("runs", runs, 1, MAX_RUNS)
    folds = whole_number("folds", folds, 2, n)
    seed = whole_number("seed", seed, 0)
    remedy = "Each is held in memory: merge classes, or take a sample."
    within_limit("rows × classes", n * data.n_classes, MAX_WORK, remedy)

    rules = chosen_rules(data, ess, rules)
    n_methods = rules.shape[1]
    within_limit("runs × methods", runs * n_methods, MAX_RESULTS, "Make fewer runs.")

    distinct_runs = 1 if folds == n else runs
    n_groups = max(1, n_methods // _METHODS_AT_ONCE)
    groups = np.array_split(rules.to_numpy(), n_groups, axis=1)
    correct = [_count_correct(data, x, distinct_runs, folds, seed) for x in groups]
    percent = np.broadcast_to(100 * np.hstack(correct) / n, (runs, n_methods))
    index = pd.RangeIndex(runs, name="run")
    return pd.DataFrame(percent, index, rules.columns, copy=True)


def _count_correct(
    data: Dataset, rules: NDArray[np.float64], runs: int, folds: int, seed: int
) -> NDArray[np.intp]:
    """The numbers of correct guesses, by (run, method)."""
    n_methods = rules.shape[1]
    runs_per_batch = _runs_per_batch(data, folds, n_methods)
    is_large = runs_per_batch == 0  # Then it stays sparse, and goes fold by fold.
    scorer = FoldScorer(data, rules, dense=not is_large)

    # Freeing one large block makes glibc keep the loop's arrays instead of fetching
    # fresh pages for every batch, which would take half as long again.
    np.empty(3_000_000)

    by_batch = []
    with progress(runs * folds, "fold") as bar:
        for batch in _deal(len(data), runs, folds, seed, max(runs_per_batch, 1)):
            groups = np.split(batch, folds) if is_large else [batch]
            by_fold = []
            for group in groups:
                by_fold.append(scorer.count_correct(group))
                bar.update(len(group))
            by_run = np.concatenate(by_fold).reshape(-1, folds, n_methods)
            by_batch.append(by_run.sum(axis=1))
    return np.concatenate(by_batch)


def _runs_per_batch(data: Dataset, folds: int, n_methods: int) -> int:
    features = 1 + int(data.n_values.sum())
    scores_per_row = n_methods * data.n_classes
    for_rows = len(data) * features
    for_scores = len(data) * scores_per_row
    for_weights = folds * features * scores_per_row
    return _BATCH_FLOATS // max(for_rows, for_scores, for_weights)


def _deal(
    n: int, runs: int, folds: int, seed: int, runs_per_batch: int
) -> Iterator[NDArray[np.intp]]:
    """Batches of folds, each a row of row numbers, with a run's folds side by side.

    A run shuffles the rows into a deck, and fold j is `deck[j::folds]`. The row number
    n pads the deck, so that all folds have as many places.
    """
    rng = np.random.default_rng(seed)
    places = math.ceil(n / folds)
    unshuffled = np.minimum(np.arange(places * folds), n)
    for done in range(0, runs, runs_per_batch):
        decks = np.tile(unshuffled, (min(runs_per_batch, runs - done), 1))
        rng.permuted(decks[:, :n], axis=1, out=decks[:, :n])
        by_fold = decks.reshape(-1, places, folds).swapaxes(1, 2)
        yield np.ascontiguousarray(by_fold).reshape(-1, places)
