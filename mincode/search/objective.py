"""What an estimator maximises, and how it looks from one point."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from mincode.methods import SIGNS
from mincode.search.family import UNUSABLE, Family
from mincode.search.information import STEPS, Information
from mincode.search.units import alone, exact, measure

Place = tuple[np.ndarray, np.ndarray]  # θ, and a guess at each parameter's unit there.

HOPELESS = 30  # Nats. The information does not make up for a fit so much worse.


class Objective(NamedTuple):
    """log f + log h + sign/2 · log |I|, for one sample."""

    family: Family
    x: np.ndarray
    method: str = "MMLP"
    log_prior: Callable[..., float] | None = None

    def terms(self, theta: np.ndarray) -> np.ndarray:
        """Each row's log f, and log h."""
        log_f = self.family.at(theta).log_f(self.x)
        log_h = self.log_prior(**self.family.named(theta)) if self.log_prior else 0
        return np.append(log_f, log_h)


class View:
    """The objective at θ + z · units, as a function of z."""

    def __init__(self, of: Objective, theta: np.ndarray, guess: np.ndarray) -> None:
        self.of, self.theta, self.sign = of, theta, SIGNS[of.method]
        self.log_fh, self.obstacles = of.terms(theta).sum(), list[Exception]()
        if self.sign:
            self.information = Information(of.family, theta, guess)
            self.units = self.information.units
        else:
            self.units = measure(of.family, of.terms, theta, guess)
        self.sizes, self.value = alone(self.units), self(0 * theta)

    def __str__(self) -> str:
        return self.of.family.describe(self.theta)

    def place(self, z: np.ndarray) -> Place:
        return self.theta + z @ self.units, self.sizes

    def __call__(self, z: np.ndarray) -> float:
        """NaN outside the model, and −∞ where it is far below the value at θ."""
        return self._around(z, 0 * z[None], STEPS[0])[0]

    def slopes(self, z: np.ndarray, step: float) -> tuple[np.ndarray, np.ndarray]:
        """The gradient and minus the Hessian. Beside an edge, both are zero."""
        eye, (i, j) = np.eye(len(z)), np.triu_indices(len(z), 1)
        values = self._around(z, np.vstack([0 * z, eye, -eye, eye[i] + eye[j]]), step)
        rises = np.where(np.isfinite(values).all(), values[1:] - values[0], 0)
        ahead, behind, both = np.split(rises, [len(z), 2 * len(z)])
        bend = np.diag(-ahead - behind)
        bend[i, j] = bend[j, i] = ahead[i] + ahead[j] - both
        return (ahead - behind) / 2 / step, bend / step**2

    def _around(self, z: np.ndarray, offsets: np.ndarray, step: float) -> np.ndarray:
        theta = self.theta + z @ self.units
        moves = exact(theta, step * self.units)
        try:
            values = np.array([self.of.terms(t).sum() for t in theta + offsets @ moves])
            if not values[0] >= self.log_fh - HOPELESS:
                return values - np.inf
            if self.sign:
                values += self.sign * self.information.around(theta, moves, offsets)[1]
        except UNUSABLE as error:
            self.obstacles.append(error)
            return np.full(len(offsets), np.nan)
        return np.where(values < np.inf, values, np.nan)
