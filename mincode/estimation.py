"""The three MML estimators for any model that scipy can describe.

Each maximises f · h · |I|^(sign/2), with the information I of equation (18). The
numerical work is in `search`.
"""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from mincode._progress import progress
from mincode._validate import listing, whole_number, within_limit
from mincode.methods import SIGNS
from mincode.search.family import Bounds, Family, Model
from mincode.search.information import Information
from mincode.search.objective import Objective
from mincode.search.peaks import maximise

MAX_ROWS = 1_000_000


def mml_estimate(
    model: Model,
    data: ArrayLike,
    method: str,
    *,
    start: Mapping[str, float],
    bounds: Bounds | None = None,
    log_prior: Callable[..., float] | None = None,
) -> pd.Series:
    """The parameters that maximise f · h · (det I)^(sign/2), for independent rows.

    The answer is a smooth peak, checked against nearby points and against far ones
    along several lines. No search can rule out higher ground elsewhere: another peak,
    or a remote corner where an improper prior lets the objective rise again.

    Args:
        model: Takes the parameters by name, and returns a `scipy.stats`
            distribution of one variable: the same for all rows, or one for each.
        data: One number for each row.
        method: MMLWF, MMLP or MMLV.
        start: Where the search starts. It names the parameters, 12 at most. Others
            keep the model's defaults, which head the result's index.
        bounds: Open intervals for any of them. Values that the model or the prior
            refuses are avoided anyway, but the search is quicker if told.
        log_prior: Takes the parameters by name, and returns log h. Flat by default.

    Raises:
        NoMaximumError: If the search runs to an edge, or off without end.
        ValueError: For any other cause, which it names.
    """
    if method == "MDL":
        raise ValueError(
            "MDL is a prediction, not an estimate: it averages over all values of the "
            f"parameters. Choose from {listing(SIGNS)}"
        )
    if method not in SIGNS:
        raise ValueError(f"unknown method {method!r}: choose from {listing(SIGNS)}")
    x = _observations(data)
    with _searching(model, start, bounds, len(x)) as family:
        peak, _ = maximise(Objective(family, x, method, log_prior))
    fixed = ", ".join(f"{name} = {value}" for name, value in family.fixed.items())
    index = pd.Index(family.names, name=f"with {fixed}" if fixed else None)
    return pd.Series(peak, index, name=method)


def message_length(
    model: Model,
    data: ArrayLike,
    *,
    start: Mapping[str, float],
    log_prior: Callable[..., float],
    bounds: Bounds | None = None,
) -> float:
    """Wallace and Freeman's two-part length at the MMLWF estimate, in nats.

    For k parameters and cubic cells it is −log h − log f + ½ log det I +
    (k/2)(1 − log 12). The arguments are those of `mml_estimate`, but the prior must
    integrate to 1, which is not checked. For measurements f is a density, so only
    differences between models of the same data mean anything.
    """
    if not callable(log_prior):
        raise TypeError("a message needs a prior: pass log_prior, a function")
    x = _observations(data)
    with _searching(model, start, bounds, len(x)) as family:
        objective = Objective(family, x, "MMLWF", log_prior)
        peak, guess = maximise(objective)
        length = Information(family, peak, guess).settled()[1]
        length -= objective.terms(peak).sum()
    return float(length + len(peak) / 2 * (1 - np.log(12)))


def fisher_information(
    model: Model, parameters: Mapping[str, float], n: int | None = None
) -> pd.DataFrame:
    """The matrix (18) at `parameters`, for `n` independent observations.

    `model` is as in `mml_estimate`. By default `n` is 1, or the number of rows if the
    model has a distribution for each.
    """
    n = None if n is None else whole_number("n", n, 1)
    with _searching(model, parameters, None, n) as family:
        matrix, _ = Information(family, family.start, family.guess).settled()
    return pd.DataFrame(matrix, index=family.names, columns=family.names)


@contextmanager
def _searching(
    model: Model, values: Mapping[str, float], bounds: Bounds | None, n: int | None
) -> Iterator[Family]:
    """A search tries absurd parameters, and deals with the NaNs itself."""
    with np.errstate(all="ignore"), warnings.catch_warnings():
        warnings.simplefilter("ignore", RuntimeWarning)
        with progress(None, "density") as bar:
            yield Family(model, values, bounds or {}, n, bar.update)


def _observations(data: ArrayLike) -> np.ndarray:
    if type(data).__name__ == "CensoredData":
        raise ValueError("censored data are not supported: each row must be one number")
    try:
        if np.asarray(data).dtype.kind in "cmM":
            raise TypeError("complex numbers, dates and durations must be converted")
        x: np.ndarray = np.ma.filled(np.ma.asarray(data, dtype=float), np.nan)
    except (TypeError, ValueError) as error:
        raise ValueError(f"data must be numbers, with none missing: {error}") from None
    if x.ndim != 1 or not x.size:
        raise ValueError(
            f"data must be a flat list that is not empty, got shape {x.shape}"
        )
    within_limit("rows", len(x), MAX_ROWS, "Use a sample of them.")
    if (bad := np.flatnonzero(~np.isfinite(x))).size:
        raise ValueError(
            f"data are missing or infinite in rows {listing(bad.tolist())}"
        )
    return x
