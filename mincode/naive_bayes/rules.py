"""The pseudo-counts to score: the paper's four methods, or a reader's own."""

import numpy as np
import pandas as pd

from mincode._validate import listing
from mincode.dataset import Dataset, require_dataset
from mincode.naive_bayes.priors import pseudo_counts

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
    numbers = rules.apply(pd.to_numeric, errors="coerce").astype(float)
    is_valid = ((numbers > 0) & (numbers < _LARGEST)).to_numpy()
    if not is_valid.all():
        row, column = np.argwhere(~is_valid)[0]
        raise ValueError(
            f"pseudo-counts must be positive and finite, got {rules.iat[row, column]!s} "
            f"for {rules.columns[column]!r} in the row {names[row]!r}"
        )
    return numbers
