"""What `show` and `equation` print is read back by sympy's own LaTeX parser."""

import random
import re

import pytest
import sympy as sp
from sympy.parsing.latex import parse_latex

from mincode.notebook import equation, notation, numbered, show, sum_over
from mincode.notebook.arrangement import arranged
from mincode.notebook.carried import I_n, N, d, f, h, theta
from support.latex import read

u, v, w = sp.symbols("u v w", positive=True)
POINT = {u: sp.Rational(13, 7), v: sp.Rational(23, 5), w: sp.Rational(5, 11)}
LEAVES = [u, v, w, u, v, w, *map(sp.S, [1, 2, 12, -1, -3, "1/2", "-2/3"])]


def expression(rng, depth):
    if depth == 0:
        return rng.choice(LEAVES)
    a, b = (expression(rng, rng.randrange(depth)) for _ in range(2))
    return rng.choice(
        [
            lambda: a + b,
            lambda: a - b,
            lambda: a * b,
            lambda: a / b,
            lambda: -a,
            lambda: 1 / a,
            lambda: sp.Mul(a, b, expression(rng, depth - 1)),
            lambda: a ** rng.choice([2, -1, -2, sp.S("1/2"), sp.S("-1/2"), w]),
            lambda: 2**a,
            lambda: sp.sqrt(a),
            lambda: sp.exp(a),
            lambda: sp.log(a),
            lambda: sp.log(a, 2),
        ]
    )()


def worked_out(expr):
    if expr.args:
        return expr.func(*map(worked_out, expr.args))
    return {**POINT, sp.Symbol("e"): sp.E, sp.Symbol("pi"): sp.pi}.get(expr, expr).n(30)


def cases(seed, evaluated, how_many):
    """Random expressions whose every part is a modest real number at POINT."""
    rng = random.Random(seed)
    while how_many:
        with sp.evaluate(evaluated):
            expr = expression(rng, 4)
        parts = (worked_out(part).n() for part in sp.postorder_traversal(expr))
        if expr.args and all(x.is_Float and 1e-6 < abs(x) < 500 for x in parts):
            how_many -= 1
            yield expr, float(worked_out(expr))


def shown(expr):
    return str(show(expr)).strip("$\n")


def under_a_number(expr):
    return str(equation(1, "", expr, "definition", "")).split(r" \tag")[0].strip("$\n")


def by_sympy(latex):
    # With letters, this parser would take u (v + w) for a function.
    for symbol, value in POINT.items():
        latex = re.sub(rf"(?<![a-z\\]){symbol}(?![a-z])", f"({value})", latex)
    latex = re.sub(r"\\left|\\right", "", latex)
    return float(worked_out(parse_latex(latex, strict=True)))


@pytest.mark.slow
@pytest.mark.parametrize("printer", [shown, under_a_number])
@pytest.mark.parametrize("evaluated", [True, False])
def test_random_expressions_print_faithfully(printer, evaluated):
    for expr, value in cases(0, evaluated, 60):
        assert by_sympy(printer(expr)) == pytest.approx(value), sp.srepr(expr)


@pytest.mark.slow
@pytest.mark.parametrize("printer", [shown, under_a_number, sp.latex])
def test_our_faster_reader_agrees_on_many_more(printer):
    for evaluated in [True] if printer is sp.latex else [True, False]:
        for expr, value in cases(1, evaluated, 400):
            if printer is sp.latex and expr.has(sp.log):
                continue  # It writes the square of a logarithm as we write log x².
            ((found,),) = read(printer(expr), {str(k): x for k, x in POINT.items()})
            assert float(found) == pytest.approx(value), sp.srepr(expr)


def test_an_unevaluated_expression_keeps_its_order_and_its_base():
    with sp.evaluate(False):
        expected = {
            -sp.log(v) + v**2 / 24 * u - 1: r"- \log v + \frac{v^{2}}{24}\,u - 1",
            1 / (u + v): r"\frac{1}{u + v}",
            (u / v) ** 2: r"\left(\frac{u}{v}\right)^{2}",
            sp.log(u, 2): r"\log_{2} u",
        }
    assert [under_a_number(expr) for expr in expected] == list(expected.values())


def test_notation_is_bracketed_where_it_could_be_misread():
    f, raised = notation("f", "f(#1)"), notation("raised", "P^{#1}")
    assert shown(f(u) ** 2) == "f(u)^{2}"
    assert shown(raised(u) ** 2) == r"\left(P^{u}\right)^{2}"
    product = sp.Mul(sum_over(u, v, f(u)), w, evaluate=False)
    assert under_a_number(product) == r"\left(\sum_{u \in v} f(u)\right)\,w"


def test_arranging_a_message_changes_its_layout_and_never_its_value():
    rng, k, n = random.Random(0), *sp.symbols("k n", positive=True)
    factors = [N, d, k, n, f(theta), h(theta), I_n(theta), theta - 1, k - n, sp.S(12)]
    values = dict(zip([*factors[:7], theta], sp.primerange(2, 20), strict=True))

    def term():
        powers = [-2, -1, 1, 1, 2]
        body = sp.prod(x ** rng.choice(powers) for x in rng.sample(factors, 2))
        body = rng.choice([body, sp.log(rng.choice(factors[:7])), sp.log(3), k, 1])
        return sp.Rational(rng.choice([-3, -1, 1, 2]), rng.choice([1, 2, 24])) * body

    for _ in range(400):
        expr = sum(term() for _ in range(rng.randrange(1, 5)))
        expr /= rng.choice([1, 1, 2 * n + 2, 3 - k - 2 * n])
        before, after = (complex(x.subs(values)) for x in (expr, arranged(expr).doit()))
        assert after == pytest.approx(before), expr


def test_numbered_refuses_what_it_cannot_mark():
    with pytest.raises(ValueError, match="from 4 to 17"):
        numbered(3, u)
    with pytest.raises(ValueError, match="shows 2 result"):
        numbered(11, u)
