"""The search for a peak of the objective, which says why if it finds none."""

from collections.abc import Iterable, Iterator
from contextlib import suppress

import numpy as np
import scipy

from mincode.methods import NoMaximumError
from mincode.search.family import UNUSABLE, OutOfReach
from mincode.search.objective import HOPELESS, Objective, Place, View
from mincode.search.starts import starts

_ROUNDS = 30  # Each can cross a power of ten or more.
_TRIES = 25  # For each parameter, in a round. After that the units may no longer suit.
_STEPS = 0.01, 0.003, 0.001, 0.003, 0.001  # Units, for Newton. Each checks the last.
_OFFSET = 1e4  # Units from 0, past which rounding, divided by step³, bends log |I|.
_LONGEST = 10  # So the steps then grow, by this at most, to stay well within a unit.
_LEVEL = 1e-4  # Nats. Values closer than this may differ only by their errors.
_ROUNDING = 1e-8  # Nats. Values closer than this differ by nothing else.
_PLACED = 1e-3  # Units. Newton's move from here leaves an error of about its square.
_SAME_SHAPE = 0.3  # A third of the step triples the curvature found at a corner.
_ASIDE = -0.3, -0.05, 0.05, 0.3  # Standard errors. A top is a parabola so near.
_FALL = 1 / 4  # Half of what that parabola falls, to allow for skew.
_INWARD = 1 / 4  # Of θ. The close points on that line then straddle θ = 0.
_RUNAWAY = 1e6  # Units so unlike those at the start and at the data head for an edge.
_DIGITS = 1e-11  # A unit this small beside θ leaves a step only two digits.
_CLOSE = 3.0 ** np.arange(-1, 3)  # Units. A top falls away within these distances.
_FAR = 8 * 2.0 ** np.arange(12)  # Standard errors, at which to look for another peak.


def maximise(objective: Objective) -> Place:
    """Follow the likelihood alone, then the whole objective from its best place.

    Far from the data, the other two factors can lead away from the peak for ever.
    """
    family, likelihood = objective.family, Objective(objective.family, objective.x)
    only_likelihood = objective.method == "MMLP" and objective.log_prior is None
    path, failures = [(family.start, family.guess)], []
    for start in starts(objective):
        try:  # A failed ascent still leaves its places on the path.
            path += _ascent(View(likelihood, start, family.guess))
            break
        except UNUSABLE as error:
            failures.append(error)
    else:
        if only_likelihood:
            raise failures[0]
    if only_likelihood and not failures:
        return path[-1]
    *_, peak = _ascent(_best_view(objective, path))
    return peak


def _best_view(objective: Objective, path: list[Place]) -> View:
    """The objective at its best place. Only where log f + log h is near its best."""
    fits, views = {}, list[View]()
    for place in path:
        with suppress(*UNUSABLE):
            fits[np.fmax(objective.terms(place[0]).sum(), -np.inf)] = place
    for fit in sorted(fits, reverse=True):
        if not views or fit > views[0].log_fh - HOPELESS:
            with suppress(*UNUSABLE):
                views.append(View(objective, *fits[fit]))
    views = views or [View(objective, *path[-1])]  # It will say why there is none.
    return max(views, key=lambda view: np.fmax(view.value, -np.inf))


def _ascent(here: View) -> Iterator[Place]:
    """Ever higher places, of which the last is a peak. If there is none, it raises."""
    family = here.of.family
    origin = family.describe(family.start)
    least, most = np.sort([family.guess, here.sizes], axis=0)
    for _ in range(_ROUNDS):
        z, bend, is_peak = _newton(here)
        yield here.place(z)
        small = here.sizes < np.maximum(least / _RUNAWAY, _DIGITS * abs(here.theta))
        if is_peak:
            origin = f"a lower peak at {family.describe(here.place(z)[0])}"
        elif (small | (here.sizes > most * _RUNAWAY)).any():
            break
        leads = _beyond(here, z, bend) if is_peak else _nearby(here, bend)
        try:
            if there := _higher(here, here(z), leads):
                here = there
            elif is_peak:
                return
            else:
                break
        except np.linalg.LinAlgError:
            break
    else:
        raise ValueError(f"the search gave up at {here}, still rising. Start nearer")
    raise NoMaximumError(
        f"{here.of.method} has no maximum on the way from {origin} to {here}: the "
        "objective rises towards an edge or without end, or levels off. Another start "
        "may find a peak, and more data or a stronger prior may make one"
    )


