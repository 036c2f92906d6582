"""The formulas and facts of book/wallace-freeman.md."""

import numpy as np
import sympy as sp

from mincode import coins
from mincode.notebook import same
from mincode.notebook.carried import I_n, I_observed, aim, d, f, h, theta

k, n, a, b = sp.symbols("k n a b", positive=True)
LIKELIHOOD = theta**k * (1 - theta) ** (n - k)
ELL = -sp.expand_log(sp.log(LIKELIHOOD), force=True)
OBSERVED = ELL.diff(theta, 2)
EXPECTED = sp.factor(OBSERVED.subs(k, n * theta))
COIN = {"k": k, "n": n}


def peak(function):
    slope = sp.expand_log(sp.log(function), force=True).diff(theta)
    (root,) = sp.solve(sp.numer(sp.cancel(slope)), theta)
    return root


def test_the_expected_length(page):
    second_part = page.renamed[page.ell(aim)].subs(aim, theta)
    page.inline(r"\ell(\theta) =").holds({r"\ell(\theta)": second_part})
    page.formula(r"L(\theta', d) =").holds(
        {
            r"L(\theta', d)": page.length,
            r"E[\ell(\theta' + \varepsilon)]": page.average.subs(page.renamed),
        }
    )


def test_the_curve_lies_above_its_tangent(page):
    assert (page.bowl >= page.tangent - 1e-12).all() and (page.penalty > 0).all()


def test_the_expansion_and_its_average(page):
    page.formula(r"\ell(\theta' + \varepsilon) \approx").holds(
        {r"\ell(\theta' + \varepsilon)": page.taylor}
    )
    assert page.average == page.ell(aim) + d**2 / 24 * page.ell(aim).diff(aim, 2)
    page.shows(r"E[\varepsilon] =").holds(
        {"E[#1]": lambda x: sp.Integral(x / d, (page.error, -d / 2, d / 2))}
    )


def test_the_best_spacing_lies_between_the_extremes(page):
    assert 0 < (page.penalty - np.log(page.widths)).argmin() < len(page.widths) - 1


def test_the_best_spacing(page):
    page.shows("d^2 =").holds({"d": page.best_d})
    assert page.length.diff(d, 2).is_positive  # So it is a minimum.
    page.inline(r"\log(I/12)").equals(-sp.log(page.best_d), {"I": I_observed(aim)})
    rounding = (page.average - page.ell(aim)).subs(page.renamed)
    page.inline(r"\frac12").equals(rounding.subs(d, page.best_d))


def test_a_coins_two_kinds_of_information(page):
    page.inline(r"\ell = -k").holds({r"\ell": -sp.log(LIKELIHOOD), **COIN})
    page.shows(r"I(\mathbf{x}^n; \theta) =").holds(
        {r"I(\mathbf{x}^n; \theta)": OBSERVED, r"I_n(\theta)": EXPECTED, **COIN}
    )
    assert sp.solve(EXPECTED.diff(theta), theta) == [sp.S.Half]
    assert EXPECTED.subs(theta, 0.4) > EXPECTED.subs(theta, 0.5)


def test_the_number_of_grid_points(page):
    page.concludes(r"The best spacing is $\sqrt{12/I_n}$")
    page.inline(r"d = \sqrt{12/I_n}").holds({"d": page.known_d, "I_n": I_n(aim)})
    page.inline(r"\sqrt{12/I_n}").equals(page.known_d, {"I_n": I_n(aim)})
    crowding = (1 / page.known_d).subs(I_n(aim), EXPECTED)
    page.formula(r"N \approx").holds(
        {"N": sp.Integral(crowding, (theta, 0, 1)), **COIN}
    )


def test_the_points_are_evenly_spaced_in_the_angle(page):
    u = sp.Symbol("u")
    crowding = (1 / page.known_d).subs(I_n(aim), EXPECTED).subs(theta, sp.sin(u) ** 2)
    assert same((crowding * (sp.sin(u) ** 2).diff(u)) ** 2, n / 3)


def test_a_search_among_real_grids_finds_that_number(page):

    def average(size):
        grid, widths = coins.fisher_grid(size)
        second = coins.data_bits(np.arange(101)[:, None], 100, grid)
        return (second - np.log2(widths)).min(axis=1).mean()

    assert abs(min(range(1, 31), key=average) - 9) <= 1


def test_the_length_at_the_known_spacing(page):
    page.shows(r"\frac{\rho}").holds({"L": page.in_rho})
    assert same((OBSERVED / EXPECTED).subs(k, n * theta), 1)
    with_fisher = page.shortest.subs(I_observed(aim), I_n(aim))
    assert same(page.in_rho.subs(page.rho, 1), with_fisher)


def test_the_estimate_for_a_coin(page):
    page.concludes(
        r"divides the posterior by $\sqrt{I_n}$, which draws the estimate towards "
        r"values that are cheap to state"
    )
    prior = theta ** (a - 1) * (1 - theta) ** (b - 1)
    coin = {f(theta): LIKELIHOOD, h(theta): prior, I_n(theta): EXPECTED}
    objective = page.objective.subs(coin)
    best = peak(objective)
    page.inline("A/(A+B)").equals(peak(theta**a * (1 - theta) ** b), {"A": a, "B": b})
    posterior = sp.powsimp(LIKELIHOOD * prior)
    page.inline(r"\theta^{k+a-1}").equals(posterior)
    page.shows(r"\theta' = \frac").holds({r"\theta'": best})
    uniform = best.subs({k: 3, n: 10, a: 1, b: 1})
    assert float(uniform) == coins.estimate(3, 10, "MMLWF") == 3.5 / 11


def test_the_cost_of_a_wrong_spacing(page):
    c = sp.Symbol("c", positive=True)
    extra = sp.expand(page.length.subs(d, c * page.best_d) - page.shortest)
    page.inline(r"(c^2-1)/2").equals(extra, {"c": c})


def test_a_cell_in_standard_errors(page):
    page.inline(r"\sqrt{12}").equals(page.known_d * sp.sqrt(I_n(aim)))


def test_the_expansion_fails_only_near_the_edge(page):
    page = page.exercise("wallace-freeman-3")
    sizes = np.array([100, 1000, 10_000])
    inside = np.array([page.exact_cost(0.3 * size, size) for size in sizes]) - 1 / 2
    assert abs(np.polyfit(np.log(sizes), np.log(inside), 1)[0] + 1) < 0.02
    edge = np.array([page.exact_cost(5, size) for size in sizes]) - 1 / 2
    assert (edge > 0).all() and (np.diff(edge) >= 0).all()


def test_the_triangle(page):
    triangle = (2 / d) * (1 - 2 * abs(page.error) / d)
    variance = sp.integrate(page.error**2 * triangle, (page.error, -d / 2, d / 2))
    page.inline(r"E[\varepsilon^2] = d").holds({r"E[\varepsilon^2]": variance})
    cost, known = variance * I_observed(aim) / 2, {"I": I_observed(aim)}
    page.inline("d^2 I/48").equals(cost, known)
    (best,) = sp.solve((cost - sp.log(d)).diff(d), d)
    page.inline(r"\log(I/24)").equals(-sp.log(best), known)
