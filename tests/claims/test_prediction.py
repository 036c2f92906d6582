"""The formulas and facts of "From codes to predictions"."""

import numpy as np
import pytest
import sympy as sp
from scipy.integrate import quad
from scipy.optimize import minimize_scalar

import mincode
from mincode import coins
from mincode.methods import SIGNS


def jeffreys_mixture(heads, tails):
    """Of one sequence, by quadrature."""

    def likelihood(t):
        return t**heads * (1 - t) ** tails / np.pi

    return quad(likelihood, 0, 1, weight="alg", wvar=(-0.5, -0.5))[0]


def test_integrating_by_parts_gives_the_odds(page):
    page.formula(r"\frac AB \int_0^1").holds({"A": 2.5, "B": 5.5})


def test_mdl_predicts_by_the_posterior_mean(page):
    letters = {"A": 2.5, "B": 5.5, "k": 2, "n": 7}
    page.inline(r"A = k + \frac12").holds(letters)
    page.inline(r"B = n - k + \frac12").holds(letters)
    chance = jeffreys_mixture(3, 5) / (jeffreys_mixture(3, 5) + jeffreys_mixture(2, 6))
    page.formula(r"\frac{A}{A + B}").holds({r"P(\text{heads})": chance, **letters})
    assert page.predictions(2, 7)["MDL"] == pytest.approx(chance)


def test_an_mml_method_predicts_by_a_mode(page):
    for method, s in SIGNS.items():

        def loss(t, s=s):
            return (
                -(t**4) * (1 - t) ** 7 * t**1.5 * (1 - t) ** 6 / (t - t**2) ** (s / 2)
            )

        peak = minimize_scalar(loss, bounds=(0, 1), options={"xatol": 1e-9}).x
        assert peak == pytest.approx(coins.estimate(4, 11, method, (2.5, 7)), abs=1e-6)
    page.formula(r"\frac{k + a - 1").holds(
        {
            r"P(\text{heads})": coins.estimate(4, 11, "MMLWF", (2.5, 7)),
            **{"k": 4, "n": 11, "a": 2.5, "b": 7, "s": SIGNS["MMLWF"]},
        }
    )


def test_all_four_close_in_on_the_share_of_heads(page):
    page.concludes(
        "The differences fade as the counts grow. They matter on small samples"
    )
    away = (page.next_toss - page.heads / page.tosses).abs()
    assert list(away) == list(mincode.METHODS)
    assert (away.diff().iloc[1:] <= 0).all(axis=None) and away.iloc[-1].max() < 3e-4


def test_mmlv_and_mdl_share_a_posterior(page):
    page.concludes(
        "MML methods predict with a mode, and the paper's MDL method with a mean"
    )
    assert page.mode == pytest.approx(coins.estimate(3, 10, "MMLV"), abs=1e-3)
    assert page.mean == pytest.approx(page.predictions(3, 10)["MDL"])
    objective = coins.objective(page.grid, page.heads, page.tosses, "MMLV")
    assert np.allclose(objective / objective.sum(), page.density / page.density.sum())


def test_mmlv_is_furthest_from_mdl_and_mmlwf_agrees(page):
    apart = page.next_toss.sub(page.next_toss["MDL"], axis=0).abs()
    assert (apart.idxmax(axis=1) == "MMLV").all()
    assert np.allclose(apart["MMLWF"], 0)
    assert page.mode < page.heads / page.tosses < page.mean


def test_the_mixture_is_wider_than_the_plug_in(page):
    assert page.plug_in @ page.ahead == pytest.approx(page.mixture @ page.ahead)
    assert page.variances[1] > 2 * page.variances[0]
    assert (page.mixture > page.plug_in)[[0, -1]].all()


def test_step_by_step_is_the_same_as_all_at_once(page):
    page.inline(r"\frac12 \cdot \frac14").equals(jeffreys_mixture(1, 2))
    steps = [page.predictions(k, n)["MDL"] for k, n in [(0, 0), (1, 1), (1, 2)]]
    assert [steps[0], 1 - steps[1], 1 - steps[2]] == [1 / 2, 1 / 4, 1 / 2]


def test_nml_depends_on_how_many_tosses_are_to_come(page):
    def nml(k, n):
        fit = sp.Rational(k, n) ** k * sp.Rational(n - k, n) ** (n - k)
        return float(fit) / np.exp(mincode.nml_regret(n, 2))

    page.inline(r"1 / \frac52").equals(nml(2, 2))
    page.inline(r"\frac{31}{78}").equals(nml(3, 3) + nml(2, 3))
    assert nml(3, 3) + nml(2, 3) < nml(2, 2)


def test_the_verdicts(page):
    page.judges("converge", "reproduced", "converge as the sample grows")
    page.judges(
        "related",
        "reproduced",
        "MMLV with a flat prior takes the peak of MDL's posterior, and MDL its mean",
    )
