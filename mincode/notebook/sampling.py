"""Compare formulas by their values, at random points and for random functions.

This always ends at once, which sympy's `simplify` does not. A symbol's value depends
only on its name and the trial's number, so every run gives the same verdict.
"""

from functools import lru_cache
from random import Random
from typing import Any

import mpmath
import sympy as sp
from sympy.core.function import AppliedUndef

from mincode.notebook.notation import sum_over

Number = Any  # A complex number of mpmath, which neither underflows nor overflows.
TRIALS = range(4)
MANY_TRIALS = range(12)  # To find where a formula is positive, or is not.
_DIGITS = 30
_TOLERANCE = 1e-12


def sampled(expr: Any, trial: int, keep: Any = None) -> Any:
    """`expr` with numbers for its symbols but `keep`, and curves for functions."""
    expr = sp.sympify(expr).replace(sum_over, _two_terms)
    expr = expr.replace(_is_unknown, lambda call: _curve(call, trial))
    expr = expr.doit(integrals=False)  # The derivatives of the curves.
    numbers = {symbol: _number(symbol, trial) for symbol in expr.free_symbols - {keep}}
    return expr.subs(numbers)


def value(expr: Any, trial: int) -> Number:
    """The value of `expr` in one trial. NaN if it has none."""
    try:
        return _value(sp.sympify(expr), trial)
    except (TypeError, ValueError, ZeroDivisionError):
        return mpmath.mpc("nan")


def is_positive(number: Number) -> bool:
    return 0 < number.real < mpmath.inf and _close(number, number.real)


def equal(a: Any, b: Any) -> bool:
    """Whether two formulas have the same value in every trial."""
    return all(_close(value(a, trial), value(b, trial)) for trial in TRIALS)


def is_constant(expr: Any, variable: Any) -> bool:
    """Whether the value of `expr` stays as it is when only `variable` moves."""
    expr = sp.sympify(expr)
    return equal(expr, expr.subs(variable, variable / 2))


def in_proportion(a: Any, b: Any, variable: Any) -> bool:
    """Whether a is b times a positive factor that does not depend on `variable`."""
    signs = (is_positive(value(a / b, trial)) for trial in TRIALS)
    return all(signs) and is_constant(a / b, variable)


@lru_cache(maxsize=2048)  # After an edit, most of a derivation is as it was.
def _value(expr: Any, trial: int) -> Number:
    return mpmath.mpc(*sampled(expr, trial).evalf(_DIGITS).as_real_imag())


def _close(a: Number, b: Number) -> bool:
    return abs(a - b) <= _TOLERANCE * min(abs(a), abs(b))


def _number(symbol: Any, trial: int) -> Any:
    """A typical value: θ is a chance, and there are more tosses than anything else."""
    if "theta" in symbol.name:
        low, high = 0.02, 0.98
    elif symbol.name == "n":
        low, high = 30, 40
    elif symbol.name == "k":
        low, high = 2, 28
    else:
        low, high = 2, 9
    return sp.Float(Random(f"{symbol.name} {trial}").uniform(low, high), _DIGITS)


def _is_unknown(expr: Any) -> bool:
    return isinstance(expr, AppliedUndef)


@lru_cache(maxsize=512)
def _curve(call: Any, trial: int) -> Any:
    """A positive function, far above or below 1, and with no derivative zero."""
    random = Random(f"{call.name} {trial}")
    scale = sp.Float(10 ** random.uniform(-2, 2), _DIGITS)
    rates = [sp.Float(random.uniform(0.1, 1), _DIGITS) for _ in call.args]
    exponent = sum(rate * x for rate, x in zip(rates, call.args, strict=True))
    return scale * (1 + sp.exp(exponent))


def _two_terms(variable: Any, members: Any, term: Any) -> Any:
    """A sum over an unknown set, taken to have two members."""
    first, second = (sp.Symbol(f"theta {i} of {members}") for i in (1, 2))
    return term.subs(variable, first) + term.subs(variable, second)
