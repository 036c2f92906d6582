"""Where the search starts, and whether it can."""

from contextlib import nullcontext, suppress

import numpy as np

from mincode._validate import listing, within_limit
from mincode.methods import SIGNS
from mincode.search.expectation import MAX_DENSITIES, nodes
from mincode.search.family import UNUSABLE, Family, OutOfReach
from mincode.search.objective import Objective

_FACTORS = np.exp(np.arange(-24, 25, 2))  # To rescale by. Round ones could hit an edge.
_ASTRAY = 3  # Nats a row. A start that loses less than this is left where it is.


def starts(objective: Objective) -> list[np.ndarray]:
    """The start, or rescalings of one parameter that fit far better, best first.

    From the wrong scale a density may underflow, or the climb may find a spike.
    """
    family, x, method, log_prior = objective

    def fit(theta: np.ndarray) -> float:
        with suppress(*UNUSABLE):
            return np.fmax(family.at(theta).log_f(x).sum(), -np.inf)
        return -np.inf

    start, enough = family.start, fit(family.start) + _ASTRAY * len(x)
    moves = np.diag(start)[start != 0]
    scaled = [max(start + np.outer(_FACTORS - 1, move), key=fit) for move in moves]
    better = sorted((t for t in scaled if fit(t) > enough), key=fit, reverse=True)
    if SIGNS[method]:
        # A start that is left behind may be too wild to have an information.
        with suppress(OutOfReach) if better else nullcontext():
            _check_size(family)
    prior = log_prior(**family.named(start)) if log_prior else 0
    if prior is None or np.ndim(prior) or not np.isfinite(prior):
        raise ValueError(f"log_prior must be one finite number at start: {prior}")
    _check_data(family, x, better[0] if better else start)
    return better or [start]


def _check_size(family: Family) -> None:
    k = len(family.start)
    held = k**3 + k**2 + 3  # About as many arrays as one of Newton's steps holds.
    size = held * nodes(family.at(family.start), 0)[1].size
    remedy = f"About {MAX_DENSITIES * family.rows // size:,} rows would fit."
    within_limit("densities in one step", size, MAX_DENSITIES, remedy)


def _check_data(family: Family, x: np.ndarray, start: np.ndarray) -> None:
    for logs in (family.at(theta).log_f(x) for theta in start + family.nudges):
        if (bad := ~np.isfinite(logs)).any():
            raise ValueError(
                f"the model cannot produce the data {listing(x[bad].tolist())}: the "
                f"density is {'infinite' if logs[bad][0] > 0 else 'zero'} at or beside "
                f"{family.describe(start)}. If other parameters could produce them, "
                "start nearer to those"
            )