def _higher(here: View, value: float, leads: Iterable[np.ndarray]) -> View | None:
    """The first lead that beats `value`, in these units and also in its own."""
    for z in (z for z in leads if here(z) > value + _LEVEL):
        try:
            there = View(here.of, *here.place(z))
        except UNUSABLE as error:
            if isinstance(error, np.linalg.LinAlgError) and here.sign < 0:
                raise  # MMLWF divides by an information that vanishes.
            raise ValueError(f"the search cannot go past {here}: {error}") from None
        if there.value > value + _LEVEL:
            return there
    return None


def _newton(here: View) -> tuple[np.ndarray, np.ndarray, bool]:
    """A peak within one unit, or else 0; the curvature; and whether it is a peak."""
    z, before = 0 * here.theta, 0 * here.units
    longer = np.cbrt(abs(here.theta / here.sizes).max() / _OFFSET).clip(1, _LONGEST)
    for step in longer * np.array(_STEPS):
        slope, bend = here.slopes(z, step)
        sizes, axes = np.linalg.eigh(bend)
        errors = (axes / np.sqrt(sizes)).T  # One standard error along each axis.
        z = z + (move := errors.T @ errors @ slope)
        if not abs(z).max() < 1:
            break
        change, before = errors @ (bend - before) @ errors.T, bend
        if abs(move).max() < _PLACED and abs(change).max() < _SAME_SHAPE:
            # Trust no derivative: see that it falls as it should along each axis.
            reach = np.outer(_ASIDE, np.minimum(1, np.sqrt(sizes)))  # Within a unit.
            values = np.apply_along_axis(here, -1, z + reach[..., None] * errors)
            if (here(z) - values > _FALL * reach**2).all():
                return z, bend, True
    return 0 * here.theta, bend, False


def _lines(here: View, bend: np.ndarray) -> np.ndarray:
    """Both ways along each parameter, towards θ = 0, and where it is flattest."""
    moves = np.vstack([np.diag(here.sizes), _INWARD * here.theta])
    lines = moves @ np.linalg.inv(here.units)
    lines = np.vstack([lines[lines.any(1)], np.linalg.eigh(bend)[1][:, 0]])
    return np.array([lines, -lines])


def _beyond(here: View, peak: np.ndarray, bend: np.ndarray) -> np.ndarray:
    """Points ever farther from a peak, where there might be a higher one."""
    lines = _lines(here, bend).reshape(-1, len(bend))
    lines /= np.sqrt((lines @ bend * lines).sum(1, keepdims=True))
    return peak + np.kron(_FAR[:, None], lines)


def _climb(here: View, start: np.ndarray) -> np.ndarray:
    """One round of Nelder and Mead's method, which an edge does not upset."""
    corners = start + np.eye(len(start) + 1, len(start), -1)
    options = {"initial_simplex": corners, "maxfev": _TRIES * len(start)}
    return scipy.optimize.minimize(
        lambda z: np.fmin(-here(z), np.inf), start, (), "Nelder-Mead", options=options
    ).x


def _nearby(here: View, bend: np.ndarray) -> Iterator[np.ndarray]:
    """Where a climb ends, and then some points close by.

    If none will do, it names the cause, unless that is a rise to an edge or a limit.
    """
    yield _climb(here, 0 * here.theta)
    here.obstacles, points = [], np.multiply.outer(_CLOSE, _lines(here, bend))
    yield from points.reshape(-1, len(bend))
    rises = np.apply_along_axis(here, -1, points) - here.value
    for error in here.obstacles:
        if isinstance(error, OutOfReach):
            raise ValueError(f"the search cannot go past {here}: {error}")
    if (falls := (rises < -_LEVEL).any(0)).all():
        # A shoulder of a curved ridge falls along every line too. So climb, at length,
        # from a few units to either side of it.
        yield from (_climb(here, _climb(here, z)) for z in points[-2, :, -1])
        raise ValueError(
            f"{here.of.method} has no smooth peak near {here}: the model is not smooth "
            "there, or the top is flat, or the density is computed too roughly"
        )
    if (falls | (abs(rises) < _ROUNDING).all((0, 1))).all():  # Some line is level.
        raise ValueError(f"the data do not determine all the parameters near {here}")
