"""A model's own units: k moves of θ, each changing some log-density by about 1."""

from collections.abc import Callable
from contextlib import suppress

import numpy as np

from mincode.search.family import UNUSABLE, Family

_LEAST = 1 / 8  # A unit changes no log by more than 1, and some by this if it can.
_STRETCH = 4  # Less than 1 / _LEAST, so that stretching cannot skip that range.
_STRETCHES = 60  # Enough for a guess that is out by 36 powers of ten.
_LARGE = 100  # Past this a log counts by its ratio, as its last digits are rounding.
_ALIKE = 0.2  # Units whose effects' correlations have a smaller eigenvalue are turned.
_TURNS = 10  # Each gains a digit or more, of the ten that `_DEPENDENT` allows.
_DEPENDENT = 1e10  # The condition number at which units differ only by rounding.


def measure(
    family: Family,
    logs: Callable[[np.ndarray], np.ndarray],
    theta: np.ndarray,
    guess: np.ndarray,
) -> np.ndarray:
    """The units at θ, as rows, with unlike effects on `logs`. None crosses an edge."""

    def sensed(point: np.ndarray) -> np.ndarray:
        room = np.append(point - family.low, family.high - point)
        values = np.append(logs(point), np.log(room[np.isfinite(room)]))
        return _LARGE * np.arcsinh(values / _LARGE)

    def stretched(first: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """A move of the right length, and its effects forwards and backwards."""
        move, shrunk = first, False
        for _ in range(_STRETCHES):
            size = np.nan
            with suppress(*UNUSABLE):
                effects = np.array([sensed(theta + move), sensed(theta - move)]) - here
                size = abs(effects).max()
            if size <= 1 and (shrunk or size >= _LEAST):
                return move, effects
            shrunk = not size <= 1
            move = move / _STRETCH if shrunk else move * _STRETCH
        return first, np.zeros((2, len(here)))  # It has no effect.

    here, units = sensed(theta), np.diag(guess)
    for _ in range(_TURNS):
        units, effects = map(np.array, zip(*map(stretched, units), strict=True))
        sizes = np.sqrt((effects**2).sum(2).mean(1, keepdims=True)).clip(_LEAST)
        scores = (effects[:, 0] - effects[:, 1]) / 2 / sizes
        correlations = scores @ scores.T
        np.fill_diagonal(correlations, 1)
        spreads, axes = np.linalg.eigh(correlations)
        if np.linalg.cond(units / abs(units).max(0)) > _DEPENDENT:
            raise singular(family, theta)
        if spreads[0] > _ALIKE:
            break
        units = axes.T @ (units * sizes.min() / sizes)
    return units


def singular(family: Family, theta: np.ndarray) -> ValueError:
    return np.linalg.LinAlgError(
        f"the Fisher information is singular at {family.describe(theta)}: some change "
        "of the parameters leaves the model as it was. Or this is an edge"
    )


def alone(units: np.ndarray) -> np.ndarray:
    """A move of about one unit for each parameter by itself."""
    scale = abs(units).max(0)
    return scale / np.linalg.norm(np.linalg.pinv(units / scale), axis=1)


def exact(theta: np.ndarray, moves: np.ndarray) -> np.ndarray:
    """The moves as rounding leaves them, which matters if θ is far from zero."""
    return (abs(theta) + moves) - abs(theta)
