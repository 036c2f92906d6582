"""What the book prints for (1) to (24), against the paper's own equations."""

import re

import pytest
import sympy as sp
from sympy.core.function import AppliedUndef

from mincode.methods import SIGNS
from mincode.notebook import CheckFailed, carried, equation, proportional, same
from mincode.notebook.carried import I_n, aim, theta
from support.chapters import HOME, PAGES, run
from support.latex import tokens
from support.settings import cells

X, F = r"\mathbf{x}^n", r"f(\mathbf{x}^n|\theta')"
ROUNDING = r"\frac{d(\theta')^2}{24} I_n(\theta')"

PAPER = {
    1: r"\sum_{\mathbf{x} \in A} 2^{-L_C(\mathbf{x})} \leq 1",
    2: r"L_{C_{1,2}}(\mathbf{x}^n) = "
    r"L_{C_1}(\hat\theta) - \log f(\mathbf{x}^n|\hat\theta)"
    r", \text{where} \hat\theta = \arg\min_{\theta \in \Gamma}"
    r"[L_{C_1}(\theta) - \log f(\mathbf{x}^n|\theta)]",
    3: r"\sum_{\mathbf{x}^n \in \mathcal{X}^n} r(\mathbf{x}) "
    rf"[L_{{C_1}}(\hat\theta({X})) - \log f({X}|\hat\theta({X}))]",
    4: rf"-\log dh(\theta') - \log {F} + \frac{{d^2}}{{24}} I({X}; \theta')",
    5: rf"-\log h(\theta') + \frac{{1}}{{2}} \log \frac{{I({X}; \theta')}}{{12}} "
    rf"- \log {F} + \frac{{1}}{{2}}",
    6: r"\theta' = \arg\max_{\theta \in \Gamma} "
    r"\frac{f(\mathbf{x}^n|\theta)h(\theta)}{\sqrt{I_n(\theta)}}",
    7: rf"-\log d(\theta') - \log h(\theta') - \log {F} + {ROUNDING}",
    8: rf"\log N - \log {F} + {ROUNDING}",
    9: r"H(\hat\theta) = \frac{h(\hat\theta)}{N}",
    10: rf"\log N - \log h(\theta') - \log {F} + {ROUNDING}",
    11: r"d = \arg\min_d \max_{\theta' \in \Gamma} d(\theta')^2 I_n(\theta')",
    12: rf"L_\mathrm{{OPT}} \approx -\log h(\theta') - \log {F} + \log N + K",
    13: rf"P(\hat\theta_i|{X}) \propto f({X}|\hat\theta_i) H(\hat\theta_i)",
    14: rf"P(R_i|{X}) \propto f({X}|R_i) H(R_i)",
    15: r"H(R_i) = \sum_{\hat\theta \in R_i \cap Q_N} \frac{h(\hat\theta)}{N}",
    16: r"|R_i \cap Q_N| = w\sqrt{I_n(\theta_i)} c",
    17: r"\theta'' = \arg\max_{\theta \in \Gamma} "
    r"f(\mathbf{x}^n|\theta) h(\theta) \sqrt{I_n(\theta)}",
    18: r"[I_n(\theta)]_{i,j} = -E_\Theta "
    r"[\frac{\partial^2 \log f(\mathbf{x}^n|\theta)}"
    r"{\partial \theta^i \partial \theta^j}]",
    19: r"f(\mathbf{x}_{i+1}|\mathbf{x}^i) \propto "
    r"\int f(\mathbf{x}^{i+1}|\theta) P(\theta) d\theta",
    20: r"\pi(\theta) \propto \sqrt{|I(\theta)|}",
    21: r"f(\mathbf{x}_{i+1}|\mathbf{x}^i) = f(\mathbf{x}_{i+1}|\theta(\mathbf{x}^i))",
    22: r"\theta^i_{q_i x_i} = \frac{f^i_{q_i x_i} + \mu^i_{q_i x_i} - 1}"
    r"{\sum_{l=1}^{n_i}(f^i_{q_i l} + \mu^i_{q_i l}) - n_i}",
    23: r"\pi(\Theta) \propto \prod_{i=1}^{m}\prod_{q_i=1}^{c_i}"
    r"(P^i_{q_i})^{\frac{n_i-1}{2}}"
    r"\prod_{l=1}^{n_i}(\theta^i_{q_i l})^{-\frac{1}{2}}",
    24: r"\bar\theta^i_{q_i x_i} = \frac{f^i_{q_i x_i} + \mu^i_{q_i x_i}}"
    r"{\sum_{l=1}^{n_i} (f^i_{q_i l} + \mu^i_{q_i l})}",
}

# Where we change the meaning: (the paper's piece, ours). The corrections to (5) and
# (23) are in the words around them, and leave the formulas as they are.
CORRECTIONS = {
    2: (r"\theta \in \Gamma", r"\theta \in Q"),
    3: (r"r(\mathbf{x})", r"r(\mathbf{x}^n)"),
    11: (
        r"I_n(\theta')",
        r"I_n(\theta'), \text{subject to} "
        r"\int_\Gamma \frac{1}{d(\theta')} \mathrm{d}\theta' = N",
    ),
}

