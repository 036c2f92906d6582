"""Expectations over a distribution, as weighted sums over some of its values.

Arrays run over nodes and rows. A rule is refined until the probabilities add up to 1.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import scipy

from mincode.search.family import Distribution, OutOfReach
from mincode.search.quantiles import Z, quantiles

MAX_OUTCOMES = 250_000_000  # Of one discrete distribution.
MAX_DENSITIES = 30_000_000  # Limits the rows that have a distribution each.
LOST = 1e-7  # The probability that a sum may miss, for its far tail has large scores.
_ROUGH = 1e-5  # The same for an integral, whose panels always take in the tails.
_NEVER = 1e-40  # Any likelier value is kept: however rare, it may carry information.
_LEVELS = 11  # Each doubles the nodes. Enough for humps 10,000 widths apart.
_HELD = 10  # A step of the search holds about this many arrays of densities.
_PER_PANEL = 5  # The fewest nodes that serve for a Gaussian.
_NEAREST = 2**20  # Floats between a node and an end, so that its distance has 6 digits.
_TINY = 1e-200  # The same for an end at 0, with room to divide by a scale.
_BLUR = 7  # A Gaussian step is complete, to 12 digits, this many widths away.
_REACH = 256  # Times the way to the median. By then most sums have long since ended.


class Nodes(NamedTuple):
    """Σ w f(x) g(x) is each row's mean of g."""

    x: np.ndarray
    log_weight: np.ndarray
    # Beside an end, floats run out. There f is taken to be a power of the distance:
    # a node lies this many halvings past x, and `inner` is twice as far away as x.
    halvings: np.ndarray
    inner: np.ndarray

    def log_f(self, distribution: Distribution) -> np.ndarray:
        logs = distribution.log_f(self.x)
        if self.halvings.any():
            past = self.halvings * (logs - distribution.log_f(self.inner))
            logs = np.where(self.halvings, logs + past, logs)
        return logs


def nodes(distribution: Distribution, least: int) -> tuple[Nodes, np.ndarray, int]:
    """The first rule to serve from level `least` on, its nodes' chances, its level."""
    if distribution.discrete:
        rule, allowed = _sum, LOST
        cause = f"is uneven, or has more than the limit of {MAX_OUTCOMES:,} values"
    else:
        rule, allowed = _panels, _ROUGH
        cause = "is not smooth, or does not integrate to 1 in floating point"
    for level in range(least, _LEVELS):
        found = rule(distribution, quantiles(distribution, level), level)
        chance = np.nan_to_num(np.exp(found.log_weight + found.log_f(distribution)))
        if abs(chance.sum(0) - 1).max() < allowed:
            keep = chance.max(1) > _NEVER
            return Nodes(*(part[keep] for part in found)), chance[keep], level
        if chance.size > MAX_DENSITIES / _HELD:
            break
    raise OutOfReach(f"the information cannot be computed: the distribution {cause}")


def _panels(distribution: Distribution, q: np.ndarray, level: int) -> Nodes:
    """Gauss–Legendre between quantiles, in y = log |x − pivot|, from either side.

    The pivot is that side's end if it has one, and else lies across the median. So no
    spike or heavy tail is steep in y. The sides meet halfway, or else at the median.
    """
    ends, half = distribution.ends[:, None], len(q) // 2
    middle = np.where(np.isfinite(ends).all(0), ends.mean(0), q[half])
    pivot = np.where(np.isfinite(ends), ends, q[[half + 1, half - 1], None])
    way = (middle - pivot) / abs(middle - pivot)  # NaN if the quantiles coincide.
    gap = np.fmax(_NEAREST * np.spacing(abs(ends)), _TINY)
    y = np.log(way * ([np.minimum(q, middle), np.maximum(q[::-1], middle)] - pivot))

    # Quantiles within the gap at an end come from the power law, not from scipy.
    near, inner = (distribution.log_f(pivot + way * n * gap) for n in (1, 2))
    power, floor = 1 + (inner - near) / np.log(2), np.log(gap)
    share = scipy.special.log_ndtr(Z) - (near + floor - np.log(power))
    y = np.where(y > floor, y, floor + share / power)
    # scipy's farthest quantile is now and then on the wrong side of the next.
    outward = y[:, 1] - y[:, 2]
    y[:, 0] = np.where((y[:, 0] - y[:, 1]) * outward < 0, y[:, 1] + outward, y[:, 0])

    t, weight = _legendre(_PER_PANEL * 2**level)
    (used,) = np.diff(y, axis=1).any((0, 2)).nonzero()
    widths = y[:, used + 1] - y[:, used]
    y = y[:, used].repeat(len(t), 1) + np.kron(widths, t[:, None])
    log_weight = y + np.log(np.kron(abs(widths), weight[:, None]))
    offset = way * np.exp(np.fmax(y, floor))
    halvings = np.fmax(floor - y, 0) / np.log(2)
    parts = pivot + offset, log_weight, halvings, pivot + 2 * offset
    return Nodes(*map(np.concatenate, parts))


@cache
def _legendre(n: int) -> tuple[np.ndarray, np.ndarray]:
    return scipy.special.roots_sh_legendre(n)


def _sum(distribution: Distribution, q: np.ndarray, level: int) -> Nodes:
    """Every value at first, then every second, every fourth, and so on.

    Each stride fades smoothly into the next, so a smooth sum loses no accuracy.
    """
    least, most = distribution.ends
    if (listed := distribution.listed) is not None:
        x = (listed - listed[0])[:, None] + least
        return Nodes(x, 0 * x, 0 * x, x)
    first, turn = np.maximum(q[0] - 1, least), (_BLUR + 1) * 2**level
    strides = 2 ** np.arange(np.log2(MAX_OUTCOMES / turn))[:, None]
    j, ndtr = np.arange(2 * (turn + _BLUR)), scipy.special.ndtr
    fade = np.where(strides > 1, ndtr(j - turn), 1) - ndtr(j / 2 - turn)
    steps, which = np.unique(strides * j, return_inverse=True)
    weight = np.bincount(which.ravel(), (strides * fade).ravel())
    reach = (q[1] + 1 - first) * _REACH ** (level + 1.0)
    keep = steps <= np.minimum(most - first, reach).max()
    x = first + steps[keep, None]
    return Nodes(x, np.log(weight[keep, None]), 0 * x, x)
