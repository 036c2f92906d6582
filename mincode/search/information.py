"""The Fisher information (18), as the expected outer product of the score."""

import numpy as np

from mincode.search.expectation import LOST, nodes
from mincode.search.family import Family
from mincode.search.units import exact, measure, singular

STEPS = 0.01, 0.003  # For differences, in units. Each checks the other.
_RARE = 1e-9  # Values likelier than this set the units, so that these sense edges.
_SAY = 1 / 8  # But each counts by this power of its chance, or far tails would rule.
_SINGULAR = 0.01  # If a shorter step changes log |I| more, rounding rules at any step.
_SETTLED = 1e-4  # If the steps agree this well, the shorter is ten times better.
_FINE = 1e-6  # Nodes that miss log |I| by this leave its slope four digits.


class Information:
    """I near θ, with the units and the level of nodes that suit it there."""

    def __init__(self, family: Family, theta: np.ndarray, guess: np.ndarray) -> None:
        self.family, self.theta = family, theta
        rule, chance, self.level = nodes(family.at(theta), 0)
        likely = chance > _RARE
        say = chance[likely] ** _SAY
        self.units = measure(
            family, lambda t: say * rule.log_f(family.at(t))[likely], theta, guess
        )
        rough, log_root = (self._here(step)[1] for step in STEPS)
        self.noise, before = abs(rough - log_root), np.inf
        if not self.noise < _SINGULAR:
            raise singular(family, theta)
        while abs(log_root - before) > _FINE + self.noise:
            self.level += 1
            before, (_, log_root) = log_root, self._here(STEPS[1])
        self.level -= 1

    def settled(self) -> tuple[np.ndarray, float]:
        """I and ½ log |I| at θ, to four digits or more."""
        if self.noise > _SETTLED:
            raise ValueError(
                f"the information at {self.family.describe(self.theta)} does not "
                "settle: the model is not smooth, or is computed too roughly"
            )
        return self._here(STEPS[1])

    def _here(self, step: float) -> tuple[np.ndarray, float]:
        moves = exact(self.theta, step * self.units)
        (root,), (log_root,) = self.around(self.theta, moves, 0 * moves[:1])
        root = np.linalg.solve(moves, root.T)
        return root @ root.T, log_root

    def around(
        self, theta: np.ndarray, moves: np.ndarray, offsets: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """At each θ + offset · moves, a root of I per move, and ½ log |I|.

        The root keeps twice the digits that I would.
        """
        family, k = self.family, len(theta)
        rule, chance, _ = nodes(family.at(theta), self.level)
        stars = offsets[:, None] + np.vstack([0 * theta, np.eye(k), -np.eye(k)])
        lattice, index = np.unique(stars.reshape(-1, k), axis=0, return_inverse=True)
        logs = np.array([rule.log_f(family.at(t)) for t in theta + lattice @ moves])
        usable = np.isfinite(logs).all(0)
        if chance.sum(0, where=~usable).max() > LOST:
            raise ValueError(f"the model has an edge beside {family.describe(theta)}")
        found = []
        for centre, *sides in index.reshape(len(offsets), -1):
            scores = (logs[sides[:k]] - logs[sides[k:]]) / 2
            scores *= np.exp((rule.log_weight + logs[centre]) / 2)
            found.append(np.linalg.qr(np.vstack([scores[:, usable].T, 0 * moves]), "r"))
        roots = np.sqrt(family.repeats) * np.array(found)
        return roots, np.linalg.slogdet(roots)[1] - np.linalg.slogdet(moves)[1]
