"""A parametric model, with the checks on how it was given."""

import inspect
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import scipy

from mincode._validate import listing, within_limit

Model = Callable[..., Any]
Bounds = Mapping[str, tuple[float, float]]

MAX_PARAMETERS = 12
UNUSABLE = (ValueError, ArithmeticError)  # How a model says "not these parameters".
_NUDGE = 1e-12  # Relative: past rounding, but too short to meet anything new.
_ROUNDING = 1e-15  # Relative. An end worked out from θ may wobble by this.


class OutOfReach(ValueError):
    """The model exists at these parameters, but the search cannot follow it there."""


class Distribution:
    """One face for scipy's older distributions and its newer ones."""

    def __init__(self, model: Model, named: dict[str, Any]) -> None:
        # The methods of scipy's own families are much quicker than freezing them.
        law: Any = model if hasattr(model, "freeze") else model(**named)
        named = named if law is model else {}
        newer = hasattr(law, "icdf")  # These have both a logpmf and a logpdf.
        if not (hasattr(law, "support") and (newer or hasattr(law, "ppf"))):
            raise TypeError(
                "model must return a frozen scipy.stats distribution of one variable, "
                f"got {type(law).__name__}. A die is stats.rv_discrete(values=...)"
            )
        kinds = str(type(law).__mro__)  # The newer base class is not public.
        self.discrete = (
            ".DiscreteDistribution" in kinds if newer else hasattr(law, "logpmf")
        )
        self.log_f = partial(law.logpmf if self.discrete else law.logpdf, **named)
        self.ppf = partial(law.icdf if newer else law.ppf, **named)
        self.isf = partial(law.iccdf if newer else law.isf, **named)
        self.cdf = partial(law.cdf, **named)
        self.ends = np.reshape(np.broadcast_arrays(*law.support(**named)), (2, -1))
        self.kind = getattr(law, "dist", law)
        self.listed = getattr(self.kind, "xk", None)  # A die's values.

    def lacks(self, formula: str) -> bool:
        """Whether a subclass of scipy's leaves this method to the base class."""
        base = scipy.stats.rv_discrete if self.discrete else scipy.stats.rv_continuous
        return getattr(type(self.kind), formula, None) is getattr(base, formula)


class Family:
    """A model of `n` rows, whose parameters θ are those that `values` names."""

    def __init__(
        self,
        model: Model,
        values: Mapping[str, float],
        bounds: Bounds,
        n: int | None,
        tick: Callable[[], object],
    ) -> None:
        if not hasattr(values, "keys") or not len(values):
            raise (ValueError if hasattr(values, "keys") else TypeError)(
                "give a value for at least one parameter, by name, as in "
                f"{{'loc': 0, 'scale': 1}}; got {values!r}"
            )
        values = dict(values)
        within_limit("parameters", len(values), MAX_PARAMETERS, "Fix some of them.")
        self.model, self.names = model, list(values)
        self.low, self.high = _limits(values, bounds)
        self.fixed = _left_out(model, self.names)
        self.start = np.array([*values.values()], dtype=float)
        self.tick = tick  # Called for each distribution.

        first = Distribution(model, self.named(self.start))
        self.ends, shape = first.ends, np.shape(first.log_f(0.0))
        if np.isnan(self.ends).any():
            raise ValueError(f"the model is not defined at {self.describe(self.start)}")
        self.rows = int(np.prod(shape))  # How many distributions it gives.
        if len(shape) > 1 or (n and self.rows not in (1, n)):
            raise ValueError(
                f"the model must give one distribution, or one for each of {n or 'its'}"
                f" rows, but gives an array of shape {shape}"
            )
        self.repeats = (n or self.rows) // self.rows
        self.guess = np.where(self.start, abs(self.start), 1)  # At the units.
        self.nudges = _NUDGE * np.kron([[0], [1], [-1]], np.diag(self.guess))
        for theta in self.start + self.nudges:
            self.at(theta)  # It refuses an edge, or a support that moves.

    def named(self, theta: np.ndarray) -> dict[str, Any]:
        return dict(zip(self.names, theta, strict=True))

    def describe(self, theta: np.ndarray) -> str:
        return ", ".join(f"{k} = {v:.6g}" for k, v in self.named(theta).items())

    def at(self, theta: np.ndarray) -> Distribution:
        self.tick()
        if ((self.low < theta) & (theta < self.high)).all():
            found = Distribution(self.model, self.named(theta))
            stays = abs(found.ends - self.ends) < _ROUNDING * abs(theta).max()
            if (stays | (found.ends == self.ends)).all():
                return found
            if not np.isnan(found.ends).any():
                raise OutOfReach(
                    "the model's support moves with its parameters, so it has no "
                    "Fisher information. Fix those that set its ends, such as loc"
                )
        raise ValueError(
            f"the model has an edge at {self.describe(theta)}, or a parameter takes "
            "only whole values"
        )


def _limits(values: dict[str, float], bounds: Bounds) -> np.ndarray:
    """The lower and the upper bounds, which must enclose the values."""
    if unknown := [name for name in bounds if name not in values]:
        raise ValueError(f"bounds has {listing(unknown)}, which start does not name")
    pairs: list[Any] = [bounds.get(name, (None, None)) for name in values]
    if any(np.shape(pair) != (2,) for pair in pairs):
        raise ValueError(f"each of the bounds must be a pair (low, high), got {bounds}")
    ends = np.array(pairs, dtype=float)  # None becomes NaN.
    ends = np.where(np.isnan(ends), [-np.inf, np.inf], ends)
    for (name, value), (a, b) in zip(values.items(), ends, strict=True):
        if not (isinstance(value, Real) and np.isfinite(float(value))):
            raise ValueError(f"{name} must be a finite number, got {value!r}")
        if a == b:
            raise ValueError(
                f"equal bounds cannot fix {name}: leave it out of start and bounds, "
                f"and pass functools.partial(model, {name}={a:g}) as the model"
            )
        if not a < value < b:
            raise ValueError(f"{name} = {value} is outside its bounds ({a:g}, {b:g})")
    return ends.T


def _left_out(model: Model, names: list[str]) -> dict[str, Any]:
    """The model's other parameters, and the defaults at which they stay."""
    given = model.keywords if isinstance(model, partial) else {}
    model = model.func if isinstance(model, partial) and not model.args else model
    takes: dict[str, Any] = {}
    if hasattr(model, "freeze"):
        takes = dict.fromkeys((vars(model)["shapes"] or "").replace(",", " ").split())
        takes |= {"loc": 0} if hasattr(model, "logpmf") else {"loc": 0, "scale": 1}
    else:
        with suppress(ValueError):  # Not every callable has a signature.
            call = partial(model.__init__, None) if inspect.isclass(model) else model
            parameters = inspect.signature(call).parameters.values()
            takes = {p.name: p.default for p in parameters}
            if any(p.kind is p.VAR_KEYWORD for p in parameters):
                takes |= dict.fromkeys(names)
    if takes and (unknown := [name for name in names if name not in takes]):
        raise TypeError(
            f"the model has no parameter {listing(unknown)}: it takes {listing(takes)}"
        )
    left = {k: v for k, v in (takes | given).items() if k not in names}
    return {name: value for name, value in left.items() if isinstance(value, Real)}
