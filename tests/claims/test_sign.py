"""Divide or multiply?"""

import numpy as np
import pandas as pd
import pytest
import sympy as sp

from mincode import coins
from mincode.methods import SIGNS
from mincode.notebook import carried

WF, PAPER = "Wallace and Freeman's", "The paper's"
theta, error = sp.symbols(r"theta \varepsilon", positive=True)
k, n = sp.symbols("k n", positive=True)
NAMES = {r"\theta": theta, r"\varepsilon": error, "k": k, "n": n}
OBSERVED = (-k * sp.log(theta) - (n - k) * sp.log(1 - theta)).diff(theta, 2)
FISHER = OBSERVED.subs(k, n * theta)
FOR_HEADS = theta * sp.log(theta / (theta + error))
FOR_TAILS = (1 - theta) * sp.log((1 - theta) / (1 - theta - error))
SPACING = sp.solve(carried.eq4.doit().diff(carried.d), carried.d)[0]


def taylor(expression, order):
    terms = (expression.diff(error, m).subs(error, 0) for m in range(order + 1))
    return sum(term * error**m / sp.factorial(m) for m, term in enumerate(terms))


def test_the_winners_fall_on_either_side_of_the_peak(page):
    assert page.tallest[WF] == pytest.approx(1.5 / 6, abs=0.01)
    assert page.heaviest[PAPER] == pytest.approx(0.5 / 4, abs=0.01)
    assert [page.tallest[PAPER], page.heaviest[WF]] == pytest.approx(
        [0.2] * 2, abs=0.005
    )


def test_dividing_moves_the_winner_towards_the_middle(page):
    for heads in (2, 7):
        away = [
            abs(coins.estimate(heads, 10, m) - 0.5) for m in ("MMLWF", "MMLP", "MMLV")
        ]
        assert away[0] < away[1] < away[2]


def test_only_the_papers_stems_follow_the_curve(page):
    shared, own = (
        np.array([top for _, (_, top) in ax.collections[0].get_segments()])
        for ax in page.figures["fig-window"].axes
    )
    curve = page.points * (1 - page.points) ** 4 / (0.2 * 0.8**4)
    assert (shared < curve)[page.points < 0.2].all()
    assert own == pytest.approx(curve, abs=1e-3)


def test_the_four_answers(page):
    aim, point, d = carried.aim, carried.point, carried.d
    message = carried.eq4.doit().subs(carried.I_observed(aim), 0)
    at_aim = {"f": carried.f(aim), "h": carried.h(aim), "d": d}
    page.inline(r"h\,d").equals(sp.exp(-message) / carried.f(aim), at_aim)
    page.entry(WF, "Tallest stem").equals(sp.exp(-message), at_aim)
    page.entry(WF, "Heaviest window").equals(sp.exp(-message) / d, at_aim)
    at_point = {"f": carried.f(point), "h": carried.h(point), "d": d, "N": carried.N}
    stem = carried.N * carried.f(point) * carried.eq9.doit()
    page.inline("h/N").equals(carried.eq9.doit(), at_point)
    page.entry(PAPER, "Tallest stem").equals(stem, at_point)
    page.entry(PAPER, "Heaviest window").equals(stem / d, at_point)
    assert page.entry_text(WF, "Tallest stem").endswith("(MMLWF)")
    assert page.entry_text(PAPER, "Tallest stem").endswith("(MMLP)")
    assert page.entry_text(PAPER, "Heaviest window").endswith("(MMLV)")


def test_both_derivations_space_their_grid_alike(page):
    page.concludes(
        "Rounding costs most where the information is high, so the grid's points "
        "crowd there"
    )
    for spacing in (carried.spacing.doit(), SPACING):
        d = spacing.replace(carried.I_observed, carried.I_n)
        meanings = {"d": d, "I_n": carried.I_n(carried.aim)}
        page.inline(r"d \propto 1/\sqrt{I_n}").holds(meanings)


def test_the_loss_is_the_average_extra_length(page):
    longer = np.log(2) * (coins.data_bits(0.3, 1, 0.4) - coins.data_bits(0.3, 1, 0.3))
    at = {
        r"\theta": 0.3,
        r"\varepsilon": 0.1,
        r"\mathrm{KL}(#1, #2)": lambda *_: longer,
    }
    page.formula(r"\mathrm{KL}(\theta, \varepsilon) = \theta").holds(at)
    assert page.kl(0.3, 0.1) == pytest.approx(longer)


def test_the_information_is_the_curvature_of_the_loss(page):
    page.inline(r"-\varepsilon + \varepsilon^2").equals(taylor(FOR_HEADS, 2), NAMES)
    page.inline(r"\varepsilon^2/(2(1 - \theta))").equals(taylor(FOR_TAILS, 2), NAMES)
    parabola = taylor(FOR_HEADS + FOR_TAILS, 2)
    meanings = {r"\mathrm{KL}(\theta, \varepsilon)": parabola, r"I_n(\theta)": FISHER}
    page.formula(r"n\,\mathrm{KL}").holds(NAMES | meanings)


def test_the_meter(page):
    slopes = {
        r"(\log fh)'": sp.log(theta**4 * (1 - theta) ** 8).diff(theta).subs(theta, 0.2),
        r"(\log I_n)'": sp.log(FISHER).diff(theta).subs({theta: 0.2, n: 10}),
        r"\gamma": page.exponent(0.2, (3, 10, (2, 2))),
    }
    page.formula(r"(\log fh)' +").holds(slopes)