# The paper gives these lengths no name.
NAMES = {
    3: r"\bar L",
    4: r"L(\theta', d)",
    5: r"L(\theta')",
    7: r"L_\mathrm{WF}(\theta')",
    8: r"L_\mathrm{UNI}(\theta')",
    10: r"L_\mathrm{UNI,h}(\theta')",
}

# Where we only write it another way.
RESPELT = {
    4: (r"dh(\theta')", r"(dh(\theta'))"),
    5: (rf"\frac{{I({X}; \theta')}}{{12}}", rf"(\frac{{I({X}; \theta')}}{{12}})"),
    18: (
        r"\Theta [\frac{\partial^2 \log f(\mathbf{x}^n|\theta)}"
        r"{\partial \theta^i \partial \theta^j}",
        r"\theta [\frac{\partial^2}{\partial \theta^j \partial \theta^i} "
        r"\log f(\mathbf{x}^n|\theta)",
    ),
    19: (r" d\theta", r" \mathrm{d}\theta"),
    23: (r"(\theta^i_{q_i l})^{-\frac{1}{2}}", r"\frac{1}{\sqrt{\theta^i_{q_i l}}}"),
}

DERIVED = range(4, 18)
PREMISES = {
    "error_density": "wallace-freeman",
    "name_probability": "pointwise",
    "spacing": "volumewise",
}


def plain(latex):
    """Without spacing, or the choice between square and round brackets."""
    latex = re.sub(r"\\operatorname\*\{arg\\,(m..)\}", r"\\arg\\\1", latex)
    latex = latex.replace(r"\mid", "|").replace(r"\qquad", "")
    return " ".join(tokens(latex)).replace("[", "(").replace("]", ")")


def test_the_book_has_all_24():
    assert sorted(HOME) == sorted(PAPER) == list(range(1, 25))


@pytest.mark.parametrize("number", PAPER)
def test_it_prints_the_papers_equation(number):
    expected = PAPER[number]
    for changes in (CORRECTIONS, RESPELT):
        if number in changes:
            assert expected.count(changes[number][0]) == 1
            expected = expected.replace(*changes[number])
    if number in NAMES:
        expected = f"{NAMES[number]} = {expected}"
    _, shown, mark = run(HOME[number]).numbered(number)
    assert plain(shown) == plain(expected)
    assert "⚑" not in mark


@pytest.mark.parametrize("number", DERIVED)
def test_it_is_the_output_of_a_short_cell_in_view(number):
    cell, _, _ = run(HOME[number]).numbered(number)
    assert cell.options["tags"] == ["derivation"]
    assert len(cell.code.splitlines()) <= 8
    assert not re.search(r"evaluate|as_independent|\.args|given=", cell.code)


@pytest.mark.parametrize(("premise", "chapter"), PREMISES.items())
def test_a_premise_is_one_line_in_view_and_has_an_exercise(premise, chapter):
    cell = next(c for c in cells(chapter) if f"\n{premise} =" in f"\n{c.code}")
    assert cell.options["tags"] == ["derivation"]
    assert f"Set `{premise} = " in PAGES[chapter].partition("## Exercises")[2]


def test_later_chapters_start_from_what_the_earlier_ones_derived():
    first, second, third = (run(chapter).names for chapter in PREMISES.values())
    assert same(carried.eq4, first["length"])
    assert same(carried.eq9, second["name_probability"].subs(aim, carried.point))
    assert same(carried.spacing, second["best_width"])
    for premise, derived in [("spacing", "best_width"), ("name_probability",) * 2]:
        assert same(third[premise], second[derived].subs(aim, theta))
    assert carried.peak(first["objective"], first["coin"]) == first["estimate"]


def falsehoods(expr):
    """The expression with one number raised by 1, or one unknown function squared."""
    if expr.is_Number:
        yield expr + 1
    if isinstance(expr, AppliedUndef) and not any(a.args for a in expr.args):
        yield sp.Pow(expr, 2, evaluate=False)
        return
    for i, part in enumerate(expr.args):
        if not isinstance(part, sp.Tuple):
            for wrong in falsehoods(part):
                with sp.evaluate(False):
                    changed = expr.func(*expr.args[:i], wrong, *expr.args[i + 1 :])
                yield changed


@pytest.mark.parametrize("number", [n for n in PAPER if n not in DERIVED])
def test_its_own_check_rejects_every_small_change(number):
    """So the mark does not rest on a retyped copy, as the test above does."""
    (title, printed, *rest), options = run(HOME[number]).equations[number]
    if number == 21 or not options:  # Nothing is checked, so nothing may be claimed.
        assert rest[0] == "definition"
        return
    survivors, tried = [], 0
    for wrong in falsehoods(printed):
        if number != 1 and _left_sides(wrong) != _left_sides(printed):
            continue
        tried += 1
        try:
            equation(number, title, wrong, *rest, **options)
            survivors.append(wrong)
        except CheckFailed:
            pass
    assert tried and not survivors


def _left_sides(expr):
    sided = (e for e in sp.preorder_traversal(expr) if isinstance(e, sp.Eq))
    is_proportion = expr.func == proportional
    return [expr.args[0]] if is_proportion else [e.args[0] for e in sided]


def test_the_packages_signs_are_those_of_the_derived_objectives():
    for method, chapter in zip(SIGNS, PREMISES.values(), strict=True):
        slope = sp.log(run(chapter).names["objective"]).diff(I_n(theta))
        assert 2 * slope * I_n(theta) == SIGNS[method]
