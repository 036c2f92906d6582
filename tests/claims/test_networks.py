"""The formulas and facts of "Beyond Naive Bayes"."""

from functools import cache
from itertools import combinations, product

import numpy as np
import pandas as pd
import pytest
import sympy as sp

import mincode

x, u, v, a, b = sp.symbols("x u v a b", positive=True)
Y_IS_ONE = sp.expand(x * v + (1 - x) * u)


@cache
def chain():
    """The binary chain's letters, with π from the definition (18)."""

    def coin(value, chance):
        return chance if value else 1 - chance

    parameters, fisher = (x, u, v, a, b), sp.zeros(5)
    for X, Y, Z in product(range(2), repeat=3):
        used = [coin(X, x), coin(Y, (u, v)[X]), coin(Z, (a, b)[Y])]
        for factor in used:
            fisher -= sp.prod(used) * sp.hessian(sp.log(factor), parameters)
    fisher = fisher.applyfunc(sp.factor)
    assert fisher.is_diagonal()
    without_z = sp.factor(sp.prod(fisher.diagonal()) * a * (1 - a) * b * (1 - b))
    return {"x": x, "u": u, "v": v, "y": Y_IS_ONE, r"\pi": sp.sqrt(without_z)}


def over_the_cube(integrand, nodes=100):
    """By Gauss's rule, with each parameter the sin² of an angle."""
    points, weights = np.polynomial.legendre.leggauss(nodes)
    angles = (points + 1) * np.pi / 4
    values = sp.lambdify([x, u, v], integrand)(*np.ix_(*[np.sin(angles) ** 2] * 3))
    weights = weights * np.sin(2 * angles)
    return values @ weights @ weights @ weights


def by_reversal(page, cases):
    """MDL's chances of Y = 0 and Y = 1 with X = 0, in closed form."""
    turned = {"X": ["Y"], "Y": [], "Z": ["Y"]}
    p = mincode.network_predictions(turned, page.ones(cases)).probabilities["MDL"]
    return np.array([p[0, 0].sum(), p[0, 1].sum()])


def test_jeffreys_prior_for_the_chain(page):
    page.formula("y =").holds(chain())
    page.formula(r"\pi =").holds(chain())


def test_the_mixture_gives_five_elevenths(page):
    joint = by_reversal(page, 1)
    answer = joint[1] / joint.sum()
    page.formula(r"P(Y = 1 \mid X = 0) =").holds(
        {**chain(), r"\iiint #1": over_the_cube, r"P(Y = 1 \mid X = 0)": answer}
    )
    page.inline("5/11").equals(answer)


def test_the_sums_over_a_grid_are_the_integrals(page):
    for cases in [1, 4, 20]:
        joint = by_reversal(page, cases)
        assert page.integrals[cases] == pytest.approx(joint[1] / joint.sum(), abs=1e-3)
    assert page.integrals[0] == pytest.approx(0.5)
    assert page.integrals.is_monotonic_decreasing


@pytest.mark.parametrize("cases", [1, 20])
def test_the_package_agrees_with_the_integral(page, cases):
    result = mincode.network_predictions(page.networks["chain"], page.ones(cases))
    p = result.probabilities["MDL"]
    assert p[0, 1].sum() / p[0].sum() == pytest.approx(page.integrals[cases], abs=0.015)


def test_only_mmlp_stays_at_one_half(page):
    page.concludes("(22) and (24) no longer give MMLWF, MMLV or MDL")
    moved = page.answers - 0.5
    assert moved["MMLP"] == pytest.approx(0, abs=1e-6)
    assert max(moved["MDL"], moved["MMLV"]) < -0.005 and moved["MMLWF"] > 0.005


def test_a_network_in_the_shape_of_naive_bayes_predicts_like_fit(page):
    iris = mincode.load_dataset("IR").to_frame()
    star = {name: ["class"] for name in iris} | {"class": []}
    general = mincode.network_predictions(star, iris).probabilities
    rows, data = general.index.to_frame(index=False), mincode.from_frame(iris)
    fast = {m: mincode.fit(data, m).joint_probability(rows) for m in general}
    assert np.allclose(general, pd.DataFrame(fast))


def test_only_the_chain_lacks_a_closed_form_among_three_variables(page):
    page.concludes(
        "are enough when each variable's parents include all of its ancestors. A "
        "chain breaks that rule"
    )
    arrows = list(combinations("XYZ", 2))
    for size in range(4):
        for kept in combinations(arrows, size):
            parents = {c: [p for p, child in kept if child == c] for c in "XYZ"}
            result = mincode.network_predictions(parents, page.ones(1), samples=100)
            assert result.closed_form == (parents != page.networks["chain"])
    complete = {"X": [], "Y": ["X"], "Z": ["X", "Y"]}
    assert mincode.network_predictions(complete, page.ones(1)).closed_form


def test_mmlp_keeps_its_pseudo_counts_on_the_chain(page):
    page.concludes("MMLP is safe: (22) gives its prediction in any network")
    ess = page.result.ess
    first, others = (ess / 2) / (ess - 1), (ess / 4) / (ess / 2 - 1)
    seen = page.result.probabilities["MMLP"][1, 1, 1]
    assert seen == pytest.approx(first * others**2)


def test_the_reversed_chain_by_hand(page):
    data = mincode.from_frame(pd.DataFrame({name: [0, 1] for name in "XYZ"}), "Y")
    page.inline("G = 2").holds({"G": (data.n_values - 1).sum()})
    page.inline(r"\frac32").equals(mincode.pseudo_counts(data).loc["Y", "MDL"])
    zero, one = by_reversal(page, 1)
    page.inline("P(Y{=}1, X{=}0) =").holds({"P(Y{=}1, X{=}0)": one})
    page.inline("P(Y{=}0, X{=}0) =").holds({"P(Y{=}0, X{=}0)": zero})


@pytest.mark.parametrize("root", [0, 1])  # The other two are mirror images.
def test_no_reversal_rescues_a_chain_of_four(page, root):
    four = page.ones(1).assign(W=page.ones(1)["X"])
    parents = {
        name: [] if j == root else ["WXYZ"[j + (1 if j < root else -1)]]
        for j, name in enumerate("WXYZ")
    }
    assert not mincode.network_predictions(parents, four, samples=100).closed_form


def test_the_verdict(page):
    page.judges(
        "networks",
        "conditional",
        "for Naive Bayes, but not for every network",
        "the formulas are exact",
    )
