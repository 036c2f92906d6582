"""Put what sympy has worked out into the order in which the paper would write it.

Only the layout changes. The result is an unevaluated expression of the same value,
which the printer then follows to the letter.
"""

from collections.abc import Sequence
from typing import Any

import sympy as sp
from sympy.core.function import AppliedUndef

# Symbols and functions, by name. A message's terms come in the order in which it is
# sent: the name of the estimate, and then the data.
MESSAGE_ORDER = ("N", "d", "width", "h", "I_observed", "I_n", "f")
_FACTOR_ORDER = ("N", "d", "width", "w", "n", "f", "H", "h", "I_observed", "I_n")
_COUNTS_FIRST = ("n", "k", "S", "T")


def arranged(expr: Any, logs: Sequence[str] = MESSAGE_ORDER) -> Any:
    """`expr` laid out for reading. `logs` orders a sum's logarithms by their names."""
    if expr.is_Add:
        return _sum(expr, logs)
    if expr.is_Mul:
        return _linear_ratio(expr) or _product(expr)
    if isinstance(expr, sp.log):
        return sp.log(*map(arranged, expr.args), evaluate=False)
    if expr.is_Pow and expr.base.is_Add:
        return sp.Pow(arranged(expr.base), expr.exp, evaluate=False)
    return expr


def _sum(expr: Any, logs: Sequence[str]) -> Any:
    """Logarithms first, then the other terms from simple to intricate, then numbers."""

    def place(term: Any) -> tuple[int, ...]:
        _, body = term.as_coeff_Mul()
        if isinstance(body, sp.log):
            return 0, _rank(body, logs)
        if term.is_number:
            return (2,)
        return 1, sp.count_ops(body), _rank(body, _COUNTS_FIRST)

    terms = sorted(_join_constant_logs(expr.as_ordered_terms()), key=place)
    if len(terms) == 2 and terms[1].is_Number and terms[1] > 0 and _negative(terms[0]):
        terms.reverse()  # 1 − θ, and not −θ + 1.
    return sp.Add(*map(arranged, terms), evaluate=False)


def _join_constant_logs(terms: list[Any]) -> list[Any]:
    """Write ½ log I − log 2 − ½ log 3 as ½ log(I/12)."""
    constants = [term for term in terms if _is_log(term) and term.is_number]
    roots = [t for t in terms if _is_log(t) and not t.is_number and _is_half(t)]
    if not constants or len(roots) != 1:
        return terms
    half, logarithm = roots[0].as_coeff_Mul()
    factor = sp.exp(sp.Add(*constants) / half)
    if not (factor.is_Rational and factor.is_positive):
        return terms
    others = [term for term in terms if term not in constants + roots]
    return [*others, half * sp.log(factor * logarithm.args[0])]


def _product(expr: Any) -> Any:
    """One fraction, unless only a number divides: that goes under the first factor."""
    number, factors = _number_and_factors(expr)
    above = [arranged(x) for x in factors if not _divides(x)]
    below = [arranged(1 / x) for x in factors if _divides(x)]
    top, bottom = sp.fraction(abs(number))
    if below:
        parts = [_fraction([top, *above], [bottom, *below])]
    elif bottom == 1 or isinstance(above[0], sp.log):
        return _times([number, *above])
    else:
        parts = [_fraction([top, above[0]], [bottom]), *above[1:]]
    return _times([sp.sign(number), *parts])


def _number_and_factors(expr: Any) -> tuple[Any, list[Any]]:
    """A product's coefficient, and its other factors in order."""
    number, rest = expr.as_coeff_Mul()
    factors = []
    for factor in rest.as_ordered_factors():
        base, power = factor.as_base_exp()
        mends_sign = number < 0 and power.is_odd and _is_less_one(base)
        if mends_sign or (power.is_Integer and _reads_better_negated(base)):
            number *= sp.S.NegativeOne**power
            factor = (-base) ** power
        factors.append(factor)
    factors.sort(key=lambda x: (not x.is_number, _rank(x, _FACTOR_ORDER)))
    return number, factors


def _reads_better_negated(expr: Any) -> bool:
    """Whether this is θ − 1 or k − n, which are negative for a coin."""
    names = sorted(str(term) for term in sp.Add.make_args(expr))
    return names in (["-1", r"\theta"], ["-1", "theta"], ["-n", "k"])


def _is_less_one(expr: Any) -> bool:
    """Whether this is p − 1, for any symbol p."""
    return expr.is_Add and (expr + 1).is_Symbol


def _linear_ratio(expr: Any) -> Any:
    """Write (2k + 1)/(2(n + 1)) as (k + ½)/(n + 1). None for any other kind."""
    top, bottom = map(sp.expand, sp.fraction(expr))
    if not (top.is_Add and bottom.free_symbols and all(map(_is_linear, [top, bottom]))):
        return None
    leading = min(bottom.free_symbols, key=lambda x: (_rank(x, _COUNTS_FIRST), x.name))
    scale = bottom.coeff(leading)
    return _fraction([arranged(top / scale)], [arranged(bottom / scale)])


def _is_linear(expr: Any) -> bool:
    bodies = [term.as_coeff_Mul()[1] for term in sp.Add.make_args(expr)]
    return all(body.is_Symbol or body == 1 for body in bodies)


def _rank(expr: Any, order: Sequence[str]) -> int:
    """The earliest place in `order` of any name in the expression."""
    names = {part.name for part in expr.atoms(sp.Symbol, AppliedUndef)}
    return min((i for i, name in enumerate(order) if name in names), default=len(order))


def _times(factors: list[Any]) -> Any:
    return sp.Mul(*[x for x in factors if x != 1], evaluate=False)


def _fraction(above: list[Any], below: list[Any]) -> Any:
    inverse = sp.Pow(_times(below), -1, evaluate=False)
    return sp.Mul(_times(above), inverse, evaluate=False)


def _divides(factor: Any) -> bool:
    return factor.is_Pow and factor.exp.is_Number and factor.exp < 0


def _negative(term: Any) -> bool:
    return term.as_coeff_Mul()[0] < 0


def _is_log(term: Any) -> bool:
    return isinstance(term.as_coeff_Mul()[1], sp.log)


def _is_half(term: Any) -> bool:
    return abs(term.as_coeff_Mul()[0]) == sp.S.Half
