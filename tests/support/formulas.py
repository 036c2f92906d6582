"""Judges a typed formula, by comparing its sides at random values of their symbols."""

import operator
import random
import re
from functools import partial

import sympy as sp
from scipy.integrate import quad
from sympy.core.function import AppliedUndef, UndefinedFunction

from mincode.notebook.notation import as_written
from support.latex import read

TOLERANCE = 1e-7
ORDERS = {"<": operator.lt, ">": operator.gt, r"\le": operator.le, r"\ge": operator.ge}
INEQUALITY_DRAWS = 60
OPERATOR = re.compile(r"\\(sum|prod|max|min|int)(?![a-z])")


def vocabulary(names):
    """A chapter's symbols and notation, by the LaTeX that they print as."""
    known = {}
    for value in list(names.values()):
        if isinstance(value, sp.Symbol):
            known[as_written(value)] = value
        elif isinstance(value, UndefinedFunction):
            template = getattr(value, "template", "")
            if "#" in template:
                known[template] = value
            for order in (1, 2, 3) if template.endswith("(#1)") else []:
                primed = template.removesuffix("(#1)") + "'" * order + "(#1)"
                known[primed] = partial(_derivative, value, order)
    return known


def fault(latex, known, meanings, within=None, value=None, about=0):
    """What is wrong with a formula, if anything. With `value`, it must equal that."""
    if hidden := [k for k in meanings if OPERATOR.search(k)]:
        return f"the meaning of {hidden[0]} hides an operator, which then goes untested"
    try:
        statements = read(latex, known | meanings)
        if value is not None:
            statements = [[*chain, "=", sp.sympify(value)] for chain in statements]
        for chain in statements:
            if len(chain) == 1:
                return "it has an expression where a statement should be"
            for i in range(1, len(chain), 2):
                step = chain[i - 1 : i + 2]
                if _is_rounded(*step, latex):
                    continue
                if not _related(*step, within or {}, about):
                    return "{} {} {} is not so".format(*step)
    except Exception as error:  # Whatever the cause, the author needs the line.
        return f"{type(error).__name__}: {error}"
    return None


def slips(latex):
    """Each way of raising one digit, or swapping one plus or minus, that matters."""
    latex = re.sub(r"\[\dex\]", "", latex)
    for match in re.finditer(r"(?<!\\propto )\d|[-+](?!\s*O\()", latex):
        wrong = {"+": "-", "-": "+"}.get(match[0]) or str(int(match[0]) % 9 + 1)
        yield latex[: match.start()] + wrong + latex[match.end() :]


def _derivative(function, order, at):
    x = sp.Dummy()
    return function(x).diff(x, order).subs(x, at)


def _is_rounded(left, relation, right, latex):
    """Whether this is a number ≈ a decimal that is right to its printed digits."""
    if relation != r"\approx" or not left.is_number:
        return False
    for typed, digits in re.findall(r"\\approx\s*(-?\d+\.(\d+))", latex):
        if sp.Rational(typed) == right:
            return abs(complex(left - right)) <= 0.5 * 10 ** -len(digits)
    return False


def _related(left, relation, right, within, about):
    orders = [str(side.getO() and side.getO().expr) for side in (left, right)]
    if orders[0] != orders[1]:
        return False
    left, right = left.removeO(), right.removeO()
    if relation == r"\propto":  # Only θ moves, and the ratio must not.
        draws = [partial(_modest, within, 0, moved) for moved in (1, 2)]
        return _close(*(_number(left / right, 0, draw) for draw in draws))
    is_order = relation in ORDERS
    varies = (left - right).atoms(sp.Symbol, AppliedUndef)
    for seed in range(INEQUALITY_DRAWS if is_order and varies else 2):
        draw = partial(_modest, within, seed, seed)
        if is_order:
            draw = partial(_anywhere, within, seed)
        a, b = _number(left, seed, draw), _number(right, seed, draw)
        if _close(a, b, about if relation == r"\approx" else 0):
            if relation in ("<", ">"):
                return False
        elif not (is_order and ORDERS[relation](a.real, b.real)):
            return False
    return True


def _close(a, b, about=0):
    return abs(a - b) <= about * abs(a) + TOLERANCE * (abs(a) + abs(b)) + 1e-14


def _share(*key):
    return random.Random(repr(key)).random()


def _modest(within, seed, theta_seed, symbol):
    """An identity that is true on an interval is true wherever it makes sense."""
    low, high = within.get(symbol, (0.1, 0.45))
    own_seed = theta_seed if "theta" in symbol.name else seed
    return low + (high - low) * _share(own_seed, as_written(symbol))


def _anywhere(within, seed, symbol):
    """An inequality is not, so try θ throughout (0, 1), and the rest at every scale."""
    share = _share(seed, as_written(symbol))
    if symbol in within or "theta" in symbol.name:
        low, high = within.get(symbol, (0, 1))
        return low + (high - low) * share
    negative = not symbol.is_nonnegative and _share(seed, symbol.name, "sign") < 0.5
    return (-1) ** negative * 10 ** (4 * share - 2)


def _number(expr, seed, draw):
    """The value when each symbol and unknown function is drawn by its name."""

    def some_function(call):
        terms = enumerate((1, *call.args))
        return sum(sp.exp((0.1 + _share(seed, call.name, i) / 3) * x) for i, x in terms)

    if expr.has(AppliedUndef):
        expr = expr.replace(lambda part: isinstance(part, AppliedUndef), some_function)
        expr = expr.doit(integrals=False)
    values = {x: sp.Float(draw(x)) for x in expr.free_symbols}
    swap = expr.subs if expr.has(sp.Integral, sp.Sum) else expr.xreplace
    expr = sp.sympify(swap(values)).replace(sp.Integral, _by_quadrature)
    return complex(sp.N(expr, 12))


def _by_quadrature(body, limits):
    variable, low, high = limits
    function = sp.lambdify(variable, body, "math", dummify=True)
    area = quad(function, float(low), float(high), epsabs=0, full_output=True)[0]
    return sp.Float(area)
