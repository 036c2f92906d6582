"""A fitted Naive Bayes model, and its predictions for new rows: equation (21)."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import scipy
from numpy.typing import NDArray

from mincode._validate import listing, within_limit
from mincode.dataset import Dataset
from mincode.dataset.coded import UNKNOWN
from mincode.naive_bayes.new_rows import Codes, Rows, encode
from mincode.naive_bayes.priors import pseudo_counts
from mincode.naive_bayes.rules import checked_rules, refuse_both

MAX_SCORES = 50_000_000

# Classes whose log-probabilities are this close are tied, and the one that occurs first
# in the data set wins. The margin is far above rounding error, and the rule does not
# depend on what the classes are called.
TIE = 1e-9


def tie_order(data: Dataset) -> NDArray[np.intp]:
    """The classes in order of first occurrence, which is how ties are broken."""
    return pd.unique(np.append(data.y, np.arange(data.n_classes)))


@dataclass(frozen=True, eq=False, repr=False)
class NaiveBayes:
    """The result of `fit`.

    `class_parameters` holds P(class), and `attribute_parameters` maps each attribute's
    name to its table of P(value | class).

    New rows are a frame, a dict or a list of dicts, in the original units. Columns
    are matched by name, and an attribute that is absent or missing is summed out. An
    array gives all the attributes in order. A `Dataset` must be coded like the model's
    own, as those from `take` are.
    """

    data: Dataset
    method: str
    class_parameters: pd.Series
    attribute_parameters: dict[Hashable, pd.DataFrame]

    def class_probabilities(self, rows: Rows) -> pd.DataFrame:
        """P(class | attributes), with a column per class."""
        index, codes = encode(self.data, rows)
        probabilities = scipy.special.softmax(self._log_joint(index, codes), axis=1)
        return pd.DataFrame(probabilities, index, self.class_parameters.index)

    def predict(self, rows: Rows) -> pd.Series:
        """The most probable class; of tied ones, the first to occur in the data."""
        index, codes = encode(self.data, rows)
        order = tie_order(self.data)
        scores = self._log_joint(index, codes)[:, order]
        best = (scores >= scores.max(axis=1, keepdims=True) - TIE).argmax(axis=1)
        return pd.Series(self.class_parameters.index[order[best]], index)

    def joint_probability(self, rows: Rows, *, log: bool = False) -> pd.Series:
        """P(row), its class included if given. Wide rows need `log=True` (nats)."""
        index, codes = encode(self.data, rows, with_class=True)
        scores = self._log_joint(index, codes)
        result = scipy.special.logsumexp(scores, axis=1)
        if (y := codes.get(self.data.target.name)) is not None:
            result = np.where(y == UNKNOWN, result, scores[np.arange(len(y)), y])
        if not log and (result < np.log(np.finfo(float).tiny)).any():
            raise ValueError("a probability is too small for a float: pass log=True")
        return pd.Series(result if log else np.exp(result), index)

    def _log_joint(self, index: pd.Index, codes: Codes) -> NDArray[np.float64]:
        """ln P(known attributes, class), with a column per class."""
        size = len(index) * self.data.n_classes
        within_limit("new rows × classes", size, MAX_SCORES, "Predict them in parts.")
        scores = np.tile(np.log(self.class_parameters.to_numpy()), (len(index), 1))
        for name, theta in self.attribute_parameters.items():
            if (x := codes.get(name)) is not None:
                logs = np.log(theta.to_numpy()).T
                scores += np.where((x == UNKNOWN)[:, None], 0, logs[x])
        return scores

    def __repr__(self) -> str:
        return f"Naive Bayes by {self.method}, fitted to {self.data.summary()}"


def fit(
    data: Dataset,
    method: Hashable | None = None,
    ess: float | None = None,
    *,
    rules: pd.DataFrame | None = None,
) -> NaiveBayes:
    """Fit Naive Bayes by one of `METHODS`: add its pseudo-counts, then normalise.

    `ess` is the equivalent sample size of the prior, as in `pseudo_counts`. With
    `rules`, `method` names one of its columns. The default is MDL, or the only column.
    """
    rule = _one_rule(data, method, ess, rules)
    for_class, *for_attributes = rule
    classes = data.target.labels
    totals = data.class_counts() + for_class
    tables = {}
    for column, counts, extra in zip(
        data.attributes, data.counts(), for_attributes, strict=True
    ):
        theta = (counts + extra) / (counts + extra).sum(axis=1, keepdims=True)
        if not theta.all():
            raise ValueError(
                f"the pseudo-count {extra} is too small for a float's chance"
            )
        tables[column.name] = pd.DataFrame(theta, classes, column.labels)
    shares = pd.Series(totals / totals.sum(), classes)
    return NaiveBayes(data, str(rule.name), shares, tables)


def _one_rule(data: Dataset, method: Any, ess: float | None, rules: Any) -> pd.Series:
    refuse_both(ess, rules)
    if rules is None:
        method = "MDL" if method is None else method
        return pseudo_counts(data, ess, methods=[method])[method]
    rules = checked_rules(data, rules)
    methods = list(rules.columns)
    if method is None:
        method = methods[0] if len(methods) == 1 else "MDL"
    if methods.count(method) != 1:
        raise ValueError(
            f"method must name one of the rules' columns: {listing(methods)}"
        )
    return rules.iloc[:, methods.index(method)]
