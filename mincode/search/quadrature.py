"""Expectations over a distribution, as weighted sums over some of its values.

Arrays have a row for each node, and a column for each row of the data.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import scipy

from mincode.search.distribution import Distribution
from mincode.search.family import OutOfReach
from mincode.search.quantiles import (
    MEDIAN,
    Z_SCORES,
    continuous_quantiles,
    discrete_quantiles,
)

# The limits that the reference states, which keep a search within about a gigabyte.
MAX_OUTCOMES = 250_000_000  # Of one discrete distribution.
MAX_DENSITIES = 30_000_000  # Held at once.
# About this many arrays of densities are held for one parameter. `starts` checks, once,
# that there is room for all the parameters.
_ARRAYS_HELD = 10

# The probability that a sum may miss. It is small, since a far tail has large scores.
MISSED_PROBABILITY = 1e-7
# The same for an integral, whose panels always take in the tails.
_INTEGRAL_TOLERANCE = 1e-5
# Any likelier node is kept: however rare, it may carry information.
_NEGLIGIBLE = 1e-40
# Each level doubles the nodes. This many serve for humps 10,000 widths apart.
_LEVELS = 11

# At level 0. These are the fewest that serve for a Gaussian.
_NODES_PER_PANEL = 5
# Floats between a node and an end of the support, so that its distance has 6 digits.
_MIN_GAP_IN_FLOATS = 2**20
# The same for an end at 0, with room left to divide by a scale.
_MIN_GAP_AT_ZERO = 1e-200

# A Gaussian cdf is within 10⁻¹² of 0 or 1 this many standard deviations away.
_FADE_HALF_WIDTH = 7
# At level 0 a sum runs this many times as far as the median. Most end long before.
_SUM_LENGTH = 256


class Rule(NamedTuple):
    """A quadrature rule: Σ w f(x) g(x) is each row's mean of g.

    Beside an end of the support, floats run out. A node there is stored as the nearest
    usable `x`, and the number of `halvings` of its distance that lead on from there.
    The density is extrapolated as a power of the distance, from x and `x_twice_as_far`.
    """

    x: np.ndarray
    log_weight: np.ndarray
    halvings: np.ndarray
    x_twice_as_far: np.ndarray

    def log_f(self, distribution: Distribution) -> np.ndarray:
        """The log-density at each node."""
        logs = distribution.log_f(self.x)
        if not self.halvings.any():
            return logs
        per_halving = logs - distribution.log_f(self.x_twice_as_far)
        return np.where(self.halvings, logs + self.halvings * per_halving, logs)


class Quadrature(NamedTuple):
    rule: Rule
    probabilities: np.ndarray  # w f(x), at each node.
    level: int


def quadrature(distribution: Distribution, first_level: int = 0) -> Quadrature:
    """The coarsest rule, from `first_level` on, whose probabilities add up to 1."""
    if distribution.is_discrete:
        make_rule, tolerance = _thinned_sum, MISSED_PROBABILITY
        cause = f"is uneven, or has more than the limit of {MAX_OUTCOMES:,} values"
    else:
        make_rule, tolerance = _gauss_legendre, _INTEGRAL_TOLERANCE
        cause = "is not smooth, or does not integrate to 1 in floating point"

    for level in range(first_level, _LEVELS):
        rule = make_rule(distribution, level)
        probabilities = np.exp(rule.log_weight + rule.log_f(distribution))
        probabilities = np.nan_to_num(probabilities)
        if abs(probabilities.sum(axis=0) - 1).max() < tolerance:
            keep = probabilities.max(axis=1) > _NEGLIGIBLE
            kept_rule = Rule(*(part[keep] for part in rule))
            return Quadrature(kept_rule, probabilities[keep], level)
        if probabilities.size > MAX_DENSITIES / _ARRAYS_HELD:
            break
    raise OutOfReach(f"the information cannot be computed: the distribution {cause}")


def _gauss_legendre(distribution: Distribution, level: int) -> Rule:
    """Panels between the quantiles, in y = log |x − pivot|, on each of two sides.

    A side's pivot is its end of the support, or if it has none, a quantile beyond the
    median. In y, neither a spike at an end nor a heavy tail is steep. The sides meet
    halfway across the support, or else at the median.

    Arrays here have the shape (2 sides, quantiles or nodes, rows of the data).
    """
    quantiles = continuous_quantiles(distribution, level)
    ends = distribution.support[:, None]
    is_bounded = np.isfinite(ends)
    middle = np.where(is_bounded.all(axis=0), ends.mean(axis=0), quantiles[MEDIAN])
    beyond_median = quantiles[[MEDIAN + 1, MEDIAN - 1], None]
    pivot = np.where(is_bounded, ends, beyond_median)
    direction = (middle - pivot) / abs(middle - pivot)  # NaN if quantiles coincide.
    gap = np.fmax(_MIN_GAP_IN_FLOATS * np.spacing(abs(ends)), _MIN_GAP_AT_ZERO)

    # Each side's panel edges run from its outermost quantile in to the middle.
    edges = [np.minimum(quantiles, middle), np.maximum(quantiles[::-1], middle)]
    y_edges = np.log(direction * (edges - pivot))
    y_edges = _extrapolate_edges(distribution, y_edges, pivot, direction, gap)
    _mend_outermost_edge(y_edges)

    y, log_weight = _fill_panels(y_edges, _NODES_PER_PANEL * 2**level)
    log_gap = np.log(gap)
    offset = direction * np.exp(np.fmax(y, log_gap))
    halvings = np.fmax(log_gap - y, 0) / np.log(2)
    by_side = pivot + offset, log_weight, halvings, pivot + 2 * offset
    return Rule(*map(np.concatenate, by_side))


def _extrapolate_edges(
    distribution: Distribution,
    y_edges: np.ndarray,
    pivot: np.ndarray,
    direction: np.ndarray,
    gap: np.ndarray,
) -> np.ndarray:
    """Replace the quantiles within the gap at an end by those of a power law.

    If f ∝ distance^(power − 1), the mass within a distance is f · distance / power.
    """
    at_gap = distribution.log_f(pivot + direction * gap)
    twice_as_far = distribution.log_f(pivot + direction * 2 * gap)
    power = 1 + (twice_as_far - at_gap) / np.log(2)
    log_gap = np.log(gap)
    log_mass_in_gap = at_gap + log_gap - np.log(power)
    log_share_of_gap = scipy.special.log_ndtr(Z_SCORES) - log_mass_in_gap
    return np.where(y_edges > log_gap, y_edges, log_gap + log_share_of_gap / power)


def _mend_outermost_edge(y_edges: np.ndarray) -> None:
    """scipy's farthest quantile is now and then on the wrong side of the next."""
    first, second, third = y_edges[:, 0], y_edges[:, 1], y_edges[:, 2]
    outward = second - third
    is_misplaced = (first - second) * outward < 0
    y_edges[:, 0] = np.where(is_misplaced, second + outward, first)


