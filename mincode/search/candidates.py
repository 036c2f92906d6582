"""Points that may be higher than the present one, in its local coordinates z."""

from collections.abc import Iterator

import numpy as np
import scipy

from mincode.search.family import OutOfReach
from mincode.search.objective import LocalObjective, nan_as_worst

# In nats. Values closer than this may differ only by their numerical errors.
MIN_RISE = 1e-4
# In nats. Values closer than this differ by rounding alone.
_ROUNDING = 1e-8
# For each parameter, in one run of Nelder–Mead. By then the basis may no longer suit.
_EVALUATIONS_PER_RUN = 25
# In lengths of a line of `_directions`. A smooth peak falls away within one of these.
_NEAR_DISTANCES = np.array([1 / 3, 1, 3, 9])
# In standard errors. They double, from beyond a peak's own flanks to the farthest.
_NEAREST_POWER, _FARTHEST_POWER = 3, 14
_FAR_DISTANCES = 2.0 ** np.arange(_NEAREST_POWER, _FARTHEST_POWER + 1)
# A share of θ. The near distances along this line then straddle θ = 0.
_TOWARDS_ZERO = 1 / 4


def far_from_peak(
    local: LocalObjective, peak: np.ndarray, curvature: np.ndarray
) -> np.ndarray:
    """Points ever farther from a peak, where there might be a higher one."""
    directions = _directions(local, curvature).reshape(-1, len(peak))
    curvature_along = (directions @ curvature * directions).sum(axis=1, keepdims=True)
    standard_errors = directions / np.sqrt(curvature_along)
    return peak + np.kron(_FAR_DISTANCES[:, None], standard_errors)


def uphill(local: LocalObjective, curvature: np.ndarray) -> Iterator[np.ndarray]:
    """Where Nelder–Mead ends, and then some points close by, until the caller stops."""
    yield _nelder_mead(local, local.origin)

    local.errors.clear()  # So that `why_stuck` sees only those met close by.
    yield from _close_by(local, curvature).reshape(-1, len(curvature))

    if _falls(_rises(local, curvature)).all() and not _out_of_reach(local):
        # A shoulder of a curved ridge falls along every line too. So climb, at length,
        # from three basis vectors to either side along the flattest line.
        along_flattest = _directions(local, curvature)[:, -1]
        for z in 3 * along_flattest:
            yield _nelder_mead(local, _nelder_mead(local, z))


def why_stuck(local: LocalObjective, curvature: np.ndarray) -> str | None:
    """Why no point was higher. None if the objective rises to an edge or a limit."""
    local.errors.clear()
    rises = _rises(local, curvature)
    if errors := _out_of_reach(local):
        return f"the search cannot go past {local}: {errors[0]}"
    falls = _falls(rises)
    if falls.all():
        return (
            f"{local.objective.method} has no smooth peak near {local}: the model is "
            "not smooth there, or the top is flat, or the density is computed too "
            "roughly"
        )
    is_level = (abs(rises) < _ROUNDING).all(axis=(0, 1))  # For each line.
    if np.all(falls | is_level):
        return f"the data do not determine all the parameters near {local}"
    return None


def _close_by(local: LocalObjective, curvature: np.ndarray) -> np.ndarray:
    """Points in the shape (distances, 2 ways, lines, parameters)."""
    return np.multiply.outer(_NEAR_DISTANCES, _directions(local, curvature))


def _rises(local: LocalObjective, curvature: np.ndarray) -> np.ndarray:
    return np.apply_along_axis(local, -1, _close_by(local, curvature)) - local.value


def _falls(rises: np.ndarray) -> np.ndarray:
    """Whether the objective falls, for each way along each line."""
    return np.asarray((rises < -MIN_RISE).any(axis=0))


def _out_of_reach(local: LocalObjective) -> list[OutOfReach]:
    return [error for error in local.errors if isinstance(error, OutOfReach)]


def _directions(local: LocalObjective, curvature: np.ndarray) -> np.ndarray:
    """Both ways along each parameter, towards θ = 0, and last where it is flattest."""
    in_theta = np.vstack([np.diag(local.scales), _TOWARDS_ZERO * local.theta])
    in_z = in_theta @ np.linalg.inv(local.basis)
    in_z = in_z[in_z.any(axis=1)]  # At θ = 0 there is no line towards it.
    flattest = np.linalg.eigh(curvature).eigenvectors[:, 0]
    lines = np.vstack([in_z, flattest])
    return np.array([lines, -lines])


def _nelder_mead(local: LocalObjective, start: np.ndarray) -> np.ndarray:
    """One short run. The method needs no derivatives, so an edge does not upset it.

    It is that of Nelder and Mead (1965), Computer Journal 7, 308–313.
    """
    k = len(start)
    simplex = np.vstack([start, start + np.eye(k)])
    result = scipy.optimize.minimize(
        lambda z: -nan_as_worst(local(z)),
        start,
        method="Nelder-Mead",
        options={"initial_simplex": simplex, "maxfev": _EVALUATIONS_PER_RUN * k},
    )
    return result.x
