import numpy as np
import pytest

import mincode
from mincode.notebook import coin_estimates


def test_the_posterior_peaks_at_the_share_of_heads(page):
    page.concludes("If the prior is flat, the posterior peaks at 3/10")
    assert page.peaks["MMLP"] == 3 / 10


@pytest.mark.parametrize(("method", "s"), [("MMLP", 0), ("MMLWF", -1), ("MMLV", 1)])
def test_each_rule_is_the_peak_for_its_sign(page, method, s):
    page.concludes(r"MMLWF divides it by $\sqrt{I}$, and MMLV multiplies")
    page.concludes("MMLP takes the posterior as it is")
    page.concludes("MMLWF, divides by … MMLV multiplies by")
    theta = np.linspace(0.001, 0.999, 9981)
    curve = theta**3 * (1 - theta) ** 7 * np.sqrt(10 / (theta * (1 - theta))) ** s
    assert page.peaks[method] == pytest.approx(theta[curve.argmax()], abs=1e-4)
    at_half = {r"\text{posterior}": 0.5**10, "I": 40, "s": s}
    page.formula(r"\text{posterior} \times").equals(curve[4990], at_half)


def test_lopsided_tosses_part_the_peaks(page):
    page.concludes("The more lopsided the tosses, the further the peaks part")
    apart = [np.ptp([*coin_estimates(k, 20).values()]) for k in range(1, 11)]
    assert (np.diff(apart) < 0).all()


def test_a_curve_can_have_no_peak(page):
    page.concludes("With no heads, or no tails, a curve may have no peak")
    assert [*coin_estimates(0, 10)] == [*coin_estimates(10, 10)] == ["MMLWF"]


def test_the_sign_moves_the_second_decimal(page):
    page.concludes("For our coin the sign moves the second decimal")
    assert 0.01 < np.ptp([*page.peaks.values()]) < 0.1


def test_the_estimates_agree_only_at_five(page):
    page.exercise("index-1").concludes("For five.")
    agree = [k for k in range(1, 10) if len({*coin_estimates(k, 10).values()}) == 1]
    assert agree == [5]


def test_a_firm_prior_unites_the_estimates(page):
    page = page.exercise("index-2")
    page.concludes("It brings them closer")
    assert page.both["firm"].std() < page.both["flat"].std()


def test_the_papers_results_are_reported_as_it_prints_them(page):
    best_first = mincode.published_table(2).mean().sort_values().index
    page.concludes(
        "whole rows {} is best, followed by {}, {} and {}".format(*best_first)
    )
    page.concludes("They guess the class about equally well")
    accuracy = mincode.published_table(1).xs("mean", level=1)
    assert np.ptp(accuracy, axis=1).median() < 1


def test_what_we_find(page):
    """The chapters that these words link to have the tests of the facts."""
    page.concludes("Both signs are right, for different questions")
    page.concludes(
        "Dividing gives nearly the shortest average message, and multiplying gives"
    )
    page.concludes("The race can be rerun")
    page.concludes("holds on most data sets under the prior that gives its tables")
    page.concludes("and fades as that prior weakens")
