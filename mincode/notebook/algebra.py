"""The steps that sympy can get wrong or never finish, checked and held to a time."""

import sys
import time
from collections.abc import Callable
from functools import lru_cache
from typing import Any

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef

from mincode.notebook.refusals import Refusal
from mincode.notebook.sampling import MANY_TRIALS, equal, is_positive, sampled, value

SECONDS = 6
_LONGEST = 60  # Operations in a formula that still counts as short.
_PIECES = 12  # Of a numerical integral, so that a kink at ½, ⅓ or ¼ falls on a border.
_LOOK_AGAIN = "check that Iₙ belongs to your likelihood, or try another premise."


class _OutOfTime(BaseException):
    """Not an Exception, which sympy might catch."""


def in_time(job: Callable[[], Any]) -> Any:
    """The result of `job`, or None if sympy gives up or takes too long.

    The clock is read at each function call, since a browser has no signals or threads.
    """
    deadline = time.monotonic() + SECONDS

    def watch(*_: Any) -> None:
        if time.monotonic() > deadline:
            raise _OutOfTime

    previous = sys.gettrace()
    sys.settrace(watch)
    try:
        return job()
    except (_OutOfTime, NotImplementedError, sp.PolynomialError):
        return None
    finally:
        sys.settrace(previous)


def exact(formula: Any) -> Any:
    """A number or a formula as sympy's, with 1.5 written as 3/2."""
    formula = sp.sympify(formula, strict=True)
    decimals = formula.atoms(sp.Float)
    return formula.xreplace({x: sp.nsimplify(x, rational=True) for x in decimals})


def integrate(integrand: Any, limits: tuple[Any, Any, Any]) -> Any:
    """Sympy's definite integral, once a numerical one has confirmed it.

    A series of an unknown function is taken term by term, which sympy finds easier.
    """
    factors = sp.Mul.make_args(exact(integrand))
    series = sp.Mul(*[x for x in factors if x.has(AppliedUndef)])
    weight = sp.Mul(*[x for x in factors if not x.has(AppliedUndef)])
    total = sp.S.Zero
    for term in sp.Add.make_args(sp.expand(series)):
        constant, part = (term * weight).as_independent(limits[0], as_Add=False)
        total += constant * _confirmed_integral(part, limits)
    return total


@lru_cache
def _confirmed_integral(integrand: Any, limits: tuple[Any, Any, Any]) -> Any:
    result = in_time(lambda: sp.integrate(integrand, limits))
    if result is None or result.has(sp.Integral, sp.Piecewise, sp.hyper, sp.meijerg):
        raise Refusal(
            "sympy finds no short closed form for this integral: try a simpler "
            "formula, such as a polynomial."
        )
    if result.has(sp.oo, -sp.oo, sp.zoo, sp.nan):
        raise Refusal("This integral is not finite: try a formula that stays bounded.")
    number, uncertainty = _numerical_integral(integrand, limits)
    if not abs(value(result, trial=0) - number) <= uncertainty:
        raise Refusal(
            "sympy got this integral wrong, as a numerical check shows: write the "
            "formula another way, without `abs` if it has one."
        )
    return result


def _numerical_integral(
    integrand: Any, limits: tuple[Any, ...]
) -> tuple[complex, float]:
    """The integral in the first trial, and how far off that may be."""
    variable, low, high = limits
    function = sp.lambdify(variable, sampled(integrand, 0, keep=variable), "mpmath")
    borders = mpmath.linspace(sampled(low, 0), sampled(high, 0), _PIECES + 1)
    ends = zip(borders, borders[1:], strict=False)
    pieces = [mpmath.quad(function, pair, error=True, maxdegree=3) for pair in ends]
    total = sum(area for area, _ in pieces)
    uncertainty = sum(1e-6 * abs(area) + 10 * error for area, error in pieces)
    return complex(total), float(uncertainty)


def positive_root(formula: Any, unknown: Any) -> Any:
    """The one positive value of `unknown` at which `formula` is zero."""
    solutions = _short_roots(exact(formula), unknown)
    roots = [root for root in solutions if is_positive(value(root, 0))]
    if len(roots) != 1:
        raise Refusal(
            f"This equation has {len(roots)} positive solutions, and the next step "
            "needs just one: look again at the last formula that you changed."
        )
    return roots[0]


def maximise(logarithm: Any, variable: Any) -> Any:
    """Where a function, given by its logarithm, has its one peak: the slope is zero."""
    slope = exact(logarithm).diff(variable)
    bend = slope.diff(variable)
    inside, peaks = [], []
    for place in _short_roots(slope, variable):
        trials = (i for i in MANY_TRIALS if _is_in_range(logarithm, variable, place, i))
        if (trial := next(trials, None)) is not None:
            inside.append(place)
            if is_positive(-value(bend.subs(variable, place), trial)):
                peaks.append(place)
    if len(inside) != 1:
        raise Refusal(
            f"For θ > 0 and typical data, the objective is level at {len(inside)} "
            f"points, and so has no single peak: {_LOOK_AGAIN}"
        )
    if not peaks:
        raise Refusal(
            f"The objective is level only at a minimum, and has no peak: {_LOOK_AGAIN}"
        )
    return peaks[0]


def without_constants(product: Any, *variables: Any) -> Any:
    """`product` without the positive factors that hold none of the variables."""
    factors = sp.factor_terms(sp.expand_power_exp(exact(product).doit()))
    constant, rest = factors.as_independent(*variables, as_Add=False)
    if is_positive(value(constant, 0)):
        return rest
    return -rest if is_positive(-value(constant, 0)) else factors


def _short_roots(formula: Any, unknown: Any) -> list[Any]:
    roots = in_time(lambda: _roots(formula, unknown))
    if roots is None or any(sp.count_ops(root) > _LONGEST for root in roots):
        raise Refusal(
            "sympy finds no short closed form for the solution: simplify the last "
            "formula that you changed."
        )
    return roots


@lru_cache
def _roots(formula: Any, unknown: Any) -> list[Any] | None:
    top = sp.numer(sp.cancel(formula))
    if not top.is_polynomial(unknown):
        # Checking by numbers spares a browser a second of sympy's simplifying.
        candidates = sp.solve(top, unknown, simplify=False, check=False)
        roots = [x for x in candidates if equal(formula.subs(unknown, x) + 1, 1)]
        return roots or None  # sympy leaves out any root that it cannot write down.
    polynomial = sp.Poly(top, unknown)
    if polynomial.degree() > 2 and len(polynomial.terms()) > 2:
        return None  # A cubic's roots fill a page, and take minutes.
    return [sp.factor(root) for root in sp.roots(polynomial)]


def _is_in_range(logarithm: Any, variable: Any, place: Any, trial: int) -> bool:
    """Past the edge of its range, as at θ > 1 for a coin, a logarithm turns complex."""
    if not is_positive(value(place, trial)):
        return False
    change = value(logarithm.subs(variable, place) - logarithm, trial)
    return abs(change.imag) < 1e-9
