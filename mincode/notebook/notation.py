"""Sympy expressions that print in the paper's notation, in the order written.

A template that breaks lines should use \\cr: Sphinx wraps a formula that holds a double
backslash in an environment that forbids its number.

Build one inside `with sympy.evaluate(False):` and its terms keep their places.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter
from sympy.printing.precedence import PRECEDENCE

from mincode.notebook.arrangement import arranged


def notation(name: str, template: str, **assumptions: bool) -> Any:
    """An unknown function that prints as `template`, with #1, #2, … for arguments."""
    return sp.Function(name, template=template, **assumptions)


argmax = notation("argmax", r"\operatorname*{arg\,max}_{#1 \in #2}\, #3")
argmin = notation("argmin", r"\operatorname*{arg\,min}_{#1 \in #2} #3")
sum_over = notation("sum_over", r"\sum_{#1 \in #2} #3")
proportional = notation("proportional", r"#1 \propto #2")


def evaluate(expr: Any, meanings: Mapping[Any, Any]) -> Any:
    """Work out a printed formula, given values for symbols and callables for notation.

    Sums and products are unrolled; `sum_over`, `argmin` and `argmax` run over the list
    that their set means. Whatever has no meaning stays symbolic.
    """
    if expr in meanings:
        return meanings[expr]
    if expr.func in (sum_over, argmin, argmax):
        variable, where, body = expr.args
        points = list(evaluate(where, meanings))
        terms = [evaluate(body, {**meanings, variable: point}) for point in points]
        if expr.func == sum_over:
            return sp.Add(*terms)
        return points[terms.index(min(terms) if expr.func == argmin else max(terms))]
    if isinstance(expr, sp.Sum | sp.Product):
        *inner, (index, low, high) = expr.limits
        body = expr.func(expr.function, *inner) if inner else expr.function
        span = range(evaluate(low, meanings), evaluate(high, meanings) + 1)
        terms = [evaluate(body, {**meanings, index: sp.Integer(i)}) for i in span]
        return sp.Add(*terms) if isinstance(expr, sp.Sum) else sp.Mul(*terms)
    args = [evaluate(arg, meanings) for arg in expr.args]
    return meanings.get(expr.func, expr.func)(*args) if args else expr


@dataclass(frozen=True)
class Markdown:
    """Text that a notebook renders."""

    text: str

    def _repr_markdown_(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return self.text


def show(*steps: Any) -> Markdown:
    """Typeset an unnumbered formula: expressions, and LaTeX strings between them."""
    return Markdown(f"$$\n{' '.join(map(_latex, steps))}\n$$")


def _latex(step: Any) -> str:
    if isinstance(step, str):
        return step
    is_plain = isinstance(step, sp.Expr) and step.is_commutative and not step.getO()
    if is_plain and _worked_out(step):
        return as_written(arranged(step))
    return _Printer().doprint(step)


def as_written(expr: Any) -> str:
    """LaTeX for an expression, with its terms and factors in their stored order."""
    return _Printer(order="none").doprint(expr)


class _Printer(LatexPrinter):
    """Sympy's printer, with our notation and with the paper's bare logarithms."""

    def __init__(self, order: str | None = None) -> None:
        # The spacing d must not pass for a differential, nor a differential for it.
        super().__init__({"order": order, "diff_operator": "rd", "mul_symbol": r"\,"})

    def _print_Symbol(self, expr: Any, style: str = "plain") -> str:
        return expr.name if "\\" in expr.name else super()._print_Symbol(expr, style)

    def _print_Function(self, expr: Any, exp: str | None = None) -> str:
        if not hasattr(expr, "template"):
            return super()._print_Function(expr, exp)
        args = [self._print(arg) for arg in expr.args]
        if expr.func in (sum_over, argmin, argmax) and expr.args[2].is_Add:
            args[2] = rf"\left[{args[2]}\right]"
        text = re.sub(r"#(\d)", lambda m: args[int(m[1]) - 1], expr.template)
        is_call = exp is not None and expr.template.endswith(")")
        return f"{text}^{{{exp}}}" if is_call else self._do_exponent(text, exp)

    def _print_Derivative(self, expr: Any) -> str:
        template = getattr(expr.expr, "template", "")
        if not (template.endswith("(#1)") and template.count("#") == 1):
            return super()._print_Derivative(expr)
        is_counted = all(count.is_Integer for _, count in expr.variable_count)
        if not is_counted or set(expr.variables) != set(expr.expr.args):
            return super()._print_Derivative(expr)
        primes = "'" * len(expr.variables)
        (argument,) = expr.expr.args
        return f"{template.removesuffix('(#1)')}{primes}({self._print(argument)})"

    def _print_log(self, expr: Any, exp: str | None = None) -> str:
        inner, *base = map(self._print, expr.args)
        if not (expr.args[0].is_Symbol or hasattr(expr.args[0], "template")):
            inner = self._add_parens(inner)
        below = f"_{{{base[0]}}}" if base else ""
        return self._do_exponent(rf"\log{below} {inner}", exp)

    def _print_Product(self, expr: Any) -> str:
        body = self.parenthesize(expr.function, PRECEDENCE["Mul"], strict=True)
        for index, low, high in (map(self._print, limit) for limit in expr.limits):
            body = rf"\prod_{{{index}={low}}}^{{{high}}} {body}"  # Not stacked.
        return body

    def _needs_mul_brackets(self, expr: Any, first: Any = 0, last: Any = 0) -> bool:
        if first and expr.is_Number:
            return False  # Its minus sign can lead the product.
        open_ended = not last and expr.has(sp.log, sum_over, argmin, argmax)
        signed = not first and self._print(expr).startswith("-")
        usual = super()._needs_mul_brackets(expr, first, last)
        return usual or open_ended or signed or expr.is_Add

    # Sympy partly works out an unevaluated sum or product, and can lose a bracket.

    def _print_Add(self, expr: Any, order: str | None = None) -> str:
        terms = self._as_ordered_terms(expr) if _worked_out(expr) else expr.args
        return " + ".join(map(self._print, terms)).replace("+ -", "- ")

    def _print_Mul(self, expr: Any) -> str:
        number, rest = expr.as_coeff_Mul()
        is_share_of_log = isinstance(rest, sp.log) and abs(number) < 1  # As in ½ log I.
        if _worked_out(expr) and not is_share_of_log:
            return super()._print_Mul(expr)
        *front, last = factors = sp.Mul.make_args(expr)
        if last.is_Pow and last.exp.is_Number and last.exp < 0:
            power = sp.Pow(last.base, -last.exp, evaluate=False)
            bottom = self._print(last.base if last.exp == -1 else power)
            top = self._print(sp.Mul(*front, evaluate=False))
            return rf"\frac{{{top}}}{{{bottom}}}"
        text = ""
        for i, factor in enumerate(factors):
            part = self._print(factor)
            if self._needs_mul_brackets(factor, i == 0, i == len(front)):
                part = self._add_parens(part)
            if text == "-1" and i == 1 and not part[0].isdigit():
                text = "-"
            elif text:  # A dot keeps 2 · 3 from being 23, and 2 · ½ from being 2½.
                text += r" \cdot " if re.match(r"\d|\\frac{\d", part) else r"\,"
            text += part
        return text


def _worked_out(expr: Any) -> bool:
    with sp.evaluate(True):
        return all(x.func(*x.args) == x for x in expr.atoms(sp.Add, sp.Mul, sp.Pow))
