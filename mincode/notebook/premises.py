"""A reader's premise is either returned as an exact formula, or refused."""

from collections.abc import Mapping
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

from mincode.notebook import carried
from mincode.notebook.algebra import exact, integrate
from mincode.notebook.carried import I_n, J, N, aim, d, error, h, theta, width
from mincode.notebook.notation import as_written
from mincode.notebook.refusals import Refusal
from mincode.notebook.sampling import (
    MANY_TRIALS,
    TRIALS,
    equal,
    is_constant,
    is_positive,
    sampled,
    value,
)

_CELL = (error, -d / 2, d / 2)


def normalised(shape: Any) -> Any:
    """A function of the rounding error, scaled so that its area over the cell is 1."""
    shape = _shape_in_cell(shape)
    return shape / integrate(shape, _CELL)


def as_density(density: Any) -> Any:
    """The error's density: not negative, with area 1 and mean 0 in the cell."""
    density = _shape_in_cell(density)
    if not equal(d + integrate(error * density, _CELL), d):
        raise Refusal(
            "error_density must be unbiased, but its mean is not 0: make it symmetric, "
            "with `error**2` or `abs(error)`."
        )
    if not equal(integrate(density, _CELL), 1):
        raise Refusal(
            "error_density must be a density within the cell, but its integral from "
            "−d/2 to d/2 is not 1: write `normalised(…)` around it."
        )
    return density


def as_positive(name: str, premise: Any, variable: Any) -> Any:
    """A spacing, or the probability of a name, as a function of `aim` or `theta`."""
    typed = "aim" if variable == aim else "theta"
    parts = {typed: variable, f"h({typed})": h(variable), "N": N, "J": J}
    parts[f"I_n({typed})"] = I_n(variable)
    if variable == aim:
        parts["width"] = width
    premise = _made_of(name, premise, parts)
    if not all(is_positive(value(premise, trial)) for trial in MANY_TRIALS):
        raise Refusal(
            f"{name} must be positive for every `{typed}` between 0 and 1: try a "
            f"product or a ratio, such as `h({typed}) / N`."
        )
    return premise


def check_goal(worst: Any, points_per_length: Any, rounding: Any) -> None:
    """Refuse a problem (11) whose answer leaves the cost of rounding uneven."""
    if not equal(sp.diff(points_per_length * width, width) + 1, 1):
        raise Refusal(
            "Cells of one width hold `1 / width` points per unit of length: use that "
            "for points_per_length, or a multiple of it."
        )
    for cost in map(exact, [worst, rounding]):
        on_grid = cost.subs(width, 1 / sp.sqrt(I_n(aim)))
        if not (cost.has(width) and is_constant(on_grid, aim)):
            raise Refusal(
                "The steps to (12) hold only if `worst` and `rounding` are functions "
                "of `width**2 * I_n(aim)`: try a multiple or a power of that."
            )


def check_model(likelihood: Any, on_average: Mapping[Any, Any], prior: Any) -> None:
    """Refuse a model whose Fisher information cannot be had by putting in averages."""
    likelihood, prior = exact(likelihood), exact(prior)
    carried.refuse_other_thetas(likelihood * prior)
    if not likelihood.has(theta):
        raise Refusal("likelihood must depend on `theta`, as `theta**k` does.")
    for name, factor in [("likelihood", likelihood), ("prior_density", prior)]:
        if not all(is_positive(value(factor, trial)) for trial in TRIALS):
            raise Refusal(
                f"{name} must be positive for `theta` between 0 and 1: try a product "
                "of powers of `theta` and `1 - theta`."
            )
    slope = sp.expand_log(sp.log(likelihood), force=True).diff(theta)
    bends = (slope.diff(x, y) for x in on_average for y in on_average)
    if not all(equal(bend + 1, 1) for bend in bends):
        raise Refusal(
            "The log-likelihood must be linear in each total of on_average: give a "
            "total such as a sum of squares a symbol of its own."
        )
    if not equal(slope.subs(on_average) + 1, 1):  # The slope's mean is always 0.
        raise Refusal(
            "on_average does not fit this likelihood: give it the mean of each total "
            "under `theta`, as in `{k: n * theta}` for a coin."
        )


def _shape_in_cell(shape: Any) -> Any:
    shape = _made_of("error_density", shape, {"error": error, "d": d})
    if shape.has(sp.DiracDelta):
        raise Refusal("error_density must be an ordinary function, such as `1 / d`.")
    for trial in TRIALS:
        cell, curve = sampled(d, trial), sampled(shape, trial, keep=error)
        height = sp.lambdify(error, curve, "mpmath")
        heights = [complex(height(cell * (i - 49.5) / 100)) for i in range(100)]
        if not all(y == 0 or is_positive(y) for y in heights):
            raise Refusal(
                "error_density must be real and nowhere negative from −d/2 to d/2: "
                "try `normalised(d**2 / 4 - error**2)`."
            )
    return shape


def _made_of(name: str, premise: Any, parts: dict[str, Any]) -> Any:
    """The premise as a formula. `parts` are all that it may hold, by their names."""
    try:
        formula = exact(premise)
    except (sp.SympifyError, AttributeError):
        formula = None
    if not isinstance(formula, sp.Expr):
        raise Refusal(
            f"{name} must be one formula or number, with no quotes or commas."
        )

    strangers = formula.atoms(sp.Symbol, AppliedUndef) - {*parts.values()}
    if not strangers:
        return formula
    if d in strangers and "width" in parts:
        raise Refusal(
            "In this chapter the spacing varies with θ′: write `width` for `d`."
        )
    ours = {as_written(part): typed for typed, part in parts.items()}
    for stranger in sorted(strangers, key=sp.count_ops):
        if typed := ours.get(as_written(stranger)):
            raise Refusal(
                f"{name} has a symbol that only looks like `{typed}`: use the one that "
                "the chapter imports, and do not define your own."
            )
    listed = ", ".join(f"`{typed}`" for typed in parts)
    raise Refusal(f"In this chapter, write {name} in terms of {listed} and numbers.")
