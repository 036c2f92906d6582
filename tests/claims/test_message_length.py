"""What the length is for: Laplace's approximation, and choosing between models."""

import numpy as np
import pytest
import sympy as sp
from pytest import approx
from scipy import stats
from scipy.integrate import quad

import mincode
from mincode import coins
from mincode.notebook.carried import I_n, aim, f, h

R = r"r(\mathbf{x}^n)"
WF = r"L_\text{WF}"
GAP = np.log(np.pi * np.e / 6) / 2
FLIPS = [1] * 3 + [0] * 7
theta = sp.Symbol(r"\theta", positive=True)


def test_the_evidence_is_the_area_under_the_hump(page):
    page.formula(r"\int_0^1").holds(
        {
            R: np.exp(-page.coin_evidence(3, 10, 2, 3)),
            r"\theta": theta,
            r"f(\mathbf{x}^n \mid \theta)": theta**3 * (1 - theta) ** 7,
            r"h(\theta)": 12 * theta * (1 - theta) ** 2,
        }
    )


def test_the_rectangle_and_the_bell_have_about_the_humps_area(page):
    area = page.height * page.width
    (box,) = page.figures["fig-laplace"].axes[0].patches
    assert box.get_width() * box.get_height() == approx(area)
    assert box.get_center()[0] == approx(coins.estimate(3, 10, "MMLWF"))
    gap = page.coin_message(3, 10) - page.coin_evidence(3, 10)
    assert area == approx(np.exp(GAP - gap))
    assert abs(area - 1) < 0.1


def test_a_large_samples_hump_is_the_bell(page):
    bell = sp.exp(page.log_bell) / (f(aim) * h(aim))
    page.inline(r"\frac12 I_n\,\varepsilon^2").equals(
        -page.log_bell.subs({f(aim): 1, h(aim): 1}), {"I_n": I_n(aim)}
    )
    page.inline(r"e^{-I_n \varepsilon^2/2}").equals(bell, {"I_n": I_n(aim)})
    k, n = 300_000, 1_000_000
    top = coins.estimate(k, n, "MMLWF", (5, 2))
    errors = np.array([-2, -1, 1, 2])  # In standard errors.
    hump = stats.beta(k + 5, n - k + 2).logpdf
    drop = hump(top) - hump(top + errors * np.sqrt(top * (1 - top) / n))
    assert drop == approx(errors**2 / 2, rel=0.01)


def test_laplaces_approximation(page):
    page.concludes(
        r"$f\,h/\sqrt{I_n}$ measures an area under the curve … the message divides"
    )
    page.formula(r"\sqrt{\frac{2\pi}{I_n(\theta')}}").holds({R: page.area})
    width = page.area / (f(aim) * h(aim))
    page.inline(r"\sqrt{2\pi/I_n}").equals(width, {"I_n": I_n(aim)})
    fraction = f(aim) * h(aim) / sp.sqrt(I_n(aim))
    page.inline(r"r/\sqrt{2\pi}").equals(fraction, {"r": page.area})


def test_the_message_is_the_evidence_and_a_constant(page):
    page.concludes(
        r"The shortest length is close to $-\log r$, so comparing messages is nearly "
        r"the same as comparing evidence"
    )
    page.formula(r"- \tfrac12 \log 12 + \tfrac12").holds({WF: page.shortest})
    page.formula(r"L_\text{WF} \approx").holds({WF: page.shortest, R: page.area})
    page.inline(r"\frac12 \log(\pi e/6)").equals(page.gap)


@pytest.mark.parametrize("prior", [(1, 1), (2, 2), (1, 4), (5, 2)])
def test_the_coins_formula_is_the_packages_length(page, prior):
    by_search = mincode.message_length(
        stats.bernoulli,
        FLIPS,
        start={"p": 0.5},
        bounds={"p": (0, 1)},
        log_prior=lambda p: stats.beta.logpdf(p, *prior),
    )
    assert page.coin_message(3, 10, *prior) == approx(by_search, abs=1e-4)


def test_the_gap_closes_under_every_prior(page):
    assert (np.diff((page.gaps - GAP).abs(), axis=0) < 0).all()
    assert page.gaps.iloc[0].min() < 0 < page.gaps.iloc[0].max() < GAP


def test_the_length_is_the_same_in_log_odds(page):
    in_log_odds = mincode.message_length(
        lambda phi: stats.bernoulli(stats.logistic.cdf(phi)),
        FLIPS,
        start={"phi": 0},
        log_prior=lambda phi: stats.logistic.logpdf(phi),
    )
    assert in_log_odds == approx(page.coin_message(3, 10), abs=1e-4)


def test_mmlv_is_the_mode_under_another_prior(page):
    # Beta(a, b) times √I is Beta(a − ½, b − ½).
    mode = coins.estimate(3, 10, "MMLP", (1.5, 2.5))
    assert coins.estimate(3, 10, "MMLV", (2, 3)) == approx(mode)


