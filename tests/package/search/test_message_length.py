"""The two-part length, against closed forms and the exact evidence."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import betaln, expit

from mincode import NoMaximumError, message_length

CELL = (1 - np.log(12)) / 2  # For each parameter.
SAMPLE = np.array([4.1, 5.3, 3.2, 6.0, 4.9, 5.5])


def coin(heads, n):
    tosses = np.arange(n) < heads
    return message_length(
        stats.bernoulli, tosses, start={"p": 0.5}, log_prior=lambda p: 0
    )


def test_three_heads_in_ten():
    p = 3.5 / 11
    formula = -np.log(p**3 * (1 - p) ** 7) + np.log(10 / (p * (1 - p))) / 2 + CELL
    found = coin(3, 10)
    assert type(found) is float and round(found, 5) == 7.28924
    assert found == pytest.approx(formula, abs=1e-5)


@pytest.mark.slow
def test_a_polynomial_with_unknown_noise():
    powers = np.vander(np.linspace(100, 101, 20), 3)  # Nearly dependent columns.
    y = np.random.default_rng(0).normal(np.linspace(0, 1, 20) ** 2, 0.1)
    log_h = -4 * np.log(1e6)  # Flat in a wide box.
    found = message_length(
        lambda a, b, c, sd: stats.norm(powers @ [a, b, c], sd),
        y,
        start={"a": 0, "b": 0, "c": 0, "sd": 1},
        log_prior=lambda **_: log_h,
    )
    q, r = np.linalg.qr(powers)
    fitted = q @ (q.T @ y)
    sd = np.sqrt(((y - fitted) ** 2).sum() / (20 - 4))
    log_root = np.linalg.slogdet(r / sd)[1] + np.log(2 * 20 / sd**2) / 2
    log_f = stats.norm.logpdf(y, fitted, sd).sum()
    assert found == pytest.approx(-log_h - log_f + log_root + 4 * CELL, abs=1e-4)


def test_it_exceeds_the_evidence_by_the_cost_of_rounding():
    """The gap tends to ½ log(πe/6), and the rest falls like 1/n."""
    sizes = np.array([10, 100, 1000])
    gaps = [coin(0.3 * n, n) + betaln(0.3 * n + 1, 0.7 * n + 1) for n in sizes]
    rest = abs(gaps - np.log(np.pi * np.e / 6) / 2)
    assert (rest < 1 / sizes).all() and (np.diff(rest) < 0).all()


def test_other_coordinates_give_the_same_length():
    def log_h(loc, scale):
        return stats.norm.logpdf(loc, 0, 10) + stats.expon.logpdf(scale)

    plain = message_length(
        stats.norm, SAMPLE, start={"loc": 0, "scale": 1}, log_prior=log_h
    )
    moved = message_length(  # loc = u·exp(v) and scale = exp(v), with Jacobian exp(2v).
        lambda u, v: stats.norm(u * np.exp(v), np.exp(v)),
        SAMPLE,
        start={"u": 0, "v": 0},
        log_prior=lambda u, v: log_h(u * np.exp(v), np.exp(v)) + 2 * v,
    )
    odds = message_length(
        lambda odds: stats.bernoulli(expit(odds)),
        [1] * 3 + [0] * 7,
        start={"odds": 0},
        log_prior=lambda odds: stats.logistic.logpdf(odds),
    )
    assert [moved, odds] == pytest.approx([plain, coin(3, 10)], abs=1e-4)


def test_it_needs_a_prior_and_a_peak():
    call = {"model": stats.norm, "data": SAMPLE, "start": {"loc": 7}}
    with pytest.raises(TypeError, match="needs a prior"):
        message_length(**call, log_prior=None)
    with pytest.raises(NoMaximumError):
        message_length(**call, log_prior=lambda loc: 0, bounds={"loc": (6.5, 7.5)})
