"""The pseudo-counts to score: the paper's four methods, or a reader's own."""

import numpy as np
import pandas as pd

from mincode._validate import listing, within_limit
from mincode.dataset import Dataset, require_dataset
from mincode.naive_bayes.priors import pseudo_counts

MAX_SCORES = 50_000_000
_LARGEST = 1e300  # Past this, a total of pseudo-counts could overflow.


def chosen_rules(
    data: Dataset, ess: float | None, rules: pd.DataFrame | None
) -> pd.DataFrame:
    """The given rules, checked, or else the paper's methods at this ESS."""
    refuse_both(ess, rules)
    return pseudo_counts(data, ess) if rules is None else checked_rules(data, rules)


def refuse_both(ess: object, rules: object) -> None:
    if ess is not None and rules is not None:
        raise ValueError(
            "give rules or ess, but not both: pseudo_counts(data, ess) makes the rules "
            "for an ESS"
        )


def checked_rules(data: Dataset, rules: pd.DataFrame) -> pd.DataFrame:
    """`rules` as floats, with the class's row first and then each attribute's."""
    require_dataset(data)
    if not isinstance(rules, pd.DataFrame):
        kind = type(rules).__name__
        raise TypeError(f"rules must be a frame like pseudo_counts(data), got {kind}")
    if rules.shape[1] == 0:
        raise ValueError("rules needs a column for each method, and has none")
    size = max(len(data), data.n_classes * data.n_values.max()) * rules.shape[1]
    within_limit("rows × rules", size, MAX_SCORES, "Score the rules in parts.")

    names = pd.Index([column.name for column in (data.target, *data.attributes)])
    for fault, labels in [
        ("lacks", [name for name in names if name not in rules.index]),
        ("also has", [label for label in rules.index if label not in names]),
        ("repeats", list(rules.index[rules.index.duplicated()])),
    ]:
        if labels:
            raise ValueError(
                "rules needs a row per variable, as pseudo_counts(data) has, but "
                f"{fault} {listing(labels)}"
            )

    rules = rules.loc[names]
    entries = pd.to_numeric(pd.Series(rules.to_numpy().ravel()), errors="coerce")
    numbers = entries.to_numpy(float, na_value=np.nan).reshape(rules.shape)
    is_valid = (numbers > 0) & (numbers < _LARGEST)
    if not is_valid.all():
        row, column = np.argwhere(~is_valid)[0]
        entry = str(rules.iat[row, column])
        raise ValueError(
            f"pseudo-counts must be positive and finite, got {entry} "
            f"for {rules.columns[column]!r} in the row {names[row]!r}"
        )
    return pd.DataFrame(numbers, names, rules.columns)
