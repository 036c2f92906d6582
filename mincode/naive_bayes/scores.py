"""Leave-one-out log-scores, exactly, at any training size.

A held-out row's score is a sum of terms ±ln(count + pseudo-count). Over random training
subsets of the other rows each count is hypergeometric, so each expectation is a finite
sum, and is shared by all rows with the same class and value.
"""

from collections.abc import Iterable
from itertools import islice

import numpy as np
import pandas as pd
import scipy
from numpy.typing import NDArray

from mincode._progress import progress
from mincode._validate import whole_number, within_limit
from mincode.dataset import Dataset, require_dataset
from mincode.naive_bayes.rules import checked_rules, chosen_rules

Floats = NDArray[np.float64]

MAX_SIZES = 100_000
_BLOCK = 2_000_000  # Floats in the largest working array of a learning curve.
_BATCH = 20_000  # Chances worked out together, so that small counts share one call.


def log_scores(
    data: Dataset,
    train_size: int | None = None,
    ess: float | None = None,
    *,
    rules: pd.DataFrame | None = None,
) -> pd.Series:
    """The leave-one-out joint log-score in nats, by method. Lower is better.

    It is the mean of −ln P(row), with each row predicted from the others. With
    `train_size`, it is the exact expectation when that many of the others are drawn at
    random. `ess` is as in `pseudo_counts`. Or give `rules`, for methods of your own.
    """
    size = _train_size(data, train_size)
    return learning_curve(data, [size], ess, rules=rules).iloc[0].rename("log-score")


def learning_curve(
    data: Dataset,
    sizes: Iterable[int] | None = None,
    ess: float | None = None,
    *,
    rules: pd.DataFrame | None = None,
) -> pd.DataFrame:
    """`log_scores` with a row per training size.

    By default every size from 1 to one less than the number of rows, or past 1,000
    rows about 100 of them.
    """
    require_dataset(data)
    n = len(data)
    if sizes is None:
        spread = np.unique(np.geomspace(1, n - 1, 100).round().astype(int))
        sizes = range(1, n) if n <= 1000 else spread.tolist()
    sizes = list(islice(sizes, MAX_SIZES + 1))
    within_limit("training sizes", len(sizes), MAX_SIZES, "Space them more widely.")
    s = np.array([_train_size(data, size) for size in sizes], dtype=int)
    rules = chosen_rules(data, ess, rules)
    pseudo, tables = rules.to_numpy(), _count_tables(data)
    costs_per_size = len(rules.columns) * max(table.size for table in tables)
    step = max(1, _BLOCK // max(n, costs_per_size))
    totals = np.zeros((len(s), len(rules.columns)))
    with progress(len(s), "size") as bar:
        for start in range(0, len(s), step):
            block = s[start : start + step]
            for counts, extra in zip(tables, pseudo, strict=True):
                costs = _costs(counts, extra, block)
                # Sum over (class, value), each cost times the rows that pay it.
                totals[start : start + step] += np.tensordot(counts, costs)
            bar.update(len(block))
    return pd.DataFrame(totals / n, pd.Index(s, name="train_size"), rules.columns)


def row_log_scores(
    data: Dataset, rules: pd.DataFrame, train_size: int | None = None
) -> pd.DataFrame:
    """Each row's leave-one-out log-score in nats under each pseudo-count rule.

    `rules` is laid out like `pseudo_counts(data)`, with a column for each method.
    """
    rules = checked_rules(data, rules)
    pseudo = rules.to_numpy()
    s = np.array([_train_size(data, train_size)])
    class_counts, *tables = _count_tables(data)
    scores = _costs(class_counts, pseudo[0], s)[0, data.y, 0]
    for counts, extra, x in zip(tables, pseudo[1:], data.X.T, strict=True):
        scores += _costs(counts, extra, s)[data.y, x, 0]
    return pd.DataFrame(scores, columns=rules.columns)


def _train_size(data: Dataset, size: int | None) -> int:
    require_dataset(data)
    most = len(data) - 1
    return most if size is None else whole_number("train_size", size, 0, most)


def _count_tables(data: Dataset) -> list[NDArray[np.intp]]:
    return [data.class_counts()[None, :], *data.counts()]


def _costs(counts: NDArray[np.intp], pseudo: Floats, sizes: NDArray[np.intp]) -> Floats:
    """The expected −ln of each cell's chance, for a row that is held out of that cell.

    `counts` has a row for each class, or just one row if it counts the classes. The
    result has the shape (that row, value, training size, rule).
    """
    n, n_values = int(counts.sum()), counts.shape[1]
    log_totals = _expected_logs(counts.sum(axis=1), n_values * pseudo, n, sizes)
    return log_totals[:, None] - _expected_logs(counts, pseudo, n, sizes)


def _expected_logs(
    counts: NDArray[np.intp], pseudo: Floats, n: int, sizes: NDArray[np.intp]
) -> Floats:
    """E ln(f + pseudo), by (count, training size, rule).

    A held-out row matches `count` − 1 of the other n − 1, and f of those are drawn.
    """
    matching = np.maximum(counts - 1, 0)
    if sizes.min() == n - 1:  # All of them are drawn, so nothing is random.
        logs = np.log(matching[..., None, None] + pseudo)
        return np.repeat(logs, len(sizes), axis=-2)

    log_factorial = scipy.special.gammaln(np.arange(1, n + 1))
    distinct, position = np.unique(matching, return_inverse=True)
    step = max(1, _BATCH // (len(sizes) * (sizes.max() + 1)))
    by_batch = []
    for start in range(0, len(distinct), step):
        matches = distinct[start : start + step]
        f, probabilities = _hypergeometric(matches, sizes, log_factorial)
        by_batch.append(probabilities @ np.log(f[:, None] + pseudo))
    return np.concatenate(by_batch)[position.reshape(counts.shape)]


def _hypergeometric(
    matches: NDArray[np.intp], sizes: NDArray[np.intp], log_factorial: Floats
) -> tuple[NDArray[np.intp], Floats]:
    """The possible numbers f of matches drawn, and their chances by (matches, size, f).

    `scipy.stats.hypergeom` gives the same, but makes a curve five times slower.
    """
    matches = matches[:, None, None]
    others = len(log_factorial) - 1 - matches
    fewest = max(0, sizes.min() - others.max())
    f = np.arange(fewest, min(matches.max(), sizes.max()) + 1)
    others_drawn = sizes[:, None] - f
    others_left = others - others_drawn

    def log_factorial_of(k: NDArray[np.intp]) -> Floats:
        """Infinite for a negative k, so that an impossible draw has no ways."""
        return np.where(k < 0, np.inf, log_factorial.take(k, mode="clip"))

    # The two binomial coefficients, less the factors that do not depend on f.
    for_matches = log_factorial[f] + log_factorial_of(matches - f)
    for_others = log_factorial_of(others_drawn) + log_factorial_of(others_left)
    log_ways = -for_matches - for_others
    ways = np.exp(log_ways - log_ways.max(axis=-1, keepdims=True))
    return f, ways / ways.sum(axis=-1, keepdims=True)
