"""Modes and mixtures for a network, as sums over all of its possible rows."""

import math
from collections.abc import Hashable

import numpy as np
import scipy
from numpy.typing import NDArray

from mincode._progress import progress
from mincode.network.graph import Graph

Floats = NDArray[np.float64]

_STARTS = 4
_BLOCK = 500  # Draws held in memory at once.
_LEAST_EFFECTIVE_DRAWS = 50


class Joint:
    """All parameters lie in one vector, table after table and row after row.

    Every method's target is Π θ^weight times w(θ)^sign, where w is the product of the
    open factors of Jeffreys' prior, P(parents = q)^((n − 1)/2).
    """

    def __init__(self, graph: Graph) -> None:
        sizes = graph.sizes
        states = np.indices([*sizes.values()]).reshape(len(sizes), -1)
        codes = dict(zip(sizes, states, strict=True))

        def which(variables: list[Hashable]) -> "scipy.sparse.csr_array":
            """A row for each state, with a 1 at its joint value of the variables."""
            shape = [sizes[v] for v in variables]
            place = np.ravel_multi_index([codes[v] for v in variables], shape)
            return scipy.sparse.eye_array(math.prod(shape), format="csr")[place]

        widths = np.repeat([*sizes.values()], [graph.rows(v) for v in sizes])
        self.row_of = np.repeat(np.arange(len(widths)), widths)
        self.row_starts = widths.cumsum() - widths
        self.uses = scipy.sparse.hstack([which([*graph.parents[v], v]) for v in sizes])
        if graph.open:
            configurations = [which(graph.parents[v]) for v in graph.open]
            self.matches = scipy.sparse.hstack(configurations).T
            powers = [(sizes[v] - 1) / 2 for v in graph.open]
            self.powers = np.repeat(powers, [graph.rows(v) for v in graph.open])

    def plug_in(self, weights: Floats) -> Floats:
        """The probability of each state when every row of weights is normalised."""
        return np.exp(self.uses @ np.log(weights / self._row_sums(weights)))

    def mixture(
        self, weights: Floats, samples: int, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """(19) and its standard error: draw from the Dirichlets, and weigh by w."""
        centre = self.plug_in(weights)
        log_scale = self.powers @ np.log(self.matches @ centre)
        sums = np.zeros((2, 3, len(centre)))  # Σ w^(1, 2) · (p − centre)^(0, 1, 2)
        starts = range(0, samples, _BLOCK)
        for start in progress(len(starts), "block", starts):
            size = min(_BLOCK, samples - start), len(weights)
            p = self.plug_in(rng.gamma(weights, size=size).T)
            w = np.exp(self.powers @ np.log(self.matches @ p) - log_scale)
            shift, both = p - centre[:, None], np.stack([w, w * w])
            sums[:, 0] += both.sum(axis=1, keepdims=True)
            sums[:, 1] += both @ shift.T
            sums[:, 2] += both @ (shift * shift).T
        (total, first, _), (squares, cross, second) = sums
        if total[0] ** 2 <= _LEAST_EFFECTIVE_DRAWS * squares[0]:
            raise ValueError(
                f"of {samples:,} draws, fewer than {_LEAST_EFFECTIVE_DRAWS} carry "
                "weight, so no error estimate could be trusted: raise samples, or "
                "give more data or a smaller network"
            )
        mean = first / total
        error = np.sqrt(second - 2 * mean * cross + mean**2 * squares) / total
        return centre + mean, error

    def mode(
        self, weights: Floats, sign: int, rng: np.random.Generator
    ) -> tuple[Floats, Floats]:
        """(21) at the best maximum found, and how far off the other starts ended."""
        scale = np.sqrt(np.abs(weights) + 1)  # Evens out the curvature.

        def loss(z: Floats) -> tuple[float, Floats]:
            totals = np.logaddexp.reduceat(z / scale, self.row_starts)
            log_theta = z / scale - totals[self.row_of]
            p = np.exp(self.uses @ log_theta)
            marginals = self.matches @ p
            value = weights @ log_theta + sign * self.powers @ np.log(marginals)
            share = p * (self.matches.T @ (self.powers / marginals))
            pull = weights + sign * (self.uses.T @ share)
            return -value, (np.exp(log_theta) * self._row_sums(pull) - pull) / scale

        fits = [
            scipy.optimize.minimize(
                loss,
                scale * (np.log(weights) + rng.normal(0, 0.5, len(weights))),
                jac=True,
                method="L-BFGS-B",
                options={"ftol": 1e-15, "gtol": 1e-10},
            )
            for _ in range(_STARTS)
        ]
        fits.sort(key=lambda fit: fit.fun)
        if not np.abs(fits[0].jac).max() < 1e-3:
            raise ValueError("the optimiser did not reach a maximum: try a larger ess")
        ends = np.array([self.plug_in(np.exp(fit.x / scale)) for fit in fits])
        return ends[0], np.abs(ends - ends[0]).max(axis=0)

    def _row_sums(self, values: Floats) -> Floats:
        return np.add.reduceat(values, self.row_starts)[self.row_of]