def _fill_panels(y_edges: np.ndarray, per_panel: int) -> tuple[np.ndarray, np.ndarray]:
    """The nodes in y, and the logarithms of their weights for an integral over x."""
    unit_nodes, unit_weights = _legendre_on_unit_interval(per_panel)
    widths = np.diff(y_edges, axis=1)
    is_used = widths.any(axis=(0, 2))  # A panel beyond the middle has no width.
    starts, widths = y_edges[:, :-1][:, is_used], widths[:, is_used]

    y = starts.repeat(per_panel, axis=1) + np.kron(widths, unit_nodes[:, None])
    weights_in_y = np.kron(abs(widths), unit_weights[:, None])
    return y, y + np.log(weights_in_y)  # Since |dx| = exp(y) dy.


@cache
def _legendre_on_unit_interval(n: int) -> tuple[np.ndarray, np.ndarray]:
    """Exact for polynomials of degree below 2n: see the docs of NumPy's `leggauss`."""
    return scipy.special.roots_sh_legendre(n)


def _thinned_sum(distribution: Distribution, level: int) -> Rule:
    """Every value at first, then every second, every fourth, and so on."""
    lower_end, upper_end = distribution.support
    if (listed := distribution.listed_values) is not None:
        x = (listed - listed[0])[:, None] + lower_end  # `loc` may have shifted them.
        return _rule_for_counts(x, np.zeros_like(x))

    lowest, median = discrete_quantiles(distribution)
    first = np.maximum(lowest - 1, lower_end)
    offsets, weights = _thinned_offsets(level)
    far_enough = (median + 1 - first) * _SUM_LENGTH ** (level + 1.0)
    keep = offsets <= np.minimum(upper_end - first, far_enough).max()
    return _rule_for_counts(first + offsets[keep, None], np.log(weights[keep, None]))


def _thinned_offsets(level: int) -> tuple[np.ndarray, np.ndarray]:
    """Whole numbers from 0, ever further apart, and how many each one stands for.

    Each stride fades in as the one before fades out, along a Gaussian cdf. So the fades
    add up to 1 everywhere, and a sum of smooth terms loses no accuracy.
    """
    # A stride has half its weight at this many of its own steps from 0.
    handover = (_FADE_HALF_WIDTH + 1) * 2**level
    strides = 2 ** np.arange(np.log2(MAX_OUTCOMES / handover))[:, None]
    j = np.arange(2 * (handover + _FADE_HALF_WIDTH))
    fade_in = np.where(strides > 1, scipy.special.ndtr(j - handover), 1)
    fade_out = scipy.special.ndtr(j / 2 - handover)
    weights = strides * (fade_in - fade_out)

    offsets, position = np.unique(strides * j, return_inverse=True)
    return offsets, np.bincount(position.ravel(), weights.ravel())


def _rule_for_counts(x: np.ndarray, log_weight: np.ndarray) -> Rule:
    return Rule(x, log_weight, halvings=np.zeros_like(x), x_twice_as_far=x)
