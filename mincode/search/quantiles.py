"""Where a distribution lies. Rough answers serve, since they only place the nodes.

Where scipy has no formula it finds each quantile alone, which can take minutes or fail.
"""

from contextlib import suppress
from statistics import NormalDist

import numpy as np
import scipy

from mincode.search.family import Distribution

Z = np.array([-7, -4, -2.5, -1.25, 0, 1.25, 2.5, 4, 7])[:, None]  # Which, as z-scores.
_CHANCES = np.vectorize(NormalDist().cdf)(Z)
_FARTHEST = 40  # Distances from e⁻⁴⁰ to e⁴⁰ are searched, which is 17 digits each way.
_HALVINGS = 50  # They narrow that range to 13 digits.
_SCAN = 400  # Distances on each side, so that neighbours differ by about a fifth.
_FINEST = 32  # Times as many, at most: enough for humps 100 widths apart.
_ZOOMS = 20  # Each brings the centre about ten times nearer to the median.


def quantiles(distribution: Distribution, level: int) -> np.ndarray:
    """By `Z` and row, or for counts only the lowest and the median.

    A higher level looks harder at a distribution that gives only its density.
    """
    least, tails = distribution.ends[0], _CHANCES[: len(Z) // 2 + 1]
    if distribution.discrete:
        if distribution.lacks("_ppf") and np.isfinite(least).all():
            return np.array([least, least])  # A sum finds its own way from there.
        return distribution.ppf(tails[[0, -1]])
    if distribution.lacks("_ppf"):
        rows = np.size(distribution.log_f(0.0))
        if distribution.lacks("_cdf"):
            return _scanned(distribution, _SCAN * np.clip(2**level // rows, 1, _FINEST))
        if rows > 1:
            return _bisected(distribution)
    with suppress(RuntimeError):  # scipy's own search did not converge.
        lower, upper = distribution.ppf(tails), distribution.isf(tails[-2::-1])
        return np.r_[np.minimum(lower, lower[-1]), np.maximum(upper, lower[-1])]
    return _bisected(distribution)


def _bisected(distribution: Distribution) -> np.ndarray:
    """From the distribution function, for all rows at once."""
    y = 0 * Z
    for step in _FARTHEST / 2 ** np.arange(1, _HALVINGS):
        below = np.nan_to_num(distribution.cdf(np.sinh(y)) - _CHANCES, nan=y) < 0
        y = y + np.where(below, step, -step)
    return np.sinh(y)


def _scanned(distribution: Distribution, size: int) -> np.ndarray:
    """From the density alone, on a grid that is fine near the median found so far."""
    distances = np.exp(np.linspace(-_FARTHEST, _FARTHEST, size))
    offsets = np.append(-distances[::-1], distances)[:, None]
    centre = np.zeros(1)
    for _ in range(_ZOOMS):
        x = _within(centre + offsets, *distribution.ends)
        logs = distribution.log_f(x) + np.log(np.gradient(x, axis=0))
        logs = np.where(np.isfinite(logs), logs, -np.inf)
        shares = scipy.special.softmax(logs, axis=0).cumsum(0)
        index = (shares[:, None] < _CHANCES).sum(0)
        outward = index + np.sign(Z).astype(int)  # So that no tail is cut off.
        found = centre + offsets.take(outward, mode="clip")
        below, median, above = found[len(Z) // 2 - 1 :][:3]
        if (abs(median - centre) < above - below).all():
            break
        centre = median
    return _within(found, *distribution.ends)


def _within(t: np.ndarray, low: np.ndarray, high: np.ndarray) -> np.ndarray:
    """The whole line, laid onto the support."""
    if np.isfinite(low).all() and np.isfinite(high).all():
        return low + (high - low) * scipy.special.expit(t)
    if np.isfinite(low).all():
        return low + np.exp(t)
    return high - np.exp(-t) if np.isfinite(high).all() else t
