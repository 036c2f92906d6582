"""The formulas and facts of book/volumewise.md."""

import numpy as np
import pytest
import sympy as sp

from mincode import coins
from mincode.methods import SIGNS, NoMaximumError
from mincode.notebook import evaluate, same
from mincode.notebook.carried import H, I_n, J, N, f, h, theta


def test_13_is_the_share_of_simulated_coins(page):
    """Draw coins from five points, and keep those that show one head in four."""
    five, rng = coins.fisher_grid(5)[0], np.random.default_rng(0)
    drawn = rng.choice(five, 200_000, p=five / five.sum())
    kept = drawn[rng.binomial(4, drawn) == 1]
    known = {f: lambda t: t * (1 - t) ** 3, H: lambda t: 2 * t / 5}
    stems = np.array(
        [float(evaluate(page.stem, known | {page.point_i: t})) for t in five]
    )
    shares = [np.mean(kept == t) for t in five]
    assert stems / stems.sum() == pytest.approx(shares, abs=0.01)


def test_the_edges_hold_more_points(page):
    assert page.counts[0] > page.counts[4] < page.counts[-1]
    (curve,) = page.figures["fig-fisher-grid"].axes[1].lines
    ts, drawn = curve.get_data()
    coin = {page.w: 0.1, N: 60, J: sp.pi, I_n(theta): 1 / theta / (1 - theta)}
    count = page.count.subs(page.centre, theta).subs(coin)
    assert drawn == pytest.approx(sp.lambdify(theta, count)(ts))


def test_the_series_for_a_region(page):
    """A cubic's series ends there, and a quartic's has a fifth power left over."""
    w, centre = page.w, page.centre

    def left_over(g):
        exact = sp.integrate(g, (centre, centre - w / 2, centre + w / 2))
        return sp.expand(exact - page.area.subs(page.G(centre), g).doit())

    assert left_over(centre**3) == 0 and left_over(centre**4) == w**5 / 80


def test_a_narrow_region_of_a_real_grid_has_the_derived_sums(page):
    fine, _ = coins.fisher_grid(1_000_000)
    t = page.centre
    coin = {f(t): t**3 * (1 - t) ** 7, h(t): t * (1 - t), I_n(t): 1 / (t * (1 - t))}
    errors = []
    for w in (0.1, 0.05):
        inside = fine[abs(fine - 0.3) < w / 2]
        real = {
            page.count: len(inside),
            page.narrow_prior: np.sum(inside * (1 - inside)) / len(fine),
            page.mass: np.sum(inside**4 * (1 - inside) ** 8) / len(fine),
        }
        at = {t: 0.3, page.w: w, J: sp.pi, N: len(fine)}
        errors.append([float(x.subs(coin).subs(at) / real[x] - 1) for x in real])
    wide, narrow = np.abs(errors)
    assert wide.max() < 0.05 and wide / narrow == pytest.approx([4] * 3, rel=0.1)


def test_the_factors_that_all_regions_share(page):
    page.inline("c = N/J").holds({"c": page.count / page.w / sp.sqrt(I_n(page.centre))})
    page.inline("w/J").equals(page.mass.subs(page.centre, theta) / page.objective)


def test_the_estimate_for_a_coin(page):
    best = coins.estimate(4, 11, "MMLV", (2.5, 7))
    page.shows(r"\theta'' = \frac").holds(
        {r"\theta''": best, "k": 4, "n": 11, "a": 2.5, "b": 7}
    )


def test_poisson_counts(page):
    page = page.exercise("volumewise-3")
    S, n, half = page.S, page.n, sp.S.Half
    rates = [page.rate.subs(page.s, sign) for sign in SIGNS.values()]
    assert all(map(same, rates, [(S + half) / n, S / n, (S - half) / n]))
    curvature = -sp.expand_log(sp.log(page.poisson), force=True).diff(theta, 2)
    page.inline(r"S/\theta^2").equals(curvature)
    page.inline(r"I_n = n/\theta").holds({"I_n": curvature.subs(S, n * theta)})


def test_the_two_signs_move_the_mode_opposite_ways(page):
    away = {method: abs(coins.estimate(3, 10, method) - 1 / 2) for method in SIGNS}
    assert away["MMLWF"] < away["MMLP"] < away["MMLV"]


def test_18_is_the_variance_of_a_gaussians_score(page):
    x, z, mu = sp.symbols("x z mu", real=True)
    sigma = sp.Symbol("sigma", positive=True)
    density = sp.exp(-((x - mu) ** 2) / (2 * sigma**2)) / sigma

    def mean(term):
        standard = sp.expand(term.doit().subs(x, mu + sigma * z))
        return standard.subs(z**4, 3).subs(z**2, 1).subs(z, 0)

    known = {page.model: lambda *_: density, page.E: mean}
    score = {p: sp.expand_log(sp.log(density)).diff(p) for p in (mu, sigma)}
    for p in score:
        for q in score:
            entry = evaluate(page.eq18.rhs, {**known, page.theta_i: p, page.theta_j: q})
            assert entry == mean(score[p] * score[q])


def test_a_turn_of_45_degrees_makes_the_matrix_diagonal(page):
    turn = np.array([[1, -1], [1, 1]]) / np.sqrt(2)
    assert turn.T @ page.matrix @ turn == pytest.approx(np.diag([8, 2]))
    page.inline(r"5 \times 5").holds()


def test_the_drawn_cells_keep_their_area_and_their_cost(page):
    panels = page.figures["fig-turned-axes"].axes
    for ax, matrix in zip(panels, [np.diag([2, 8]), page.matrix], strict=True):
        corners, errors = ax.patches[0].get_xy(), ax.lines[0].get_xydata()
        assert abs(np.linalg.det(corners[[1, 3]] - corners[0])) == pytest.approx(3)
        assert np.ptp((errors @ matrix * errors).sum(axis=1)) < 1e-9


def test_the_determinant_counts_the_points(page):
    tilted = sp.Matrix([[5, 2], [2, 3]])
    first, second = tilted.eigenvals()
    page.formula(r"\frac{\sqrt{|I_n|}}{12}").holds(
        {r"\lambda_1": first, r"\lambda_2": second, "|I_n|": tilted.det()}
    )


def test_one_formula_covers_all_three_estimators(page):
    page.concludes("Each maximises")
    page.concludes("The sign is $-1$ for MMLWF, $0$ for MMLP and $+1$ for MMLV")
    assert dict(SIGNS) == {"MMLWF": -1, "MMLP": 0, "MMLV": 1}
    page.formula(r"|I_n(\theta)|^{s/2}").equals(
        page.objective, {r"|I_n(\theta)|": I_n(theta), "s": SIGNS["MMLV"]}
    )


def test_no_heads_leave_mmlv_without_a_maximum(page):
    objective = (1 - theta) ** 10 / sp.sqrt(theta * (1 - theta))
    page.inline(r"\theta^{-1/2}").equals(objective.as_leading_term(theta))
    with pytest.raises(NoMaximumError):
        coins.estimate(0, 10, "MMLV")