@pytest.mark.parametrize("method", SIGNS)
def test_the_meter_reads_each_estimators_own_exponent(page, method):
    estimate = coins.estimate(4, 11, method, (2.5, 7))
    reading = page.exponent(estimate, (4, 11, (2.5, 7)))
    assert reading == pytest.approx(SIGNS[method] / 2)


def test_the_length_of_a_message(page):
    page.formula(r"L(\theta, d) =").holds(
        {
            r"L(\theta, d)": page.length(0.3, 0.2, (3, 10, (2, 2)), page.kl),
            "d": 0.2,
            "n": 10,
            "h": 0.3 * 0.7,
            "f": 0.3**3 * 0.7**7,
            r"\varepsilon": error,
            r"\mathrm{KL}(\theta, \varepsilon)": (FOR_HEADS + FOR_TAILS).subs(
                theta, 0.3
            ),
        }
    )


def test_the_shortest_message_divides(page):
    page.concludes("Crowding counts against a point … the shortest message divides")
    readings = page.messages["exponent γ"]
    assert (readings < 0).all()
    misses = abs(readings + 0.5)
    assert misses.is_monotonic_decreasing
    assert misses.iloc[-1] < 0.01


def test_each_step_outwards_loses_the_same(page):
    inner, outer = page.grid[101], page.grid[100]
    meanings = {
        r"\mathrm{KL}(#1, #2)": lambda t, e: 1e5 * page.kl(float(t), float(e)),
        r"\theta_j": inner,
        r"\theta_{j+1}": outer,
        r"\delta": 1,
    }
    page.formula(r"= \delta").holds(meanings)
    page.inline(r"\delta = 10^").holds({r"\delta": page.kl(inner, outer - inner)})


def test_the_heaviest_window_multiplies(page):
    page.concludes("Crowding counts for a window … the heaviest window multiplies")
    readings = page.windows["exponent γ"]
    assert readings.is_monotonic_increasing
    assert readings.iloc[-1] == pytest.approx(0.5, abs=0.01)
    assert readings.iloc[0] < 0


def test_a_wide_window_leans_into_the_tail_on_any_grid(page):
    even = np.linspace(0.001, 0.999, 999)
    stems = page.stem_heights(even, page.coin)
    centre = page.heaviest_window(1.2 / np.sqrt(page.tosses), even, stems)
    assert page.exponent(centre, page.coin) < -0.5
    shortfall = 0.5 - page.multiplied
    assert shortfall[:, 1] / shortfall[:, 2] == pytest.approx([4] * 9, abs=0.5)


def test_nine_other_coins_close_in_on_the_two_halves(page):
    for misses in (abs(page.divided + 0.5), abs(page.multiplied - 0.5)):
        assert len(misses) == 9
        assert (np.diff(misses) < 0).all()


@pytest.mark.parametrize("tosses", [20, 1000])
def test_narrow_windows_multiply_at_other_numbers_of_tosses(page, tosses):
    for share, prior in page.others:
        found = page.route_2((share * tosses, tosses, prior), [0.05 / np.sqrt(tosses)])
        assert found["exponent γ"].item() == pytest.approx(0.5, abs=0.02)


def test_other_losses_give_other_exponents(page):
    expected = np.array([[-0.5, 0.5], [0, 0], [-1, 1]])
    assert page.control.to_numpy() == pytest.approx(expected, abs=0.02)


def test_the_squared_error_in_log_odds(page):
    log_odds = sp.log(theta / (1 - theta))
    parabola = taylor((log_odds.subs(theta, theta + error) - log_odds) ** 2, 2)
    page.inline(r"1/(\theta(1 - \theta))").equals(log_odds.diff(theta), NAMES)
    page.inline(r"\varepsilon^2/(\theta(1 - \theta))^2").equals(parabola, NAMES)
    assert not sp.simplify(parabola / FISHER**2).has(theta)


def test_whole_points_need_a_fine_grid(page):
    misses = abs(page.coarse - 0.5)
    assert misses.min() < 0.02 < 0.25 < misses.max()


def test_the_number_of_points_in_a_short_message(page):
    d = SPACING.subs(carried.I_observed(carried.aim), FISHER)
    page.inline(r"d = \sqrt{12/I_n}").holds({"d": d, "I_n": FISHER})
    points = sp.Integral(1 / d.subs(n, 7), (theta, 0, 1))
    page.inline(r"\pi\sqrt{n/12}").equals(points, {"n": 7})


def test_a_search_with_no_answer_says_so(page, capsys):
    no_heads = (0, 10, (1e-6, 1))
    rows = pd.concat(
        [page.route_1(0, [10_000], no_heads[2]), page.route_2(no_heads, [0.1])]
    )
    assert rows.isna().all(axis=None)
    page.readings_table(rows)
    assert "ran to an edge" in capsys.readouterr().out


def test_the_meter_is_useless_for_a_symmetric_posterior(page):
    assert {coins.estimate(5, 10, method, (2, 2)) for method in SIGNS} == {0.5}
    assert FISHER.diff(theta).subs(theta, sp.S.Half) == 0


def test_shared_priors_cancel_the_crowding(page):
    page = page.exercise("sign-1")
    assert abs(page.cancelled) < 0.02


def test_the_verdicts(page):
    page.judges(
        "sign",
        "reproduced",
        "MMLWF divides the posterior by √I, and MMLV multiplies",
        "of −½ for the first, … of +½ for the second",
    )
    page.judges(
        "region",
        "conditional",
        "when θ is stated very precisely",
        "With 80 values it is erratic",
        "far too few",
    )