def test_the_fair_coin_wins_until_there_are_more_tosses(page):
    fair = 10 * np.log(2)
    assert np.log(2) * coins.data_bits(3, 10, 0.3) < fair < page.coin_message(3, 10)
    assert page.coin_message(30, 100) < 10 * fair


def test_stating_theta_costs_half_log_n(page):
    def cost(n):
        k = 3 * n // 10
        return page.coin_message(k, n) - np.log(2) * coins.data_bits(k, n, 0.3)

    assert cost(100_000) - cost(1000) == approx(np.log(100) / 2, abs=0.001)


def test_the_signal(page):
    assert page.waves(3, [0.3])[0] == approx([1, *np.cos([0.3 * np.pi, 0.6 * np.pi])])


def test_the_length_with_several_parameters(page):
    for m in (2, 5):
        X = page.waves(m)  # With a constant information, MMLWF is ridge regression.
        c = np.linalg.solve(X.T @ X + np.eye(m) / 25, X.T @ page.readings)
        parts = {
            "f": stats.norm.pdf(page.readings, X @ c).prod(),
            "h": stats.norm.pdf(c, 0, 5).prod(),
            "|I_n|": np.linalg.det(X.T @ X),
        }
        bare = -np.log(parts["f"] * parts["h"] / np.sqrt(parts["|I_n|"]))
        exact = bare + m * float(
            page.shortest.subs({f(aim): 1, h(aim): 1, I_n(aim): 1})
        )
        page.formula(r"(1 - \log 12)").holds({"L": exact, "m": m, **parts})
        assert page.messages[m] == approx(exact, abs=1e-3)


def test_bic(page):
    page.formula(r"\text{BIC} =").holds(
        {
            r"\text{BIC}": page.lengths.loc[3, "BIC"],
            r"f(\mathbf{x}^n \mid \tilde\theta)": stats.norm.pdf(
                page.readings, page.fitted(3)
            ).prod(),
            "m": 3,
            "n": len(page.readings),
        }
    )
    assert (page.lengths["BIC"].diff() < page.lengths["−log r"].diff()).iloc[1:].all()


def test_the_evidence_for_one_term_is_the_integral(page):
    def hump(c):
        return stats.norm.pdf(page.readings, c).prod() * stats.norm.pdf(c, 0, 5)

    area = quad(hump, -3, 5, epsabs=0)[0]
    assert page.wave_evidence(1) == approx(-np.log(area))


def test_the_fit_keeps_improving_and_the_message_does_not(page):
    page.concludes("only if it saves more than it costs to state")
    assert (np.diff(page.lengths["fit alone"]) < 0).all()
    assert page.fitted(20) == approx(page.readings)
    assert page.messages.idxmin() == page.lengths["−log r"].idxmin() == 3
    excess = page.messages - page.lengths["−log r"]
    assert (excess / excess.index).to_numpy() == approx(GAP, abs=0.01)
    assert 0 < page.messages[4] - page.messages[3] < 1


def test_the_prior_sets_the_price_of_a_term(page):
    page.concludes("that cost depends on the prior")
    extra = page.wave_evidence(4, 1000) - page.wave_evidence(4, 100)
    assert extra == approx(4 * np.log(10), abs=0.01)
    assert list(page.by_prior.idxmin(axis=1)) == [4, 3, 3, 2]


def test_sixty_heads(page):
    flat, slight = page.coin_message(60, 100), page.coin_message(60, 100, 10, 10)
    assert slight < 100 * np.log(2) < flat


def test_with_no_heads_the_gap_settles_elsewhere(page):
    limit = 1 + np.log(1 / 6) / 2  # From θ′ = 1/(2n), and r = 1/n.
    gap = page.coin_message(0, 10_000) - page.coin_evidence(0, 10_000)
    assert gap == approx(limit, abs=1e-3)
    assert abs(limit - GAP) > 0.05


def test_the_closed_form_is_what_a_search_finds(page):
    assert page.searched == approx(page.wave_message(3), abs=1e-4)
    assert list(page.messages.index) == list(range(2, 13))


def test_the_slope_is_zero_at_the_estimate(page):
    """With one wave, the matrices are numbers."""
    c, tau = sp.symbols("c tau", positive=True)
    x, y = page.waves(2)[:, 1], page.readings
    minus_log_f = sum((y - x * c) ** 2) / 2
    (mode,) = sp.solve((minus_log_f + c**2 / (2 * tau**2)).diff(c), c)
    products = {r"X^\top X": x @ x, r"X^\top y": x @ y}
    page.formula(r"I_n = X").holds(
        {"I_n": minus_log_f.diff(c, 2), "c": mode, r"\tau": tau, **products}
    )
