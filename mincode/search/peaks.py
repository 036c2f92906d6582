"""The search for a peak of the objective, which says why if it finds none."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np

from mincode.methods import NoMaximumError
from mincode.search.candidates import MIN_RISE, far_from_peak, uphill, why_stuck
from mincode.search.family import INVALID_PARAMETERS
from mincode.search.newton import newton
from mincode.search.objective import (
    MAX_DEFICIT,
    LocalObjective,
    Objective,
    Point,
    nan_as_worst,
)
from mincode.search.starts import starting_points

# Of one climb. A round can move θ by a power of ten or more.
_MAX_ROUNDS = 30
# Scales that have grown or shrunk by this factor mean that θ is heading for an edge.
_DIVERGENCE_FACTOR = 1e6
# So does a scale this small beside θ, which leaves a step only two digits.
_MIN_RELATIVE_SCALE = 1e-11


def maximise(objective: Objective) -> Point:
    """Follow the likelihood alone, then the whole objective from the best point met.

    Far from the data, the prior and the information can lead away from the peak for
    ever. The likelihood leads to the data, and is cheap.
    """
    path, errors, has_peak = _follow_likelihood(objective)
    if objective.method == "MMLP" and objective.log_prior is None:
        if not has_peak:
            raise errors[0]
        if not errors:  # Otherwise an ascent that failed may have got higher.
            return path[-1]
    *_, peak = _ascend(_best_on_path(objective, path))
    return peak


def _follow_likelihood(
    objective: Objective,
) -> tuple[list[Point], list[Exception], bool]:
    """Try each start until one leads to a peak.

    It gives the points met, the errors raised, and whether there was a peak.
    """
    family = objective.family
    likelihood = Objective(family, objective.x, "MMLP")  # With no prior, this is log f.
    path = [Point(family.start, family.start_scales)]
    errors: list[Exception] = []
    for start in starting_points(objective):
        try:
            local = LocalObjective(likelihood, Point(start, family.start_scales))
            for point in _ascend(local):
                path.append(point)  # One by one, so that they outlast a failure.
        except INVALID_PARAMETERS as error:
            errors.append(error)
        else:
            return path, errors, True
    return path, errors, False


def _best_on_path(objective: Objective, path: list[Point]) -> LocalObjective:
    """The whole objective at its best point. We try only those that fit well."""
    by_log_posterior = {}
    for point in path:
        with suppress(*INVALID_PARAMETERS):
            log_posterior = nan_as_worst(objective.log_posterior(point.theta))
            by_log_posterior[log_posterior] = point

    tried: list[LocalObjective] = []
    for log_posterior in sorted(by_log_posterior, reverse=True):
        if tried and log_posterior <= tried[0].log_posterior_at_theta - MAX_DEFICIT:
            break
        with suppress(*INVALID_PARAMETERS):
            tried.append(LocalObjective(objective, by_log_posterior[log_posterior]))
    if not tried:
        return LocalObjective(objective, path[-1])  # This raises, and so says why.
    return max(tried, key=lambda local: nan_as_worst(local.value))


def _ascend(local: LocalObjective) -> Iterator[Point]:
    """Ever higher points, of which the last is a peak. If there is none, it raises."""
    family = local.objective.family
    came_from = family.describe(family.start)
    usual_scales = np.array([family.start_scales, local.scales])
    for _ in range(_MAX_ROUNDS):
        z, curvature, is_peak = newton(local)
        point = local.point(z)
        yield point

        candidates: Iterable[np.ndarray]
        if is_peak:
            came_from = f"a lower peak at {family.describe(point.theta)}"
            candidates = far_from_peak(local, z, curvature)
        elif _has_diverged(local, usual_scales):
            raise _no_maximum(local, came_from)
        else:
            candidates = uphill(local, curvature)

        try:
            higher = _first_higher(local, local(z), candidates)
        except np.linalg.LinAlgError:  # Only under MMLWF, whose −½ log |I| is then +∞.
            raise _no_maximum(local, came_from) from None
        if higher is None and is_peak:
            return
        if higher is None:
            cause = why_stuck(local, curvature)
            raise ValueError(cause) if cause else _no_maximum(local, came_from)
        local = higher
    raise ValueError(f"the search gave up at {local}, still rising. Start nearer")


def _has_diverged(local: LocalObjective, usual_scales: np.ndarray) -> bool:
    """Whether some parameter's scale is unlike those at which the ascent began."""
    too_small = local.scales < usual_scales.min(axis=0) / _DIVERGENCE_FACTOR
    too_large = local.scales > usual_scales.max(axis=0) * _DIVERGENCE_FACTOR
    lost_in_rounding = local.scales < _MIN_RELATIVE_SCALE * abs(local.theta)
    return bool(np.any(too_small | too_large | lost_in_rounding))


def _first_higher(
    local: LocalObjective, value: float, candidates: Iterable[np.ndarray]
) -> LocalObjective | None:
    """The first candidate that beats `value`, in this basis and also in its own."""
    for z in candidates:
        if not local(z) > value + MIN_RISE:
            continue
        try:
            there = LocalObjective(local.objective, local.point(z))
        except INVALID_PARAMETERS as error:
            if isinstance(error, np.linalg.LinAlgError) and local.sign < 0:
                raise  # MMLWF divides by an information that vanishes there.
            raise ValueError(f"the search cannot go past {local}: {error}") from None
        if there.value > value + MIN_RISE:
            return there
    return None


def _no_maximum(local: LocalObjective, came_from: str) -> NoMaximumError:
    return NoMaximumError(
        f"{local.objective.method} has no maximum on the way from {came_from} to "
        f"{local}: the objective rises towards an edge or without end, or levels off. "
        "Another start may find a peak, and more data or a stronger prior may make one"
    )
